"""A generated payroll whose report gives away two salaries."""

import csv
import random
from pathlib import Path

PROGRAM = Path(__file__).parent / "programs" / "leaks.tml"


def payroll(folder, rows=1_000):
    """Writes the table. Gives the arguments of `tml`, and the JSON that it must print.

    The exit status must be 3.
    """
    generator = random.Random(rows)
    salaries = [generator.randrange(3_000_000, 15_000_000) / 100 for _ in range(rows)]
    manager, alone = rows // 3, 2 * rows // 3
    path = Path(folder) / f"payroll-{rows}.csv"
    with path.open("w", newline="") as file:
        table = csv.writer(file)
        table.writerow(["name", "dept", "manager", "salary"])
        for row, salary in enumerate(salaries):
            dept = "Legal" if row == alone else f"Team {row % 12}"
            table.writerow([f"Employee {row}", dept, str(row == manager).lower(), salary])
    arguments = ["leaks", str(PROGRAM), "-i", f"staff={path}", "--hide", "staff[*].salary"]
    leaked = [{"path": f"staff[{row}].salary", "value": salaries[row]} for row in (manager, alone)]
    return [*arguments, "--json"], {"determined": leaked, "undecided": []}
