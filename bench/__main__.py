"""Prints every table, or those named: `python -m bench machine commands`."""

import json
import os
import platform
import shutil
import sys
from statistics import geometric_mean

from bench import files, interrupts, leaks, processes, sums
from bench.processes import tml

WORKLOADS = ["fib", "sum", "map", "sort", "tree", "interpreter", "flights", "join"]
REPORT = files.PROGRAMS / "flights.tml"
SCRIPT = files.ROOT / "bench" / "script.py"
DUCK = files.ROOT / "bench" / "duck.py"
DELAYS = files.ROOT / "examples" / "delays.tml"
FIGURE = 'it[carrier="9E"].mean_delay'
ANSWER = "19.001516902629298"


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def heading(title, *columns):
    print(f"\n### {title}\n")
    row(*columns)
    row(*["---"] * len(columns))


def times(ratio):
    return f"{ratio:.2f}x"


def megabytes(size):
    return f"{size / 1e6:,.0f} MB"


def measured(name):
    command = [sys.executable, "-m", "bench.workloads", name]
    finished = processes.once(command, cwd=files.ROOT)
    return json.loads(finished.output) | {"peak": finished.peak}


def machine():
    heading(
        "The machine",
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
            times(untraced[-1]),
            times(sliced[-1]),
            times(found["replay"] / found["traced"]),
            times(found["obfuscated"] / found["traced"]) if "obfuscated" in found else "",
            f"{found['bytes_a_step']:.1f} B",
            megabytes(found["peak"]),
        )
    means = times(geometric_mean(untraced)), times(geometric_mean(sliced))
    row("geometric mean", "", *means, "", "", "", "")
    found = measured("dependency")
    ratio = times(found["dependency"] / found["traced"])
    print(
        f"\nThe dependency of one element of a sorted 10,000-element list: {ratio} its traced run."
    )


def commands():
    heading("Commands", "Process", "Time", "Against its baseline", "Peak memory")

    def report(name, finished, baseline=None, answer=ANSWER):
        assert answer in finished.output, f"{name} did not print {answer}"
        ratio = times(finished.seconds / baseline.seconds) if baseline else "baseline"
        row(name, f"{finished.seconds:.3f} s", ratio, megabytes(finished.peak))
        return finished

    given = ["-i", f"flights={files.flights()}"]
    script = processes.best([sys.executable, SCRIPT, files.flights()])
    report("`csv.DictReader` script, 336,776 flights", script)
    report("`tml run`", tml("run", REPORT, *given), script)
    report("`tml why`, one carrier", tml("why", REPORT, *given, "--at", FIGURE), script)
    disclosed = tml("disclose", REPORT, *given, "--at", FIGURE, "-o", "slice.json")
    report("`tml disclose`, that figure", disclosed, script)
    report("`tml verify`, that file", tml("verify", "slice.json"), script)

    arguments, expected = leaks.payroll(files.SCRATCH)
    leaked = tml(*arguments, status=3)
    assert json.loads(leaked.output) == expected
    row("`tml leaks`, a payroll of 1,000", f"{leaked.seconds:.3f} s", "", megabytes(leaked.peak))

    idle = report("`python -c pass`", processes.best([sys.executable, "-c", "pass"], 20), answer="")
    (files.SCRATCH / "line.tml").write_text("sum (map (fn x => x * x) [1, 2, 3])\n")
    line = tml("run", "line.tml", repeats=20)
    report("`tml run`, one line", line, idle, "14")


def scripts():
    columns = "Rows", "Process", "Time", "Against CPython", "Peak memory"
    heading("A Python script", *columns)
    for rows, repeats in ((files.ALL_FLIGHTS, 5), (files.ALL_FLIGHTS * 10, 1)):
        table, room = files.flights(rows), ["--limit", "memory=7000"]
        script = processes.best([sys.executable, SCRIPT, table], repeats)
        ran = tml("run", SCRIPT, *room, "--", table, repeats=repeats)
        why = tml("why", SCRIPT, *room, "--at", 'it["9E"]', "--", table, repeats=repeats)
        assert ran.output == script.output and f"= '9E {ANSWER}'" in why.output
        for name, each in {"CPython": script, "`tml run`": ran, "`tml why`": why}.items():
            ratio = times(each.seconds / script.seconds)
            row(f"{rows:,}", name, f"{each.seconds:.2f} s", ratio, megabytes(each.peak))


def lineage():
    columns = "Process", "Time", "Processor time", "Against SmokedDuck", "Peak memory"
    engines = {name: files.SCRATCH / name / "bin" / "python" for name in ("smokedduck", "duckdb")}
    if missing := [name for name in engines if not (files.SCRATCH / name / ".installed").exists()]:
        print(f"\nNo table of lineage: `make bench` has not installed {' and '.join(missing)}.")
        return
    heading("Row lineage in a database", *columns)
    tables = files.flights(), files.AIRLINES
    question = [DELAYS, "-i", f"flights={files.flights()}", "--at", "it[0].mean_delay"]
    contenders = {
        "SmokedDuck": [engines["smokedduck"], DUCK, "smokedduck", *tables],
        "`tml why`": [processes.TML, "why", *question],
        "DuckDB, with no provenance": [engines["duckdb"], DUCK, "duckdb", *tables],
    }
    # They take turns, so that a slow spell of the computer falls on all of them.
    rounds = [[processes.once(command) for command in contenders.values()] for _ in range(5)]
    smoked, why, plain = map(min, zip(*rounds, strict=True))

    traced, untraced = (json.loads(each.output.splitlines()[-1]) for each in (smoked, plain))
    ours = json.loads(tml("run", *question[:3], "--json", repeats=1).output)[0]
    first = [ours["airline"], ours["flights"], ours["mean_delay"]]
    assert traced["first"] == untraced["first"] == first, "the answers differ"
    assert f"= {ours['mean_delay']}\n" in why.output, "why explains another figure"
    for table, positions in traced["rows"].items():
        listed = tml("rows", *question, "--from", table, "-o", "-", repeats=1).output
        lines = [int(line.partition(",")[0]) for line in listed.splitlines()[1:]]
        assert lines == [position + 2 for position in positions], f"the rows of {table} differ"
        assert f"{table}: {len(lines):,} of " in why.output, f"why has other rows of {table}"

    for name, each in zip(contenders, (smoked, why, plain), strict=True):
        spent = f"{each.seconds:.2f} s", f"{each.processor:.2f} s"
        row(name, *spent, times(each.seconds / smoked.seconds), megabytes(each.peak))


def noworkflow():
    heading("noWorkflow", "Process", "Time", "Against the script", "Peak memory")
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
        "`tml why`, one carrier": tml("why", SCRIPT, "--at", 'it["9E"]', "--", table),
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
            times(large.seconds / small.seconds),
            times(large.peak / small.peak),
            f"{large.seconds:.1f} s, {megabytes(large.peak)}",
        )


def summable():
    columns = "Command", "Every salary revealed", "Summed unseen", "More for each cell"
    heading(f"Sums of {sums.ROWS:,} hidden cells", *columns)
    for name, (plain, summed) in sums.measure().items():
        more = (summed - plain) / sums.ROWS * 1e6
        row(f"`{name}`", f"{plain:.2f} s", f"{summed:.2f} s", f"{more:.0f} µs")


def conformance():
    from bench import humaneval

    heading("HumanEval, against CPython", "Answer", "Solutions", "Which")
    for kind, listed in humaneval.measure().items():
        row(kind, len(listed), "; ".join(listed) * (kind != "same"))


def steps():
    found = json.loads(processes.once([sys.executable, "-m", "bench.steps"], cwd=files.ROOT).output)
    ordinary = found.pop("ordinary")
    heading("The slowest steps", "Work", "Against an ordinary step")
    by_ratio = {}
    for name in sorted(found, key=found.get, reverse=True):
        by_ratio.setdefault(round(found[name] / ordinary), []).append(name)
    for ratio, names in list(by_ratio.items())[:5]:
        row(", ".join(names), f"{ratio}x")


def ctrl_c():
    heading("Ctrl-C and other signals", "Work", "Longest wait for the process to end")
    for name, seconds in interrupts.measure(files.SCRATCH / "interrupts"):
        row(name, f"{seconds:.2f} s")


TABLES = {
    each.__name__: each
    for each in (
        machine,
        commands,
        scripts,
        lineage,
        noworkflow,
        scale,
        summable,
        conformance,
        steps,
        ctrl_c,
    )
}
if unknown := [name for name in sys.argv[1:] if name not in TABLES]:
    sys.exit(f"There is no table called {unknown[0]}. The tables are: {', '.join(TABLES)}.")

files.SCRATCH.mkdir(exist_ok=True)
version = tml("--version", repeats=1).output.strip()
print(f"{version}, Python {platform.python_version()}, {os.cpu_count()} {platform.machine()} cores")
for wanted in sys.argv[1:] or TABLES:
    TABLES[wanted]()
