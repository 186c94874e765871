"""Finds which tests looked at each input part, and where in the user's code they ran."""

from __future__ import annotations

from array import array
from collections.abc import Sequence

import cython

from tml.machine.numbers import zeros
from tml.machine.values import GUARD_TAG

if not cython.compiled:
    from tml.machine.instructions import INSPECTED, KIND_BITS, KIND_MASK, LIBRARY_TEST, PASSED
    from tml.machine.native import bytes_of, cells_of, check_signals_at
    from tml.machine.tape import Integers, Tape

SITES_AT_ONCE = 31


def sweep_tests(
    tape: Tape,
    marks: bytearray,
    kinds: bytearray,
    sites: dict[int, int],
    first_site: int,
    given: list[tuple[int, int]],
) -> array[int]:
    """For each input step, a bit for each site whose marked test was computed from it.

    A site is the address of a test in the user's code, or of the user's call that led to one in
    the library. `sites` numbers them as they are met. The bits are those from `first_site` on.
    Some steps are `given` bits to start with.
    """
    found = zeros(tape.end)
    bits = cells_of(found)
    for step, number in given:
        bits[step] = number
    levels = bytes_of(marks)
    kind_at = bytes_of(kinds)
    words = tape.words.cells
    calls = tape.calls.cells
    unopened = tape.calls.size - 3
    opened = Integers()  # the calls that hold the step, innermost last
    guard = GUARD_TAG.serial << KIND_BITS | INSPECTED
    bit_of = Integers(len(kinds))  # by site, or -1 before it is met
    for site in range(len(kinds)):
        bit_of.cells[site] = -1
    at = tape.words.size
    for step in range(tape.end - 1, tape.first - 1, -1):
        check_signals_at(step)
        at -= 3
        if not levels[step]:
            continue
        bits[words[at + 2]] |= bits[step]
        if words[at] & KIND_MASK > INSPECTED or words[at] == guard:
            bits[words[at + 1]] |= bits[step]
        site = words[at] >> KIND_BITS
        if words[at] & KIND_MASK != PASSED or not kind_at[site]:
            continue
        if kind_at[site] == LIBRARY_TEST:
            while unopened >= 0 and calls[unopened + 1] > step:
                if calls[unopened] <= step:
                    opened.push(unopened)
                unopened -= 3
            while opened.size and calls[opened.cells[opened.size - 1]] > step:
                opened.size -= 1
            if not opened.size:
                continue
            site = calls[opened.cells[opened.size - 1] + 2]
        if bit_of.cells[site] < 0:
            number = sites.setdefault(site, len(sites)) - first_site
            bit_of.cells[site] = 1 << number if 0 <= number < SITES_AT_ONCE else 0
        bits[words[at + 1]] |= bit_of.cells[site]
    del found[tape.first :]
    return found


def united(bits: array[int], steps: Sequence[int]) -> int:
    cells = cells_of(bits)
    given = array("i", steps)
    chosen = cells_of(given)
    union = 0
    for at in range(len(given)):
        union |= cells[chosen[at]]
    return union
