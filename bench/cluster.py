"""Explains one carrier's mean over many copies of the flights, on one worker and on two.

python -m bench.cluster [--files 100] [--rows 336776]
"""

import argparse
import csv
import os
import shutil
from pathlib import Path

from bench import files
from bench.processes import TML, once

PROGRAM = files.ROOT / "bench" / "programs" / "carriers.tml"
AT = 'it[carrier="UA"].mean_delay'


def peak():
    """Of this process, in bytes. getrusage would count what its parent had at the fork."""
    [line] = [each for each in Path("/proc/self/status").read_text().splitlines() if "HWM" in each]
    return int(line.split()[1]) * 1024


def expected(table):
    """The carrier's mean, and how many of one file's rows are in it."""
    with table.open(newline="") as file:
        cells = [row["dep_delay"] for row in csv.DictReader(file) if row["carrier"] == "UA"]
    delays = [int(cell) for cell in cells if cell != "NA"]
    return sum(delays) / len(delays), len(cells)


def copies(table, count):
    folder = files.SCRATCH / "cluster"
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    for number in range(count):
        os.link(table, folder / f"{number:04}.csv")
    return folder


def measure(table, count, workers, arguments=("why", "--at", AT)):
    """The command's outcome, and the peaks of the workers and of the scheduler, which is here."""
    from distributed import Client

    from tml.cluster.connection import local_cluster

    folder = copies(table, count)
    with local_cluster(workers) as cluster, Client(cluster) as client:
        name, *options = arguments
        given = PROGRAM, "-i", "parts=*.csv", "--cluster", cluster.scheduler_address
        finished = once([TML, name, *given, *options], cwd=folder)
        return finished, max(client.run(peak).values()), peak()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--files", type=int, default=100)
    parser.add_argument("--rows", type=int, default=files.ALL_FLIGHTS, help="in each file")
    sizes = parser.parse_args()
    table, most = files.flights(sizes.rows), sizes.files
    mean, rows = expected(table)
    print("| Command | Files | Rows | Workers | Seconds | A file | Command's MB | Worker's MB |")
    print("|---|--:|--:|--:|--:|--:|--:|--:|")

    def row(count, workers, *arguments):
        finished, worker, scheduler = measure(table, count, workers, arguments)
        seconds = f"{finished.seconds:.1f} | {finished.seconds / count:.2f}"
        memory = f"{finished.peak / 1e6:.0f} | {worker / 1e6:.0f}"
        size = f"{count} | {count * sizes.rows:,} | {workers}"
        print(f"| `{arguments[0]}` | {size} | {seconds} | {memory} |", flush=True)
        if arguments[0] == "why":
            assert f"= {mean!r}\n" in finished.output, finished.output
            assert f": {rows * count:,} of {sizes.rows * count:,} rows" in finished.output
        return finished.seconds, scheduler

    why = "why", "--at", AT
    for count in max(1, most // 4), max(1, most // 2):
        row(count, 2, *why)
    (two, _), (one, _) = row(most, 2, *why), row(most, 1, *why)
    row(most, 2, "run")
    _, scheduler = row(most, 2, "rows", "--at", AT, "-o", "rows.tsv")
    with (files.SCRATCH / "cluster" / "rows.tsv").open() as saved:
        assert sum(1 for _ in saved) == 1 + rows * most
    shutil.rmtree(files.SCRATCH / "cluster")
    print(f"\nTwo workers are {one / two:.2f} times as fast as one.")
    print(f"The scheduler's process peaked at {scheduler / 1e6:.0f} MB.")


if __name__ == "__main__":
    main()
