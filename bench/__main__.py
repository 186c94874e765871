"""Prints every table, or those named: `python -m bench machine commands`."""

import json
import os
import platform
import shutil
import sys
from statistics import geometric_mean

from bench import files, interrupts, leaks, processes
from bench.processes import tml

WORKLOADS = ["fib", "sum", "map", "sort", "tree", "interpreter", "flights", "join"]
REPORT = files.PROGRAMS / "flights.tml"
SCRIPT = files.ROOT / "bench" / "script.py"
FIGURE = 'it[carrier="9E"].mean_delay'
ANSWER = "19.001516902629298"


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def heading(title, *columns):
    print(f"\n## {title}\n")
    row(*columns)
    row(*["---"] * len(columns))


def times(ratio, target=None):
    return f"{ratio:.2f}x" + (" (MISSED)" if target and ratio > target else "")


def megabytes(size):
    return f"{size / 1e6:,.0f} MB"


def measured(name):
    command = [sys.executable, "-m", "bench.workloads", name]
    finished = processes.once(command, cwd=files.ROOT)
    return json.loads(finished.output) | {"peak": finished.peak}


def machine():
    heading(
        "The machine, against the same function in CPython",
        *("Workload", "CPython", "Untraced", "Trace and slice", "Replay / traced"),
        *("Obfuscate / traced", "Tape a step", "Peak, all of these"),
    )
    untraced, sliced = [], []
    for name in WORKLOADS:
        found = measured(name)
        untraced.append(found["untraced"] / found["python"])
        sliced.append(found["sliced"] / found["python"])
        row(
            name,
            f"{found['python'] * 1000:.0f} ms",
            times(untraced[-1], 3),
            times(sliced[-1], 6),
            times(found["replay"] / found["traced"], 2),
            times(found["obfuscated"] / found["traced"], 2) if "obfuscated" in found else "",
            f"{found['bytes_a_step']:.1f} B" + " (MISSED)" * (found["bytes_a_step"] > 16),
            megabytes(found["peak"]),
        )
    means = times(geometric_mean(untraced), 1.5), times(geometric_mean(sliced), 3)
    row("geometric mean", "", *means, "", "", "", "")
    found = measured("dependency")
    ratio = times(found["dependency"] / found["traced"], 2)
    print(
        f"\nThe dependency of one element of a sorted 10,000-element list: {ratio} its traced run."
    )


def commands():
    heading("Whole processes", "Process", "Time", "Against its baseline", "Peak memory")

    def report(name, finished, baseline=None, target=None, answer=ANSWER):
        assert answer in finished.output, f"{name} did not print {answer}"
        ratio = times(finished.seconds / baseline.seconds, target) if baseline else "baseline"
        row(name, f"{finished.seconds:.3f} s", ratio, megabytes(finished.peak))
        return finished

    given = ["-i", f"flights={files.flights()}"]
    script = processes.best([sys.executable, SCRIPT, files.flights()])
    report("`csv.DictReader` script, 336,776 flights", script)
    report("`tml run`", tml("run", REPORT, *given), script)
    report("`tml why`, one carrier", tml("why", REPORT, *given, "--at", FIGURE), script, 3)
    disclosed = tml("disclose", REPORT, *given, "--at", FIGURE, "-o", "slice.json")
    report("`tml disclose`, that figure", disclosed, script, 5)
    report("`tml verify`, that file", tml("verify", "slice.json"), script, 5)

    arguments, expected = leaks.payroll(files.SCRATCH)
    leaked = tml(*arguments, status=3)
    assert json.loads(leaked.output) == expected
    row("`tml leaks`, a payroll of 1,000", f"{leaked.seconds:.3f} s", "", megabytes(leaked.peak))

    idle = report("`python -c pass`", processes.best([sys.executable, "-c", "pass"], 20), answer="")
    (files.SCRATCH / "line.tml").write_text("sum (map (fn x => x * x) [1, 2, 3])\n")
    line = tml("run", "line.tml", repeats=20)
    report("`tml run`, one line", line, idle, max(5, 0.1 / idle.seconds), "14")


def noworkflow():
    heading("noWorkflow, on 3,000 flights", "Process", "Time", "Against the script", "Peak memory")
    table = files.flights(3000)
    folder = files.SCRATCH / "noworkflow-run"
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    shutil.copy(SCRIPT, folder)
    environment = os.environ | {"PYTHONPATH": str(files.installed("noworkflow", "noworkflow"))}
    now = [sys.executable, "-c", "import noworkflow; noworkflow.main()", "run", "script.py", table]
    script = processes.best([sys.executable, SCRIPT, table])
    answer = script.output.split()[1]
    for name, finished in {
        "`csv.DictReader` script": script,
        "the script under `now run`": processes.once(now, cwd=folder, env=environment),
        "`tml why`, one carrier": tml("why", REPORT, "-i", f"flights={table}", "--at", FIGURE),
    }.items():
        assert answer in finished.output, f"{name} did not print {answer}"
        ratio = times(finished.seconds / script.seconds)
        row(name, f"{finished.seconds:.2f} s", ratio, megabytes(finished.peak))


def scale():
    heading("Ten times the input", "Command", "Rows", "Time", "Memory", "At the larger size")
    all_flights = files.ALL_FLIGHTS
    at = ["--at", FIGURE]
    hide = ["--hide", "flights[*].dep_delay"]
    for name, rows, arguments in [
        ("run", all_flights * 10, ["run", REPORT]),
        ("why", all_flights * 10, ["why", REPORT, *at]),
        ("why --json", all_flights, ["why", REPORT, *at, "--json"]),
        ("impact", all_flights, ["impact", REPORT, "--of", "flights[3].dep_delay"]),
        ("view where", all_flights, ["view", "where", REPORT]),
        ("view expression", all_flights, ["view", "expression", REPORT]),
        ("view dependency", all_flights, ["view", "dependency", REPORT, *at]),
        ("trace", all_flights, ["trace", REPORT, "-o", "trace-{}.json"]),
        ("replay", all_flights, ["replay", "trace-{}.json"]),
        ("obfuscate", all_flights, ["obfuscate", REPORT, *hide, "-o", "hidden-{}.json"]),
        ("disclose", all_flights * 10, ["disclose", REPORT, *at, "-o", "slice-{}.json"]),
        ("verify", all_flights * 10, ["verify", "slice-{}.json"]),
        ("seal", all_flights, ["seal", REPORT, "-o", "{}.seal"]),
        ("explore", 10_000, ["explore", REPORT, "-o", "page.html"]),
        ("export", 100_000, ["export", REPORT, "--format", "dot", *at]),
        ("leaks", 100_000, ["leaks", REPORT, "--hide", "flights[*].carrier"]),
    ]:
        results = []
        for size in (round(rows / 10), rows):
            (files.SCRATCH / f"{size}.seal").unlink(missing_ok=True)
            given = [] if name == "verify" else ["-i", f"flights={files.flights(size)}"]
            filled = [str(argument).format(size) for argument in arguments]
            results.append(tml(*filled, *given, repeats=1, status=3 if name == "leaks" else 0))
        small, large = results
        row(
            f"`{name}`",
            f"{round(rows / 10):,} to {rows:,}",
            times(large.seconds / small.seconds, 13),
            times(large.peak / small.peak, 13),
            f"{large.seconds:.1f} s, {megabytes(large.peak)}",
        )


def steps():
    found = json.loads(processes.once([sys.executable, "-m", "bench.steps"], cwd=files.ROOT).output)
    ordinary = found.pop("ordinary")
    heading("The slowest steps", "Work", f"Against an ordinary step of {ordinary * 1e9:.1f} ns")
    for name in sorted(found, key=found.get, reverse=True)[:12]:
        row(name, times(found[name] / ordinary, 30))


def ctrl_c():
    heading("Ctrl-C", "Work", "Longest wait")
    for name, seconds in interrupts.measure(files.SCRATCH / "interrupts"):
        row(name, f"{seconds:.2f} s" + " (MISSED)" * (seconds > 1))


TABLES = {each.__name__: each for each in (machine, commands, noworkflow, scale, steps, ctrl_c)}

files.SCRATCH.mkdir(exist_ok=True)
version = tml("--version", repeats=1).output.strip()
print(f"{version}, Python {platform.python_version()}, {os.cpu_count()} {platform.machine()} cores")
for wanted in sys.argv[1:] or TABLES:
    TABLES[wanted]()
