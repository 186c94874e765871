"""The translator knows `dataclass` and `field`."""


def replace(x, /, **changes):
    return _changed_copy(x, changes)


def asdict(x, /) -> dict:
    return _dict_of(_paired(_field_names(x), _copies(_field_values(x), True)))


def astuple(x, /) -> tuple:
    return _tuple(_copies(_field_values(x), False))


def _copies(values, as_dict):
    match values:
        case _Cons(value, rest):
            return _Cons(_copy(value, as_dict), _copies(rest, as_dict))
    return _Nil()


def _copy(x, as_dict):
    match x:
        case _List():
            return _list(_copies(_items(x), as_dict))
        case _Tuple(items, note):
            return _Tuple(_copies(items, as_dict), note)
        case _Dict():
            pairs = _paired(_keys_of(x), _copies(_values_of(x), as_dict))
            if _class_of(x) != "dict":
                _refuse(f"asdict does not support a field that is a {_class_name(x)}")
            return _dict_of(pairs)
        case _Set():
            return _SetMethods.copy(x)
        case _Object() | _Frozen():
            match _field_names(x):
                case _Nothing():
                    _refuse(f"asdict does not support a field that is a {_class_name(x)}")
            return asdict(x) if as_dict else astuple(x)
    return x
