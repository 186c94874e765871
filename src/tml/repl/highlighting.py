"""A Pygments lexer made of the language's own, so that the two cannot disagree."""

from collections.abc import Iterator
from typing import Any

from pygments.lexer import Lexer
from pygments.token import Comment, Keyword, Name, Number, String, Text

from tml.errors import Source
from tml.languages.ml.syntax.lexer import KEYWORDS, Token, tokens
from tml.repl.forms import WORDS


class TmlLexer(Lexer):
    name = "TML"

    def get_tokens_unprocessed(self, text: str) -> Iterator[tuple[int, Any, str]]:
        position = 0
        for token in tokens(Source("", text)):
            yield position, Text, text[position : token.start]
            is_label = text.endswith("@", 0, token.start) and token.text[:1].isupper()
            kind = Name.Label if is_label else _kind(token)
            yield token.start, kind, text[token.start : token.end]
            position = token.end


def _kind(token: Token) -> Any:
    if token.text.startswith("(*"):
        return Comment
    if token.text.startswith(('"', '#"')):
        return String
    if token.kind == "constant":
        return Number
    if token.kind in KEYWORDS or token.text == "hiding":
        return Keyword
    return Name.Builtin if token.text in WORDS else Text
