"""A path to hide covers all that its writer would mean by it."""

from pathlib import Path

import pytest

import tml
from tests.slicefile.kit import saved

STAFF = 'val staff : {name: string, dept: string, salary: int} list = input "staff.csv"\n'


@pytest.mark.parametrize(
    "again",
    [
        "{name: string, salary: int} list",
        "{Salary: real option} list",
        "{salary: string} list",
    ],
)
def test_a_cell_is_hidden_in_every_input_that_reads_its_file(again):
    program = tml.parse(f'{STAFF} val again : {again} = input "./staff.csv"; (staff, again)')
    text = saved(program.trace().obfuscate('staff[dept="Research"].salary'))
    assert "88400" not in text and text.count("52300") == 4
    with pytest.raises(tml.Refused, match=r"needs again\[0\]"):
        program.trace().disclose("it.2", hide=["staff[0].salary"])


def test_other_columns_and_other_files_stay():
    Path("copy.csv").write_text(Path("staff.csv").read_text())
    program = tml.parse(
        f'{STAFF} val depts : {{dept: string}} list = input "staff.csv"'
        ' val copy : {salary: int} list = input "copy.csv"; (staff, depts, copy)'
    )
    whole = program.trace()
    assert whole.obfuscate("staff[*].salary").result[1:] == whole.result[1:]


def test_a_shadowed_input_is_hidden_with_the_one_that_shadows_it():
    run = tml.parse(
        "val r = {a = 1, b = 2} val x = r val r = {a = 3} val r' = 5; (x, r, r')"
    ).trace()
    assert run.obfuscate("r").result == (tml.HOLE, tml.HOLE, 5)
    assert run.obfuscate("r.a").result == ({"a": tml.HOLE, "b": 2}, {"a": tml.HOLE}, 5)
    with pytest.raises(tml.Refused, match="needs r''"):
        run.disclose("it.1", hide=["r"])


def test_a_label_is_hidden_with_the_input_of_its_name():
    run = tml.parse("val Pay = 1 val others = [2@Pay, 3]; (Pay, others)").trace()
    assert run.obfuscate("Pay").result == (tml.HOLE, [tml.HOLE, 3])


def test_the_sender_is_told_of_data_that_is_code(cli):
    Path("rates.tml").write_text(
        'val rates = Map.fromList [("a", 4242)] structure S = struct val k = 717 end'
        " val n = 1 val m = n + 1 fun f x = x * 2; (Map.size rates, S.k, f m)"
    )
    command = "disclose", "rates.tml", "--at", "it.3", "-o", "out.json"
    assert "all that is written in rates, S.k:" in cli(*command).out
    assert "all that is written" not in cli(*command, "--hide", "rates", "--hide", "S").out
    assert "4242" not in Path("out.json").read_text()
