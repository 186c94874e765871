"""Lists, tuples, dicts and sets: their items, slices and methods."""


def _list(items) -> list:
    return _List(_from_list(items))


def _tuple(items) -> tuple:
    return _Tuple(items, _Note("tuple"))


def _reversed(items):
    result = _Nil()
    for item in _raw(items):
        result = _Cons(item, result)
    return result


def _chained(items, rest):
    match items:
        case _Cons(item, others):
            return _Cons(item, _chained(others, rest))
    return rest


def _count(items) -> int:
    count = 0
    for _ in _raw(items):
        count += 1
    return count


def _is_empty(items) -> bool:
    match items:
        case _Cons():
            return False
    return True


def _nth(items, position: int):
    """Some item of a raw list, or None."""
    for item in _raw(items):
        if position == 0:
            return _Some(item)
        position -= 1
    return None


def _present(found):
    match found:
        case _Some(value):
            return value
    _refuse("an item that was here is gone")


def _len(x) -> int:
    match x:
        case _List(items) | _Dict(items) | _Set(items) | _View(items):
            return _size(items)
        case _Tuple(items):
            return _count(items)
        case _Range(start, rest):
            stop, step = _unpair(rest)
            return _p.range_len(start, stop, step)
    if _has(x, "__len__"):
        return _p.index(_method(x, "__len__"))
    return _p.len(x)


# Items


def _position(key, size: int) -> int:
    position = _p.index(key)
    return position + size if position < 0 else position


def _is_slice(x, key) -> bool:
    return _class_of(key) == "slice" and not _has(x, "__getitem__")


def _getitem(x, key):
    if _mentions("slice") and _is_slice(x, key):
        return _slice(x, key.start, key.stop, key.step)
    match x:
        case _Dict(table):
            match _find(table, key):
                case _Some(value):
                    return value
                case _:
                    return _missing(x, key)
        case _List(array):
            position = _p.index(key)
            match _item(array, position + _size(array) if position < 0 else position):
                case _Some(value):
                    return value
                case _:
                    raise IndexError("list index out of range")
        case _Tuple(items):
            position = _p.index(key)
            match _nth(items, position + _count(items) if position < 0 else position):
                case _Some(value):
                    return value
                case _:
                    raise IndexError("tuple index out of range")
        case _Range(start, rest):
            position = _position(key, _len(x))
            if not 0 <= position < _len(x):
                raise IndexError("range object index out of range")
            _, step = _unpair(rest)
            return _p["+"](start, _p["*"](position, step))
        case _:
            if _has(x, "__getitem__"):
                return _method(x, "__getitem__", key)
            return _p.getitem(x, key)


def _missing(x, key):
    """A defaultdict gets the key here, but the variable that holds it is not told."""
    if _mentions("defaultdict") or _mentions("Counter"):
        if _class_of(x) == "Counter":
            return 0
        match _factory(x):
            case _Some(factory):
                value = _default_value(factory)
                _store(_part(x, _Dict), key, value)
                return value
    raise KeyError(key)


def _factory(x):
    match x:
        case _Dict(_, subclass):
            match subclass:
                case _Cons(_, factory):
                    return factory
    return None


def _default_value(factory):
    return _made(factory()) if _mentions("defaultdict") else None


def _getitem_adding(x, key):
    match x:
        case _Dict(table, subclass):
            match _find(table, key):
                case _Some(value):
                    return value
                case _:
                    match _factory(x):
                        case _Some(factory):
                            value = _default_value(factory)
                            _become(x, _Dict(_store(table, key, value), subclass))
                            return value
                        case _:
                            return _missing(x, key)
        case _:
            return _getitem(x, key)


def _setitem(x, key, value):
    if _mentions("slice") and _is_slice(x, key):
        return _set_slice(x, key.start, key.stop, key.step, value)
    match x:
        case _Dict(table, subclass):
            _become(x, _Dict(_store(table, key, _made(value)), subclass))
        case _List(array):
            size = _size(array)
            position = _position(key, size)
            if not 0 <= position < size:
                raise IndexError("list assignment index out of range")
            _become(x, _List(_put(array, position, _made(value))))
        case _:
            if _has(x, "__setitem__"):
                x.__setitem__(key, value)
            else:
                raise TypeError(f"'{_class_name(x)}' object does not support item assignment")


def _delitem(x, key):
    if _mentions("slice") and _is_slice(x, key):
        return _delete_slice(x, key.start, key.stop, key.step)
    match x:
        case _Dict(table, subclass):
            match _find(table, key):
                case _Some():
                    _become(x, _Dict(_remove(table, key), subclass))
                case _:
                    if _class_of(x) != "Counter":
                        raise KeyError(key)
        case _List(array):
            size = _size(array)
            position = _position(key, size)
            if not 0 <= position < size:
                raise IndexError("list assignment index out of range")
            _become(x, _List(_without(array, position)))
        case _:
            if _has(x, "__delitem__"):
                x.__delitem__(key)
            else:
                raise TypeError(f"'{_class_name(x)}' object does not support item deletion")


def _without(array, position: int):
    for at in range(position, _size(array) - 1):
        array = _put(array, at, _present(_item(array, at + 1)))
    return _pop(array)


def _extended(array, items):
    for item in _raw(items):
        array = _push(array, item)
    return array


def _refilled(array, items):
    """The same array, holding just `items`."""
    for _ in range(_size(array)):
        array = _pop(array)
    return _extended(array, items)


# Slices


def _span(start, stop, step, size):
    """The first position, the step and the count."""
    return _tuple(_p.indices(start, stop, step, size))


def _slice_of(array, start, stop, step):
    first, stride, count = _span(start, stop, step, _size(array))
    result = _new_array()
    for _ in range(count):
        result = _push(result, _present(_item(array, first)))
        first = _p["+"](first, stride)
    return result


def _slice(x, start, stop, step):
    match x:
        case _List(array):
            return _List(_slice_of(array, start, stop, step))
        case _Tuple(items):
            return _tuple(_array_items(_slice_of(_from_list(items), start, stop, step)))
        case _Range():
            return _range_slice(x, start, stop, step)
        case _Object() | _Frozen() | _Dict():
            if _has(x, "._sliced"):
                return _method(x, "._sliced", start, stop, step)
            if _class_of(x).startswith("__main__.") and _has(x, "__getitem__"):
                return _method(x, "__getitem__", slice(start, stop, step))
            if _has(x, "._sliced"):
                return _method(x, "._sliced", start, stop, step)
            _refuse(f"a slice of a {_class_name(x)} is not supported")
        case _:
            return _p.slice(x, start, stop, step)


def _set_slice(x, start, stop, step, value):
    array = _part(x, _List)
    new = _items(value)
    size = _size(array)
    first, stride, count = _span(start, stop, step, size)
    if stride == 1:
        after = _array_items(_slice_of(array, _p["+"](first, count), None, None))
        for _ in range(first, size):
            array = _pop(array)
        _become(x, _List(_extended(_extended(array, new), after)))
        return
    if _count(new) != count:
        sizes = f"{_count(new)} to extended slice of size {count}"
        raise ValueError(f"attempt to assign sequence of size {sizes}")
    for item in _raw(new):
        array = _put(array, first, item)
        first = _p["+"](first, stride)
    _become(x, _List(array))


def _delete_slice(x, start, stop, step):
    array = _part(x, _List)
    first, stride, count = _span(start, stop, step, _size(array))
    kept = _Nil()
    for at in range(_size(array) - 1, -1, -1):
        offset = at - first
        if offset % stride != 0 or not 0 <= offset // stride < count:
            kept = _Cons(_present(_item(array, at)), kept)
    _become(x, _List(_refilled(array, kept)))


def _with_rest(items, before: int, after: int):
    """The items for a target with a star, which gets a list."""
    array = _from_list(items)
    size = _size(array)
    if size < before + after:
        counts = f"expected at least {before + after}, got {size}"
        raise ValueError(f"not enough values to unpack ({counts})")
    middle = _List(_slice_of(array, before, size - after, None))
    last = _array_items(_slice_of(array, size - after, None, None))
    return _chained(_array_items(_slice_of(array, None, before, None)), _Cons(middle, last))


def _as_sequence(x, count: int, star: int):
    """The parts for a pattern with `count` of them, of which one may be a star; or None."""
    if not (_p.among(_p.kind(x), "list tuple range") or _class_of(x) == "deque"):
        return None
    if star < 0:
        return _tuple(_items(x)) if _len(x) == count else None
    return _tuple(_with_rest(_items(x), star, count - star - 1)) if _len(x) >= count - 1 else None


def _at_keys(x, keys):
    """The values for a mapping's pattern, or None."""
    if _has(x, "._merged"):
        x = _method(x, "._merged")
    if _p.kind(x) != "dict" or not all(key in x for key in _raw(keys)):
        return None
    return tuple([x[key] for key in _raw(keys)])


def _index_of(x, wanted, start, stop) -> int:
    """Or -1."""
    at, _, count = _span(start, stop, None, _len(x))
    for item in _raw(_items(x if start is None else _slice(x, start, stop, None))):
        if _is_or_eq(item, wanted):
            return at
        at += 1
    return -1


def _occurrences(x, wanted) -> int:
    found = _Nil()
    for item in _raw(_items(x)):
        if _is_or_eq(item, wanted):
            found = _Cons(item, found)
    return _over(found, _count(found))


class _Indexed:
    def __getitem__(self, key, /):
        return _getitem(self, key)

    def __contains__(self, item, /) -> bool:
        return _contains(self, item)

    def __len__(self) -> int:
        return len(self)


class _ListMethods(_Indexed):
    def append(self, item, /):
        _become(self, _List(_push(_part(self, _List), _made(item))))

    def extend(self, items, /):
        match items:
            case _Iterator():  # which may look at this list
                for item in items:
                    _become(self, _List(_push(_part(self, _List), item)))
            case _:
                _become(self, _List(_extended(_part(self, _List), _items(items))))

    def insert(self, index, item, /):
        array = _part(self, _List)
        size = _size(array)
        position = _position(index, size)
        position = 0 if position < 0 else size if position > size else position
        array = _push(array, None)
        for at in range(size, position, -1):
            array = _put(array, at, _present(_item(array, at - 1)))
        _become(self, _List(_put(array, position, _made(item))))

    def pop(self, index=-1, /):
        array = _part(self, _List)
        size = _size(array)
        position = _position(index, size)
        match _item(array, position):
            case _Some(item):
                _become(self, _List(_without(array, position)))
                return item
            case _:
                raise IndexError("pop index out of range" if size else "pop from empty list")

    def remove(self, item, /):
        position = _index_of(self, item, None, None)
        if position < 0:
            raise ValueError("list.remove(x): x not in list")
        _become(self, _List(_without(_part(self, _List), position)))

    def clear(self):
        _become(self, _List(_refilled(_part(self, _List), _Nil())))

    def reverse(self):
        array = _part(self, _List)
        _become(self, _List(_refilled(array, _reversed(_array_items(array)))))

    def sort(self, *, key=None, reverse=False):
        array = _part(self, _List)
        _become(self, _List(_refilled(array, _sorted(_array_items(array), key, reverse))))

    def copy(self) -> list:
        return _list(_items(self))

    def index(self, item, start=None, stop=None, /) -> int:
        position = _index_of(self, item, start, stop)
        if position < 0:
            raise ValueError(f"{item!r} is not in list")
        return position

    def count(self, item, /) -> int:
        return _occurrences(self, item)


class _TupleMethods(_Indexed):
    def index(self, item, start=None, stop=None, /) -> int:
        position = _index_of(self, item, start, stop)
        if position < 0:
            raise ValueError("tuple.index(x): x not in tuple")
        return position

    def count(self, item, /) -> int:
        return _occurrences(self, item)


def _range_bound(x, position: int):
    match x:
        case _Range(start, rest):
            stop, step = _unpair(rest)
            return start if position == 0 else stop if position == 1 else step


def _range_slice(x, start, stop, step):
    size = _len(x)
    first, stride, _ = _span(start, stop, step, size)
    if stop is None:
        last = size if stride > 0 else -1
    else:
        low = 0 if stride > 0 else -1
        last = min(max(_position(stop, size), low), size + low)
    origin, unit = _range_bound(x, 0), _range_bound(x, 2)
    return range(origin + first * unit, origin + last * unit, stride * unit)


class _ViewMethods:
    def isdisjoint(self, other, /) -> bool:
        return _SetMethods.isdisjoint(_as_set(self, self, "isdisjoint"), other)


class _RangeMethods:
    def index(self, item, /) -> int:
        if item not in self:
            raise ValueError(f"{item!r} is not in range")
        return _p.int((item - _range_bound(self, 0)) // _range_bound(self, 2))

    def count(self, item, /) -> int:
        return _occurrences(self, item)


class _StrMethods:
    def join(self, texts, /) -> str:
        return _p.join(self, _items(texts))

    def translate(self, table, /) -> str:
        if _p.kind(self) != "str" or _class_of(table) != "dict":
            _refuse("`translate` is supported for text and a dict, such as `str.maketrans` gives")
        pieces = _Nil()
        for each in self:
            new = _DictMethods.get(table, ord(each), each)
            if new is not None:
                pieces = _Cons(new if _p.kind(new) == "str" else chr(new), pieces)
        return _p.join("", _reversed(pieces))

    def encode(self, encoding="utf-8"):
        return bytes(_text(self), encoding)

    def to_bytes(self, length=1, byteorder="big"):
        if not 0 <= _p.index(self) < 256**length:
            _refuse("this number does not fit in that many bytes")
        return bytes(_in_order([self >> 8 * at & 255 for at in range(length)], byteorder))

    # These give named tuples, which a primitive cannot.

    def isocalendar(self):
        from datetime import IsoCalendarDate

        return IsoCalendarDate(*_p[".isocalendar"](self))

    def as_tuple(self):
        from decimal import DecimalTuple

        return DecimalTuple(*_p[".as_tuple"](self))


def _alternatives(x):
    match x:
        case _Tuple(items):
            return items
    return x


# Dicts


def _firsts(pairs):
    match pairs:
        case _Cons(pair, rest):
            first, _ = _unpair(pair)
            return _Cons(first, _firsts(rest))
    return _Nil()


def _seconds(pairs):
    match pairs:
        case _Cons(pair, rest):
            _, second = _unpair(pair)
            return _Cons(second, _seconds(rest))
    return _Nil()


def _as_tuples(pairs):
    match pairs:
        case _Cons(pair, rest):
            key, value = _unpair(pair)
            return _Cons(
                _for(key, value, _tuple(_Cons(key, _Cons(value, _Nil())))), _as_tuples(rest)
            )
    return _Nil()


def _table_of(x, method):
    match x:
        case _Dict(table):
            return table
    raise AttributeError(f"'{_class_name(x)}' object has no attribute '{method}'")


def _items_of(x):
    return _entries(_table_of(x, "items"))


def _keys_of(x):
    return _firsts(_entries(_table_of(x, "keys")))


def _values_of(x):
    return _seconds(_entries(_table_of(x, "values")))


def _with_pairs(table, pairs):
    for pair in _raw(pairs):
        key, value = _unpair(pair)
        table = _store(table, key, value)
    return table


def _with_entries(table, x):
    return _with_pairs(table, _entries(_part(x, _Dict)))


def _dict_of(pairs) -> dict:
    return _Dict(_with_pairs(_new_table(), pairs), None)


def _updated(table, source, named):
    """With the entries of a dict or of an iterable of pairs, and then those of `named`."""
    match source:
        case _Dict(other):
            table = _with_pairs(table, _entries(other))
        case _:
            if _has(source, "._merged"):
                return _updated(table, _method(source, "._merged"), named)
            if _has(source, "keys"):
                _refuse("making a dict of this object is not supported; give its items")
            for item in source:
                pair = _tuple(_items(item))
                if _len(pair) != 2:
                    _refuse("each item that makes a dict must be a pair")
                key, value = pair
                table = _store(table, key, _for(item, value))
    return _with_entries(table, named)


def _holding(x, table):
    """A dict or a set like `x`, with this table."""
    match x:
        case _Dict(_, subclass):
            return _Dict(table, subclass)
        case _Set(_, is_frozen):
            return _Set(table, is_frozen)


def _emptied(table):
    for key in _raw(_firsts(_entries(table))):
        table = _remove(table, key)
    return table


def _has_key(table, key) -> bool:
    match _find(table, key):
        case _Some():
            return True
    return False


def _counted(table, source, sign: int):
    """A Counter's table, with the counts of a dict or of an iterable's items added."""
    match source:
        case _Dict(other):
            for pair in _raw(_entries(other)):
                key, count = _unpair(pair)
                table = _tallied(table, key, count, sign)
        case _Nothing():
            pass
        case _:
            for key in source:
                table = _tallied(table, key, _for(key, 1), sign)
    return table


def _tallied(table, key, count, sign: int):
    match _find(table, key):
        case _Some(old):
            return _store(table, key, old + count if sign > 0 else old - count)
    return _store(table, key, count if sign > 0 else 0 - count)


def _only(x, subclass, method):
    if _class_of(x) != subclass:
        raise AttributeError(f"'{_class_name(x)}' object has no attribute '{method}'")
    return _part(x, _Dict)


class _DictMethods(_Indexed):
    def get(self, key, default=None, /):
        match _find(_part(self, _Dict), key):
            case _Some(value):
                return value
            case _:
                return default

    def setdefault(self, key, default=None, /):
        table = _part(self, _Dict)
        match _find(table, key):
            case _Some(value):
                return value
            case _:
                value = _made(default)
                _become(self, _holding(self, _store(table, key, value)))
                return value

    def keys(self):
        return _View(_part(self, _Dict), "dict_keys")

    def values(self):
        return _View(_part(self, _Dict), "dict_values")

    def items(self):
        return _View(_part(self, _Dict), "dict_items")

    def pop(self, key, default=_Unbound(), /):
        table = _part(self, _Dict)
        match _find(table, key):
            case _Some(value):
                _become(self, _holding(self, _remove(table, key)))
                return value
        match default:
            case _Unbound():
                raise KeyError(key)
        return default

    def popitem(self, last=True):
        table = _part(self, _Dict)
        pairs = _as_tuples(_entries(table))
        for key, value in _raw(_reversed(pairs) if last else pairs):
            _become(self, _holding(self, _remove(table, key)))
            return key, value
        is_ordered = _class_of(self) == "OrderedDict"
        raise KeyError("dictionary is empty" if is_ordered else "popitem(): dictionary is empty")

    def update(self, source=(), /, **named):
        table = _part(self, _Dict)
        if _mentions("Counter") and _class_of(self) == "Counter":
            table = _counted(_counted(table, source, 1), named, 1)
        else:
            table = _updated(table, source, named)
        _become(self, _holding(self, table))

    def clear(self):
        _become(self, _holding(self, _emptied(_part(self, _Dict))))

    def copy(self):
        return _holding(self, _with_entries(_new_table(), self))

    def move_to_end(self, key, last=True):
        table = _only(self, "OrderedDict", "move_to_end")
        value = _getitem(self, key)
        table = _remove(table, key)
        rest = _Nil() if last else _entries(table)
        table = _store(table if last else _emptied(table), key, value)
        _become(self, _holding(self, _with_pairs(table, rest)))

    def subtract(self, source=None, /):
        _become(self, _holding(self, _counted(_only(self, "Counter", "subtract"), source, -1)))

    def most_common(self, n=None) -> list:
        table = _only(self, "Counter", "most_common")
        pairs = _entries(table)
        ranked = _list(_sorted_by(_as_tuples(pairs), _seconds(pairs), True))
        return ranked if n is None else ranked[: n if n > 0 else 0]

    def total(self):
        return sum(_list(_seconds(_entries(_only(self, "Counter", "total")))))

    def elements(self):
        _only(self, "Counter", "elements")
        return iter([key for key, count in self.items() for _ in range(count)])


# Sets. A member's value is the member again, marked with the rows of all that equalled it.


def _with_member(table, item):
    match _find(table, item):
        case _Some(old):
            return _store(table, item, _for(old, _for(item, _made(item)), old))
        case _:
            return _store(table, item, _made(item))


def _with_members(table, items):
    for item in _raw(items):
        table = _with_member(table, item)
    return table


def _set_of(items, is_frozen) -> set:
    return _Set(_with_members(_new_table(), items), is_frozen)


def _hashed(items):
    match items:
        case _Cons(item, rest):
            match item:
                case _Tuple(inner):
                    return _Cons(_hashed(inner), _hashed(rest))
                case _:
                    return _Cons(item, _hashed(rest))
    return _Nil()


def _members(table):
    pairs = _entries(table)
    array, result = _from_list(_seconds(pairs)), _Nil()
    for position in _raw(_p.set_order(_hashed(_firsts(pairs)))):
        result = _Cons(_present(_item(array, position)), result)
    return _reversed(result)


def _member_table(x):
    match x:
        case _Set(table):
            return table
    return _with_members(_new_table(), _items(x))


def _filtered(table, other, is_kept: bool):
    """A new table of the members that `other` has, or has not."""
    result = _new_table()
    for item in _raw(_members(table)):
        if _has_key(other, item) == is_kept:
            result = _store(result, item, item)
    return result


def _is_subset(table, other) -> bool:
    for key in _raw(_firsts(_entries(table))):
        if not _has_key(other, key):
            return False
    return True


def _changeable(x):
    if _class_of(x) != "set":
        raise AttributeError("a frozenset cannot be changed")
    return _part(x, _Set)


def _take_members(x, source):
    _become(x, _Set(_with_members(_emptied(_changeable(x)), _items(source)), False))


class _SetMethods:
    def add(self, item, /):
        _become(self, _Set(_with_member(_changeable(self), item), False))

    def discard(self, item, /):
        _become(self, _Set(_remove(_changeable(self), item), False))

    def remove(self, item, /):
        if not _has_key(_changeable(self), item):
            raise KeyError(item)
        _become(self, _Set(_remove(_part(self, _Set), item), False))

    def pop(self):
        table = _changeable(self)
        for item in _raw(_members(table)):
            _become(self, _Set(_remove(table, item), False))
            return item
        raise KeyError("pop from an empty set")

    def clear(self):
        _become(self, _Set(_emptied(_changeable(self)), False))

    def copy(self):
        return _holding(self, _with_pairs(_new_table(), _entries(_part(self, _Set))))

    def update(self, *others):
        table = _changeable(self)
        for other in others:
            if _p.kind(other) == "iterator":  # which may look at this set
                for item in other:
                    table = _with_member(table, item)
            else:
                table = _with_members(table, _items(other))
        _become(self, _Set(table, False))

    def union(self, *others):
        table = _with_members(_new_table(), _items(self))
        for other in others:
            table = _with_members(table, _items(other))
        return _holding(self, table)

    def intersection(self, *others):
        table = _with_members(_new_table(), _items(self))
        for other in others:
            theirs = _member_table(other)
            # Of two equal members, such as 1 and 1.0, CPython keeps the smaller set's.
            if _class_of(other) not in ("set", "frozenset") or _size(theirs) <= _size(table):
                table, theirs = theirs, table
            table = _filtered(table, theirs, True)
        return _holding(self, table)

    def difference(self, *others):
        table = _with_members(_new_table(), _items(self))
        for other in others:
            table = _filtered(table, _member_table(other), False)
        return _holding(self, table)

    def symmetric_difference(self, other, /):
        mine, theirs = _part(self, _Set), _member_table(other)
        table = _filtered(mine, theirs, False)
        return _holding(self, _with_pairs(table, _entries(_filtered(theirs, mine, False))))

    def intersection_update(self, other, /):
        _take_members(self, _SetMethods.intersection(self, other))

    def difference_update(self, other, /):
        _take_members(self, _SetMethods.difference(self, other))

    def symmetric_difference_update(self, other, /):
        _take_members(self, _SetMethods.symmetric_difference(self, other))

    def issubset(self, other, /) -> bool:
        return _is_subset(_part(self, _Set), _member_table(other))

    def issuperset(self, other, /) -> bool:
        return _is_subset(_member_table(other), _part(self, _Set))

    def isdisjoint(self, other, /) -> bool:
        return _size(_filtered(_part(self, _Set), _member_table(other), True)) == 0
