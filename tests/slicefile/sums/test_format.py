"""The fixtures, which every later release must open; and forgeries, which nobody may accept."""

import ast
import copy
import json
from decimal import Decimal
from pathlib import Path

import pytest

import tml
from tests.slicefile.kit import HOLE, is_false, is_unreadable, schema, written
from tests.slicefile.sums import verifier
from tests.slicefile.sums.kit import FIXTURES, fixture, save
from tests.slicefile.sums.verifier import N
from tml.slicefile.seals import pedersen

FINGERPRINT = json.loads((FIXTURES / "ledger.seal").read_text())["fingerprint"]
HIDDEN = ["staff[*].salary", "staff[*].bonus", "refunds[*]"]
MADE = {
    "total": ({"total": 50550, "mean": 16850}, HIDDEN),
    "weighted": ({"total": 50550, "net": Decimal("1425.23275")}, HIDDEN),
    "revealed": ({"total": 50550, "first": Decimal("1200.5")}, HIDDEN[:1]),
}


def by_the_page(name, document):
    def ledger(value_of, staff, refunds):
        sales = [row["salary"] for row in staff if row["dept"] == "Sales"]
        bonuses = [row["bonus"] for row in staff if row["bonus"] is not None]
        figures = {
            "total": lambda: value_of(sum(sales)),
            "mean": lambda: value_of(sum(sales)) // len(sales),
            "net": lambda: str(value_of(sum(bonuses) - Decimal("0.15") * sum(refunds))),
            "first": lambda: str(staff[0]["bonus"]),
        }
        return {key: figures[key]() if key in MADE[name][0] else HOLE for key in figures}

    verifier.verify(document, FINGERPRINT, ledger)


def test_the_verifier_imports_nothing_of_ours():
    tree = ast.parse(Path(verifier.__file__).read_text())
    modules = {getattr(each, "module", None) for each in ast.walk(tree)} - {None}
    modules |= {a.name for each in ast.walk(tree) if type(each) is ast.Import for a in each.names}
    assert modules == {"re", "decimal", "fractions", "hashlib"}


@pytest.mark.parametrize("name", MADE)
def test_fixtures(name):
    figures, hide = MADE[name]
    schema().validate(document := fixture(name))
    by_the_page(name, document)
    run = tml.verify(FIXTURES / f"{name}.json", FIXTURES / "ledger.tml", FINGERPRINT)
    assert run.result == dict.fromkeys(run.result, tml.HOLE) | figures
    whole = tml.load(FIXTURES / "ledger.tml").trace()
    at = [f"it.{key}" for key in figures]
    for made in run, whole.disclose(*at, hide=hide, seal=FIXTURES / "ledger.seal"):
        save(made)
        assert Path("slice.json").read_text() == (FIXTURES / f"{name}.json").read_text()


def claim(total):
    def edit(document, one):
        document["result"]["total"] = total if abs(total) < 2**53 else {"$int": str(total)}
        one["total"] = str(total)

    return edit


def term(**change):
    return lambda _, one: one["terms"][0].update(change)


def commitment(text):
    def edit(document, _):
        own = document["seal"]["inputs"]["staff"]["commitments"]
        own[1] = text(own)

    return edit


def shifted_commitment(own):
    """It commits to one more."""
    point = verifier.plus(verifier.point_of(bytes.fromhex(own[1])), verifier.J)
    return verifier.bytes_of(point).hex()


def doubled(document, one):
    """True of the commitments, but not what the program adds up."""
    claim(101100)(document, one)
    one["blinding"] = f"{int(one['blinding'], 16) * 2 % N:064x}"
    one["terms"][0]["times"] = "2"


def row(at, **change):
    return lambda document, _: document["inputs"]["staff"][at].update(change)


FORGERIES = {
    "the figure": lambda document, _: document["result"].update(total=50551),
    "the opened total": lambda _, one: one.update(total="50551"),
    "both": claim(50551),
    "both, by the group's order": claim(50550 + N),
    "both, less the group's order": claim(50550 - N),
    "the total's places": lambda _, one: one.update(total="50550.0"),
    "the blinding": lambda _, one: one.update(blinding=f"{int(one['blinding'], 16) ^ 1:064x}"),
    "a blinding of zero": lambda _, one: one.update(blinding="0" * 64),
    "a blinding past the order": lambda _, one: one.update(blinding="f" * 64),
    "a commitment": commitment(lambda own: own[3]),
    "a commitment with its total": lambda *both: (
        commitment(shifted_commitment)(*both),
        claim(50551)(*both),
    ),
    "a point off the curve": commitment(lambda own: own[1][:66] + own[3][66:]),
    "the point at infinity": commitment(lambda _: "0" * 130),
    "a missing commitment": lambda d, _: d["seal"]["inputs"]["staff"]["commitments"].pop(),
    "a coefficient": term(times="2"),
    "a coefficient with its total": doubled,
    "a coefficient, by the group's order": term(times=str(1 + N)),
    "a coefficient of zero": term(times="0"),
    "a row left out": term(cells=[1, 3]),
    "a row added": term(cells=[0, 1, 3, 4]),
    "a row twice": term(cells=[1, 3, 3, 4]),
    "a row in two terms": lambda _, one: one["terms"].append(one["terms"][0]),
    "a row that is not there": term(cells=[1, 3, 6]),
    "no rows": lambda _, one: one.update(terms=[], total="0", blinding="0" * 64),
    "another input's rows": term(input="refunds"),
    "a row moved to another department": row(2, dept="Support"),
    "a summed cell hidden": row(2, salary=HOLE),
    "a summed cell's places": row(0, bonus={"$summed": "0.0"}),
    "a summed cell's constant": row(0, salary={"$summed": 1}),
    "a missing sum": lambda document, _: document["seal"]["sums"].pop(),
    "a repeated sum": lambda document, one: document["seal"]["sums"].append(one),
}


@pytest.mark.parametrize("name", FORGERIES)
def test_forgeries(name):
    document = fixture("weighted")
    FORGERIES[name](document, document["seal"]["sums"][1])
    assert "does not verify" in is_false(document)
    with pytest.raises(verifier.Invalid):
        by_the_page("weighted", document)


@pytest.mark.parametrize("text", ["+1", "01", "1.0", "1e0", "-0", " 1", "1\n", "١", "1" * 9999, ""])
def test_each_number_has_one_spelling(text):
    document = fixture("weighted")
    document["seal"]["sums"][1]["terms"][0]["times"] = text
    assert "its sum 2" in is_false(document)


def test_a_true_sum_that_the_program_lacks():
    document = fixture("total")
    document["seal"]["sums"].append(extra := copy.deepcopy(document["seal"]["sums"][0]))
    doubled({"result": {}}, extra)
    assert "its sum 2 is not one that its program works out" in is_false(document)


@pytest.mark.parametrize("bonus", ["1200.50", "1200.6", "1200.505", "9" * 40])
def test_a_revealed_cell_is_bound_with_its_places(bonus):
    document = fixture("revealed")
    document["inputs"]["staff"][0]["bonus"] = document["result"]["first"] = bonus
    assert "match" in is_false(document)


@pytest.mark.parametrize("summable", [{}, {"3": [0]}, {"2": [1]}, {"2": [0, 99]}, {"2": [0, 6]}])
def test_which_revealed_cells_are_summable_is_bound(summable):
    document = fixture("revealed")
    document["seal"]["inputs"]["staff"]["summable"] = summable
    assert "match" in is_false(document)


def test_sums_need_version_2_a_seal_and_a_disclosure():
    document = fixture("total")
    assert "unexpected member" in is_unreadable(document | {"version": 1})
    for kind in "trace", "obfuscation":
        assert "$summed" in is_false(document | {"kind": kind})
    del document["seal"]
    assert "$summed" in is_unreadable(document)


def test_any_member_of_the_wrong_kind_is_an_error_of_ours():
    def places(obj):
        for key in list(obj) if type(obj) is dict else range(len(obj) and 1):
            yield obj, key
            if type(obj[key]) in (dict, list):
                yield from places(obj[key])

    document = fixture("revealed")
    own = document["seal"]["inputs"]["staff"]
    spots = [*places(document["seal"]["sums"]), *places(own["summable"]), (own, "commitments")]
    for obj, key in [*spots, (document["seal"], "sums"), (own, "summable")]:
        kept = obj[key]
        for obj[key] in None, True, -1, "x", [[]], {"a": 1}:
            with pytest.raises(tml.Error):
                tml.verify(written(document))
        obj[key] = kept


@pytest.mark.parametrize(
    "spoil",
    [
        lambda point: point[:-1] + bytes([point[-1] ^ 1]),
        lambda point: bytes([6 + point[-1] % 2]) + point[1:],  # the same point, in another form
        lambda point: b"\4" + bytes(64),
    ],
)
def test_a_sealers_own_invalid_point(monkeypatch, spoil):
    """Its fingerprint is then right, so only reading the point can notice."""
    program, encoded = tml.parse("val xs = [1, 2] val it = sum xs"), pedersen._encoded
    with monkeypatch.context() as patch:
        patch.setattr(pedersen, "_encoded", lambda terms: spoil(encoded(terms)))
        program.seal("seal", summable="xs[*]")
        document = save(program.trace().disclose("it", hide="xs[*]", seal="seal"))
    assert "not a point of the curve" in is_false(document)


def test_zero_scalars_and_the_point_at_infinity():
    def points(*openings):
        return pedersen.parsed([pedersen.commitment(*each) for each in openings])

    assert pedersen.opens({1: points((5, 7), (-5, -7))}, 0, 0)
    assert pedersen.opens({1: points((5, 7), (-5, -7), (0, 3), (4, 0))}, 4, 3)
    assert pedersen.opens({2: points((5, 7)), -1: points((10, 14))}, 0, 0)
    assert not pedersen.opens({1: points((5, 7), (-5, -7))}, 1, 0)
    assert not pedersen.opens({1: points((5, 7))}, 0, 0)


def test_many_different_weights():
    weights = [(-1) ** k * (k * 257 + 1) for k in range(1, 1500)]
    [point] = pedersen.parsed([pedersen.commitment(3, 11)])
    points = {weight: [point] for weight in weights}
    assert len(pedersen._by_fewer_weights(points)) < len(points)
    assert pedersen.opens(points, 3 * sum(weights), 11 * sum(weights))
    assert not pedersen.opens(points, 3 * sum(weights) + 1, 11 * sum(weights))
