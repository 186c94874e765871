"""Classes, exceptions and calls; writing a changed object back; data coming in and going out."""

_cells = _new_array()


def _new_cell(value):
    global _cells
    number = _size(_cells)
    _cells = _push(_cells, value)
    return number


def _set_cell(number, value):
    global _cells
    _cells = _put(_cells, number, value)


def _cell_or_unbound(number):
    return _present(_item(_cells, number))


def _cell(number):
    value = _cell_or_unbound(number)
    match value:
        case _Unbound():
            _refuse("this variable has no value here: nothing has assigned it yet")
    return value


# Writing back. A path is a raw list of keys, where a `_Note` holds an attribute's name.


def _handle(x):
    match x:
        case _List(handle) | _Dict(handle) | _Set(handle) | _Object(handle) | _Iterator(handle):
            return _Some(handle)
    return None


def _is_version(a, b) -> bool:
    """Whether they are one object, perhaps at different times."""
    match _handle(a):
        case _Some(one):
            match _handle(b):
                case _Some(other):
                    return _same(one, other)
    return False


def _slot(x, key, size: int) -> int:
    """The position that a key stands for in a sequence or a frozen object; or -1."""
    match key:
        case _Note(name):
            match _field_names(x):
                case _Cons():
                    return _index_of(_tuple(_field_names(x)), name, None, None)
    if _p.kind(key) != "int":
        return -1
    return key + size if key < 0 else key


def _peek(x, key):
    """Some part of `x`, or None. It never fails."""
    match x:
        case _Dict(table):
            if _is_current(table):
                return _find(table, key)
        case _List(array):
            if _is_current(array):
                return _item(array, _slot(x, key, _size(array)))
        case _Object(table):
            match key:
                case _Note(name):
                    if _is_current(table):
                        return _find(table, name)
        case _Tuple(items) | _Frozen(items):
            return _nth(items, _slot(x, key, _count(items)))
    return None


def _with_nth(items, position: int, value):
    return _array_items(_put(_from_list(items), position, value))


def _replaced(x, key, value):
    """`x` with a new version of one of its parts, if it has that part."""
    match _peek(x, key):
        case _Some():
            match x:
                case _Dict(table, subclass):
                    return _Dict(_store(table, key, value), subclass)
                case _List(array):
                    return _List(_put(array, _slot(x, key, _size(array)), value))
                case _Object(table, name):
                    return _Object(_store(table, _part(key, _Note), value), name)
                case _Tuple(items, note):
                    return _Tuple(_with_nth(items, _slot(x, key, _count(items)), value), note)
                case _Frozen(items, name):
                    return _Frozen(_with_nth(items, _slot(x, key, _count(items)), value), name)
    return x


def _keys_to_try(x, wanted):
    """A large container is not searched, as that could take time in the square of its size."""
    match wanted:
        case _Any():
            keys = _Nil()
            match x:
                case _List(items) | _Dict(items):
                    if _is_current(items) and _size(items) <= 1000:
                        if _p.kind(x) == "dict":
                            return _firsts(_entries(items))
                        for position in range(_size(items)):
                            keys = _Cons(position, keys)
            return keys
    return _Cons(wanted, _Nil())


def _row_at(x, position):
    match _peek(x, position):
        case _Some(row):
            return row
    return None


def _restoring(x, path, value):
    match path:
        case _Cons(wanted, rest):
            for key in _raw(_keys_to_try(x, wanted)):
                match _peek(x, key):
                    case _Some(part):
                        match _restoring(part, rest, value):
                            case _Some(new):
                                return _Some(_replaced(x, key, new))
        case _:
            if _is_version(x, value) and _is_current(_present(_handle(value))):
                return _Some(_for(x, value))
    return None


def _restored(x, path, value):
    """`x` with `value` at the end of the path, if an older version of it is there."""
    match _restoring(x, path, value):
        case _Some(new):
            return new
    return x


def _latest(value, x, path):
    """What is at the end of a path from `x`, if that is the same object as `value`."""
    match _handle(value):
        case _Some(handle):
            for key in _raw(path):
                match _peek(x, key):
                    case _Some(part):
                        x = part
                    case _:
                        return value
            if _is_version(x, value) and not _is_current(handle):
                return x
    return value


# Classes


def _class_of(x) -> str:
    match x:
        case _Object(_, name) | _Frozen(_, name) | _Iterator(_, name) | _View(_, name):
            return name
        case _Tuple(_, note):
            return _part(note, _Note)
        case _Dict(_, subclass):
            match subclass:
                case _Cons(name):
                    return name
                case _:
                    return "dict"
        case _Set(_, is_frozen):
            return "frozenset" if _p.bool(is_frozen) else "set"
        case _Function(_, name):
            return "function" if name is None else "type"
        case _:
            return _p.kind(x)


def _class_name(x) -> str:
    return _class_of(x).removeprefix("__main__.")


def _name_of_class(x) -> str:
    match x:
        case _Function(_, name):
            if name is not None:
                return name
    _refuse("this is supported only for a class")


def _name_attribute(x) -> str:
    name = _name_of_class(x)
    if _since("3.13") and name == "re.error":
        return "PatternError"
    return name.rpartition(".")[2]


def _class_attribute(x):
    name = _class_of(x)
    if _p.kind(x) == "iterator" or name.startswith("_") and not name.startswith("__main__."):
        _refuse("the type of this object is not known; use isinstance")
    return _Function(_part(lambda *given: _made_as(name, given), _Function), name)


def _made_as(name: str, given):
    if _len(given) == 1 and _p.among(name, "list tuple set"):
        items = _items(given[0])
        if name == "set":
            return _set_of(items, False)
        return _list(items) if name == "list" else _tuple(items)
    if _len(given) == 1 and _p.among(name, "int float str"):
        value = given[0]
        return int(value) if name == "int" else float(value) if name == "float" else str(value)
    _refuse("calling type(x) is supported only to convert one value; call the class by its name")


def _dict_attribute(x) -> dict:
    """A copy. The translator refuses a script that would change it."""
    if not _class_of(x).startswith("__main__."):
        _refuse("only an object of the script's own class has a __dict__")
    return _dict_of(_attributes(x))


def _attributes(x):
    """Raw pairs."""
    match x:
        case _Tuple(items) | _Frozen(items):
            return _paired(_field_names(x), items)
    pairs = _Nil()
    for pair in _raw(_entries(_part(x, _Object))):
        name, _ = _unpair(pair)
        if not name.startswith("."):
            pairs = _Cons(pair, pairs)
    return _reversed(pairs)


def _field(x, position):
    match x:
        case _Tuple(items) | _Frozen(items):
            return _present(_nth(items, position))


def _field_values(x):
    match x:
        case _Tuple(items) | _Frozen(items):
            return items
    values = _Nil()
    for name in _raw(_field_names(x)):
        values = _Cons(_present(_find(_part(x, _Object), name)), values)
    return _reversed(values)


def _class_for_attribute(x, name: str) -> str:
    """The built-in class that decides whether `x` has an attribute, or else "__main__"."""
    kind = _class_of(x)
    is_usual = not name.startswith("__") or _p.among(name, "__iter__ __len__ __getitem__ __call__")
    if _p.among(kind, "NoneType bool int float str list tuple dict set frozenset range"):
        if is_usual and name != "is_integer":  # the others differ between versions
            return kind
    elif _p.kind(x) == "tuple" and name.startswith("__"):
        if is_usual:
            return "tuple"
    elif kind.startswith("__main__.") and is_usual:
        return "__main__"
    _refuse(f"asking whether a {_class_name(x)} has {name} is not supported; use isinstance")


def _has_own(x, name) -> bool:
    match x:
        case _Object(table):
            return _has_key(table, name)
    return False


def _set_attribute(x, name, value):
    match x:
        case _Object(table, kind):
            _become(x, _Object(_store(table, name, value), kind))
        case _Frozen():
            raise FrozenInstanceError(f"cannot assign to field '{name}'")
        case _:
            raise AttributeError(f"the attribute {name} of a {_class_name(x)} cannot be assigned")


def _delete_attribute(x, name):
    if not (_class_of(x).startswith("__main__.") and _has_own(x, name)):
        _refuse("`del` is supported only for an attribute that the object itself has")
    _become(x, _Object(_remove(_part(x, _Object), name), _class_of(x)))


def _fields_text(x) -> str:
    texts = _Nil()
    for pair in _raw(_paired(_field_names(x), _field_values(x))):
        name, value = _unpair(pair)
        texts = _Cons(f"{name}={value!r}", texts)
    return f"{_class_name(x)}({_p.join(', ', _reversed(texts))})"


class _Shown:
    def __repr__(self):
        return self._outer + _fields_text(self) if _has(self, "._outer") else _fields_text(self)


class _Equal:
    def __eq__(self, other):
        is_alike = _class_of(self) == _class_of(other)
        return is_alike and _all_equal(_field_values(self), _field_values(other))


def _ranked(x, other):
    if _class_of(x) != _class_of(other):
        _unsupported("<", x, other)
    return _tuple(_field_values(x))


class _Ordered:
    def __lt__(self, other):
        return _ranked(self, other) < _ranked(other, self)

    def __le__(self, other):
        return _ranked(self, other) <= _ranked(other, self)


class _Named:
    def __repr__(self):
        return _fields_text(self)

    @property
    def _fields(self):
        return _tuple(_field_names(self))

    def _asdict(self):
        return _dict_of(_attributes(self))

    def _replace(self, **changes):
        return _changed_copy(self, changes)


class _Enum:
    _is_enum = True

    @property
    def name(self):
        return _field(self, 0)

    @property
    def value(self):
        return _field(self, 1)

    def __eq__(self, other):
        return _class_of(self) == _class_of(other) and _field(self, 0) == _field(other, 0)

    def __repr__(self):
        return f"<{_class_name(self)}.{_field(self, 0)}: {_field(self, 1)!r}>"

    def __str__(self):
        return f"{_class_name(self)}.{_field(self, 0)}"

    def __format__(self, spec):
        return _format(_str(self), spec)


def _with_value(members, value, name: str):
    for member in members:
        if _field(member, 1) == value or _is_or_eq(member, value):
            return member
    raise ValueError(f"{value!r} is not a valid {name.removeprefix('__main__.')}")


def _by_name(members) -> dict:
    return {_field(member, 0): member for member in members}


def _changed_copy(x, changes):
    table = _with_pairs(_new_table(), _paired(_field_names(x), _field_values(x)))
    return _from_fields(_class_of(x), table, changes)


def _maker(constructor):
    return lambda items: constructor(*items)


# Exceptions. Their `_args` are None where CPython's wording is not known.


def _exception(name, arguments):
    match arguments:
        case _Nothing():
            return _Object(_store(_new_table(), "._args", None), name)
    return _Object(_store(_new_table(), "._args", _tuple(arguments)), name)


def _raisable(x):
    if not _has(x, "._is_raised"):
        _refuse("raising this is not supported; raise an exception, such as ValueError(...)")
    return x


def _cause(exception):
    """For the report of an exception that ends the script."""
    if _present(_find(_part(exception, _Object), "._args")) is None:
        return ""
    return _str(exception) if _class_of(exception) != "KeyError" else _getitem(exception.args, 0)


class _Raised:
    _is_raised = True

    def __init__(self, *args):
        self._args = args

    @property
    def args(self):
        if self._args is None:
            _refuse(f"the wording of this {_class_name(self)} is not known, so it cannot be used")
        return self._args[:2] if self._filename is not None else self._args

    @property
    def code(self):
        self._belongs_to("SystemExit")
        return _getitem(self.args, 0) if _len(self.args) == 1 else self.args or None

    @property
    def filename(self):
        self._belongs_to("OSError")
        return self._filename

    def _belongs_to(self, name):
        if not _is_below(_class_of(self), name):
            raise AttributeError(f"only a {name} has this attribute")

    @property
    def _filename(self):
        has_one = isinstance(self, OSError) and self._args is not None and _len(self._args) == 3
        return _getitem(self._args, 2) if has_one else None

    @property
    def strerror(self):
        self._belongs_to("OSError")
        return _getitem(self.args, 1)

    def __str__(self):
        args = self.args
        if self._filename is not None:
            return f"[Errno {args[0]}] {args[1]}: {self._filename!r}"
        if _len(args) != 1:
            if _len(args) and isinstance(self, OSError):
                _refuse("the text of an OSError with several arguments is not supported")
            return _repr(args) if _len(args) else ""
        return _repr(args[0]) if isinstance(self, KeyError) else _str(args[0])

    def __repr__(self):
        return f"{_class_name(self).removeprefix('csv.')}({_reprs(_items(self.args))})"


# Calls

_recursion_limit = 1000


def _set_recursion_limit(limit):
    global _recursion_limit
    _recursion_limit = limit


def _most_frames() -> int:
    return _p["-"](_recursion_limit, 20)


def _more_named(pairs, others):
    for pair in _raw(pairs):
        name, _ = _unpair(pair)
        if not _is_empty(_chosen(others, name)):
            raise TypeError(f"got multiple values for keyword argument '{name}'")
    return _chained(pairs, others)


def _is_given(argument) -> bool:
    """For a parameter whose default is `_Unbound()`."""
    match argument:
        case _Unbound():
            return False
    return True


def _chosen(pairs, name: str):
    """The value of a named argument, followed by the others; or an empty list."""
    match pairs:
        case _Cons(pair, rest):
            key, value = _unpair(pair)
            if key == name:
                return _Cons(value, rest)
            match _chosen(rest, name):
                case _Cons(found, others):
                    return _Cons(found, _Cons(pair, others))
    return _Nil()


def _named_of(x):
    return _entries(_part(x, _Dict))


def _argument(given, named, key):
    """For a field of `str.format`."""
    if _p.kind(key) == "str":
        return _getitem(_dict_of(named), key)
    match _nth(given, key):
        case _Some(value):
            return value
    raise IndexError(f"Replacement index {key} out of range for positional args tuple")


def _call_object(x, given, named):
    if _has(x, "__call__"):
        return _part(_Some(x), _Some).__call__(*_tuple(given), **_dict_of(named))
    raise TypeError(f"'{_class_name(x)}' object is not callable")


def _bound(method, receiver):
    return lambda *given, **named: method(receiver, *given, **named)


# Data: see `core.dynamic`.


def _thawed(items):
    match items:
        case _Cons(item, rest):
            return _Cons(_thaw(item), _thawed(rest))
    return _Nil()


def _thawed_table(pairs):
    table = _new_table()
    for pair in _raw(pairs):
        key, value = _unpair(pair)
        table = _store(table, _thaw(key), _thaw(value))
    return table


def _thaw(data):
    """The objects that some data stands for."""
    match data:
        case _Cons() | _Nil():
            return _for(data, _list(_thawed(data)))
        case _Mapping(pairs):
            return _for(data, _Dict(_thawed_table(pairs), None))
        case _Members(items):
            return _set_of(_thawed(items), False)
        case _Tuple() | _Elsewhere():
            return data
        case _:
            return _for(data, _thawed_record(data)) if _p.is_record(data) else data


def _thawed_record(record):
    name, pairs = _p.kind(record), _entries(_from_record(record))
    if name == "tuple":
        return _tuple(_thawed(_seconds(pairs)))
    if name == "dict":
        return _Dict(_thawed_table(pairs), None)
    return _as_instance("__main__." + name, _thawed_table(pairs))


def _all_exported(items):
    match items:
        case _Cons(item, rest):
            return _Cons(_exported(item), _all_exported(rest))
    return _Nil()


def _exported_record(labels, values, name):
    return _to_record(_paired(labels, _all_exported(values)), name)


def _exported(x):
    """The data for an object. It stands for the rows that the object does."""
    match x:
        case _List() | _View():
            return _for(x, _all_exported(_items(x)))
        case _Set():
            return _for(x, _Members(_all_exported(_items(x))))
        case _Dict():
            return _for(x, _exported_dict(_keys_of(x), _values_of(x)))
        case _Tuple() | _Frozen() | _Object():
            return _for(x, _Other(_str(x)) if _has(x, "._is_enum") else _exported_object(x))
        case _Range() | _Iterator() | _Function():
            return _exported_other(x, f"<{_class_name(x)}>")
        case _Cons() | _Nil():
            return _logged_text(x)
        case _Unbound():
            _refuse("this variable has no value when the script ends")
        case _:
            return x if _p.is_data(x) else _exported_other(x, _p.repr(x))


def _exported_other(x, text):
    """Text will do for a script's variable, but not for what a function returns."""
    if not _is_function():
        return _Other(text)
    name = _class_name(x)
    if name == "range":
        parts = _range_parts(x)
    elif name == "timedelta":
        parts = {"days": _p["@days"](x), "seconds": _p["@seconds"](x)}
        parts["microseconds"] = _p["@microseconds"](x)
    elif name == "complex":
        parts = {"real": _p["@real"](x), "imag": _p["@imag"](x)}
    else:
        _refuse(f"a result cannot hold an object of class {name}; return data, such as a list")
    return _exported_record(_keys_of(parts), _values_of(parts), name)


def _range_parts(x):
    match x:
        case _Range(start, rest):
            stop, step = _unpair(rest)
            return {"start": start, "stop": stop, "step": step}


def _exported_dict(keys, values):
    is_record = _count(keys) <= 256
    for key in _raw(keys):
        is_record = is_record and _p.kind(key) == "str"
    if is_record:
        return _exported_record(keys, values, "dict")
    return _Mapping(_paired(_all_exported(keys), _all_exported(values)))


def _exported_object(x):
    if _class_of(x) == "tuple":
        labels = _Nil()
        for position in range(_len(x) - 1, -1, -1):
            labels = _Cons(_p.str(position), labels)
        return _exported_record(labels, _items(x), "tuple")
    if _class_of(x).startswith("__main__."):
        pairs = _attributes(x)
        return _exported_record(_firsts(pairs), _seconds(pairs), _class_name(x))
    if _class_of(x) == "deque":
        return _all_exported(_items(x))
    return _exported_other(x, f"<{_class_name(x)}>")


# Keys, where there is a heap: a handle is then a number, which a table would take as a key.


def _as_key(x):
    match x:
        case _Tuple(items, note):
            return _Tuple(_as_keys(items), note)
        case _Frozen(items, name):
            return _Frozen(_as_keys(items), name)
        case _Set(handle, is_frozen):
            if not is_frozen:
                raise TypeError("unhashable type: 'set'")
            if _p.kind(handle) == "int":
                members = _items(x)
                return _Set(_Cons(_Note(handle), _sorted_by(members, _ranks(members), False)), True)
        case _List() | _Dict() | _View():
            raise TypeError(f"unhashable type: '{_class_name(x)}'")
        case _Object():
            if _has(x, "__eq__") or _has(x, "__hash__"):
                _refuse(f"a {_class_name(x)} cannot be a key; use a tuple or a frozen dataclass")
    return x


def _as_keys(items):
    match items:
        case _Cons(item, rest):
            return _Cons(_as_key(item), _as_keys(rest))
    return _Nil()


def _ranks(items):
    """Keys that put the members of a frozenset in one order, whatever their types."""
    match items:
        case _Cons(item, rest):
            kind = _p.kind(item)
            if kind == "tuple":
                rank = kind, _tuple(_ranks(_items(item)))
            elif _p.among(kind, "bool int float"):
                rank = "number", item
            elif _p.among(kind, "str NoneType"):
                rank = kind, item
            else:
                _refuse(f"a frozenset that holds a {_class_name(item)} cannot be a key")
            return _Cons(rank, _ranks(rest))
    return _Nil()
