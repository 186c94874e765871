"""Tells slice files and seals from programs by how they begin, and keeps output off them."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from contextlib import suppress

from tml.core.files import is_gzipped
from tml.errors import Error

_HEAD = _LONGEST_PATH = 4096


def head_of(path: str) -> str:
    """The start of a regular file. A pipe can be read only once, so it is left alone."""
    try:
        if os.path.isfile(path):
            with open(path, "rb") as file:
                return head_in(file.read(_HEAD))
    except OSError:
        pass
    return ""


def head_in(data: bytes) -> str:
    """The start of a file that begins with `data`, unpacked if it is gzipped."""
    if is_gzipped(data):
        import zlib

        with suppress(zlib.error):
            data = zlib.decompressobj(wbits=31).decompress(data[:_HEAD], _HEAD)
    return data[:_HEAD].decode("utf-8-sig", "replace")


def is_document(text: str) -> bool:
    """Whether it starts like a JSON object, as no program can."""
    text = text.lstrip()
    return text.startswith("{") and text[1:].lstrip().startswith('"')


def is_seal(text: str) -> bool:
    return is_document(text) and '"format":"tml-seal"' in "".join(text[:_HEAD].split())


def check_output(path: str, sources: Callable[[], Iterable[str]]) -> None:
    """Refuses a name that is any seal's, or that of a file which the output is made from."""
    if path == "-" or not os.path.isfile(path):
        return
    if is_seal(head_of(path)):
        raise Error(f"cannot write {path}: it is a seal", hint="Choose another name.")
    for spelt in sources():
        # A data file's name may have reading options after any `#`.
        for name in [
            spelt[:at] for at, each in enumerate(spelt[:_LONGEST_PATH] + "#") if each == "#"
        ]:
            if os.path.isfile(name) and os.path.samefile(name, path):
                message = f"cannot write {path}: it holds the program or an input"
                raise Error(message, hint="Choose another name.")
