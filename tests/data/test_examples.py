"""The example programs, against pandas."""

import pandas
import pytest

import tml
from tests.kit import EXAMPLES


def test_delays():
    flights, airlines = (pandas.read_csv(EXAMPLES / f"{n}.csv") for n in ("flights", "airlines"))
    delays = flights.merge(airlines).groupby("name").dep_delay.agg(["count", "mean"])
    expected = [
        {"airline": name, "flights": count, "mean_delay": pytest.approx(mean)}
        for name, count, mean in delays.sort_values("mean", ascending=False).itertuples()
    ]
    program = tml.load(EXAMPLES / "delays.tml")
    assert program.evaluate() == program.evaluate(flights=flights, airlines=airlines) == expected


def test_statistics():
    expected = []
    for species, birds in pandas.read_csv(EXAMPLES / "penguins_raw.csv").groupby("Species"):
        mass = birds["Body Mass (g)"]
        figures = mass.count(), mass.median(), mass.std(), mass.corr(birds["Flipper Length (mm)"])
        expected.append((species, *map(pytest.approx, figures)))
    rows = tml.load(EXAMPLES / "statistics.tml").evaluate()
    assert [tuple(row.values()) for row in rows] == expected
