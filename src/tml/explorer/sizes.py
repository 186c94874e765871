"""How large a run a page can hold."""

from tml.errors import LimitExceeded

MOST = {
    "parts of data": 1_000_000,
    "steps of the trace": 15_000_000,
    "bytes": 20_000_000,
}
_LONGEST_TEXT = 2_000


def check_size(amount: int, unit: str) -> None:
    if amount > MOST[unit]:
        raise LimitExceeded(
            f"this run is too large for one page, which holds up to {MOST[unit]:,} {unit}",
            hint="Narrow it to a part of the result with --at, such as --at 'it[0]'."
            "\nIf that part needs most of the input, use fewer rows, or ask tml why.",
        )


def clipped(text: str, length: int = _LONGEST_TEXT) -> str:
    return text if len(text) <= length else text[:length] + "…"
