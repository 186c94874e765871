"""What a summable column adds to sealing and verifying, on a generated payroll."""

import csv
import random

from bench import files
from bench.processes import TML, once

ROWS = 100_000
SALARIES = "staff[*].salary"
PROGRAM = files.ROOT / "examples" / "payroll.tml"


def measure(rows=ROWS, repeats=3):
    """For each command: its seconds of processor time without sums, and with them.

    Without, the slice reveals every salary. With, it sums them unseen into twelve totals.
    """
    folder = files.SCRATCH / "sums"
    folder.mkdir(parents=True, exist_ok=True)
    generator = random.Random(rows)
    with (folder / "staff.csv").open("w", newline="") as file:
        table = csv.writer(file)
        table.writerow(["name", "dept", "salary"])
        for row in range(rows):
            salary = generator.randrange(30_000, 150_000)
            table.writerow([f"Employee {row}", f"Team {row % 12}", salary])

    def seconds(*arguments):
        return once([TML, *arguments], cwd=folder).processor

    given = PROGRAM, "-i", "staff=staff.csv"
    times = {"seal": ([], []), "disclose": ([], []), "verify": ([], [])}
    for _ in range(repeats):
        for has_sums in False, True:
            (folder / "seal").unlink(missing_ok=True)
            summable, hide = ([option, SALARIES] * has_sums for option in ("--summable", "--hide"))
            for command, *options in [
                ("seal", *given, *summable, "-o", "seal"),
                (
                    "disclose",
                    *given,
                    "--at",
                    "it[*].total",
                    *hide,
                    "--seal",
                    "seal",
                    "-o",
                    "s.json",
                ),
                ("verify", "s.json"),
            ]:
                times[command][has_sums].append(seconds(command, *options))
    return {command: tuple(map(min, both)) for command, both in times.items()}
