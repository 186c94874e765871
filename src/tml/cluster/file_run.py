"""A worker's run of the first stage on one file."""

from __future__ import annotations

from functools import cache, cached_property

from tml.cluster.languages import rebuilt
from tml.cluster.layout import Layout, elsewhere
from tml.cluster.messages import Job, Seeds
from tml.cluster.packing import Packed, Unsendable, packed, unpacked
from tml.cluster.programs import Portable
from tml.core.stages import DONE, UNDONE
from tml.data.load import read_table
from tml.data.many_files import origin_of_many
from tml.data.origin import Origin
from tml.data.reading.source import PinnedFile
from tml.errors import Error
from tml.machine.bytecode import Bytecode, Mode
from tml.machine.instructions import ELEMENT, HOLDER, VALUE
from tml.machine.moving import contents_of, node_with_steps
from tml.machine.stops import Raised
from tml.machine.sweeps import mark_backward
from tml.machine.tables import Handle
from tml.machine.values import CONS, NIL, Node, Value, constructor_tag, node, tuple_tag
from tml.machine.walks import skip
from tml.provenance.inputs import InputValue
from tml.provenance.recording import Recording, failure_of, run_machine
from tml.provenance.rows import lineage_of

WAYS = VALUE, ELEMENT, HOLDER  # in which the search for rows can reach a step
_DONE = constructor_tag(DONE)


class Stage:
    """What a worker keeps of a job from one file to the next."""

    def __init__(self, job: Job, earlier: Stage | None) -> None:
        self.job = job
        is_known = earlier is not None and earlier.job.program == job.program
        self.program: Portable = earlier.program if earlier and is_known else rebuilt(job.program)
        self.unit = unit = self.program.unit(job.target)
        [parts] = [one for one in unit.inputs if one.name == job.name]
        self.layout = Layout(unit, self.program.stages(job.target, unit, parts))
        self.others = {
            name: InputValue(unpacked(value)[0], labels, origin, fresh=True)
            for name, (value, labels, origin) in job.others.items()
        }
        self._code: dict[Mode, Bytecode] = {}

    def code(self, mode: Mode) -> Bytecode:
        if mode not in self._code:
            self._code[mode] = self.layout.compiled(self.layout.stages.each(), mode)
        return self._code[mode]


class FileRun:
    """Reads the file at once, and runs when asked. Its table has the steps `own`."""

    def __init__(
        self,
        stage: Stage,
        position: int,
        file: PinnedFile,
        mode: Mode = Mode.TRACED,
        first: Origin | None = None,
    ) -> None:
        job, layout = stage.job, stage.layout
        self.stage = stage
        self.position = position
        self.file = file
        self._code = stage.code(mode)
        table, origin = read_table(file, layout.stages.input.shape, job.name, position)
        assert origin is not None
        self.origin = origin
        tables = [table if at == position else node(NIL) for at in range(job.count)]
        origins = [origin] * job.count
        many = origin_of_many(job.pattern, origins)._replace(headers=(first or origin).headers)
        self.inputs = inputs = layout.numbered(stage.others, tables, many, self._code)
        link = skip(inputs.roots[job.name][0], 0, position)[0]
        self.table = link.first
        self.own = range(link.first_step, link.second_step)

    @cached_property
    def recording(self) -> Recording:
        """Its result is what `Stages.each` raises."""
        stage, inputs = self.stage, self.inputs
        whole, step = inputs.roots[stage.job.name]
        tables = self._with_stand_ins(whole)
        link, link_step, _ = skip(tables, step, self.position)
        given = node_with_steps(tuple_tag(2), [self.position, link], [0, link_step])
        machine = stage.layout.machine(self._code, inputs, tables, given, inputs.end)
        try:
            run_machine(machine)
        except Raised as raised:
            ending = raised.exception
            if type(ending) is Node and ending.tag is _DONE:
                return Recording(self._code, inputs, machine.tape, ending.first, 0)
            if type(ending) is Node and ending.tag is constructor_tag(UNDONE):
                raise Error("the program has no use for this file") from None
            raise failure_of(raised, machine, inputs, self._code.mode is not Mode.PLAIN) from None
        raise Error("the program ends without this file's result")

    def _with_stand_ins(self, whole: Value) -> Value:
        links = []
        while whole.tag is CONS:
            links.append(whole)
            whole = whole.second
        for at, link in reversed(list(enumerate(links))):
            table = link.first if at == self.position else elsewhere(at)
            whole = node_with_steps(CONS, [table, whole], link.steps())
        return whole

    @cached_property
    def _crossing(self) -> tuple[Packed, list[int]]:
        newest, result, objects = self.recording.result.children()
        oldest = contents_of(newest).version if type(newest) is Handle else 0
        numbers: dict[int, int] = {}

        @cache
        def own_versions() -> set[int]:
            versions: set[int] = set()
            packed([objects], None, lambda version: versions.add(version) is None)  # type: ignore[func-returns-value]
            return versions

        try:
            data = packed(
                [node_with_steps(_DONE, [result], [self.recording.result.second_step])],
                lambda step: numbers.setdefault(step, len(numbers) + 1),
                lambda version: version > oldest or version in own_versions(),
            )
        except Unsendable as error:
            raise Unsendable(
                f"the result for {self.origin.file} holds {error.message},"
                " which cannot leave its worker",
                hint="Give back plain data that is made for this file. A defaultdict holds"
                " a function, and dict() of it does not.",
            ) from None
        return data, list(numbers)

    @property
    def result(self) -> Packed:
        return self._crossing[0]

    @property
    def steps(self) -> list[int]:
        """The steps that the result mentions, in the order of their numbers."""
        return self._crossing[1]

    def marks(self, seeds: Seeds) -> bytearray:
        if not any(seeds.marks):
            return bytearray(self.inputs.end)
        marks = self.recording.marks()
        for step, level in zip(self.steps, seeds.marks, strict=True):
            marks[step] = level
        mark_backward(self.recording.tape, marks)
        return marks

    def reached(self, seeds: Seeds) -> bytearray:
        """For each input step, whether it is in the figure."""
        if not any(seeds.ways):
            return bytearray(self.inputs.end)
        pairs = zip(self.steps, seeds.ways, strict=True)
        starts = [(step, way) for step, ways in pairs for way in WAYS if ways >> way & 1]
        return lineage_of(self.recording).inputs_of(starts)

    def shared(self, marks: bytearray) -> bytearray:
        """Those of the shared steps."""
        return marks[: self.own.start + 1] + marks[self.own.stop : self.inputs.end]

    def shared_step(self, step: int) -> int:
        return step if step <= self.own.start else step - len(self.own) + 1

    def in_file(self, marks: bytearray) -> bytearray:
        """Those of the table alone."""
        found = bytearray(self.inputs.end)
        found[self.own.start : self.own.stop] = marks[self.own.start : self.own.stop]
        return found
