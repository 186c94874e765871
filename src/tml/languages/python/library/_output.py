"""Text, printing and files.

A log is a tree: `_Nil()`, a `_Piece`, or a `_Cons` of two logs. The pieces of `_written` hold a
file's path with a log of its own, or with what opening it asked for.
"""

_printed = _Nil()
_warned = _Nil()
_written = _Nil()


def _str(x) -> str:
    match x:
        case _Object() | _Frozen() | _Tuple():
            return _text(_method(x, "__str__")) if _has(x, "__str__") else _repr(x)
        case _List() | _Dict() | _Set() | _Range() | _View() | _Iterator() | _Function():
            return _repr(x)
        case _:
            return _p.str(x)


def _text(x) -> str:
    return _p["+"]("", x)


def _ascii(x) -> str:
    if _p.is_data(x):
        return _p.ascii(x)
    return "".join([each if each.isascii() else _p.ascii(each)[1:-1] for each in _repr(x)])


def _format(x, spec) -> str:
    match x:
        case _Object() | _Frozen() | _Tuple() | _List() | _Dict() | _Set() | _Range() | _View():
            if _has(x, "__format__"):
                return _text(_method(x, "__format__", spec))
            if spec != "":
                raise TypeError(f"a {_class_name(x)} cannot take a format; use !s before it")
            return _str(x)
        case _:
            return _p.format(x, spec)


def _reprs(items) -> str:
    texts = _Nil()
    for item in _raw(items):
        texts = _Cons(_repr(item), texts)
    return _p.join(", ", _reversed(texts))


def _repr(x) -> str:
    match x:
        case _List(array):
            return f"[{_reprs(_array_items(array))}]"
        case _Tuple(items):
            if _has(x, "__repr__"):
                return _text(_method(x, "__repr__"))
            return f"({_reprs(items)}{',' if _count(items) == 1 else ''})"
        case _Dict():
            return _dict_text(x)
        case _Set(table):
            if _size(table) == 0:
                return f"{_class_of(x)}()"
            text = "{" + _reprs(_members(table)) + "}"
            return text if _class_of(x) == "set" else f"frozenset({text})"
        case _View(_, name):
            return f"{name}([{_reprs(_held_items(x))}])"
        case _Range(start, rest):
            stop, step = _unpair(rest)
            return f"range({start}, {stop})" if step == 1 else f"range({start}, {stop}, {step})"
        case _Function(_, name):
            is_known = name is not None and not (_defines("._outer") and "." in name)
            if is_known and _p.class_text(name) != "":
                return _p.class_text(name)
            if name is not None:
                if _p.among(name, "ValueError TypeError KeyError IndexError ZeroDivisionError"):
                    return f"<class '{name}'>"
                _refuse(f"the text of the class {name} is not known; use its __name__")
        case _Object() | _Frozen() | _Iterator():
            if _has(x, "__repr__"):
                return _text(_method(x, "__repr__"))
        case _:
            return _p.repr(x)
    _refuse(f"the text of this {_class_name(x)} holds its address in memory, so tml has none")


def _entries_text(pairs) -> str:
    texts = _Nil()
    for pair in _raw(pairs):
        key, value = _unpair(pair)
        texts = _Cons(f"{key!r}: {value!r}", texts)
    return "{" + _p.join(", ", _reversed(texts)) + "}"


def _dict_text(x) -> str:
    pairs, name = _entries(_part(x, _Dict)), _class_of(x)
    if _mentions("defaultdict") and name == "defaultdict":
        match _factory(x):
            case _Some(factory):
                return f"defaultdict({factory!r}, {_entries_text(pairs)})"
        return f"defaultdict(None, {_entries_text(pairs)})"
    if name != "dict" and _is_empty(pairs):
        return f"{name}()"
    if _mentions("Counter") and name == "Counter":
        return f"Counter({_entries_text(_sorted_by(pairs, _seconds(pairs), True))})"
    if _mentions("OrderedDict") and name == "OrderedDict":
        text = _entries_text(pairs) if _since("3.12") else f"[{_reprs(_as_tuples(pairs))}]"
        return f"OrderedDict({text})"
    return _entries_text(pairs)


# Logs


def _entry(text, ending):
    """An ending of `_Nil()` says that `text` is a log already."""
    match ending:
        case _Nil():
            return text
    return _Piece(text, ending)


def _print(text, ending):
    global _printed
    _printed = _Cons(_printed, _entry(text, ending))


def _warn(text, ending):
    global _warned
    _warned = _Cons(_warned, _entry(text, ending))


def _log(path, event):
    global _written
    _written = _Cons(_written, _Piece(path, event))


def _as_lines(texts, is_split: bool):
    """The log of some texts with a line ending between each two."""
    log, between = _Nil(), _Nil()
    for text in _raw(texts):
        entry = _as_lines(_p.lines(text), False) if is_split else _Piece(_text(text), None)
        log, between = _Cons(log, _Cons(between, entry)), _Piece("", _Some("\n"))
    return log


def _as_log(text):
    match text:
        case _Cons() | _Nil():
            return text
    return _Piece(_str(text), None)


def _logged_text(log) -> str:
    parts = _Nil()
    for piece in _raw(_pieces(log, _Nil())):
        match piece:
            case _Piece(text, ending):
                parts = _Cons("" if ending is None else "\n", _Cons(text, parts))
    return _p.join("", _reversed(parts))


def _pieces(log, later):
    """The raw list of a log's pieces, and then of those of the logs in `later`."""
    match log:
        case _Cons(before, after):
            return _pieces(before, _Cons(after, later))
        case _Piece():
            return _Cons(log, _pieces(_Nil(), later))
        case _:
            match later:
                case _Cons(first, rest):
                    return _pieces(first, rest)
                case _:
                    return _Nil()


def _line(parts):
    match parts:
        case _Cons(text, rest):
            return text if _is_empty(rest) else _p.join("", _reversed(parts))
    return ""


def _grouped(pieces, parts):
    match pieces:
        case _Cons(piece, rest):
            match piece:
                case _Piece(text, ending):
                    more = _Cons(text, parts)
                    match ending:
                        case _Nothing():
                            return _grouped(rest, more)
                        case _Some():
                            return _Cons(_line(parts), _grouped(rest, _Nil()))
                        case _:
                            return _Cons(_line(more), _grouped(rest, _Nil()))
        case _:
            return _Nil() if _line(parts) == "" else _Cons(_line(parts), _Nil())


def _lines_of(log):
    return _grouped(_pieces(log, _Nil()), _Nil())


def _file_lines(log, stem: str):
    """Those that the script has written to the file with this stem."""
    found = _Nil()
    for piece in _raw(_pieces(log, _Nil())):
        match piece:
            case _Piece(path, event):
                match event:
                    case _Note(settings):
                        mode, _ = _unpair(settings)
                        if mode == "w" and _p.stem(path) == stem:
                            found = _Nil()
                    case _:
                        if _p.stem(path) == stem:
                            found = _Cons(found, event)
    return _lines_of(found)


def _status(exception):
    """None, the exit status, or what Python writes on its way out with status 1."""
    match exception:
        case _Object(table, name):
            if name != "SystemExit":
                return None
            for code in _raw(_items(_present(_find(table, "._args")))):
                return code if code is None or isinstance(code, int) else _str(code)
    return None


# Files. Closing one uses up its token.


def _path_text(path) -> str:
    return _method(path, "._path") if _has(path, "._path") else _text(path)


def _is_there(data) -> bool:
    match data:
        case _Nothing():
            return False
    return True


def _token_of(file):
    if not _has(file, "._token_of"):
        _refuse("`with` is supported only for a file")
    return _method(file, "._token_of")


def _is_unspent(token) -> bool:
    return _size(token) == 0 if _has_heap() else _is_current(token)


def _close(token):
    if _is_unspent(token):
        _push(token, None)


def _check_open(token):
    if not _is_unspent(token):
        _refuse("this file has been closed")


def _open(path, data, form):
    if not _is_there(data):
        raise FileNotFoundError(2, "No such file or directory", path)
    return _Reading(path, data, form, _new_array())


def _create(path, name, mode, encoding, newline):
    """A slice has a hole for the `name` that the script sees, and just a stem for `path`."""
    _log(path, _Note(_pair(mode, _pair(encoding, newline))))
    return _Writing(path, name, _new_array())


def _write(file, text, ending):
    if _class_of(file) == "_Writing":
        _check_open(file._token)
        _log(file._target, _entry(text, ending))
    elif _mentions("stdout") and _class_of(file) == "_Standard" and file.name == "<stdout>":
        _print(text, ending)
    elif _mentions("stderr") and _class_of(file) == "_Standard":
        _warn(text, ending)
    else:
        _refuse(f"writing to a {_class_name(file)} is not supported")


def _write_text(file, text) -> int:
    _write(file, _as_lines(_Cons(_text(text), _Nil()), True), _Nil())
    return _p.len(text)


def _parsed(file, form: str):
    """Some input of a file, if it was read in this form; or None."""
    if _class_of(file) == "_Reading" and file._form == form:
        _check_open(file._token)
        _taken(_part(file._lines, _Iterator))
        return _Some(file._data)
    return None


def _json_of(file):
    import json

    match _parsed(file, "json"):
        case _Some(data):
            return _thaw(data)
    if _parses_text("json.load"):
        return json.loads(file.read())
    _refuse("json.load is supported only for a file that the script opens")


def _lines_in(file, is_split: bool):
    """A file that has been parsed is on its way to the parser."""
    if _class_of(file) != "_Reading":
        _refuse("this is supported only for a file that the script opens")
    if file._form != "lines":
        return file
    lines = list(file)
    return [_for(line, part) for line in lines for part in line.splitlines()] if is_split else lines


def _each_line(data, form: str, token):
    if form != "lines":
        _refuse("this use of the file was not plain to see before the run")
    for line in _raw(data):
        _check_open(token)
        yield line


class _Reading:
    def __init__(self, name, data, form, token):
        self.name, self._data, self._form, self._token = name, data, form, token
        self._lines = _each_line(data, form, token)

    def _token_of(self):
        return self._token

    def close(self):
        _close(self._token)

    def __iter__(self):
        return self._lines

    def _step(self):
        return _step(self._lines)

    def read(self) -> str:
        match _parsed(self, "text"):
            case _Some(text):
                return text
        return "".join(self._lines)

    def readline(self) -> str:
        return next(self._lines, "")

    def readlines(self) -> list:
        return list(self._lines)


class _Writable:
    def write(self, text, /) -> int:
        return _write_text(self, text)

    def writelines(self, texts, /):
        for text in texts:
            _write_text(self, text)

    def flush(self):
        pass


class _Writing(_Writable):
    def __init__(self, path, name, token):
        self._target, self.name, self._token = path, name, token

    def _token_of(self):
        return self._token

    def close(self):
        _close(self._token)


class _Standard(_Writable):
    def __init__(self, name):
        self.name = name


# The files that a pattern matches. Their `names` are one text, with a NUL around each.


def _names_in(names: str) -> list:
    return names.split("\0")[1:-1]


def _file_position(names: str, path: str) -> int:
    at = names.find("\0" + _p.path.tidied(path) + "\0")
    return -1 if at < 0 else names.count("\0", 0, at)


def _table_at(tables, position: int):
    while True:
        match tables:
            case _Cons(table, rest):
                if position == 0:
                    return table
                tables, position = rest, position - 1
            case _:
                _refuse("this input has fewer tables than its pattern has files")
