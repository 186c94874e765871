"""Python's `copy`."""

_MOST_OBJECTS = 3000  # each is compared with all those before it, to keep what they share


def copy(x):
    match x:
        case _List() | _Dict() | _Set():
            return x.copy()
        case _Object(table, name):
            _check(x)
            return _Object(_with_pairs(_new_table(), _entries(table)), name)
        case _Iterator() | _View():
            _check(x)
    return x


def _check(x):
    if not _class_of(x).startswith("__main__.") or isinstance(x, BaseException):
        _refuse(f"copying a {_class_name(x)} is not supported; make a new one from its items")


def deepcopy(x):
    made, _ = _unpair(_deep(x, _new_array()))
    return made


def _deep(x, seen):
    """The copy; and `seen`, an array of each changeable object so far, paired with its copy."""
    match _handle(x):
        case _Nothing():
            return _rebuilt(x, seen)
    if _size(seen) > _MOST_OBJECTS:
        _refuse(f"`deepcopy` takes at most {_MOST_OBJECTS} objects; write `dict(row)` for each row")
    for position in range(_size(seen)):
        original, made = _unpair(_present(_item(seen, position)))
        if _is_version(original, x):
            return _pair(made, seen)
    made, seen = _unpair(_rebuilt(x, seen))
    return _pair(_for(x, made), _push(seen, _pair(x, made)))


def _rebuilt(x, seen):
    match x:
        case _List() | _Tuple() | _Frozen():
            parts = _field_values(x) if _p.kind(x) == "frozen" else _items(x)
        case _Dict(table):
            parts = _seconds(_entries(table))
        case _Object(table):
            _check(x)
            parts = _seconds(_entries(table))
        case _Set():
            return _pair(_holding(x, _with_members(_new_table(), _items(x))), seen)
        case _:
            return _pair(copy(x), seen)
    copies = _Nil()
    for part in _raw(parts):
        made, seen = _unpair(_deep(part, seen))
        copies = _Cons(made, copies)
    return _pair(_with_parts(x, _reversed(copies)), seen)


def _with_parts(x, parts):
    match x:
        case _Tuple(_, note):
            return _Tuple(parts, note)
        case _Frozen(_, name):
            return _Frozen(parts, name)
        case _Dict(table, subclass):
            return _Dict(_with_values(table, parts), subclass)
        case _Object(table, name):
            return _Object(_with_values(table, parts), name)
    return _list(parts)


def _with_values(table, values):
    return _with_pairs(_new_table(), _paired(_firsts(_entries(table)), values))
