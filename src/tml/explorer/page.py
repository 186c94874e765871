"""Puts a page together: its contents, scripts and styles, under a policy that allows no others."""

from __future__ import annotations

import base64
import hashlib
import html
from importlib.resources import files
from string import Template
from typing import Any

from tml.errors import LimitExceeded
from tml.explorer.contents import contents_of
from tml.explorer.packing import packed
from tml.explorer.sizes import check_size
from tml.provenance.trace import Trace
from tml.text import INVISIBLE

# The scripts share one scope, in this order.
_SCRIPTS = (
    "dom", "unpack", "forest", "graph", "lighting", "rows", "lines", "cells", "grid", "bars",
    "line-chart", "charts", "listing", "outline", "formula", "sharing", "answer", "main",
)  # fmt: skip
_STYLES = ("theme", "layout", "grid", "charts", "answer", "code")


def page_html(trace: Trace, command: list[str] | None = None, output: str = "slice.json") -> str:
    """`command` is the source and options with which `tml disclose` would repeat a full run.

    A slice's page depends on the slice alone, so it leaves out `command` and `output`.
    """
    is_named = command is not None and trace.kind == "trace"
    return _page(trace, {"arguments": command, "output": output} if is_named else {})


def notebook_html(trace: Trace) -> str:
    """The page in a frame that cannot touch the notebook; or a note, if the run is too large."""
    try:
        page = _page(trace, {"python": True})
    except LimitExceeded as error:
        return (
            f"<p>{html.escape(error.message.capitalize())}. Show a part of it, such as"
            ' <code>run.disclose("it[0]")</code>, or ask <code>run.why(...)</code>.</p>'
        )
    return (
        '<iframe title="tml explorer" sandbox="allow-scripts" allow="clipboard-write"'
        ' style="width: 100%; height: 720px; border: 1px solid #8884; border-radius: 8px"'
        f' srcdoc="{html.escape(page)}"></iframe>'
    )


def is_page(path: str) -> bool:
    """Whether a file is a page that was written earlier, and so can be written again."""
    try:
        with open(path, "rb") as file:
            return b'<meta name="generator" content="tml explore">' in file.read(200)
    except OSError:
        return False


def _page(trace: Trace, sharing: dict[str, Any]) -> str:
    ranges = "".join(f"\\u{{{low:x}}}-\\u{{{high:x}}}" for low, high in INVISIBLE)
    script = f"const INVISIBLE = /[{ranges}]/gu;\n"
    script += "".join(_asset(f"{name}.js") for name in _SCRIPTS)
    style = "".join(_asset(f"{name}.css") for name in _STYLES)
    page = Template(_asset("page.html")).substitute(
        script=script,
        script_hash=_hash(script),
        style=style,
        style_hash=_hash(style),
        contents=packed(contents_of(trace) | {"sharing": sharing}),
    )
    check_size(len(page.encode()), "bytes")
    return page


def _asset(name: str) -> str:
    return (files("tml.explorer") / "web" / name).read_text("utf-8")


def _hash(text: str) -> str:
    return "sha256-" + base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()
