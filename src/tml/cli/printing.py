"""Answers go to standard output and messages to standard error, clear of the progress line."""

import sys
from collections.abc import Iterable
from typing import Any

from tml import progress
from tml.machine import memory
from tml.text import visible


def say(text: str) -> None:
    progress.clear()
    text = visible(text)
    with memory.uninterrupted():
        print(text)


def say_as_made(pieces: Iterable[str]) -> None:
    """For a text that need not fit in memory. It has its own last line break."""
    for piece in pieces:
        progress.clear()
        sys.stdout.write(visible(piece))


def say_json(data: Any) -> None:
    from tml.data.json_text import json_text

    say(json_text(data))


def note(text: str) -> None:
    """A message that is not the answer."""
    progress.clear()
    print(visible(text), file=sys.stderr)
