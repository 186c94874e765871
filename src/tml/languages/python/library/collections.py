"""The translator knows `namedtuple`. The methods of these dicts are with those of `dict`."""


@_scalar("defaultdict")
def defaultdict(factory=None, source=(), /, **named) -> dict:
    made = _Cons("defaultdict", None if factory is None else _Some(factory))
    return _Dict(_updated(_new_table(), source, named), made)


@_scalar("OrderedDict")
def OrderedDict(source=(), /, **named) -> dict:
    return _Dict(_updated(_new_table(), source, named), _Cons("OrderedDict", None))


def OrderedDict__fromkeys(keys, value=None) -> dict:
    return OrderedDict(dict.fromkeys(keys, value))


@_scalar("Counter")
def Counter(source=None, /, **named) -> dict:
    return _Dict(_counted(_counted(_new_table(), source, 1), named, 1), _Cons("Counter", None))


class deque:
    """Its items are in a dict by position, from `_first` up to `_end`."""

    def __init__(self, iterable=(), maxlen=None):
        self._held, self._first, self._end, self.maxlen = {}, 0, 0, maxlen
        self.extend(iterable)

    def __len__(self):
        return len(self._held)

    def __iter__(self):
        first, end = self._first, self._end
        for position in range(first, end):
            yield self._held[position]
            if _has_heap() and (self._first != first or self._end != end):
                _refuse("this deque changed while a loop went over it; use a copy")

    def __repr__(self):
        bound = "" if self.maxlen is None else f", maxlen={self.maxlen}"
        return f"deque({list(self)}{bound})"

    def __eq__(self, other):
        return isinstance(other, deque) and list(self) == list(other)

    def _at(self, index):
        position = _position(index, self._end - self._first) + self._first
        if not self._first <= position < self._end:
            raise IndexError("deque index out of range")
        return position

    def __getitem__(self, index):
        return self._held[self._at(index)]

    def __setitem__(self, index, value):
        self._held[self._at(index)] = value

    def append(self, item, /):
        self._held[self._end] = item
        self._end += 1
        if self.maxlen is not None and len(self._held) > self.maxlen:
            self.popleft()

    def appendleft(self, item, /):
        self._first -= 1
        self._held[self._first] = item
        if self.maxlen is not None and len(self._held) > self.maxlen:
            self.pop()

    def extend(self, items, /):
        for item in list(items) if items is self else items:
            self.append(item)

    def extendleft(self, items, /):
        for item in list(items):
            self.appendleft(item)

    def pop(self):
        if self._first == self._end:
            raise IndexError("pop from an empty deque")
        self._end -= 1
        return _DictMethods.pop(self._held, self._end)

    def popleft(self):
        if self._first == self._end:
            raise IndexError("pop from an empty deque")
        self._first += 1
        return _DictMethods.pop(self._held, self._first - 1)

    def clear(self):
        self._held, self._first, self._end = {}, 0, 0

    def copy(self):
        return deque(self, self.maxlen)

    def count(self, item, /):
        return list(self).count(item)

    def reverse(self):
        items = list(self)
        self.clear()
        self.extendleft(items)

    def remove(self, item, /):
        items = list(self)
        if item not in items:
            raise ValueError(f"{item!r} is not in deque")
        items.remove(item)
        self.clear()
        self.extend(items)

    def rotate(self, steps=1, /):
        for _ in range(steps % len(self._held) if self._held else 0):
            self.appendleft(self.pop())

    def __add__(self, other):
        if not isinstance(other, deque):
            _unsupported("+", self, other)
        return deque([*self, *other], self.maxlen)

    def __iadd__(self, other):
        deque.extend(self, other)
        return self

    def index(self, item, /):
        if item not in list(self):
            raise ValueError(f"{item!r} is not in deque")
        return list(self).index(item)

    def insert(self, index, item, /):
        if len(self._held) == self.maxlen:
            raise IndexError("deque already at its maximum size")
        items = list(self)
        items.insert(index, item)
        self.clear()
        self.extend(items)


class ChainMap:
    """It can be read, but not changed."""

    def __init__(self, *maps):
        self.maps = list(maps) or [{}]

    def _merged(self):
        return {key: value for each in self.maps[::-1] for key, value in each.items()}

    def __getitem__(self, key):
        return self._merged()[key]

    def __setitem__(self, key, value):
        _refuse("changing a ChainMap is not supported; change one of its dicts")

    def __iter__(self):
        yield from self._merged()

    def __len__(self):
        return len(self._merged())

    def __eq__(self, other):
        return self._merged() == other

    def __repr__(self):
        return f"ChainMap({_reprs(_items(self.maps))})"

    def get(self, key, default=None):
        return _DictMethods.get(self._merged(), key, default)
