"""What a script has done to the world, read from the logs that its run gives."""

from __future__ import annotations

from collections.abc import Iterator

from tml.core.language import Effects, FileWritten
from tml.languages.python.objects import PIECE
from tml.machine.values import CONS, NONE, SOME, Node, Value, constructor_tag

_PIECE = constructor_tag(PIECE)


def effects_in(outcome: Value) -> Effects:
    printed, warned, written, status = outcome.children()
    files: list[FileWritten] = []
    latest: dict[str, FileWritten] = {}
    for path, event in _pieces(written):
        if event.tag is CONS or event.tag is _PIECE or not event.tag.size:
            latest[path].texts.append(_text(event))
            continue
        mode, settings = event.first.children()
        first, second = [None if type(each) is Node else each for each in settings.children()]
        latest[path] = FileWritten(path, mode, (first, second), [])
        files.append(latest[path])
    message = f"{status}\n" if type(status) is str else ""
    code = 1 if message else 0 if type(status) is Node else int(status)
    return Effects(_text(printed), _text(warned) + message, files, code)


def _pieces(log: Value) -> Iterator[tuple[Value, Value]]:
    waiting = [log]
    while waiting:
        top = waiting.pop()
        if top.tag is CONS:
            waiting += (top.second, top.first)
        elif top.tag is _PIECE:
            yield top.first, top.second


def _text(log: Value) -> str:
    parts = []
    for text, ending in _pieces(log):
        parts.append(text)
        if type(ending) is not Node:
            parts.append(ending)
        elif ending.tag is SOME:
            parts.append(ending.first)
        else:
            assert ending.tag is NONE
    return "".join(parts)
