"""A file that a reader is given directly has been parsed already, so that its cells are inputs."""

QUOTE_MINIMAL = 0
QUOTE_ALL = 1
QUOTE_NONNUMERIC = 2
QUOTE_NONE = 3

_UNSEEN = "what this reader is given was not plain to see before the run"


def _settings(dialect, options):
    """A raw list of names, each followed by its value."""
    settings = _Cons("dialect", _Cons(dialect, _Nil()))
    for name, value in options.items():
        settings = _Cons(name, _Cons(value, settings))
    return settings


def _parse(lines, settings):
    begun = _Nil()
    for line in lines:
        begun = _Cons(line, begun)
        row = _p.csv.parse(begun, settings, False)
        match row:
            case _Cons() | _Nil():
                yield _over(begun, _list(row))
                begun = _Nil()
    if not _is_empty(begun):
        yield _over(begun, _list(_p.csv.parse(begun, settings, True)))


def _lists(rows, token):
    """The file must be open at the first row and at the end, which is cheaper than at each."""
    _check_open(token)
    for row in _raw(rows):
        yield _for(row, _list(row))
    _check_open(token)


def _dicts(rows, token):
    _check_open(token)
    for row in _raw(rows):
        match row:
            case _Mapping(pairs):
                made = _wide_row(pairs)
            case _:
                made = _from_record(row)
        yield _for(row, _Dict(made, None))
    _check_open(token)


def _wide_row(pairs):
    """Its cells beyond the header's are a list, under the key None."""
    table = _new_table()
    for pair in _raw(pairs):
        key, value = _unpair(pair)
        table = _store(table, key, _list(value) if key is None else value)
    return table


def reader(lines, dialect="excel", **options):
    if _reads_as("rows"):
        match _parsed(lines, "rows"):
            case _Some(rows):
                return _lists(rows, lines._token)
    if _parses_text("csv.reader"):
        return _parse(lines, _settings(dialect, options))
    _refuse(_UNSEEN)


def _named(rows, names, restkey, restval):
    for row in rows:
        if row:
            made = dict(zip(names, row))
            if len(names) < len(row):
                made[restkey] = row[len(names) :]
            for name in names[len(row) :]:
                made[name] = restval
            yield _for(row, made)


class DictReader:
    def __init__(self, f, fieldnames=None, restkey=None, restval=None, dialect="excel", **options):
        self.fieldnames = fieldnames
        match _parsed(f, "dicts"):
            case _Some(rows):
                self._rows = _dicts(rows, f._token)
                if _mentions("fieldnames") and fieldnames is None:
                    self.fieldnames = _list(
                        _firsts(_entries(_from_record(_present(_nth(rows, 0)))))
                    )
            case _:
                if _parses_text("csv.DictReader"):
                    rows = _parse(f, _settings(dialect, options))
                    if fieldnames is None:
                        self.fieldnames = next(rows, None)
                    self._rows = _named(rows, self.fieldnames, restkey, restval)
                else:
                    _refuse(_UNSEEN)

    def __iter__(self):
        return self._rows

    def _step(self):
        return _step(self._rows)


def _cells(values):
    match values:
        case _Cons(value, rest):
            match value:
                case _List() | _Tuple() | _Dict() | _Set() | _Object() | _Frozen() | _Range():
                    return _Cons(_str(value), _cells(rest))
                case _:
                    return _Cons(value, _cells(rest))
    return _Nil()


class _Writer:
    def __init__(self, file, dialect, options):
        self._file, self._settings = file, _settings(dialect, options)
        self._ending = _p.csv.ending(self._settings)

    def writerow(self, row, /) -> int:
        text = _for(row, _p.csv.line(_cells(_items(row)), self._settings))
        _write(self._file, text, self._ending)
        return len(text) + len(self._ending)

    def writerows(self, rows, /):
        for row in rows:
            self.writerow(row)


def writer(file, dialect="excel", **options):
    return _Writer(file, dialect, options)


class DictWriter:
    def __init__(self, f, fieldnames, restval="", extrasaction="raise", dialect="excel", **options):
        self.fieldnames = fieldnames if isinstance(fieldnames, list) else list(fieldnames)
        self._restval, self._is_strict = restval, extrasaction.lower() != "ignore"
        self._writer = _Writer(f, dialect, options)

    def writeheader(self) -> int:
        return _Writer.writerow(self._writer, self.fieldnames)

    def writerow(self, rowdict) -> int:
        extra = [key for key in rowdict if key not in self.fieldnames] if self._is_strict else []
        if extra:
            raise ValueError(f"dict contains fields not in fieldnames: {_reprs(_items(extra))}")
        cells = [rowdict.get(name, self._restval) for name in self.fieldnames]
        return _Writer.writerow(self._writer, _for(rowdict, cells))

    def writerows(self, rowdicts):
        for rowdict in rowdicts:
            self.writerow(rowdict)
