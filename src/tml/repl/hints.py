"""Better errors for the slips that only the toplevel allows."""

from __future__ import annotations

import re
from itertools import pairwise

from tml.errors import Error, LimitExceeded, Source, Span
from tml.languages.ml.typecheck.show import type_text
from tml.repl.forms import WORDS, NotATrace
from tml.repl.phrases import words
from tml.repl.scope import ToplevelScope, misplaced

_COMMANDS = {"help": ":help", "quit": ":quit", "exit": ":quit"}


def explained(error: Error, phrase: Source, scope: ToplevelScope, is_ordinary: bool) -> Error:
    """`error`, or one that names its real cause. `is_ordinary` if it was read as plain ML."""
    if isinstance(error, LimitExceeded) or error.span is None or error.span.source is not phrase:
        return error
    found = list(words(phrase))
    if found[0].text == "-" and error.span.start == found[0].start:
        error.hint = "`- ` is the prompt: leave it out. To negate, write `~x`."
        return error
    if error.span.text == "it" and scope.value("it") is None:
        error.hint = "`it` is the last expression's value, and there has been none yet."
        return error
    if len(found) == 2 and found[0].text in _COMMANDS and scope.value(found[0].text) is None:
        error.hint = f"The command is `{_COMMANDS[found[0].text]}`."
        return error
    if label := _lower_case_label(error.span, scope):
        error.hint = f"A label starts with a capital: `@{label[0].upper()}{label[1:]}`."
        return error
    for before, (token, following) in zip([None, *found], pairwise(found), strict=False):
        is_bound_here = before is not None and before.kind in ("val", "fun", "and", "|", "#")
        if token.text not in WORDS or is_bound_here or token.start > error.span.start:
            continue
        span = Span(phrase, token.start, token.end)
        is_on_trace = scope.is_trace(following.text) or _opens_form(phrase, following.start)
        if scope.is_word(token.text):
            if is_ordinary and is_on_trace and token.text in ("replay", "disclose", "obfuscate"):
                return misplaced(token.text, False, span)
        elif is_on_trace or (token.text == "trace" and following.kind == "("):
            return _shadowed(error, token.text, span, is_on_trace)
    if isinstance(error, NotATrace):
        _say_what_it_is(error, error.span.text, scope)
    return error


def _lower_case_label(span: Span, scope: ToplevelScope) -> str | None:
    """The `a` of `1@a`, if the fault is on either side of that `@` and `a` means nothing."""
    for found in re.finditer(r"(?<=[\w)\]}\"])@([a-z]\w*)", span.source.text):
        is_here = span.end == found.start() or span[1:] == found.span(1)
        if is_here and scope.value(found[1]) is None and _is_mentioned_once(found[1], span):
            return found[1]
    return None


def _is_mentioned_once(name: str, span: Span) -> bool:
    return sum(token.text == name for token in words(span.source)) == 1


def _opens_form(phrase: Source, position: int) -> bool:
    first, *others = [token for token, _ in zip(words(phrase, position), range(2), strict=False)]
    return first.kind == "(" and others[0].text in WORDS


def _shadowed(error: Error, word: str, span: Span, is_certain: bool) -> Error:
    message = f"you have bound the name `{word}`, which hides the toplevel's word"
    hint = f"With a colon before it, the word still works: `:{WORDS[word][0]}`."
    if is_certain:
        return Error(message, span, hint)
    error.hint = "\n".join(filter(None, [error.hint, f"Note that {message}.", hint]))
    return error


def _say_what_it_is(error: Error, name: str, scope: ToplevelScope) -> None:
    value = scope.value(name)
    if value is None and name.isidentifier():
        error.message = f"there is no trace called `{name}`"
    elif value is not None:
        what = f"a value of type {type_text(value.type):.200}"
        error.message = error.message.replace("this is not one", f"`{name}` is {what}")
        if name == "it":
            error.hint = "Each answer replaces `it`. To keep a trace, name it: `val t = trace ...`."
