"""The built-in functions and classes. `translation/intrinsics.py` lists what else is in scope."""

NotImplemented = _Frozen(_Nil(), "NotImplementedType")


@_scalar("int")
def int(x=0, /, base=None):
    if _has(x, "__int__"):
        return _method(x, "__int__")
    return _p.int(x) if base is None else _p.int(x, base)


@_scalar("float")
def float(x=0.0, /):
    return _method(x, "__float__") if _has(x, "__float__") else _p.float(x)


@_scalar("complex")
def complex(real=0, imag=None):
    return _p.complex(real) if imag is None else _p.complex(real, imag)


@_scalar("bool")
def bool(x=False, /) -> bool:
    return _truth(x)


@_scalar("str")
def str(object="") -> str:
    return _str(object)


@_scalar("list")
def list(items=(), /) -> list:
    return _list(_items(items))


@_scalar("tuple")
def tuple(items=(), /) -> tuple:
    return _tuple(_items(items))


@_scalar("set")
def set(items=(), /) -> set:
    return _set_of(_items(items), False)


@_scalar("frozenset")
def frozenset(items=(), /) -> set:
    return _set_of(_items(items), True)


@_scalar("dict")
def dict(source=(), /, **named) -> dict:
    return _Dict(_updated(_new_table(), source, named), None)


def dict__fromkeys(keys, value=None, /) -> dict:
    return {key: value for key in keys}


def str__maketrans(old, new=None, deleted="", /) -> dict:
    if new is None:
        return {ord(key) if isinstance(key, str) else key: value for key, value in old.items()}
    if len(old) != len(new):
        raise ValueError("the first two maketrans arguments must have equal length")
    return {ord(a): ord(b) for a, b in zip(old, new)} | {ord(each): None for each in deleted}


@_scalar("range")
def range(first, stop=None, step=1, /):
    if step == 0:
        raise ValueError("range() arg 3 must not be zero")
    if stop is None:
        return _Range(0, _pair(_p.index(first), 1))
    return _Range(_p.index(first), _pair(_p.index(stop), _p.index(step)))


@_scalar("object")
def object():
    return _Object(_new_table(), "object")


@_scalar("type")
def type(x, /):
    return _class_attribute(x)


def isinstance(x, classes, /) -> bool:
    match classes:
        case _Tuple(items):
            return any(isinstance(x, each) for each in _raw(items))
    return _is_below(_class_of(x), _name_of_class(classes))


def _is_below(name: str, base: str) -> bool:
    return name == base or base == "object" or _p.among(f"{name}<{base}", _lineages())


def callable(x, /) -> bool:
    return _p.kind(x) == "function" or _has(x, "__call__")


def getattr(x, name, default=_Unbound(), /):
    """With a name that is not spelled out, only for an object's own attributes."""
    if _class_of(x).startswith("__main__."):
        match _find(_part(_dict_attribute(x), _Dict), name):
            case _Some(value):
                return value
    _refuse("getattr with a computed name is supported only for an object's own attributes")


def hasattr(x, name, /) -> bool:
    getattr(x, name)
    return True


def setattr(x, name, value, /):
    getattr(x, name)
    _set_attribute(x, name, value)


def vars(x, /) -> dict:
    return _dict_attribute(x)


def abs(x, /):
    return _method(x, "__abs__") if _has(x, "__abs__") else _p.abs(x)


def round(number, ndigits=None):
    return _p.round(number, ndigits)


def pow(base, exp, mod=None):
    return _p.pow(base, exp, mod)


def divmod(a, b, /) -> tuple:
    quotient, remainder = _unpair(_p.divmod(a, b))
    return quotient, remainder


def ord(x, /):
    return _p.ord(x)


def chr(x, /):
    return _p.chr(x)


def bin(x, /):
    return _p.bin(x)


def hex(x, /):
    return _p.hex(x)


def oct(x, /):
    return _p.oct(x)


def repr(x, /) -> str:
    return _repr(x)


def ascii(x, /) -> str:
    return _ascii(x)


def format(x, spec="", /) -> str:
    return _format(x, spec)


def print(*values, sep=None, end=None, file=None, flush=False):
    between, log = None, _Nil()
    for value in values:
        if between is not None:
            log = _Cons(log, _as_lines(_Cons(between, _Nil()), True))
        between, log = " " if sep is None else sep, _Cons(log, _Piece(_str(value), None))
    log = _Cons(log, _as_lines(_Cons("\n" if end is None else end, _Nil()), True))
    if file is None:
        _print(log, _Nil())
    else:
        _write(file, log, _Nil())


def exit(code=None):
    raise SystemExit(code)


quit = exit


def len(x, /) -> int:
    match x:
        case _List(items) | _Dict(items) | _Set(items) | _View(items):
            return _over(_contents(items), _size(items))
        case _Tuple(items):
            return _over(items, _count(items))
        case _:
            return _len(x)


def sum(items, /, start=0):
    if _p.kind(start) == "str":
        raise TypeError("sum() can't sum strings [use ''.join(seq) instead]")
    total = start
    match items:
        case _Iterator():
            taken = _Nil()
            for item in items:
                total, taken = total + item, _Cons(item, taken)
            items = _reversed(taken)
        case _:
            items = _items(items)
            for item in _raw(items):
                total = total + item
    if _since("3.12") and _p.kind(total) == "float":
        total = _p.compensated(_Cons(start, items))
    return _over(items, total)


def _with_keys(source, key):
    """Raw lists of the items and their keys. Each key is found before the next item is made."""
    if key is None:
        items = _items(source)
        return _pair(items, items)
    items, keys = _Nil(), _Nil()
    for item in source:
        items, keys = _Cons(item, items), _Cons(key(item), keys)
    return _pair(_reversed(items), _reversed(keys))


def _extreme(given, key, default, wants_least: bool):
    is_one = _len(given) == 1
    if _is_given(default) and not is_one:
        raise TypeError("Cannot specify a default with multiple positional arguments")
    items, keys = _unpair(_with_keys(given[0] if is_one else given, key))
    match items:
        case _Cons(best, rest):
            best_key = _part(keys, _Cons)
            for item in _raw(rest):
                match keys:
                    case _Cons(_, others):
                        keys = others
                own = _part(keys, _Cons)
                if own < best_key if wants_least else own > best_key:
                    best, best_key = item, own
            return _over(items, best) if is_one else best
    match default:
        case _Unbound():
            name = "min" if wants_least else "max"
            what = "iterable argument is empty" if _since("3.12") else "arg is an empty sequence"
            raise ValueError(f"{name}() {what}")
    return default


def min(first, /, *rest, key=None, default=_Unbound()):
    return _extreme((first, *rest), key, default, True)


def max(first, /, *rest, key=None, default=_Unbound()):
    return _extreme((first, *rest), key, default, False)


def any(items, /) -> bool:
    for item in items:
        if item:
            return _for(item, True)
    return False


def all(items, /) -> bool:
    for item in items:
        if not item:
            return _for(item, False)
    return True


def sorted(items, /, *, key=None, reverse=False) -> list:
    return _list(_sorted(_items(items), key, reverse))


def iter(items, sentinel=_Unbound(), /):
    return _until(items, sentinel) if _is_given(sentinel) else _iterator_of(items)


def _until(function, sentinel):
    while not _is_or_eq(item := function(), sentinel):
        yield item


def _iterator_of(items):
    match items:
        case _Iterator():
            return items
    return items if _has(items, "._step") or _has(items, "__next__") else _each(_iterable(items))


def _each(items):
    yield from items


def next(items, default=_Unbound(), /):
    match _step(items):
        case _Some(item):
            return item
    match default:
        case _Unbound():
            raise StopIteration
    return default


def reversed(items, /):
    if _p.among(_p.kind(items), "set iterator"):
        raise TypeError(f"'{_class_name(items)}' object is not reversible")
    if _has_heap() and _p.kind(items) == "list":
        return _down_from(items, _len(items) - 1)
    return _backwards(items, _reversed(_items(items)))


def _down_from(items, position: int):
    while 0 <= position < _len(items):
        yield items[position]
        position -= 1


def _backwards(source, items):
    size = _count(items)
    for item in _raw(items):
        _check_unchanged(source)
        if _has_heap() and _len(source) != size:
            _refuse(f"this {_class_name(source)} changed size while a loop went over it")
        yield item


def enumerate(iterable, start=0):
    return _numbered(_iterable(iterable), _p.index(start))


def _numbered(iterable, count: int):
    for item in iterable:
        yield _for(item, (count, item))
        count += 1


def zip(*iterables, strict=False):
    streams = _Nil()
    for each in iterables:
        streams = _Cons(_stream(each), streams)
    return _zipped(iterables, _reversed(streams), strict)


def _zipped(sources, streams, strict):
    while not _is_empty(streams):
        for source in _raw(_items(sources)):
            _check_unchanged(source)
        items, rests, has_ended = _Nil(), _Nil(), False
        for stream in _raw(streams):
            match _forced(stream):
                case _Cons(item, rest):
                    items, rests = _Cons(item, items), _Cons(rest, rests)
                case _:
                    has_ended = True
                    if not strict:
                        return
        if has_ended:
            if not _is_empty(items):
                _refuse("the arguments of zip(..., strict=True) have different lengths")
            return
        items, streams = _reversed(items), _reversed(rests)
        yield _over(items, _tuple(items))


def map(function, items, /, *more):
    return _starred(function, zip(items, *more)) if more else _mapped(function, _iterable(items))


def _mapped(function, items):
    for item in items:
        yield _for(item, function(item))


def _starred(function, tuples):
    for items in tuples:
        yield _for(items, function(*items))


def filter(function, items, /):
    return _passing(function, _iterable(items))


def _passing(function, items):
    for item in items:
        if item if function is None else function(item):
            yield item


def issubclass(lower, classes, /) -> bool:
    match classes:
        case _Tuple(items):
            return any(issubclass(lower, each) for each in _raw(items))
    return _is_below(_name_of_class(lower), _name_of_class(classes))


class slice:
    def __init__(self, first, stop=_Unbound(), step=None, /):
        self.start, self.stop = (first, stop) if _is_given(stop) else (None, first)
        self.step = step

    def __repr__(self):
        return f"slice({self.start!r}, {self.stop!r}, {self.step!r})"

    def __eq__(self, other):
        return _class_of(other) == "slice" and repr(self) == repr(other)

    def indices(self, length, /):
        span = _range_slice(range(length), self.start, self.stop, self.step)
        return span.start, span.stop, span.step


class bytes:
    def __init__(self, source=(), encoding=None):
        if _p.kind(source) == "str":
            if encoding is None:
                raise TypeError("string argument without an encoding")
            self._numbers = _encoded(source, _highest_code(encoding))
        elif _p.kind(source) == "int" and source >= 0:
            self._numbers = [0] * source
        else:
            self._numbers = [_p.index(each) for each in source]
            if not all(0 <= each < 256 for each in self._numbers):
                raise ValueError("bytes must be in range(0, 256)")

    def __len__(self):
        return len(self._numbers)

    def __iter__(self):
        yield from self._numbers

    def __getitem__(self, index):
        if not -len(self._numbers) <= index < len(self._numbers):
            raise IndexError("index out of range")
        return self._numbers[index]

    def _sliced(self, start, stop, step):
        return bytes(self._numbers[start:stop:step])

    def __contains__(self, part):
        if _p.kind(part) == "int":
            return bytes([part])[0] in self._numbers
        return _decoded(_numbers_in(part), 255) in _decoded(self._numbers, 255)

    def __eq__(self, other):
        return _class_of(other) == "bytes" and self._numbers == other._numbers

    def __add__(self, other):
        return bytes(self._numbers + _numbers_in(other))

    def __mul__(self, times):
        return bytes(self._numbers * times)

    def __int__(self):
        return int(self.decode("ascii"))

    def __repr__(self):
        quote = '"' if 39 in self._numbers and 34 not in self._numbers else "'"
        return f"b{quote}{''.join([_byte_text(each, quote) for each in self._numbers])}{quote}"

    def decode(self, encoding="utf-8") -> str:
        return _decoded(self._numbers, _highest_code(encoding))

    def hex(self) -> str:
        return "".join([f"{each:02x}" for each in self._numbers])


def int__from_bytes(source, byteorder="big") -> int:
    numbers = _in_order(_numbers_in(bytes(list(source))), byteorder)
    return sum([each << 8 * at for at, each in enumerate(numbers)])


def _bytes_from(text):
    """A literal, whose characters stand for its bytes."""
    return bytes(text, "latin-1")
