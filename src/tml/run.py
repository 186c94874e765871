"""`Run`: a result that can explain itself."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, NoReturn

from tml.argument_errors import called_as, path_text, refuse_pickling
from tml.errors import Error, Source, Span
from tml.provenance.inputs import sums_of
from tml.provenance.patterns import Pattern
from tml.provenance.roots import rooted
from tml.provenance.trace import Trace, Traced
from tml.reports.errors import wording_errors
from tml.slicefile.contents import Original

if TYPE_CHECKING:
    from tml.provenance.extraction import View
    from tml.reports.replay import Replay
    from tml.reports.sums import Sum
    from tml.reports.views import Annotated
    from tml.reports.why import Explanation
    from tml.slicefile.seals.sealing import Seal


class Run(Traced):
    """A traced run, or a slice of one: then hidden parts of its inputs and result are `tml.HOLE`.

    `Program.trace` and `tml.verify` make one. A path starts at the result, which is called `it`,
    or at a top-level definition.
    """

    def __init__(self, trace: Trace, original: Original | None = None) -> None:
        if not isinstance(trace, Trace):
            raise Error("a Run is made by program.trace() or tml.verify(path)")
        self._trace = trace
        self._original = original or Original(trace)
        with wording_errors():
            self._result = trace.result  # runs it, so that a failure is raised here

    @property
    def result(self) -> Any:
        """The result as Python data."""
        return self._trace.python_result()

    @property
    def definition(self) -> str | None:
        """The definition that `result` is the value of, if this is a slice at one."""
        return self._trace.unit.definition

    @property
    def inputs(self) -> dict[str, Any]:
        """The inputs that the result's definitions name, as Python data."""
        return self._trace.python_inputs()

    @property
    def sums(self) -> list[Sum]:
        """The sums of hidden cells that this slice opens, each with its `value` and `cells`."""
        from tml.provenance.sums.cells import OpaqueCells
        from tml.reports.sums import sums_as_data

        return sums_as_data(OpaqueCells(self._trace)) if sums_of(self._trace.input_values) else []

    @called_as('run.why("it[0].total")')
    def why(self, at: str = "it") -> Explanation:
        """The input cells behind a part of the result, each copied, computed with, or steering."""
        from tml.reports.why import Explanation

        with wording_errors():
            return Explanation(rooted(self._trace, at), at)

    @called_as('run.impact("staff[3].salary")')
    def impact(self, of: str) -> list[str]:
        """The paths of the result's parts that a part of the input can change."""
        from tml.provenance.impact import impact

        return impact(self._trace, of)

    @called_as('run.view(tml.WHERE, at="it[0]")')
    def view(self, view: View, at: str = "it") -> Annotated:
        """The result annotated by `tml.WHERE`, `tml.EXPRESSION`, `tml.DEPENDENCY` or your own."""
        from tml.reports.views import Annotated

        with wording_errors():
            return Annotated(self._trace, view, at)

    @called_as("run.replay(staff=rows)")
    def replay(self, /, **inputs: object) -> Replay:
        """Follows the same branches with some inputs replaced, as far as they lead."""
        from tml.provenance.load_inputs import check_names, load_input
        from tml.provenance.replay import replay
        from tml.reports.replay import Replay

        unit = self._trace.unit
        check_names(inputs, unit.inputs)
        if self._original.admit:
            self._original.admit(inputs)
        input_values = {
            one.name: load_input(inputs[one.name], one) for one in unit.inputs if one.name in inputs
        }
        with wording_errors():
            return Replay(replay(self._trace, input_values), unit)

    @called_as('run.disclose("it[0].total", hide=["staff[*].name"])')
    def disclose(
        self,
        *at: str,
        pattern: str | None = None,
        hide: Iterable[str] = (),
        seal: str | os.PathLike[str] | Seal | None = None,
    ) -> Run:
        """The least of this run that shows the parts `at`, or whether the result matches `pattern`.

        Raises `tml.Refused` if that needs any of the input paths in `hide`. With a `seal`, its
        summable cells can stay hidden in sums, and the slice is saved under that seal.
        """
        from tml.provenance.slices import disclose

        hidden = disclosure_arguments(at, pattern, hide)
        trace = rooted(self._trace, *at)
        wanted = wanted_pattern(trace, at, pattern)
        original = self._hiding(hidden)
        if original.read is not None and trace.kind == "trace":
            original = original._replace(trace=trace)  # a definition may have other inputs
        if seal is not None:
            from tml.slicefile.seals.sealing import Seal, read_seal

            key = seal if isinstance(seal, Seal) else read_seal(path_text(seal, "a seal"))
            original = original._replace(seal=key)
        summable = original.seal.summable if original.seal else None
        with wording_errors():
            return Run(disclose(trace, wanted, hidden, at, summable), original)

    @called_as('run.obfuscate("staff[*].name", "staff[*].salary")')
    def obfuscate(self, *hide: str) -> Run:
        """This run without the input parts or definitions `hide`, nor anything that they affect."""
        from tml.provenance.patterns import KEEP
        from tml.provenance.slices import disclose, obfuscate
        from tml.slicefile.unclaimed import unclaimed_evidence

        if not hide:
            raise Error('say what to hide: give paths, such as "staff[*].salary"')
        _check_paths(hide, "run.obfuscate(*paths)")
        trace = obfuscate(self._trace, hide)
        if trace.kind == "disclosure" and unclaimed_evidence(trace):  # as `verify` would refuse it
            trace = disclose(trace, KEEP)
        return Run(trace, self._hiding(hide))

    def _hiding(self, paths: Iterable[str]) -> Original:
        return self._original._replace(hidden=(*self._original.hidden, *paths))

    @called_as('run.save("share.json", seal="march.seal")')
    def save(
        self, path: str | os.PathLike[str], seal: str | os.PathLike[str] | None = None
    ) -> None:
        """Writes a slice file, for `tml.verify` to open. `seal` is a file from `Program.seal`.

        A slice of a sealed slice stays sealed without it. Warns, before it writes, of a check in
        the program that fails, and of hidden cells that another input of a slice file repeats.
        """
        from tml.slicefile.cautions import senders_cautions, warn
        from tml.slicefile.saving import save
        from tml.slicefile.seals.sealing import read_seal

        key = None if seal is None else read_seal(path_text(seal, "a seal"))
        name = path_text(path, "a file to write")
        warn(map(str, senders_cautions(self._trace, self._original)))
        if sums_of(self._trace.input_values):
            from tml.reports.sums import COMBINING

            warn([COMBINING.replace("\n", " ")])
        save(self._trace, name, self._original, key)

    def _repr_html_(self) -> str:
        from tml.explorer import notebook_html

        return notebook_html(self._trace)

    def __repr__(self) -> str:
        text = self._trace.unit.notation.text(self._result, budget=200)
        return f"<tml.Run, {self._trace.kind}: {text}>"

    def __reduce__(self) -> NoReturn:
        refuse_pickling("Run", "Pass its result, or save it and open the file with tml.verify.")


def original_of(run: Run) -> Original:
    """For tml's own front ends."""
    return run._original


def disclosure_arguments(at: Sequence[str], pattern: str | None, hide: Iterable[str]) -> list[str]:
    """Checks them, and gives the paths to hide."""
    if bool(at) == (pattern is not None):
        raise Error('say what to disclose: either paths, such as "it[0].total", or a pattern')
    _check_paths(at, 'run.disclose("it[0]", "it[1]", hide=["staff[*].name"])')
    if not isinstance(hide, Iterable):
        raise Error(f"hide is a list of paths, not {type(hide).__name__}")
    return [hide] if isinstance(hide, str) else list(hide)


def wanted_pattern(trace: Trace, at: Sequence[str], pattern: str | None) -> Pattern:
    from tml.provenance.slices import pattern_at

    if pattern is None:
        with wording_errors():
            return pattern_at(trace, at)
    if not isinstance(pattern, str):
        raise Error(f"a pattern is a string such as '[?, _]', not {type(pattern).__name__}")
    written = Span(Source("pattern", pattern), 0, len(pattern))
    return trace.unit.notation.read_pattern(written, trace.unit.shape)


def _check_paths(paths: Sequence[object], example: str) -> None:
    if any(isinstance(each, list | tuple | set) for each in paths):
        raise Error("each path is an argument of its own", hint=f"Call it like this: {example}")
