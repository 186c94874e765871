from __future__ import annotations

import csv
from dataclasses import dataclass, field

STANDARD_DAY = 8.0
OVERTIME_FACTOR = 1.5


@dataclass(frozen=True)
class Shift:
    day: str
    hours: float
    rate: float

    @property
    def pay(self) -> float:
        extra = max(0.0, self.hours - STANDARD_DAY)
        return (self.hours - extra + extra * OVERTIME_FACTOR) * self.rate


@dataclass
class Employee:
    code: str
    shifts: list[Shift] = field(default_factory=list)

    @property
    def hours(self) -> float:
        return sum(s.hours for s in self.shifts)

    @property
    def gross(self) -> float:
        return sum(s.pay for s in self.shifts)


def load(path: str) -> list[Employee]:
    staff: dict[str, Employee] = {}
    with open(path, newline="") as f:
        for row in csv.DictReader(f):
            code = row["employee"]
            if code not in staff:
                staff[code] = Employee(code)
            staff[code].shifts.append(Shift(row["day"], float(row["hours"]), float(row["rate"])))
    return list(staff.values())


if __name__ == "__main__":
    employees = load("timesheet.csv")
    print("Employee  Hours     Gross")
    for e in employees:
        print(f"{e.code:<8} {e.hours:6.1f} {e.gross:9.2f}")
    print(f"Total payroll: {sum(e.gross for e in employees):.2f}")
    print(f"Longest shift: {max(s.hours for e in employees for s in e.shifts)} h")
