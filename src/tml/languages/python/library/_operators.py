"""The operators, for operands that may be containers or objects."""


def _truth(x) -> bool:
    match x:
        case _List(items) | _Dict(items) | _Set(items) | _View(items):
            return _size(items) > 0
        case _Tuple(items):
            return not _is_empty(items)
        case _Range():
            return _len(x) > 0
        case _Object() | _Frozen():
            if _has(x, "__bool__"):
                return _p.bool(_method(x, "__bool__"))
            return _len(x) > 0 if _has(x, "__len__") else True
        case _Iterator() | _Function():
            return True
        case _:
            return _p.bool(x)


def _declines(result) -> bool:
    return _mentions("NotImplemented") and _class_of(result) == "NotImplementedType"


def _unsupported(symbol, a, b):
    names = f"'{_class_name(a)}' and '{_class_name(b)}'"
    raise TypeError(f"unsupported operand types for {symbol}: {names}")


def _add(a, b):
    match a:
        case _List(array):
            match b:
                case _List(other):
                    return _List(_extended(_from_list(_array_items(array)), _array_items(other)))
        case _Tuple(items):
            match b:
                case _Tuple(others):
                    return _tuple(_chained(items, others))
        case _Dict():
            return _counter_operation("+", a, b)
        case _:
            return _p["+"](a, b)
    _unsupported("+", a, b)


def _sub(a, b):
    match a:
        case _Set() | _View():
            return _SetMethods.difference(_as_set(a, b, "-"), b)
        case _Dict():
            return _counter_operation("-", a, b)
        case _List() | _Tuple():
            if _p.kind(b) == "view":
                return _sub(_set_of(_held_items(a), False), b)
            _unsupported("-", a, b)
        case _:
            return _p["-"](a, b)


def _repeated(items, times):
    array = _new_array()
    for _ in range(0 if _is_empty(items) else _p.index(times)):
        array = _extended(array, items)
    return array


def _mul(a, b):
    match a:
        case _List(array):
            return _List(_repeated(_array_items(array), b))
        case _Tuple(items):
            return _tuple(_array_items(_repeated(items, b)))
        case _:
            match b:
                case _List() | _Tuple():
                    return _mul(b, a)
                case _:
                    return _p["*"](a, b)


def _mod(a, b):
    match b:
        case _Tuple(items):
            if _p.kind(a) != "str":
                _unsupported("%", a, b)
            return _p.percent(a, items)
        case _:
            return _p["%"](a, b)


def _sole(x):
    """What a template with one slot is given."""
    match x:
        case _Tuple(items):
            if _count(items) != 1:
                raise TypeError("the template has one slot, but was not given one value")
            return _present(_nth(items, 0))
    return x


def _set_table(x):
    """For a set or a view."""
    match x:
        case _Set(table):
            return table
    return _with_members(_new_table(), _held_items(x))


def _is_set(x) -> bool:
    match x:
        case _Set():
            return True
        case _View(_, name):
            return name != "dict_values"
    return False


def _as_set(a, b, symbol):
    """The left operand of an operator on sets."""
    match a:
        case _Set():
            if _is_set(b):
                return a
        case _:
            if _is_set(a):
                return _set_of(_held_items(a), False)
    _unsupported(symbol, a, b)


def _and(a, b):
    match a:
        case _Set() | _View():
            return _SetMethods.intersection(_as_set(a, b, "&"), b)
        case _Dict():
            return _counter_operation("&", a, b)
        case _:
            return _p["&"](a, b)


def _or(a, b):
    match a:
        case _Set() | _View():
            return _SetMethods.union(_as_set(a, b, "|"), b)
        case _Dict():
            if _class_of(a) == "Counter" and _class_of(b) == "Counter":
                return _counter_operation("|", a, b)
            table = _with_entries(_with_entries(_new_table(), a), b)
            like = b if _class_of(a) == "dict" else a
            return _Dict(table, None) if _class_of(like) == "Counter" else _holding(like, table)
        case _:
            return _p["|"](a, b)


def _xor(a, b):
    match a:
        case _Set() | _View():
            return _SetMethods.symmetric_difference(_as_set(a, b, "^"), b)
        case _:
            return _p["^"](a, b)


def _counter_operation(symbol: str, a, b):
    if not (_mentions("Counter") and _class_of(a) == "Counter" and _class_of(b) == "Counter"):
        _unsupported(symbol, a, b)
    elif _mentions("Counter"):
        table = _new_table()
        for key in _raw(_firsts(_entries(_with_entries(_with_entries(_new_table(), a), b)))):
            one, other = _DictMethods.get(a, key, 0), _DictMethods.get(b, key, 0)
            if symbol in "+-":
                count = _p["+"](one, other) if symbol == "+" else _p["-"](one, other)
            elif symbol == "&":
                count = one if _p["<"](one, other) else other
            else:
                count = other if _p["<"](one, other) else one
            if count > 0:
                table = _store(table, key, count)
        return _holding(a, table)


def _in_place(a, result):
    """Gives `a` the contents of `result`, if it is a container that can change."""
    match a:
        case _List(array):
            if _p.kind(result) == "list":
                _become(a, _List(_refilled(array, _held_items(result))))
                return a
        case _Dict(table) | _Set(table):
            if _class_of(a) != "frozenset":
                pairs = _entries(_present(_handle(result)))
                _become(a, _holding(a, _with_pairs(_emptied(table), pairs)))
                return a
    return result


def _iadd(a, b):
    match a:
        case _List():
            _ListMethods.extend(a, b)
            return a
        case _Tuple() | _Dict() | _Object() | _Frozen():
            return _in_place(a, a + b)
        case _:
            return _p["+"](a, b) if not _defines("__radd__") else a + b


def _isub(a, b):
    return _in_place(a, a - b)


def _imul(a, b):
    return _in_place(a, a * b)


def _iand(a, b):
    return _in_place(a, a & b)


def _ior(a, b):
    if _class_of(a) == "set" and _is_set(b):
        _SetMethods.update(a, b)
        return a
    return _in_place(a, a | b)


def _ixor(a, b):
    return _in_place(a, a ^ b)


# Equality


def _is(a, b) -> bool:
    if _has(a, "._is_remade") and _has(b, "._is_remade"):  # CPython has one, and we make many
        _refuse("`is` is not supported between these constants of a module; use ==")
    match a:
        case _List() | _Dict() | _Set() | _Object() | _Iterator():
            return _is_version(a, b)
        case _Function():
            return _truth(_eq(a, b))
        case _Tuple() | _Frozen() | _Range() | _View():
            if _has(a, "._is_enum"):
                return _truth(_eq(a, b))
            if _declines(a):
                return _declines(b)
            if _class_of(a) == _class_of(b):
                _refuse(f"`is` is not supported between two of {_class_name(a)}; use ==")
            return False
        case _:
            return _p["is"](a, b)


def _is_or_eq(a, b) -> bool:
    """Equality as a container tests it."""
    match a:
        case _Object():
            return _is_version(a, b) or _truth(_eq(a, b))
        case _List() | _Dict() | _Set() | _Tuple() | _Frozen() | _Range() | _View() | _Function():
            return _truth(_eq(a, b))
        case _:
            return _truth(_eq(a, b)) if _has(b, "__eq__") else _p.same(a, b)


def _goes_first(b, a) -> bool:
    """Whether `b` is of a subclass, which has the first turn in a comparison."""
    name, base = _class_of(b), _class_of(a)
    return name.startswith("__main__.") and name != base and _is_below(name, base)


def _ne(a, b):
    if _has(b, "__ne__") and _goes_first(b, a):
        a, b = b, a
    if _has(a, "__ne__") and not _declines(result := _method(a, "__ne__", b)):
        return result
    if _has(b, "__ne__") and not _has(a, "__eq__"):
        result = _method(b, "__ne__", a)
        if not _declines(result):
            return result
    return not _eq(a, b)


def _eq(a, b):
    match a:
        case _List(array):
            match b:
                case _List(other):
                    is_alike = _size(array) == _size(other)
                    return is_alike and _all_equal(_array_items(array), _array_items(other))
        case _Tuple(items):
            match b:
                case _Tuple(others):
                    return _all_equal(items, others)
        case _Dict():
            match b:
                case _Dict():
                    return _equal_dicts(a, b)
        case _Set() | _View():
            if _is_set(a) and _is_set(b):
                return _len(a) == _len(b) and _is_subset(_set_table(a), _set_table(b))
        case _Range():
            match b:
                case _Range():
                    return _equal_ranges(a, b)
        case _Function(_, name):
            match b:
                case _Function(_, other):
                    if name is None and other is None:
                        _refuse("comparing two functions is not supported")
                    return _p["=="](name, other)
        case _Object() | _Frozen() | _Iterator():
            if _has(b, "__eq__") and _goes_first(b, a):
                a, b = b, a
            if _has(a, "__eq__") and not _declines(result := _method(a, "__eq__", b)):
                return result
            if not _has(b, "__eq__"):
                return _is_version(a, b)
        case _:
            if not _has(b, "__eq__"):
                return _p["=="](a, b)
    if _has(b, "__eq__"):
        result = _method(b, "__eq__", a)
        return _is_version(a, b) if _declines(result) else result
    return False


def _all_equal(items, others) -> bool:
    for item in _raw(items):
        match others:
            case _Cons(other, rest):
                if not _is_or_eq(item, other):
                    return False
                others = rest
            case _:
                return False
    return _is_empty(others)


def _equal_ranges(a, b) -> bool:
    size = _len(a)
    if size != _len(b) or size == 0:
        return size == _len(b)
    _, step = _unpair(_range_bounds(a))
    _, other_step = _unpair(_range_bounds(b))
    is_alike = _p["=="](_part(a, _Range), _part(b, _Range))
    return is_alike and (size == 1 or _p["=="](step, other_step))


def _range_bounds(x):
    match x:
        case _Range(_, rest):
            return rest


def _equal_dicts(a, b) -> bool:
    table, other = _part(a, _Dict), _part(b, _Dict)
    subclass = _class_of(a) if _class_of(a) == _class_of(b) else "dict"
    if _mentions("Counter") and subclass == "Counter":
        for key in _raw(_chained(_held_items(a), _held_items(b))):
            if not _eq(_DictMethods.get(a, key, 0), _DictMethods.get(b, key, 0)):
                return False
        return True
    if _size(table) != _size(other):
        return False
    for pair in _raw(_entries(table)):
        key, value = _unpair(pair)
        if not (_has_key(other, key) and _is_or_eq(value, _present(_find(other, key)))):
            return False
    return subclass != "OrderedDict" or _all_equal(_keys_of(a), _keys_of(b))


def _contains(x, wanted) -> bool:
    match x:
        case _Dict(table) | _Set(table):
            return _has_key(table, wanted)
        case _View(table, name):
            if name == "dict_keys":
                return _has_key(table, wanted)
        case _Range(start, rest):
            if _p.kind(wanted) == "int":
                _, step = _unpair(rest)
                offset: int = _p["-"](wanted, start)
                return offset % step == 0 and 0 <= offset // step < _len(x)
        case _List() | _Tuple() | _Iterator():
            pass
        case _Object() | _Frozen():
            if _has(x, "__contains__"):
                return _truth(_method(x, "__contains__", wanted))
        case _:
            return _p["in"](wanted, x)
    for item in x:
        if _is_or_eq(item, wanted):
            return True
    return False


# Order


def _difference(a, b, symbol):
    """The first items of two sequences that differ; or else numbers that are in their order."""
    if _p["!="](_p.kind(a), _p.kind(b)):
        _unsupported(symbol, a, b)
    others = _held_items(b)
    for item in _raw(_held_items(a)):
        match others:
            case _Cons(other, rest):
                if not _is_or_eq(item, other):
                    return _Piece(item, other)
                others = rest
            case _:
                return _Piece(1, 0)
    return _Piece(0, 0 if _is_empty(others) else 1)


def _lt(a, b):
    match a:
        case _List() | _Tuple():
            match _difference(a, b, "<"):
                case _Piece(one, other):
                    return _lt(one, other)
        case _Set() | _View():
            return _truth(_le(a, b)) and _len(a) < _len(b)
        case _:
            if _has(b, "__gt__") and _goes_first(b, a):
                return _gt(b, a)
            if _has(a, "__lt__") and not _declines(result := _method(a, "__lt__", b)):
                return result
            if _has(b, "__gt__") and not _declines(result := _method(b, "__gt__", a)):
                return result
            return _p["<"](a, b)


def _le(a, b):
    match a:
        case _List() | _Tuple():
            match _difference(a, b, "<="):
                case _Piece(one, other):
                    return _le(one, other)
        case _Dict():
            _refuse("ordering two dicts or Counters is not supported; compare their counts")
        case _Set() | _View():
            if not (_is_set(a) and _is_set(b)):
                _unsupported("<=", a, b)
            return _is_subset(_set_table(a), _set_table(b))
        case _:
            if _has(b, "__ge__") and _goes_first(b, a):
                return _ge(b, a)
            if _has(a, "__le__") and not _declines(result := _method(a, "__le__", b)):
                return result
            if _has(b, "__ge__") and not _declines(result := _method(b, "__ge__", a)):
                return result
            return _p["<="](a, b)


def _gt(a, b):
    match a:
        case _List() | _Tuple() | _Set() | _View():
            return _lt(b, a)
        case _:
            if _has(b, "__lt__") and _goes_first(b, a):
                return _lt(b, a)
            if _has(a, "__gt__") and not _declines(result := _method(a, "__gt__", b)):
                return result
            if _has(b, "__lt__") and not _declines(result := _method(b, "__lt__", a)):
                return result
            return _p[">"](a, b)


def _ge(a, b):
    match a:
        case _List() | _Tuple() | _Set() | _View():
            return _le(b, a)
        case _:
            if _has(b, "__le__") and _goes_first(b, a):
                return _le(b, a)
            if _has(a, "__ge__") and not _declines(result := _method(a, "__ge__", b)):
                return result
            if _has(b, "__le__") and not _declines(result := _method(b, "__le__", a)):
                return result
            return _p[">="](a, b)
