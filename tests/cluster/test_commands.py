"""The commands with --cluster, and what they refuse."""

import json
from pathlib import Path

import pytest

import tml
from tests.cluster.both_ways import assert_alike, disclosure, lists, why

HEAD = 'val parts : {shop: string, n: int} list list = input "data/*.csv"\n'
TOTAL = (
    'fun total rows = sum (map #n (filter (fn r : {shop: string, n: int} => #shop r = "x") rows))\n'
)
PROGRAM = HEAD + TOTAL + "val totals = map total parts\nval it = {all = sum totals, files = totals}"


@pytest.fixture(autouse=True)
def files(folder):
    Path("data").mkdir()
    Path("data/a.csv").write_text("shop,n,note\nx,1,r\ny,2,s\n")
    Path("data/b.csv").write_text("N,Shop,note\n\n4,y,p\n8,x,q\n")
    Path("data/c.csv").write_text("shop,n,note\ny,3,t\n")
    Path("p.tml").write_text(PROGRAM)


@pytest.mark.parametrize(
    "arguments",
    [
        "run",
        "run --json -i parts=data/[ab].csv",
        "why --at it.all",
        "why --at totals[1] --json",
        "rows --at it.all",
        "rows --at it.all --json",
        "rows --at it.all --from parts -o out.csv",
        "rows --at it.files[2] -o -",
        "impact --of parts[1][1].n",
        "disclose --at it.files[1] --hide parts[0] -o out.csv",
        "disclose --pattern {all=_,files=[2,_,_]} --json -o out.csv",
    ],
)
def test_a_command_answers_as_in_one_process(client, command, arguments):
    name, *rest = arguments.split()
    answers = []
    for cluster in [], ["--cluster", client.scheduler.address]:
        Path("out.csv").write_text("")
        answers.append((command(name, "p.tml", *rest, *cluster), Path("out.csv").read_text()))
    assert answers[0] == answers[1]
    assert answers[0][0][0] == 0 and answers[0][0][1] + answers[0][1]


def test_a_file_that_changes_is_an_error(client):
    run = tml.on_cluster(tml.load("p.tml"), client).trace()
    found = run.why("it.files[0]")
    Path("data/a.csv").write_text("shop,n,note\nx,5,r\ny,2,s\n")
    for ask in (
        lambda: found.cells,
        lambda: run.why("it.all"),
        lambda: run.why("it.files[1]"),
        lambda: run.why("totals"),
        lambda: run.impact("parts[1]"),
        lambda: run.disclose("it.all"),
    ):
        with pytest.raises(tml.Error, match="data/a.csv has changed since the program read it"):
            ask()
    Path("data/a.csv").unlink()
    with pytest.raises(tml.Error, match="there is no file data/a.csv"):
        run.why()


def test_a_bad_file_is_named_with_its_line(client):
    Path("data/c.csv").write_text("shop,n\nx,1\nx,many\n")
    with pytest.raises(tml.Error, match='data/c.csv:3: column "n"'):
        tml.on_cluster(tml.load("p.tml"), client).evaluate()


def test_used_files_python_data_and_checks_reach_the_workers(client):
    Path("lib.tml").write_text("fun scaled k rows = k * count rows")
    Path("p.tml").write_text(
        f'use "lib.tml";\n{HEAD}val k : int = input\nval it = map (scaled k) parts\n'
        'val check = if sum it > 1 then raise Fail "too many" else ()\nval it = it'
    )
    program = tml.load("p.tml")
    Path("lib.tml").unlink()
    questions = [(why, "it[1]"), (lists, "it"), (disclosure, "it[2]", [])]
    *_, (_, cautions) = assert_alike(program, client, questions, k=3)
    assert "too many" in cautions[0]


def test_a_limit_holds_on_the_workers(client):
    program = tml.parse(HEAD + "fun spin t = spin t : int\nval it = map spin parts")
    with tml.limited(steps=10_000), pytest.raises(tml.Error, match="limit of 10,000 steps"):
        tml.on_cluster(program, client).evaluate()


@pytest.mark.parametrize(
    ("program", "message"),
    [
        ("val it = 1", "needs a top-level `map f parts`"),
        (HEAD.replace("list list", "list") + "val it = map #n parts", "a list of lists of rows"),
        (HEAD + "val it = count parts", "needs a top-level map over parts"),
        (HEAD + "fun f k = map count parts\nval it = f 1", "needs a top-level map over parts"),
        (HEAD + "fun map _ _ = 1\nval it = map count parts", "needs a top-level map over parts"),
        (HEAD + "val it = (map count parts, hd parts)", "the only use of parts"),
        (HEAD + "val it = map (fn _ => count parts) parts", "the only use of parts"),
        (HEAD + "val it = count (map (fn t => fn () => t) parts)", "holds a function"),
    ],
)
def test_a_program_that_cannot_be_spread_says_what_is_needed(client, program, message):
    with pytest.raises(tml.Error, match=message):
        tml.on_cluster(tml.parse(program), client).trace()


def test_what_needs_one_process_says_so(client, command):
    status, _, message = command("explore", "p.tml", "--cluster", "local")
    assert status == 2 and "Only run, why, rows, impact and disclose take --cluster" in message
    program = tml.load("p.tml")
    run = tml.on_cluster(program, client).trace()
    with pytest.raises(tml.Error, match="obfuscate needs the whole run in one process"):
        run.obfuscate("parts")
    program.seal("data.seal")
    with pytest.raises(tml.Error, match="needs all of the data in one process"):
        run.disclose("it.all").save("slice.json", seal="data.seal")
    with pytest.raises(tml.Error, match="expected a Dask Client, not str"):
        tml.on_cluster(program, "local")
    assert "cannot reach the cluster" in command("run", "p.tml", "--cluster", "no://where")[2]


def test_no_slice_is_made_where_another_input_reads_one_of_the_files(client):
    program = tml.parse(
        HEAD + 'val one : {n: int} list = input "data/a.csv"\nval it = (one, map count parts)'
    )
    with pytest.raises(tml.Error, match="one reads one of the files of parts"):
        tml.on_cluster(program, client).trace().disclose("it.1", hide=["parts[*][*].n"])


def test_a_failure_leaves_no_file_of_rows(client, command):
    Path("data/b.csv").write_text("shop,n\nx,1\n")
    status, _, message = command(
        "rows", "p.tml", "-o", "out.csv", "--cluster", client.scheduler.address
    )
    assert status == 1 and "other columns" in message and not Path("out.csv").exists()
    assert json.loads(command("rows", "p.tml", "--json")[1])["tables"][1]["columns"] == [
        "shop",
        "n",
    ]


@pytest.mark.parametrize(
    "result",
    [
        "map (fn rows => k div total rows) parts",
        "k div List.last (map total parts)",
        "map (fn rows => 1 div (total rows - k)) parts",
        "(k div (k - 1), map (fn rows => hd [] + total rows) parts)",
    ],
)
def test_a_run_fails_as_in_one_process(client, result):
    program = tml.parse(f"{HEAD}{TOTAL}val k = 1\nval it = {result}")
    assert assert_alike(program, client, []) is None
    with pytest.raises(tml.Error, match="division by zero(.|\n)*k = 1"):
        tml.on_cluster(program, client).evaluate()


def test_parquet_files(client):
    import pyarrow
    import pyarrow.parquet

    for name in "ab":
        table = pyarrow.table({"shop": ["y", "x"], "n": [1, 2], "other": [0.5, None]})
        pyarrow.parquet.write_table(table, f"{name}.parquet")
    questions = [(why, "it.all"), (lists, "it.all")]
    (text, *_), _ = assert_alike(tml.load("p.tml"), client, questions, parts="*.parquet")
    assert "a.parquet row 2; b.parquet row 2" in text
