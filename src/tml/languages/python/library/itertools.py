"""Python's `itertools`. Each function checks its arguments at once, and gives its items lazily."""


def count(start=0, step=1):
    if not isinstance(start, (int, float)) or not isinstance(step, (int, float)):
        _refuse("`count` is supported for an int or a float")
    if isinstance(start, bool):
        _refuse("`count` cannot start from a bool; write 0 or 1")
    return _count(start, step)


def _count(number, step):
    while True:
        yield number
        number = number + step


def cycle(iterable, /):
    return _cycle(iter(iterable))


def _cycle(items):
    seen = []
    for item in items:
        seen.append(item)
        yield item
    while seen:
        yield from seen


def repeat(object, times=_Unbound()):
    if _is_given(times):
        return (object for _ in range(times))
    return (object for _ in _count(0, 0))


def accumulate(iterable, func=None, *, initial=None):
    return _accumulate(iter(iterable), func, initial)


def _accumulate(items, func, total):
    is_begun = total is not None
    if is_begun:
        yield total
    for item in items:
        if is_begun:
            total = _for(total, item, total + item if func is None else func(total, item))
        else:
            total, is_begun = item, True
        yield total


def chain(*iterables):
    return (item for each in iterables for item in each)


def chain__from_iterable(iterables, /):
    return (item for each in iterables for item in each)


def compress(data, selectors):
    return (item for item, is_wanted in zip(data, selectors) if is_wanted)


def dropwhile(predicate, iterable, /):
    return _dropwhile(predicate, iter(iterable))


def _dropwhile(predicate, items):
    is_dropping = True
    for item in items:
        if not (is_dropping and predicate(item)):
            is_dropping = False
            yield item


def takewhile(predicate, iterable, /):
    return _takewhile(predicate, iter(iterable))


def _takewhile(predicate, items):
    for item in items:
        if not predicate(item):
            return
        yield item


def filterfalse(predicate, iterable, /):
    return (item for item in iterable if not (item if predicate is None else predicate(item)))


def starmap(function, iterable, /):
    return (_for(arguments, function(*arguments)) for arguments in iterable)


def islice(iterable, first, stop=_Unbound(), step=None, /):
    start, stop = (first, stop) if _is_given(stop) else (None, first)
    for bound in (start, stop, step):
        if bound is not None and not (isinstance(bound, int) and 0 <= bound < 2**63):
            _refuse("the bounds of `islice` must be None or integers that are not negative")
    if step == 0:
        raise ValueError("Step for islice() must be a positive integer or None.")
    return _islice(iter(iterable), start or 0, stop, step or 1)


def _islice(items, start, stop, step):
    end = None if stop is None else max(start, stop)
    if end == 0:
        return
    position = 0
    for item in items:
        if position >= start and (position - start) % step == 0:
            yield item
        position += 1
        if position == end:
            return


def batched(iterable, n):
    if not _since("3.12"):
        _refuse("`batched` is new in Python 3.12; take slices of a list")
    if _p.index(n) < 1:
        raise ValueError("n must be at least one")
    return _batched(iter(iterable), n)


def _batched(items, size):
    batch = []
    for item in items:
        batch.append(item)
        if _len(batch) == size:
            yield _joint(batch)
            batch = []
    if batch:
        yield _joint(batch)


def tee(iterable, n=2, /):
    if not isinstance(iterable, (list, tuple, str, range)) or n < 0:
        _refuse("`tee` is supported only for a sequence; make a list of the items first")
    return tuple([iter(iterable) for _ in range(n)])


def pairwise(iterable, /):
    return _pairwise(iter(iterable))


def _pairwise(items):
    is_begun, last = False, None
    for item in items:
        if is_begun:
            yield _for(last, item, (last, item))
        is_begun, last = True, item


def zip_longest(*iterables, fillvalue=None):
    return _zip_longest([_padded(iter(each), fillvalue) for each in iterables])


def _padded(items, filler):
    for item in items:
        yield True, item
    while True:
        yield False, filler


def _zip_longest(sources):
    for row in zip(*sources):
        if not any([is_real for is_real, _ in row]):
            return
        yield _joint([item for _, item in row])


def groupby(iterable, key=None):
    """The groups and their members are drawn from one stream, each only when it is asked for."""
    stream = _stream(iter(iterable))
    waiting = None  # some item that has been drawn and not given out, paired with its key
    turn = 0

    def draw():
        nonlocal stream, waiting
        waiting = None
        match _forced(stream):
            case _Cons(item, rest):
                stream = rest
                waiting = _Some(_pair(item if key is None else key(item), item))

    def members(label, own_turn):
        nonlocal waiting
        while turn == own_turn:
            if waiting is None:
                draw()
            if not _has_label(waiting, label):
                return
            _, item = _unpair(_present(waiting))
            waiting = None
            yield item

    def groups():
        nonlocal turn
        draw()
        while waiting is not None:
            label, item = _unpair(_present(waiting))
            yield _for(item, (label, members(label, turn)))
            turn += 1
            if waiting is None:
                draw()
            while _has_label(waiting, label):
                draw()

    return groups()


def _has_label(waiting, label) -> bool:
    match waiting:
        case _Some(pair):
            own, _ = _unpair(pair)
            return _is_or_eq(label, own)
    return False


def product(*iterables, repeat=1):
    if _p.index(repeat) < 0:
        raise ValueError("repeat argument cannot be negative")
    return _product([list(each) for each in iterables if repeat] * repeat)


def _joint(items):
    """A tuple that stands for the rows of all its items."""
    items = _items(items)
    return _over(items, _tuple(items))


def _product(pools):
    if not all(pools):
        return
    places = [0] * len(pools)
    while True:
        yield _joint([pool[place] for pool, place in zip(pools, places)])
        wheel = len(pools) - 1
        while wheel >= 0 and places[wheel] == len(pools[wheel]) - 1:
            places[wheel] = 0
            wheel -= 1
        if wheel < 0:
            return
        places[wheel] += 1


def combinations(iterable, r):
    return _choices(list(iterable), _length(r), 1)


def combinations_with_replacement(iterable, r):
    return _choices(list(iterable), _length(r), 0)


def _length(r):
    if _p.index(r) < 0:
        raise ValueError("r must be non-negative")
    return _p.index(r)


def _choices(pool, size, gap):
    """The positions in each choice rise by at least `gap`."""
    if size and gap * (size - 1) >= len(pool):
        return
    places = [gap * wheel for wheel in range(size)]
    while True:
        yield _joint([pool[place] for place in places])
        wheel, highest = size - 1, len(pool) - 1
        while wheel >= 0 and places[wheel] == highest:
            wheel, highest = wheel - 1, highest - gap
        if wheel < 0:
            return
        places[wheel] += 1
        for later in range(wheel + 1, size):
            places[later] = places[later - 1] + gap


def permutations(iterable, r=None):
    pool = list(iterable)
    return _permutations(pool, len(pool) if r is None else _length(r))


def _permutations(pool, size):
    """Steps through the orders of all the positions, skipping those that differ after `size`."""
    if size > len(pool):
        return
    places = list(range(len(pool)))
    while True:
        yield _joint([pool[place] for place in places[:size]])
        places = places[:size] + places[size:][::-1]
        pivot = len(places) - 2
        while pivot >= 0 and places[pivot] > places[pivot + 1]:
            pivot -= 1
        if pivot < 0:
            return
        larger = len(places) - 1
        while places[larger] < places[pivot]:
            larger -= 1
        places[pivot], places[larger] = places[larger], places[pivot]
        places = places[: pivot + 1] + places[pivot + 1 :][::-1]
