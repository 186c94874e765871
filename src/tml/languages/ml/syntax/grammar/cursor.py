"""The parser's place in the tokens, and the errors that it reports from there."""

from collections.abc import Callable
from typing import TypeVar

from tml.errors import Error, Source, Span
from tml.languages.ml.syntax.fixities import FixityScope
from tml.languages.ml.syntax.grammar import common_mistakes
from tml.languages.ml.syntax.lexer import KEYWORDS, Incomplete, Token, tokens
from tml.languages.ml.syntax.tree import Fixity, is_symbolic
from tml.limits import exceeded, limit

Item = TypeVar("Item")

_CONSTRUCTORS = ("nil", "::", "NONE", "SOME", "LESS", "EQUAL", "GREATER", "inl", "inr", "roll")


class Cursor:
    def __init__(
        self, span: Span, scope: FixityScope, defined: set[str], keeps: bool = False
    ) -> None:
        """`defined` gathers the names that the program binds, in whatever scope."""
        self.source: Source = span.source
        self.scope = scope
        self.infix = scope.infix
        self.defined = defined
        self.constructors = set(_CONSTRUCTORS)  # as far as this text tells
        self.keeps = keeps
        self.end = span.start  # of the last token taken
        # Each construct in progress: its opening token, and the kind of token that it waits for.
        self.unclosed: list[tuple[Token, str]] = []
        self.room = limit("nesting")
        self._tokens = tokens(self.source, span.start, span.end, keeps=keeps, defined=defined)
        self._ahead: list[Token] = []  # the nearest last
        self.token = self._read()

    def _read(self) -> Token:
        for token in self._tokens:
            if token.kind != "comment":
                self._last = token
                break
        return self._last

    def take(self) -> Token:
        token = self.token
        self.end = token.end
        self.token = self._ahead.pop() if self._ahead else self._read()
        return token

    def peek(self, distance: int = 1) -> Token:
        while len(self._ahead) < distance:
            self._ahead.insert(0, self._read())
        return self._ahead[-distance]

    def accept(self, kind: str) -> bool:
        if self.token.kind != kind:
            return False
        self.take()
        return True

    def expect(self, kind: str, hint: str | None = None) -> Token:
        if self.token.kind != kind:
            raise self.expected(f"`{kind}`", hint or common_mistakes.WANTED.get(kind))
        return self.take()

    def span(self, start: int) -> Span:
        """From `start` to the last token taken."""
        return Span(self.source, start, self.end)

    def at(self, token: Token) -> Span:
        return Span(self.source, token.start, token.end)

    def follows(self, text: str) -> bool:
        """Whether the last token taken ends in `text`."""
        return self.source.text.endswith(text, 0, self.end)

    def descend(self) -> None:
        """Enter a level of nesting. The caller leaves it with `self.room += 1`."""
        if self.room < 0 and not self.source.library:
            raise exceeded("nesting", self.at(self.token))
        self.room -= 1

    def open(self, closer: str) -> Token:
        """Take the token that opens a construct."""
        self.unclosed.append((self.token, closer))
        return self.take()

    def close(self, then: str | None = None, *, in_list: bool = False) -> None:
        """Take the token that the innermost construct waits for. It may `then` wait for another."""
        opener, closer = self.unclosed[-1]
        if self.token.kind != closer:
            wanted = "`,` or " * in_list + f"`{closer}`"
            if self.token.kind != "eof":
                wanted += f" for {self._describe(opener)}"
            raise self.expected(wanted, common_mistakes.WANTED.get(closer))
        self.take()
        self.unclosed.pop()
        if then is not None:
            self.unclosed.append((opener, then))

    def separated(self, separator: str, item: Callable[[], Item]) -> list[Item]:
        items = [item()]
        while self.accept(separator):
            items.append(item())
        return items

    def bracketed(self, closer: str, item: Callable[[], Item]) -> list[Item]:
        """The items between the bracket here and `closer`, with commas between."""
        self.open(closer)
        items = [] if self.token.kind == closer else self.separated(",", item)
        self.close(in_list=True)
        return items

    def record(
        self, field: Callable[[Token], Item], may_be_flexible: bool = True
    ) -> tuple[list[tuple[str, Item]], bool]:
        """The fields between braces, and whether `...` ends them. `field` follows a label."""
        self.open("}")
        fields: dict[str, Item] = {}
        flexible = False
        while not flexible and (self.accept(",") if fields else self.token.kind != "}"):
            flexible = may_be_flexible and self.accept("...")
            if not flexible:
                label = self.label()
                if label.text in fields:
                    raise Error(f"the field `{label.text}` appears twice", self.at(label))
                fields[label.text] = field(label)
        self.close(in_list=not flexible)
        return list(fields.items()), flexible

    def label(self) -> Token:
        if not is_label(self.token):
            quoted = self.token.text.startswith('"')
            hint = 'A record is written {name = "Ada", age = 36}.' if quoted else None
            raise self.expected("a field's name", hint)
        return self.take()

    def name(self, wanted: str, qualified: bool = False) -> str:
        token = self.token
        if token.kind != "name" or ("." in token.text and not qualified):
            raise self.expected_name(wanted)
        return self.take().text

    def fixity(self, token: Token) -> Fixity | None:
        """The fixity of `token` in a pattern, where `=` is no operator."""
        return self.infix.get(token.text) if token.kind == "name" else None

    def at_negative(self) -> bool:
        """Whether a number like `-1` starts here, if an operand does."""
        if self.token.text != "-" or "-" not in self.infix:
            return False
        number = self.peek()
        return number.start == self.token.end and number.text[:1].isdigit()

    def negative(self) -> int | float:
        self.take()
        value = self.token.value
        if self.token.kind != "constant" or not isinstance(value, int | float):
            raise self.expected("a number")
        self.take()
        return -value

    def infixed(
        self,
        operand: Callable[[], Item],
        join: Callable[[Span, Token, Fixity, Item, Item], Item],
        equals: bool,
    ) -> Item:
        """Operands with infix operators between. A loop, so a long chain is not nesting."""
        waiting: list[tuple[int, Item, Token, Fixity]] = []
        while True:
            start = self.token.start
            right = operand()
            token = self.token
            is_operator = token.kind == "name" or (equals and token.kind == "=")
            fixity = self.infix.get(token.text) if is_operator else None
            while waiting and (fixity is None or self._binds_first(*waiting[-1][2:], fixity)):
                start, left, operator, its_fixity = waiting.pop()
                right = join(self.span(start), operator, its_fixity, left, right)
            if fixity is None:
                return right
            waiting.append((start, right, self.take(), fixity))

    def _binds_first(self, operator: Token, earlier: Fixity, later: Fixity) -> bool:
        if earlier.precedence != later.precedence:
            return earlier.precedence > later.precedence
        if earlier.right != later.right:
            raise Error(
                f"`{operator.text}` and `{self.token.text}` have the same precedence,"
                " but one groups to the left and the other to the right",
                self.at(self.token),
                "Add parentheses to say which comes first.",
            )
        return not earlier.right

    def expected(self, wanted: str, hint: str | None = None) -> Error:
        """The error for finding the current token where `wanted` should be."""
        token = self.token
        span = self.at(token)
        if token.error is not None:
            return token.error
        if token.kind in common_mistakes.UNSUPPORTED:
            return Error(common_mistakes.UNSUPPORTED[token.kind], span)
        if token.kind == "eof":
            message = f"expected {wanted}, but the text ends here"
            if self.unclosed:
                message += f", inside {self._describe(self.unclosed[-1][0])}"
            span = Span(self.source, self.end, self.end)
            return Incomplete(message, span, common_mistakes.on_the_line(span) or hint)
        if token.kind in (")", "]", "}") and self.follows(","):
            hint = "Remove the last comma."
        hint = common_mistakes.on_the_line(span) or common_mistakes.FOUND.get(token.kind) or hint
        shown = token.text if len(token.text) <= 30 else token.text[:27] + "..."
        return Error(f"expected {wanted}, but found `{shown}`", span, hint)

    def expected_name(self, wanted: str) -> Error:
        """As `expected`, where a name would have done."""
        text = self.token.text
        hint = None
        if self.token.kind in KEYWORDS and self.peek().kind in ("=", "=>", ",", ")", ":"):
            hint = f"`{text}` is a keyword, so it cannot be a name. Try `{text}'`."
        elif text == "|":
            hint = "`|` goes between rules, and not before the first."
        elif self.fixity(self.token) and is_symbolic(text):
            hint = f"`{text}` goes between two operands. To use it alone, write `op {text}`."
        elif self.fixity(self.token):
            hint = f"`{text}` is an infix operator. Choose another name, or write `op {text}`."
        error = self.expected(wanted, hint)
        error.hint = hint or error.hint
        return error

    def _describe(self, opener: Token) -> str:
        span = self.at(opener)
        return f"the `{opener.text}` at line {span.line}, column {span.column}"


def is_label(token: Token) -> bool:
    """Keywords are labels too, since tables have columns such as `type` and `end`."""
    if token.kind == "constant":
        return isinstance(token.value, bool) or (token.text.isdigit() and token.text[0] != "0")
    return token.kind in KEYWORDS or (token.kind == "name" and "." not in token.text)
