"""What a source language gives the layers above the core. None of them imports a language."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple, Protocol

from tml.core.inputs import Input
from tml.core.shapes import Shape
from tml.core.terms import Term, Variable
from tml.errors import Source, Span


class Operator(NamedTuple):
    """What a formula needs to know to write a primitive or a constructor."""

    text: str  # its symbol or its function's name
    gives_integer: bool | None  # None if it does just when its operands are integers
    is_infix: bool = False
    precedence: int = 0  # the higher, the tighter it binds; 0 for a call
    groups_right: bool = False
    mixes: bool = False  # whether its operands' types may differ


class Construct(NamedTuple):
    """What the user wrote at some place: a test, loop, lookup, sort, call, function or other code.

    It is for a language whose terms look little like its source.
    """

    kind: str
    name: str | None = None  # of the function that it calls or defines
    word: str = "if"  # that a test follows


class Notation(Protocol):
    """How a language writes values, formulas and code, and reads the values that users type."""

    is_dynamic: bool  # whether its values are those of `core.dynamic`, so that paths have keys

    def operator(self, name: str) -> Operator: ...

    def applied(
        self, name: str, labels: Sequence[str] | None, arguments: Sequence[Any]
    ) -> list[Any]:
        """The `arguments` among the texts that write a call of `name`, or a record of `labels`."""

    def figure(self, value: Any, budget: int) -> str:
        """Like `text`, but a number has the minus sign that it has in a data file."""

    def text(self, value: Any, budget: int | None = None) -> str:
        """`value`, cut with `...` after about `budget` characters if that is given."""

    def annotated_text(
        self,
        value: Any,
        *,
        step: int = 0,
        annotate: Callable[[int], str] | None = None,
        budget: int | None = None,
    ) -> tuple[str, bool]:
        """The same with `annotate(step)` after each part, and whether anything was left out."""

    def read_string(self, span: Span) -> str:
        """The text that a string literal means."""

    def read_pattern(self, span: Span, shape: Shape) -> Any:
        """Literal data of that shape, where `_` is a hole and `?` a part to keep."""

    def is_label(self, name: str) -> bool: ...

    def construct(self, span: Span) -> Construct | None:
        """None if the terms there say what it is."""

    def highlights(self, source: Source) -> Iterable[tuple[str, Span]]:
        """Each keyword, constant, comment and hole in `source`, by those names."""

    def words(self, source: Source) -> tuple[list[str], list[str]]:
        """The strings in `source`, and its names."""


class Layout(NamedTuple):
    """The stretches of a program's text that have no term, for a listing that fades unused code."""

    declarations: list[tuple[Span, Span]]  # each input's declaration, with the input's own span
    frames: list[Span]  # used if anything inside them is, such as a structure
    always: list[Span]  # never faded, such as a type


class Check(NamedTuple):
    """A top-level declaration that could stop the program."""

    span: Span
    binds_nothing: bool  # so that it can only be there to check something


class Runnable(Protocol):
    """A term over its inputs: all that a run needs."""

    inputs: tuple[Input, ...]  # in source order

    @property
    def term(self) -> Term: ...

    @property
    def notation(self) -> Notation: ...


class FileWritten(NamedTuple):
    """`mode` is "w" or "a", and `settings` the encoding and the newline that `open` was given.

    Or it is "folder", and they say whether to make its parents and whether it may exist.
    """

    path: str
    mode: str
    settings: tuple[Any, Any]
    texts: list[str]


class Effects(NamedTuple):
    """What a script does when it is really run."""

    output: str
    errors: str
    files: list[FileWritten]
    status: int


class Unit(Runnable, Protocol):
    """An expression with all the definitions that it uses."""

    definitions: tuple[str, ...]  # the user's own top-level names that are code, not inputs
    result_name: str
    definition: str | None  # the top-level name that it ends at, in place of the program's result
    edition: int  # of the language's library

    @property
    def shape(self) -> Shape:
        """The shape of the result."""

    @property
    def is_as_read(self) -> bool:
        """Whether it is the program of a slice file, with nothing more hidden."""

    def variables(self) -> dict[Variable, str]:
        """The variable of each of the user's top-level values and inputs, with its name."""

    def constant_definitions(self) -> list[str]:
        """The definitions that look like data but are code, so that a slice shows them."""

    def checks_left_out(self) -> list[Check]:
        """Its program's checks that it neither runs nor hides, in source order."""

    def running(self, checks: list[Check]) -> Unit:
        """A unit that runs just these checks."""

    def can_name(self, name: str) -> bool:
        """Whether `name`, at the end of the program, stands for one of its values or inputs."""

    def ending_at(self, name: str) -> Unit:
        """The unit whose result is that value. Its inputs keep their names, and holes stay."""

    def paired_with(self, name: str) -> Runnable:
        """This unit, giving the pair of its result and that value."""

    def hiding(self, names: Iterable[str]) -> Unit:
        """This unit with holes for those definitions, and without what only they use."""

    def renamed(self) -> Unit:
        """This unit with the same inputs in the same order, named without regard to hidden code."""

    def slice_program(self) -> SliceProgram:
        """The program for a slice file: only what is used, and nothing of the inputs' data.

        Its edition is the earliest in which it means the same.
        """

    def layout(self) -> Layout: ...


class Caveat(NamedTuple):
    """Something that running a slice's program does not show, to follow "not established:"."""

    claim: str
    needs_holes: bool = False  # it holds only of a slice that hides something
    is_compared: bool = False  # comparing the slice with the reader's program settles it


class SliceProgram(NamedTuple):
    """`unit` is what `text` means. `hidden` are the definitions whose code it lacks.

    `language` is the file's member of that name, which ML's files lack: all else that the meaning
    depends on. Such a text may lack more than definitions, so its sender runs it before saving.
    """

    text: str
    unit: Unit
    hidden: list[str]
    language: Mapping[str, Any] | None = None
    caveats: Sequence[Caveat] = ()


class CheckedProgram(Protocol):
    """A whole program that its language has accepted. Asking for a unit fails without a result."""

    @property
    def edition(self) -> int: ...

    @property
    def warnings(self) -> list[str]: ...

    @property
    def has_result(self) -> bool: ...

    @property
    def unit(self) -> Unit:
        """The result, with just the definitions that it uses."""

    @property
    def whole(self) -> Unit:
        """The result, after every declaration has run."""

    def condition(self, source: Source) -> Unit:
        """A boolean expression in the program's scope, where `it` is the result."""

    def unused_code_warnings(self) -> list[str]:
        """Those that only a check looks for, as no run needs them."""

    def source_files(self) -> list[str]:
        """The files that its code was read from."""


class SliceReader(Protocol):
    """All that opening a slice file needs of a language."""

    def read_slice_program(self, text: str, edition: int) -> SliceProgram:
        """Refuses a text that `Unit.slice_program` would not write, as it could mislead."""

    def compare(
        self, theirs: SliceProgram, mine: CheckedProgram, sealed: bool
    ) -> tuple[Unit, list[tuple[Input, Input]]]:
        """The unit of `mine` that `theirs` was printed from, and their inputs in pairs.

        `mine` is taken in the edition of `theirs`. Refuses it if it means something else there, or
        if the code differs. The unit has a `definition` just when it is not the result of `mine`.
        """


class Language(SliceReader, Protocol):
    def compile(self, source: Source, folder: str | None) -> CheckedProgram:
        """`folder` is where the files that the program names are; None for the current one."""
