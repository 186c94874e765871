"""`%%tml`, in a real kernel."""

import nbformat
import pytest
from nbclient import NotebookClient

from tests.kit import EXAMPLES

EXAMPLE = EXAMPLES / "notebook.ipynb"

# These run in order, after the example's cells, in the same kernel.
CELLS = {
    "setup": "import pandas\nframe = pandas.DataFrame({'n': [1, 2]})\nrate = 100\nbad = ['x']",
    "frame": "%%tml\nval frame : {n: int} list = input;\nsum (map (fn r => r.n) frame);",
    "underscore": "_.result",
    "own data": "%%tml own\nval rate = 3;\nrate + 1",
    "own result": "own.result",
    "declarations": "%%tml\ninfix 6 plus\nfun a plus b = a + b + 0\ndatatype t = A",
    "later val": "%%tml\nval n = 1 plus 2",
    "shadowed": "%%tml\nval old = frame\nval frame : {n: int} list = input;\nold = frame",
    "type error": '%%tml own\nfun lost x = x\nval y = 1 + "a"',
    "nothing kept": "%%tml\nlost 1",
    "own kept": "own.result",
    "no variable": "%%tml\nval absent : int = input",
    "bad data": "%%tml\nval bad : int list = input",
    "raises": "%%tml\n1 div 0",
    "bad name": "%%tml 1 + {rate}\n1",
    "no result": "%%tml run\nfun f x = x",
    "warning": "%%tml\nfun first (x :: _) = x",
    "saved": "import tml\npayroll.disclose('it[0]').save('s')\ntml.verify('s').result[0]",
    "amounts": "import datetime, decimal\nfee = decimal.Decimal('1.50')\nd = datetime.date.max",
    "exact": "%%tml\nval fee : decimal = input val d : date = input;\n(fee + fee, d)",
    "waiting": "import asyncio",
    "class": "from dataclasses import dataclass\n@dataclass\nclass Row:\n    n: int",
    "helper": "import math\n%pwd\ndef root(row):\n    return Row(math.isqrt(row.n * rate))",
    "function": "f = lambda frame: [root(Row(r['n'])) for r in frame]\nawait asyncio.sleep(0)",
    "compiled": "tml.compile(f).evaluate(frame=frame)",
    "fails": "try: tml.compile(f).evaluate(frame=[{'n': -1}])\nexcept tml.Error as e: print(e)",
    "python": "%%tml\ndef f(x):\n    return x",
    "reload": "%reload_ext tml",
    "forgotten": "%%tml\nfirst [1]",
}


@pytest.fixture(scope="module")
def executed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("kernel")
    notebook = nbformat.read(EXAMPLE, as_version=4)
    notebook.cells += [nbformat.v4.new_code_cell(text) for text in CELLS.values()]
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("IPYTHONDIR", str(folder))
        NotebookClient(notebook, allow_errors=True, timeout=300).execute(cwd=folder)
    return [cell.outputs for cell in notebook.cells if cell.cell_type == "code"]


@pytest.fixture
def outputs(executed):
    return dict(zip(CELLS, executed[-len(CELLS) :], strict=True))


def test_the_example_is_stored_without_outputs():
    notebook = nbformat.read(EXAMPLE, as_version=4)
    nbformat.validate(notebook)
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in notebook.cells)


def test_the_example_runs(executed):
    [], [run], [result], [why], [later], [part], [function] = executed[: -len(CELLS)]
    for shown in run, later, part:
        assert shown.data["text/html"].startswith("<iframe")
    totals = "[{'dept': 'Ops', 'total': 8300}, {'dept': 'Sales', 'total': 9300}]"
    assert result.data["text/plain"] == totals
    assert "<table>" in why.data["text/html"]
    assert "staff[2].salary" in why.data["text/html"]
    assert later.data["text/plain"] == '<tml.Run, trace: ["Cy", "Di"]>'
    assert "disclosure" in part.data["text/plain"]
    assert "9300" in function.data["text/html"]


@pytest.mark.parametrize(
    ("cell", "text"),
    [
        ("frame", "<tml.Run, trace: 3>"),
        ("underscore", "3"),
        ("compiled", "[Row(n=10), Row(n=14)]"),
        ("own result", "4"),
        ("later val", "<tml.Run, trace: 3>"),
        ("shadowed", "<tml.Run, trace: true>"),
        ("own kept", "4"),
        ("exact", '<tml.Run, trace: (3.00, date "9999-12-31")>'),
        ("saved", "{'dept': 'Ops', 'total': 8300}"),
    ],
)
def test_results(outputs, cell, text):
    [output] = outputs[cell]
    assert output.data["text/plain"] == text


def test_a_function_names_its_cell(executed, outputs):
    number = len(executed) - len(CELLS) + list(CELLS).index("helper") + 1
    assert outputs["fails"][0].text.startswith(f"In[{number}]:4:16: ")


def test_a_cell_without_a_result_lists_its_declarations(outputs):
    printed = "".join(output.text for output in outputs["declarations"])
    assert printed == "val plus : int * int -> int\ndatatype t = A\n"
    assert any(one.text.startswith("warning: cell:2:") for one in outputs["warning"])


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        ("type error", '3 | val y = 1 + "a"'),
        ("nothing kept", "`lost`"),
        ("forgotten", "`first`"),
        ("no variable", "there is no Python variable called absent"),
        ("bad data", "input bad[0]"),
        ("raises", "cell:2:"),
        ("python", "tml.compile"),
        ("bad name", "expected one Python name after %%tml, not 1 + {rate}"),
        ("no result", "has no result"),
    ],
)
def test_errors_have_no_traceback(outputs, cell, message):
    [output] = outputs[cell]
    assert output.traceback == [f"error: {output.evalue}"]
    assert message in output.evalue
