"""Prints answers to standard output and messages to standard error; reads phrases from a pipe."""

from __future__ import annotations

import codecs
import os
import sys
from collections.abc import Iterable, Iterator

from tml import progress
from tml.errors import Error, Source, own_fault
from tml.limits import exceeded, limit
from tml.repl.phrases import Reader
from tml.repl.session import Toplevel
from tml.text import visible

_BYTES_AT_ONCE = 1 << 20


def answer_all(toplevel: Toplevel, phrases: Iterable[Source]) -> bool:
    """Goes on after an error, and tells whether there was none."""
    succeeded = True
    for phrase in phrases:
        if (error := _answer(toplevel, phrase)) is not None:
            print(f"error: {error}", file=sys.stderr, flush=True)
            succeeded = False
        if toplevel.has_quit:
            break
    return succeeded


def _answer(toplevel: Toplevel, phrase: Source) -> str | None:
    try:
        with progress.shown():
            for text, is_warning in toplevel.replies(phrase):
                progress.clear()
                print(visible(text), file=sys.stderr if is_warning else sys.stdout, flush=True)
    except Error as error:
        return str(error)
    except MemoryError:
        return "there is not enough memory for this phrase"
    except Exception as error:  # the session's bindings are worth more than a traceback
        if isinstance(error, OSError) or os.environ.get("TML_DEBUG"):
            raise
        hint = "Please report it, with what `TML_DEBUG=1 tml` prints for the same phrases."
        return own_fault(error, hint)
    return None


def answer_piped() -> int:
    return 0 if answer_all(Toplevel(), _piped_phrases()) else 1


def _piped_phrases() -> Iterator[Source]:
    """Each as soon as its line has come, so that another program can hold a conversation."""
    reader = Reader()
    decoder = codecs.getincrementaldecoder("utf-8-sig")("surrogateescape")
    while sys.stdin and (chunk := sys.stdin.buffer.read1(_BYTES_AT_ONCE)):  # type: ignore[union-attr]
        yield from reader.feed(decoder.decode(chunk))
        if len(reader.pending) > limit("source"):
            raise exceeded("source")
    yield from reader.feed(decoder.decode(b"", final=True), last=True)
