"""Python's `heapq`. A script can print a heap, so each item ends up where CPython puts it."""


def heappush(heap, item, /):
    array = _push(_part(heap, _List), None)
    _become(heap, _List(_risen(array, _made(item), _size(array) - 1, 0)))


def heappop(heap, /):
    least, array = _least(heap), _part(heap, _List)
    last = _at(array, _size(array) - 1)
    array = _pop(array)
    _become(heap, _List(_sunk(array, last, 0) if _size(array) else array))
    return least


def heapreplace(heap, item, /):
    least = _least(heap)
    _become(heap, _List(_sunk(_part(heap, _List), _made(item), 0)))
    return least


def heappushpop(heap, item, /):
    if _size(_part(heap, _List)) and _least(heap) < item:
        return heapreplace(heap, item)
    return item


def heapify(heap, /):
    array = _part(heap, _List)
    for top in range(_size(array) // 2 - 1, -1, -1):
        array = _sunk(array, _at(array, top), top)
    _become(heap, _List(array))


def _at(array, position: int):
    return _present(_item(array, position))


def _least(heap):
    match _item(_part(heap, _List), 0):
        case _Some(item):
            return item
    raise IndexError("index out of range")


def _risen(array, item, gap: int, top: int):
    while gap > top and _is_less(item, _at(array, (gap - 1) // 2)):
        array = _put(array, gap, _at(array, (gap - 1) // 2))
        gap = (gap - 1) // 2
    return _put(array, gap, item)


def _sunk(array, item, top: int):
    """Moves the gap at `top` down to a leaf, and lets `item` rise from there."""
    gap, size = top, _size(array)
    while 2 * gap + 1 < size:
        child = 2 * gap + 1
        if child + 1 < size and not _is_less(_at(array, child), _at(array, child + 1)):
            child += 1
        array = _put(array, gap, _at(array, child))
        gap = child
    return _risen(array, item, gap, top)


def _is_less(a, b):
    """A script that caught this error could see the heap half changed."""
    try:
        return a < b
    except TypeError:
        _refuse("the items of this heap cannot be compared; put a counter after each priority")


def nsmallest(n, iterable, key=None):
    return _best(n, iterable, key, False)


def nlargest(n, iterable, key=None):
    return _best(n, iterable, key, True)


def _best(n, iterable, key, reverse):
    if _p.index(n) <= 0:
        return []
    pairs = _Nil()
    for item in iterable:
        pairs = _Cons(_pair(item if key is None else key(item), item), pairs)
    pairs = _reversed(pairs)
    ranked = _list(_sorted_by(_as_tuples(pairs), _firsts(pairs), reverse))[: n + 1]
    for position in range(1, _len(ranked)):
        a, b = ranked[position - 1][0], ranked[position][0]
        if not (_is_or_eq(a, b) or (b < a if reverse else a < b)):
            _refuse("the order of these ties depends on CPython's heap; use `sorted` and a slice")
    return [item for _, item in ranked[:n]]


def merge(*iterables, key=None, reverse=False):
    """Takes the best of the first items, and the earliest of equals."""
    heads = []
    for each in iterables:
        heads += _head(_stream(iter(each)), key)
    while heads:
        best = 0
        for position in range(1, _len(heads)):
            if _is_ahead(heads[position][0], heads[best][0], reverse):
                best = position
        _, item, rest = heads[best]
        yield item
        heads[best : best + 1] = _head(rest, key if _len(heads) > 1 else None)


def _head(stream, key):
    """The first item with its key and the rest of the stream, in a list that may be empty."""
    match _forced(stream):
        case _Cons(item, rest):
            return [(item if key is None else key(item), item, rest)]
    return []


def _is_ahead(a, b, reverse):
    if _is_or_eq(a, b):
        return False
    if not (a < b or b < a):
        _refuse("the order of these ties depends on CPython's heap; use `sorted`")
    return b < a if reverse else a < b
