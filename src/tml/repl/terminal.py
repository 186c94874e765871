"""The toplevel at a keyboard: editing, highlighting and completion."""

from __future__ import annotations

import os
import re
import signal
import sys
from collections.abc import Iterator
from contextlib import suppress

from prompt_toolkit import PromptSession
from prompt_toolkit.completion import CompleteEvent, Completer, Completion
from prompt_toolkit.document import Document
from prompt_toolkit.filters import is_searching
from prompt_toolkit.key_binding import KeyBindings, KeyPressEvent
from prompt_toolkit.key_binding.bindings.completion import generate_completions
from prompt_toolkit.lexers import PygmentsLexer
from prompt_toolkit.output import create_output
from prompt_toolkit.styles import Style

import tml
from tml.errors import Source
from tml.languages.ml.syntax.lexer import KEYWORDS
from tml.repl.console import answer_all
from tml.repl.highlighting import TmlLexer
from tml.repl.history import history
from tml.repl.phrases import is_finished, phrases
from tml.repl.session import COMMANDS, Toplevel
from tml.text import visible

# The terminal's own colours, which suit its background.
_COLOURS = {
    "pygments.keyword": "ansiblue bold",
    "pygments.name.builtin": "ansimagenta bold",
    "pygments.name.label": "ansimagenta",
    "pygments.literal.number": "ansicyan",
    "pygments.literal.string": "ansigreen",
    "pygments.comment": "ansibrightblack",
}


def converse() -> None:
    toplevel = Toplevel()
    is_plain = bool(os.environ.get("NO_COLOR"))
    session: PromptSession[str] = PromptSession(
        "- ",
        multiline=True,
        prompt_continuation="= ",
        history=history(),
        lexer=None if is_plain else PygmentsLexer(TmlLexer),
        style=Style.from_dict(_COLOURS),
        include_default_pygments_style=False,
        completer=_Names(toplevel),
        complete_while_typing=False,
        key_bindings=_keys(),
        enable_suspend=True,
        output=None if sys.stdout.isatty() else create_output(sys.stderr),
    )
    banner = f"Transparent ML {tml.__version__}. End a phrase with `;`. Type :help for help."
    print(banner, file=sys.stderr)
    # While the user types, Ctrl-C is a key. As a signal it would upset the line editor.
    before = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        while not toplevel.has_quit:
            with suppress(KeyboardInterrupt):
                _run(toplevel, session.prompt(handle_sigint=False))
    except EOFError:
        pass
    finally:
        signal.signal(signal.SIGINT, before)


def _run(toplevel: Toplevel, text: str) -> None:
    try:
        signal.signal(signal.SIGINT, _interrupt_once)
        answer_all(toplevel, phrases(Source("toplevel", text)))
        signal.signal(signal.SIGINT, signal.SIG_IGN)
    except KeyboardInterrupt:
        print("\ninterrupted", file=sys.stderr)


def _interrupt_once(*_: object) -> None:
    """A second Ctrl-C, while the first is being dealt with, would end the session."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    raise KeyboardInterrupt


def _keys() -> KeyBindings:
    keys = KeyBindings()

    @keys.add("enter", filter=~is_searching)
    def _(event: KeyPressEvent) -> None:
        buffer = event.current_buffer
        is_on_blank = buffer.document.on_last_line and not buffer.document.current_line.strip()
        if buffer.complete_state and buffer.complete_state.current_completion:
            buffer.complete_state = None
        elif is_on_blank or is_finished(buffer.text):
            buffer.validate_and_handle()
        else:
            buffer.newline(copy_margin=False)

    @keys.add("escape", "enter")
    def _(event: KeyPressEvent) -> None:
        event.current_buffer.newline()

    @keys.add("tab")
    def _(event: KeyPressEvent) -> None:
        if event.current_buffer.document.current_line_before_cursor.strip():
            generate_completions(event)
        else:
            event.current_buffer.insert_text("  ")

    return keys


class _Names(Completer):
    def __init__(self, toplevel: Toplevel) -> None:
        self._toplevel = toplevel

    def get_completions(self, document: Document, _: CompleteEvent) -> Iterator[Completion]:
        typed = document.text_before_cursor.lstrip()
        if re.fullmatch(":[a-z]*", typed):
            names = list(COMMANDS)
        else:
            typed = re.split(r"[^\w'.]", typed)[-1]
            names = sorted({*self._toplevel.names(), *KEYWORDS, "hiding", "use"}) if typed else []
        for name in names:
            if name.startswith(typed) and "." not in name[len(typed) :]:
                yield Completion(name, -len(typed), display=visible(name))
