"""Python's `re`. The primitives search, and the classes here hold what they found."""

from dataclasses import dataclass


class _Flags:
    _is_remade = True

    def __init__(self, bits):
        self._bits = bits

    def __or__(self, other):
        return _Flags(self._bits | _bits_of(other))

    def __ror__(self, other):
        return self | other

    def __int__(self):
        return self._bits

    def __bool__(self):
        return self._bits != 0

    def __eq__(self, other):
        return self._bits == _bits_of(other)

    def __repr__(self):
        _refuse("printing the flags of `re` is not supported")


def _bits_of(flags):
    return flags._bits if isinstance(flags, _Flags) else flags


NOFLAG = _Flags(0)
IGNORECASE = _Flags(2)
MULTILINE = _Flags(8)
DOTALL = _Flags(16)
UNICODE = _Flags(32)
VERBOSE = _Flags(64)
ASCII = _Flags(256)
I = IGNORECASE  # noqa: E741
M = MULTILINE
S = DOTALL
U = UNICODE
X = VERBOSE
A = ASCII
_END = 9223372036854775807


class Match:
    def __init__(self, pattern, flags, string, found):
        self._asked = pattern, flags, string
        self._texts, self._places = _unpair(found)

    def _number(self, group):
        number = (
            _p.re.number(self._asked[0], self._asked[1], group) if isinstance(group, str) else group
        )
        if not isinstance(number, int) or not 0 <= number < _len(self._texts):
            raise IndexError("no such group")
        return number

    def __getitem__(self, group):
        return self._texts[self._number(group)]

    def __iter__(self):
        _refuse("a match cannot be unpacked; write `.groups()`")

    def __repr__(self):
        return f"<re.Match object; span={self.span()}, match={repr(self._texts[0])[:50]}>"

    def group(self, group=0, /, *others):
        if others:
            return tuple([self[each] for each in (group, *others)])
        return self._texts[self._number(group)]

    def groups(self, default=None):
        if default is None:
            return self._texts[1:]
        return tuple([default if text is None else text for text in self._texts[1:]])

    def groupdict(self, default=None):
        return {
            name: default if self._texts[number] is None else self._texts[number]
            for name, number in _list(_p.re.names(self._asked[0], self._asked[1]))
        }

    def start(self, group=0, /):
        return self._places[2 * self._number(group)]

    def end(self, group=0, /):
        return self._places[2 * self._number(group) + 1]

    def span(self, group=0, /):
        return self.start(group), self.end(group)

    @property
    def string(self):
        return self._asked[2]

    @property
    def lastindex(self):
        return self._places[-1]

    @property
    def lastgroup(self):
        for name, number in _list(_p.re.names(self._asked[0], self._asked[1])):
            if number == self._places[-1]:
                return name
        return None


@dataclass(frozen=True, repr=False)
class Pattern:
    pattern: str
    flags: int

    def __repr__(self):
        return _p.re.repr(self.pattern, self.flags)

    @property
    def groups(self):
        return _p.re.groups(self.pattern, self.flags)

    def match(self, string, pos=0, endpos=_END):
        return _match(self, string, _p.re.match(self.pattern, self.flags, string, pos, endpos))

    def fullmatch(self, string, pos=0, endpos=_END):
        found = _p.re.fullmatch(self.pattern, self.flags, string, pos, endpos)
        return _match(self, string, found)

    def search(self, string, pos=0, endpos=_END):
        return _match(self, string, _p.re.search(self.pattern, self.flags, string, pos, endpos))

    def findall(self, string, pos=0, endpos=_END):
        return _list(_p.re.findall(self.pattern, self.flags, string, pos, endpos))

    def finditer(self, string, pos=0, endpos=_END):
        found = _p.re.finditer(self.pattern, self.flags, string, 0, pos, endpos)
        return iter([_match(self, string, each) for each in _raw(found)])

    def split(self, string, maxsplit=0):
        return split(self.pattern, string, maxsplit, self.flags)

    def sub(self, repl, string, count=0):
        return sub(self.pattern, repl, string, count, self.flags)

    def subn(self, repl, string, count=0):
        return subn(self.pattern, repl, string, count, self.flags)


def _match(pattern, string, found):
    return _found(pattern.pattern, pattern.flags, string, found)


def _found(pattern, flags, string, found):
    return None if found is None else Match(pattern, flags, string, found)


def _source(pattern, flags):
    """A pattern's text and flags, whether or not it is compiled."""
    if not isinstance(pattern, Pattern):
        return _pair(pattern, _bits_of(flags))
    if flags:
        raise ValueError("cannot process flags argument with a compiled pattern")
    return _pair(pattern.pattern, pattern.flags)


def compile(pattern, flags=0):
    pattern, flags = _unpair(_source(pattern, flags))
    return Pattern(pattern, _p.re.flags(pattern, flags))


def match(pattern, string, flags=0):
    pattern, flags = _unpair(_source(pattern, flags))
    return _found(pattern, flags, string, _p.re.match(pattern, flags, string))


def fullmatch(pattern, string, flags=0):
    pattern, flags = _unpair(_source(pattern, flags))
    return _found(pattern, flags, string, _p.re.fullmatch(pattern, flags, string))


def search(pattern, string, flags=0):
    pattern, flags = _unpair(_source(pattern, flags))
    return _found(pattern, flags, string, _p.re.search(pattern, flags, string))


def findall(pattern, string, flags=0):
    pattern, flags = _unpair(_source(pattern, flags))
    return _list(_p.re.findall(pattern, flags, string))


def finditer(pattern, string, flags=0):
    return compile(pattern, flags).finditer(string)


def split(pattern, string, maxsplit=0, flags=0):
    pattern, flags = _unpair(_source(pattern, flags))
    return _list(_p.re.split(pattern, flags, string, _bits_of(maxsplit)))


def sub(pattern, repl, string, count=0, flags=0):
    pattern, flags = _unpair(_source(pattern, flags))
    count = _bits_of(count)  # scripts often give their flags here by mistake
    if isinstance(repl, str):
        return _p.re.sub(pattern, flags, string, count, repl)
    return _replaced_by(repl, pattern, flags, string, count)[0]


def subn(pattern, repl, string, count=0, flags=0):
    pattern, flags = _unpair(_source(pattern, flags))
    if isinstance(repl, str):
        return _p.re.subn(pattern, flags, string, _bits_of(count), repl)
    return _replaced_by(repl, pattern, flags, string, _bits_of(count))


def _replaced_by(function, pattern, flags, string, count):
    if not callable(function):
        _refuse("a replacement must be text or a function")
    pieces, reached = [], 0
    for found in _raw(_p.re.finditer(pattern, flags, string, count)):
        each = Match(pattern, flags, string, found)
        new = function(each)
        if not (new is None or isinstance(new, str)):
            _refuse("a replacement's function must give text; wrap its result in `str`")
        pieces.append(string[reached : each.start()])
        pieces.append(new or "")
        reached = each.end()
    return "".join(pieces) + string[reached:], _len(pieces) // 2


def escape(pattern):
    return _p.re.escape(pattern)
