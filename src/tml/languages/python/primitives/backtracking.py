"""How much work the host's regular expressions will do, known before they start.

The host cannot be stopped at a count of steps. So where a bound from the pattern alone is small, we
charge that. Otherwise we rehearse: we make the same choices as the host in the same order, counting
as we go. Either way the answer comes from the host.
"""

import re
from re import _constants as op  # type: ignore[attr-defined]
from re import _parser  # type: ignore[attr-defined]
from typing import Any

from tml.languages.python.primitives.entries import allow_items, refuse
from tml.limits import exceeded, limit

_STEPS_PER_MOVE = 30  # of a rehearsal
_MOVES_PER_STEP = 4  # of the host
_ALWAYS_AFFORDABLE, _AFFORDABLE_PER_CHARACTER = 8_000, 40  # moves of the host
_HUGE = 10**18
_DEEPEST = 40
_CHECK_EVERY = 10_000

# The instructions of a rehearsal. Each is a tuple of one of these and its operands.
_TEST, _RUN, _LAZY_RUN, _EITHER, _JUMP, _ENTER, _LOOP, _MARK, _AGAIN, _APART, _DONE = range(11)
_SINGLE = (op.LITERAL, op.NOT_LITERAL, op.ANY, op.IN)
_REPEATS = (op.MAX_REPEAT, op.MIN_REPEAT, op.POSSESSIVE_REPEAT)
_ESCAPES: dict[Any, str] = {
    **{
        part[0] if kind is op.IN else (kind, part): text
        for text, (kind, part) in _parser.CATEGORIES.items()
    },
    (op.AT, op.AT_BEGINNING): "^",
    (op.AT, op.AT_END): "$",
    (op.ANY, None): ".",
    (op.NEGATE, None): "^",
}


def _source(kind: Any, operand: Any) -> str:
    """The text of a part of a pattern that matches one character or none."""
    if kind is op.IN:
        return f"[{''.join(_source(*each) for each in operand)}]"
    if kind is op.RANGE:
        return "-".join(_source(op.LITERAL, code) for code in operand)
    if kind is op.NOT_LITERAL:
        return f"[^{_source(op.LITERAL, operand)}]"
    if kind is op.LITERAL:
        return f"\\U{operand:08x}"
    return _ESCAPES[kind, operand]


def _is_single(items: Any) -> bool:
    return len(items) == 1 and items[0][0] in _SINGLE


class Plan:
    """A pattern's tree, and the instructions to rehearse it."""

    def __init__(self, pattern: str, flags: int) -> None:
        self._tree = _parser.parse(pattern, flags)
        self.range_sizes = 0  # the host's compiler visits each character of a range
        self.captures_overlap = False  # whether a group can reach outside its match
        # In one move the host may save every group, or try each member of a class.
        self._weight = 1 + self._tree.state.groups // 16
        self._referred: set[int] = set()
        self._survey(self._tree, set(), 0, set())
        self._bounds: dict[int, int] = {}
        self._code: list[tuple[Any, ...]] = []

    def _survey(self, items: Any, closed: set[int], depth: int, inside: set[Any]) -> None:
        """Refuses what we could not follow. `closed` has the groups that have surely matched."""
        if depth > _DEEPEST:
            refuse(f"a pattern that is nested over {_DEEPEST} deep is not supported")
        for kind, operand in items:
            if kind is op.IN:
                spans = [each for part, each in operand if part is op.RANGE]
                self.range_sizes += sum(min(high, 0xFFFF) - min(low, 0xFFFF) for low, high in spans)
                self._weight = max(self._weight, 1 + len(operand) // 8)
            elif kind is op.SUBPATTERN:
                self._survey(operand[3], closed, depth + 1, inside)
                if operand[0] is not None:
                    if op.POSSESSIVE_REPEAT in inside:  # versions differ in what it holds
                        refuse("a group inside a possessive repeat is not supported; write (?:...)")
                    self.captures_overlap |= op.ASSERT in inside
                    closed.add(operand[0])
            elif kind is op.GROUPREF:
                if operand not in closed:
                    refuse("a reference to a group that is optional or repeated is not supported")
                self._referred.add(operand)
            elif kind is op.GROUPREF_EXISTS:
                refuse("a conditional pattern is not supported; write the two cases with |")
            for part in _parts(kind, operand) if kind is not op.SUBPATTERN else ():
                self._survey(part, set(closed), depth + 1, inside | {kind})

    def bound(self, length: int, everywhere: bool) -> int | None:
        """The steps for a text of this length, if the pattern alone shows that they are few."""
        if length > 64:
            length = 1 << length.bit_length()
        if (moves := self._bounds.get(length)) is None:
            tries, moves = _worst(self._tree, length)
            moves = self._bounds[length] = (moves + tries) * self._weight
        if everywhere:
            moves *= length + 1
        if moves > _ALWAYS_AFFORDABLE + _AFFORDABLE_PER_CHARACTER * length:
            return None
        return moves // _MOVES_PER_STEP

    def rehearse(self, how: str, text: str, start: int, end: int, most: int) -> tuple[int, int]:
        """The steps for `match`, `fullmatch`, or `most` searches; and how many of them succeed."""
        if not self._code:
            code: list[tuple[Any, ...]] = []
            self._emit(self._tree, self._tree.state.flags, code)
            self._code = [*code, (_DONE,)]
        rehearsal = _Rehearsal(self._code, text, end, self._weight)
        if how != "search":
            found = int(rehearsal.attempt(0, start, {}, end if how == "fullmatch" else 0) >= 0)
            return rehearsal.steps(), found
        first = next(each for each in self._code if each[0] != _MARK)
        skip = (
            first[2] if first[0] == _TEST else first[4] if first[0] == _RUN and first[2] else None
        )
        found = least = 0
        while start <= end and found < most:
            if skip is not None:
                if (candidate := skip(text, start, end)) is None:
                    break
                start = candidate.start()
            reached = rehearsal.attempt(0, start, {}, least)
            found += reached >= 0
            least = start + 1 if reached == start else 0  # an empty match is not found twice
            start = reached if reached >= 0 else start + 1
        return rehearsal.steps() + len(text) * self._weight, found

    def _emit(self, items: Any, flags: int, code: list[tuple[Any, ...]]) -> None:
        for kind, operand in items:
            at = len(code)
            if kind in _SINGLE or kind is op.AT:
                one = re.compile(_source(kind, operand), flags)
                code.append((_TEST, one.match, one.search))
            elif kind is op.SUBPATTERN:
                group, added, removed, inner = operand
                kept = flags & ~(re.ASCII | re.UNICODE) if added & (re.A | re.U) else flags
                code += [(_MARK, -group)] if group in self._referred else []
                self._emit(inner, (kept | added) & ~removed, code)
                code += [(_MARK, group)] if group in self._referred else []
            elif kind is op.BRANCH:
                exits = []
                for choice in operand[1]:
                    at = len(code)
                    code.append(())
                    self._emit(choice, flags, code)
                    exits.append(len(code))
                    code.append(())
                    code[at] = (_EITHER, len(code))
                code[at] = (_JUMP, at + 1)
                for at in exits:
                    code[at] = (_JUMP, len(code))
            elif kind is op.POSSESSIVE_REPEAT:
                low, high, inner = operand
                once = inner if _is_single(inner) else [(op.ATOMIC_GROUP, inner)]
                self._emit([(op.ATOMIC_GROUP, [(op.MAX_REPEAT, (low, high, once))])], flags, code)
            elif kind in _REPEATS:
                self._emit_repeat(kind is op.MAX_REPEAT, operand, flags, code)
            elif kind is op.GROUPREF:
                code.append((_AGAIN, operand, flags))
            elif kind is op.FAILURE:
                code.append((_TEST, lambda *_: None, None))
            else:
                inner = operand if kind is op.ATOMIC_GROUP else operand[1]
                back = inner.getwidth()[0] if kind is not op.ATOMIC_GROUP and operand[0] < 0 else 0
                code.append(())
                self._emit(inner, flags, code)
                code.append((_DONE,))
                code[at] = (_APART, kind, back, len(code))

    def _emit_repeat(self, greedy: bool, repeat: Any, flags: int, code: list[Any]) -> None:
        low, high, inner = repeat
        if _is_single(inner):
            source = _source(*inner[0])
            one = re.compile(source, flags)
            run = re.compile(f"{source}*", flags).match
            code.append((_RUN if greedy else _LAZY_RUN, run, low, int(high), one.search))
            return
        at = len(code)
        code += [(_ENTER,), ()]
        self._emit(inner, flags, code)
        code.append((_JUMP, at + 1))
        code[at + 1] = (_LOOP, greedy, low, int(high), len(code))


def _parts(kind: Any, operand: Any) -> Any:
    if kind is op.BRANCH:
        return operand[1]
    if kind is op.ATOMIC_GROUP:
        return [operand]
    return [operand[-1]] if kind in (*_REPEATS, op.SUBPATTERN, op.ASSERT, op.ASSERT_NOT) else []


def _ungrouped(items: Any) -> list[Any]:
    return [
        each
        for item in items
        for each in (_ungrouped(item[1][3]) if item[0] is op.SUBPATTERN else [item])
    ]


def _stops(repeated: Any, following: Any) -> bool:
    """Whether only the whole of a run can come before `following`, whatever the flags."""
    if following is None or following[0] is not op.LITERAL:
        return False
    mark = chr(following[1])
    return " " <= mark <= "~" and not mark.isalpha() and not re.match(_source(*repeated), mark)


def _worst(items: Any, length: int) -> tuple[int, int]:
    """At most how many ways a sequence can match at one place, and the moves to try them all."""
    ways, moves = 1, 0
    items = _ungrouped(items)
    for (kind, operand), following in zip(items, [*items[1:], None], strict=False):
        parts = [_worst(part, length) for part in _parts(kind, operand)]
        own_ways = sum(each for each, _ in parts) or 1
        own_moves = 1 + sum(each + 1 for _, each in parts)
        if kind is op.GROUPREF:
            own_moves += length
        elif kind in _REPEATS:
            low, high, inner = operand
            times = min(high, low + length + 1)
            if _is_single(inner):
                own_ways, own_moves = times - low + 1, min(times, length) + 1
                if _stops(inner[0], following):
                    own_ways, own_moves = 1, 2 * own_moves
            elif own_ways == 1:
                own_ways, own_moves = times - low + 1, (own_moves + 8) * (times + 1)
            else:
                own_ways = own_ways ** (times + 1) if times < 16 else _HUGE
                own_moves = (own_moves + 8) * own_ways
        ways, moves = min(ways * own_ways, _HUGE), min(moves + ways * own_moves, _HUGE)
    return ways, moves


class _Rehearsal:
    def __init__(self, code: list[tuple[Any, ...]], text: str, end: int, weight: int) -> None:
        self.code, self.text, self.end, self.weight = code, text, end, weight
        self.moves = self.scanned = 0
        self.next_check = _CHECK_EVERY

    def steps(self) -> int:
        return self.moves * (_STEPS_PER_MOVE + self.weight) + self.scanned * self.weight

    def _check(self, choices: int) -> None:
        if self.steps() > limit("steps"):
            raise exceeded("steps")
        allow_items(2 * choices)
        self.next_check = self.moves + self.scanned + _CHECK_EVERY

    def attempt(self, address: int, at: int, marks: dict[int, int], least: int) -> int:
        """Where the first match from `at` ends, of those that reach `least`; or -1."""
        code, text, end = self.code, self.text, self.end
        # The loops in progress, innermost first: its count, where its last turn began, the others.
        loops: Any = None
        # Where to go on after a failure. A run has more places to try, one by one up to `last`.
        choices: list[tuple[int, int, int, Any, dict[int, int]]] = []
        while True:
            self.moves += 1
            if self.moves + self.scanned > self.next_check:
                self._check(len(choices))
            instruction = code[address]
            kind = instruction[0]
            address += 1
            if kind == _TEST:
                if found := instruction[1](text, at, end):
                    at = found.end()
                    continue
            elif kind == _RUN:
                _, run, low, high, _ = instruction
                reached = run(text, at, min(end, at + high)).end()
                self.scanned += reached - at
                if reached - at > low:
                    choices.append((address, reached - 1, at + low, loops, marks))
                if reached - at >= low:
                    at = reached
                    continue
            elif kind == _DONE:
                if at >= least:
                    return at
            elif kind == _LAZY_RUN:
                _, run, low, high, _ = instruction
                reached = run(text, at, min(end, at + low + 1, at + high)).end()
                self.scanned += reached - at
                if reached - at > low:  # come back with one fewer to take
                    choices.append((-address, reached, min(end, at + high), loops, marks))
                if reached - at >= low:
                    at += low
                    continue
            elif kind == _JUMP:
                address = instruction[1]
                continue
            elif kind == _EITHER:
                choices.append((instruction[1], at, at, loops, marks))
                continue
            elif kind == _ENTER:
                loops = (0, -1, loops)
                continue
            elif kind == _LOOP:
                _, greedy, low, high, after = instruction
                count, began, outer = loops
                if count < low:
                    loops = (count + 1, began, outer)
                elif count >= high or at == began:
                    address, loops = after, outer
                elif greedy:
                    choices.append((after, at, at, outer, marks))
                    loops = (count + 1, at, outer)
                else:
                    choices.append((address, at, at, (count + 1, at, outer), marks))
                    address, loops = after, outer
                continue
            elif kind == _MARK:
                marks = marks | {instruction[1]: at}
                continue
            elif kind == _AGAIN:
                earlier = text[marks[-instruction[1]] : marks[instruction[1]]]
                later = text[at : min(end, at + len(earlier))]
                self.scanned += len(earlier)
                if _is_repeated(earlier, later, instruction[2]):
                    at += len(earlier)
                    continue
            else:
                _, role, back, after = instruction
                reached = self.attempt(address, at - back, marks, 0) if at >= back else -1
                if (reached >= 0) != (role is op.ASSERT_NOT):
                    address, at = after, reached if role is op.ATOMIC_GROUP else at
                    continue
            if not choices:
                return -1
            address, at, last, loops, marks = choices.pop()
            if address < 0:
                if at < last and code[-address - 1][1](text, at, at + 1).end() > at:
                    choices.append((address, at + 1, last, loops, marks))
                address = -address
            elif at > last:
                choices.append((address, at - 1, last, loops, marks))


def _is_repeated(earlier: str, later: str, flags: int) -> bool:
    if earlier == later or not flags & re.IGNORECASE or len(earlier) != len(later):
        return earlier == later
    if not (earlier + later).isascii():
        refuse("a reference to a group with IGNORECASE is supported only for ASCII text")
    return earlier.lower() == later.lower()
