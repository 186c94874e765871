"""How long a command outlives Ctrl-C, sent at several points of its run."""

import os
import signal
import subprocess
import time

from bench import processes

ROWS = 200_000
POINTS = (0.25, 0.5, 0.75, 0.95)  # parts of the whole run's time
FILES = {
    "table.tml": 'val t : {k: string, v: int} list = input "t.csv"; sort (map (fn r => r.v) t)',
    "integers.tml": "val n = IntInf.pow (7, 600000); Int.toString (n div IntInf.pow (3, 500000))",
    "freeing.tml": "fun f 0 xs = xs | f n xs = f (n - 1) (SOME n :: xs); length (f 8000000 [])",
    "solver.tml": f"val x = {2**61 - 1} val y = {2**89 - 1}; (x * y, x > 1, y > x)",
}
TRACING = "`why`, `trace`, `verify` or `seal` of it"
WORK = [
    ("reading, sorting and printing a table", ["run", "table.tml"]),
    (TRACING, ["why", "table.tml", "--at", "it[5]"]),
    (TRACING, ["trace", "table.tml", "-o", "trace.json"]),
    (TRACING, ["verify", "trace.json"]),
    (TRACING, ["seal", "table.tml", "-o", "t.seal"]),
    ("arithmetic on half a million digits", ["run", "integers.tml"]),
    ("building and freeing a list of 8 million", ["run", "freeing.tml"]),
    ("the solver", ["leaks", "solver.tml", "--hide=x", "--hide=y", "--limit=solver=3"]),
]


def run(arguments, folder, interrupt_after=None):
    """The status, and the seconds from the signal, or else from the start, to the end."""
    (folder / "t.seal").unlink(missing_ok=True)
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(
        [processes.TML, *arguments],
        cwd=folder,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        **quiet,
    ) as process:
        if interrupt_after is not None:
            time.sleep(interrupt_after)
            process.send_signal(signal.SIGINT)
        started = time.perf_counter()
        return process.wait(), time.perf_counter() - started


def measure(folder):
    folder.mkdir(exist_ok=True)
    rows = [f"row {row},{row * 7919 % ROWS}\n" for row in range(ROWS)]
    for name, text in (FILES | {"t.csv": "".join(["k,v\n", *rows])}).items():
        (folder / name).write_text(text)
    longest = {}
    for name, arguments in WORK:
        finished, whole = run(arguments, folder)
        assert finished in (0, 3, 4), f"{arguments} failed"
        ends = [run(arguments, folder, point * whole) for point in POINTS]
        assert 130 in [status for status, _ in ends], f"{arguments} was never interrupted"
        assert not [each for each in os.listdir(folder) if each.endswith(".tmp")]
        longest[name] = max(longest.get(name, 0), *(seconds for _, seconds in ends))
    return longest.items()
