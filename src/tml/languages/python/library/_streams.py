"""Iteration and sorting. A stream is a raw list whose rest may be left for `_Later`."""


def _forced(stream):
    while True:
        match stream:
            case _Later(closure):
                stream = _resume(closure)
            case _:
                return stream


def _all_of(stream):
    match stream:
        case _Cons(item, rest):
            return _Cons(item, _all_of(rest))
        case _Later(closure):
            return _all_of(_resume(closure))
    return _Nil()


def _items(x):
    """The raw list of all an iterable's items."""
    match x:
        case _List(array):
            return _array_items(array)
        case _Tuple(items):
            return items
        case _:
            return _all_of(_stream(x) if _has_heap() and _is_lazy(x) else _as_it_is(x))


def _held_items(x):
    """`_items` of a container. It resumes no generator, so it has none of their effects."""
    match x:
        case _List(array):
            return _array_items(array)
        case _Tuple(items):
            return items
        case _Dict(table):
            return _firsts(_entries(table))
        case _Set(table):
            return _members(table)
        case _View(table, name):
            pairs = _entries(table)
            if name == "dict_items":
                return _as_tuples(pairs)
            return _firsts(pairs) if name == "dict_keys" else _seconds(pairs)


def _first_items(x, most: int):
    """At least that many, if there are. An iterator is taken no further."""
    match x:
        case _Tuple(items):
            return items
        case _List(array):
            return _array_items(array)
    return _up_to(_stream(x), most)


def _up_to(stream, most: int):
    match _forced(stream) if most > 0 else None:
        case _Cons(item, rest):
            return _Cons(item, _up_to(rest, most - 1))
    return _Nil()


def _is_lazy(x) -> bool:
    return _p.among(_p.kind(x), "iterator object frozen")


def _stream(x):
    """With a heap, it looks at its source again for each item."""
    if _has_heap():
        match x:
            case _List() | _Dict() | _Set() | _View():
                return _taken(_part(_live(x), _Iterator))
            case _Iterator():
                return _taken(_part(_pulled(x), _Iterator))
    return _as_it_is(x)


def _live(x):
    match x:
        case _View(table, view):
            x = _Dict(table, None)
        case _:
            view = ""
    position = _first_position(x, "")
    while True:
        match _at_position(x, position, view != "dict_keys" and view != ""):
            case _Cons(entry, position):
                key, item = _unpair(entry)
                yield _for(key, item, (key, item)) if view == "dict_items" else item
            case _:
                return


def _pulled(iterator):
    while True:
        match _step(iterator):
            case _Some(item):
                yield item
            case _:
                return


def _as_it_is(x):
    match x:
        case _List(array):
            return _array_items(array)
        case _Tuple(items):
            return items
        case _Dict() | _Set() | _View():
            return _held_items(x)
        case _Range(start, rest):
            stop, step = _unpair(rest)
            return _taken(_part(_counting(start, stop, step), _Iterator))
        case _Iterator(box):
            return _taken(box)
        case _:
            if _has(x, "__iter__"):
                return _object_stream(_method(x, "__iter__"))
            if _has(x, "__getitem__"):
                return _taken(_part(_by_index(x), _Iterator))
            return _p.chars(_iterable(x))


def _iterable(x):
    if not (_is_iterable(x) or _has(x, "__getitem__")):
        raise TypeError(f"'{_class_name(x)}' object is not iterable")
    return x


def _is_iterable(x) -> bool:
    match x:
        case _List() | _Tuple() | _Dict() | _Set() | _View() | _Range() | _Iterator():
            return True
    return _p.kind(x) == "str" or _has(x, "__iter__")


def _is_hashable(x) -> bool:
    match x:
        case _Object() | _View():
            _refuse(f"asking whether a {_class_name(x)} is hashable is not supported")
        case _Set(_, is_frozen):
            return _p.bool(is_frozen)
    return not _p.among(_p.kind(x), "list dict")


def _by_index(x):
    position = 0
    while True:
        try:
            item = x[position]
        except IndexError:
            return
        yield item
        position += 1


def _object_stream(x):
    if _has(x, "__next__"):
        x = _stepping(x)
    return _stream(x) if _has_heap() else _taken(_part(x, _Iterator))


def _stepping(x):
    while True:
        try:
            item = x.__next__()
        except StopIteration:
            return
        yield item


def _counting(at: int, stop: int, step: int):
    while at < stop if step > 0 else at > stop:
        yield at
        at += step


def _unused(box):
    if not _is_current(box):
        _refuse(
            "this iterator has been used before, by a loop or through another name;"
            " to go over its items twice, make a list of them"
        )
    stream = _present(_item(box, 0))
    if _has_heap() and not _is_given(stream):
        _refuse("this iterator is running, or has raised an exception; make a list of its items")
    return stream


def _taken(box):
    """An iterator's stream. The iterator can then no longer be used."""
    stream = _unused(box)
    _put(box, 0, _Nil())
    return stream


def _iterator(stream, name):
    return _Iterator(_push(_new_array(), stream), name)


def _step(x):
    """Some next item of an iterator, or None."""
    match x:
        case _Iterator(box, name):
            stream = _unused(box)
            box = _put(box, 0, _Unbound())  # until this step ends well
            match _forced(stream):
                case _Cons(item, rest):
                    _become(x, _Iterator(_put(box, 0, rest), name))
                    return _Some(item)
                case _:
                    _become(x, _Iterator(_put(box, 0, _Nil()), name))
                    return None
    if _has(x, "._step"):
        return x._step()
    if _has(x, "__next__"):
        try:
            return _Some(x.__next__())
        except StopIteration:
            return None
    raise TypeError(f"'{_class_name(x)}' object is not an iterator")


def _check_unchanged(x):
    if not _has_heap():
        match x:
            case _List(items) | _Dict(items) | _Set(items) | _View(items):
                _size(items)


# A loop that may change its source keeps a position in it: an index; all the keys, and those that
# are left; or some stream.


def _first_position(x, view):
    if view != "":
        _table_of(x, view)
    match x:
        case _List():
            return 0
        case _Dict(table) | _Set(table):
            keys = _as_it_is(x)
            return _Piece(_pair(_size(table), keys), keys)
    return _Some(_stream(x))


def _at_position(x, position, wants_value: bool):
    """A raw list of the key and the item there, which goes on with the next position."""
    match position:
        case _Some(stream):
            _check_unchanged(x)
            match _forced(stream):
                case _Cons(item, rest):
                    return _Cons(_pair(_Unbound(), item), _Some(rest))
        case _Piece(at_first, keys):
            return _at_key(x, at_first, keys, wants_value)
        case _:
            match _item(_part(x, _List), position):
                case _Some(item):
                    return _Cons(_pair(position, item), position + 1)
    return _Nil()


def _at_key(x, at_first, keys, wants_value: bool):
    table = _present(_handle(x))
    size, all_keys = _unpair(at_first)
    if _p["=="](_size(table), size):
        match keys:
            case _Cons(key, rest):
                match _find(table, key):
                    case _Some(value):
                        entry = _pair(key, value if wants_value else key)
                        return _Cons(entry, _Piece(at_first, rest))
            case _:
                if _all_equal(_as_it_is(x), all_keys):
                    return _Nil()
    _refuse(f"the keys of this {_class_name(x)} changed while a loop went over it; use a copy")


# Sorting


def _sorted(items, key, reverse):
    return _sorted_by(items, items if key is None else _keyed(items, key), _truth(reverse))


def _keyed(items, key):
    keys = _Nil()
    for item in _raw(items):
        keys = _Cons(key(item), keys)
    return _reversed(keys)


def _paired(keys, items):
    match keys:
        case _Cons(key, more_keys):
            match items:
                case _Cons(item, more_items):
                    return _Cons(_pair(key, item), _paired(more_keys, more_items))
    return _Nil()


def _sorted_by(items, keys, reverse: bool):
    pairs = _paired(keys, items)
    array = _from_list(_reversed(pairs) if reverse else pairs)
    result = _seconds(_merge_sort(array, 0, _size(array)))
    return _as_long_as(items, _from_list(_reversed(result) if reverse else result), 0)


def _as_long_as(items, array, position: int):
    """The array's items in a list whose length owes nothing to the comparisons that sorted it."""
    match items:
        case _Cons(_, rest):
            return _Cons(_present(_item(array, position)), _as_long_as(rest, array, position + 1))
    return _Nil()


def _merge_sort(array, start: int, stop: int):
    if stop - start > 1:
        middle = (start + stop) // 2
        return _merged(_merge_sort(array, start, middle), _merge_sort(array, middle, stop))
    return _Cons(_present(_item(array, start)), _Nil()) if stop > start else _Nil()


def _merged(lefts, rights):
    match lefts:
        case _Cons(left, more_lefts):
            match rights:
                case _Cons(right, more_rights):
                    left_key, _ = _unpair(left)
                    right_key, _ = _unpair(right)
                    if _precedes(right_key, left_key):
                        return _Cons(right, _merged(lefts, more_rights))
                    return _Cons(left, _merged(more_lefts, rights))
                case _:
                    return lefts
        case _:
            return rights


def _precedes(a, b) -> bool:
    """`a < b`. Where two keys have no order, the result would depend on how one sorts."""
    match a:
        case _Tuple() | _List():
            match _difference(a, b, "<"):
                case _Piece(one, other):
                    return _precedes(one, other)
        case _Object() | _Frozen():
            if not a < b:
                return False
            if not b < a:
                return True
        case _Set():
            if a < b or a >= b:
                return _truth(a < b)
        case _:
            if _p["<"](a, b):
                return True
            if _p[">="](a, b):
                return False
    _refuse("sorting keys that have no order, such as NaN, is not supported")
