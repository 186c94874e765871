"""The API on many threads, in a host whose own state it must leave alone."""

import gc
import subprocess
import sys
import textwrap

import pytest

import tml
from tml.machine.loop import COMPILED


def in_a_new_process(code):
    """First calls matter, as they load the library. Threads switch as often as they can."""
    start = """
        import gc, sys, threading, tml, warnings
        from concurrent.futures import ThreadPoolExecutor
        sys.setswitchinterval(1e-5)
        def together(work, threads=8, times=8):
            barrier = threading.Barrier(threads)
            with ThreadPoolExecutor(threads, initializer=barrier.wait) as pool:
                return list(pool.map(work, range(times)))
    """
    script = textwrap.dedent(start) + textwrap.dedent(code)
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout.strip()


def test_first_calls_from_eight_threads():
    printed = in_a_new_process("""
        tml.parse("1").trace()  # imports would line the threads up
        def work(n):
            text = f"map (fn (_, g) => sum g) (groupBy (fn x => x mod 2) (sort [3, 1, 2, {2 * n}]))"
            return tml.parse(text).trace().result
        print(together(work))
    """)
    assert printed == str([[2 + 2 * n, 4] for n in range(8)])


def test_first_scripts_from_eight_threads(tmp_path):
    (tmp_path / "s.py").write_text("import sys\nprint(sorted({3, int(sys.argv[1])}))")
    printed = in_a_new_process(f"""
        path = {str(tmp_path / "s.py")!r}
        print(together(lambda n: tml.load(path, argv=[str(n)]).evaluate()))
    """)
    assert printed == str([[str(sorted({3, n}))] for n in range(8)])


def test_threads_share_a_program_and_a_run(tmp_path):
    printed = in_a_new_process(f"""
        program = tml.parse('''
            exception Bad
            val none = []
            val rows : {{k: int, v: real}} list = input
            fun total (k, g) = if k < 0 then raise Bad else sum (map #v g @ none)
            val r = map total (groupBy #k rows)''')
        warnings.filterwarnings("ignore", "not established: that the tests before each `raise`")
        rows = [dict(k=n % 3, v=n / 2) for n in range(30)]
        def answers(run, n):
            path = {str(tmp_path)!r} + f"/{{n}}.json"
            run.disclose("it[1]").save(path)
            checked = tml.verify(path, program)
            return str(run.why("it[1]")), str(run.view(tml.EXPRESSION)), repr(checked.result)
        found = together(lambda n: answers(program.trace(rows=rows), n))
        shared = program.trace(rows=rows)
        found += together(lambda n: answers(shared, n))
        print(len(set(found)), found[0][2])
    """)
    assert printed == "1 [tml.HOLE, 72.5, tml.REST]"


def test_the_host_is_left_as_it_was():
    printed = in_a_new_process("""
        together(lambda n: tml.parse("(" * 50 + f"{n}" + ")" * 50).evaluate(), 4, 200)
        print(gc.isenabled(), sys.getrecursionlimit())
    """)
    assert printed == "True 1000"


@pytest.mark.skipif(not COMPILED, reason="uncompiled, the limit is raised for the whole process")
def test_another_thread_keeps_its_own_limit_meanwhile():
    printed = in_a_new_process("""
        import json
        def work(n):
            if n:
                return tml.parse("val xs = [" + "1, " * 3000 + "1]; sum xs").evaluate()
            seen = set()
            for _ in range(200):
                try:
                    json.loads("[" * 1_000_000)
                except RecursionError:
                    seen.add((gc.isenabled(), sys.getrecursionlimit()))
            return seen
        print(together(work, 3, 3))
    """)
    assert printed == "[{(True, 1000)}, 3001, 3001]"


@pytest.mark.parametrize("was_on", [True, False])
def test_a_fault_leaves_the_host_as_it_was(was_on):
    restore, limit = gc.enable if gc.isenabled() else gc.disable, sys.getrecursionlimit()
    (gc.enable if was_on else gc.disable)()
    try:
        with pytest.raises(tml.Error, match="expected"):
            tml.parse("val x = (((1 +")
        assert (gc.isenabled(), sys.getrecursionlimit()) == (was_on, limit)
    finally:
        restore()
    with pytest.raises(RecursionError):
        (again := lambda depth: depth and again(depth - 1))(limit)
