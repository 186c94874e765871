"""Times one workload beside its Python twin, in one process: `python -m bench.workloads fib`."""

import csv
import json
import random
import sys
import time

import tml
from bench import baselines, files
from tml.data.python_values import to_python
from tml.machine.bytecode import Mode
from tml.machine.values import HOLE
from tml.provenance import recording, slices
from tml.provenance.load_inputs import load_inputs
from tml.provenance.patterns import KEEP
from tml.provenance.replay import replay
from tml.provenance.trace import Trace

REPEATS = 3


def shuffled(count):
    return random.Random(count).sample(range(count), count)


def rows(path, **columns):
    with open(path, newline="") as file:
        return [
            {name: None if row[name] == "NA" else kind(row[name]) for name, kind in columns.items()}
            for row in csv.DictReader(file)
        ]


def report_inputs():
    return {"flights": rows(files.flights(), carrier=str, origin=str, dep_delay=int)}


def join_inputs():
    return {
        "flights": rows(files.flights(), carrier=str, distance=int),
        "airlines": rows(files.AIRLINES, carrier=str, name=str),
    }


# The Python twin, the inputs, and what the obfuscation slice hides. That comes as late as it can,
# because a hole saves all the work that depends on it.
WORKLOADS = {
    "fib": (baselines.fib, lambda: {"n": 27}, None),
    "sum": (baselines.total, lambda: {"xs": list(range(1_000_000))}, "xs[999999]"),
    "map": (baselines.mapped, lambda: {"xs": list(range(1_000_000))}, "xs[999999]"),
    "sort": (baselines.merge_sort, lambda: {"xs": shuffled(100_000)}, "xs[99999]"),
    "tree": (baselines.tree_height, lambda: {"xs": shuffled(100_000)}, "xs[99999]"),
    "interpreter": (baselines.interpreted_fib, lambda: {"n": 24}, None),
    "flights": (baselines.delays, report_inputs, "flights[*].dep_delay"),
    "join": (baselines.joined, join_inputs, "flights[*].distance"),
}


def best(action, check, prepare=tuple):
    """The least time of a few calls. Freeing what a call made is not counted, on either side."""
    times = []
    for _ in range(REPEATS):
        arguments = prepare()
        started = time.perf_counter()
        made = action(*arguments)
        times.append(time.perf_counter() - started)
        if len(times) == 1:
            check(made)
        del made, arguments
    return min(times)


def equal_to(expected):
    def check(value):
        assert to_python(value) == expected, "the answer differs from Python's"

    return check


def traced(unit, input_values):
    trace = Trace(unit, input_values)
    assert trace.result is not HOLE
    return trace


def measure(name):
    twin, make_inputs, hidden = WORKLOADS[name]
    inputs = make_inputs()
    unit = tml.load(files.PROGRAMS / f"{name}.tml")._unit
    expected = twin(**inputs)
    right = equal_to(expected)

    def loaded():
        return unit, load_inputs(unit, inputs)

    def trace_and_slice(unit, input_values):
        trace = traced(unit, input_values)
        return trace, slices.disclose(trace, KEEP)

    times = {
        "python": best(lambda: twin(**inputs), lambda _: None),
        "untraced": best(recording.evaluate, right, loaded),
        "traced": best(traced, lambda trace: right(trace.result), loaded),
        "sliced": best(trace_and_slice, lambda made: right(made[1].recording.result), loaded),
    }
    trace = traced(*loaded())
    input_values = trace.input_values
    times["replay"] = best(lambda _, new: replay(trace, new), right, loaded)
    if hidden:

        def check_hides(result):
            assert to_python(result) != expected, "nothing was hidden"

        times["obfuscated"] = best(lambda: slices.obfuscate(trace, [hidden]).result, check_hides)
    bytecode = recording.compile_unit(unit, Mode.TRACED, input_values)
    machine = recording.start(bytecode, recording.number_inputs(unit, input_values, bytecode))
    machine.run()
    return times | {
        "bytes_a_step": machine.tape.size_in_bytes() / machine.watch.steps,
    }


def measure_dependency():
    program = tml.parse("val xs : int list = input; List.nth (sort xs, 5000)")
    xs = shuffled(10_000)

    def loaded():
        return program._unit, load_inputs(program._unit, {"xs": xs})

    def check(labels):
        assert {f"xs[{position}]" for position in range(len(xs))} <= labels

    right = equal_to(5000)
    return {
        "traced": best(traced, lambda trace: right(trace.result), loaded),
        "dependency": best(
            lambda run: run.view(tml.DEPENDENCY)["it"], check, lambda: [program.trace(xs=xs)]
        ),
    }


if __name__ == "__main__":
    print(json.dumps(measure_dependency() if sys.argv[1] == "dependency" else measure(sys.argv[1])))
