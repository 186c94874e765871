"""How large a run a page can hold."""

from tml.errors import LimitExceeded

MOST = {
    "parts of data": 1_000_000,
    "steps of the trace": 15_000_000,
    "detailed steps": 15_000_000,  # past these a page has no outline, and its program does not fade
    "bytes": 20_000_000,
}
_LONGEST_TEXT = 2_000


class TooLarge(LimitExceeded):
    """No page can hold the run. What to try instead depends on how the page was asked for."""


def check_size(amount: int, unit: str) -> None:
    if amount > MOST[unit]:
        raise TooLarge(
            f"this run is too large for one page, which holds up to {MOST[unit]:,} {unit}"
        )


def clipped(text: str, length: int = _LONGEST_TEXT) -> str:
    return text if len(text) <= length else text[:length] + "…"
