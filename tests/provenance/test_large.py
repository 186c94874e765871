"""Nothing recurses on the size of data. Each case has a process of its own, which must exit."""

import subprocess
import sys

import pytest

pytestmark = pytest.mark.large

SCRIPTS = {
    "a sum that is no tail call, over a million elements": """
text = "val xs : int list = input; fun total [] = 0 | total (x :: r) = x + total r; total xs"
run = tml.parse(text).trace(xs=range(1_000_000))
assert run.result == 499999500000
assert "Computed from 1,000,000 cells" in str(run.why())
assert run.impact("xs[999999]") == ["it"]
assert run.obfuscate("xs[500000]").result is tml.HOLE
""",
    "a datatype 300,000 deep": """
run = tml.parse('''val n = 300000; datatype t = Z | S of t
    fun make 0 = Z | make n = S (make (n - 1)); (make n, make n = make n)''').trace()
assert run.result[1] is True
assert [cell.path for cell in run.why().cells] == ["n"]
assert run.disclose("it.1").impact("n") == ["it.1"]
""",
    "a value that shares its parts 2^200 ways": """
run = tml.parse('''val a = 1; datatype t = L of int | N of t * t
    fun dup 0 t = t | dup n t = dup (n - 1) (N (t, t))
    val t = dup 200 (L a); (t, t = t)''').trace()
assert [cell[:3] for cell in run.why().cells] == [("a", 1, "copied")]
assert run.disclose("it.1").result[1] is tml.HOLE and run.why("it.2").value is True
""",
    "a formula 200,000 deep": """
run = tml.parse("val xs : real list = input; sum xs").trace(xs=[0.5] * 200_000)
assert str(run.view(tml.EXPRESSION)).endswith(" + xs[199999]}")
""",
    "tail calls in constant space": """
with tml.limited(depth=10, memory=20):
    assert tml.parse("fun loop 0 = 7 | loop n = loop (n - 1); loop 20000000").evaluate() == 7
""",
}


@pytest.mark.parametrize("name", SCRIPTS)
def test_large(name):
    done = subprocess.run(
        [sys.executable, "-c", f"import tml\n{SCRIPTS[name]}"], capture_output=True
    )
    assert (done.returncode, done.stderr) == (0, b"")
