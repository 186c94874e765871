"""Past a limit comes a refusal that names the option, within a cap on memory and processor time."""

import resource

import pytest

ENDLESS = "val start = 0; fun loop n = if n < 0 then n else loop (n + 1); loop start"
# Each search counts for thousands of steps, and takes far less time than as many ordinary ones.
ENDLESS_SEARCH = f'fun f s = if String.isSubstring "b" s then 1 else f s; f "{"a" * 200_000}"'
NESTED = "fun f0 x = (x, x)\n" + "".join(f"fun f{n + 1} x = f{n} (f{n} x)\n" for n in range(9))
SHARED = "datatype t = L | N of t * t; fun dup 0 t = t | dup n t = dup (n - 1) (N (t, t)); dup 99 L"
WIDE = 'val s = implode (List.tabulate (1000, fn _ => #"a")); List.tabulate (30000, fn n => (n, s))'


def capped():
    resource.setrlimit(resource.RLIMIT_AS, (4 << 30, 4 << 30))
    resource.setrlimit(resource.RLIMIT_CPU, (120, 120))


@pytest.mark.parametrize(
    ("command", "program", "option"),
    [
        ("run", "fun f n = 1 + f (n + 1); f 0", "--limit depth=N"),
        ("run", ENDLESS_SEARCH, "1,000,000,000 steps"),
        ("why", ENDLESS, "--limit memory=N"),
        ("run", "fun f xs = f (1 :: xs); f [] + 1", "--limit memory=N"),
        ("run", "fun f n = f (n * n); f 3 + 1", "--limit integer=N"),
        ("run", 'fun f s = f (s ^ s); f "a" + 1', "--limit string=N"),
        ("run", "(" * 100_000 + "1" + ")" * 100_000, "--limit nesting=N"),
        ("run", NESTED + "; f9 1", "--limit type=N"),
        ("run", SHARED, "--limit print=N"),
        ("run", " " * 10_000_001 + "1", "--limit source=N"),
    ],
    ids=lambda text: text[:30],
)
def test_the_default_limits(tml, command, program, option):
    done = tml(command, "p.tml", program=program, preexec_fn=capped)
    assert (done.returncode, done.stdout) == (1, "") and option in done.stderr


def test_the_step_limit_stops_an_endless_loop(tml):
    done = tml("run", "p.tml", "--max-steps", "20000000", program=ENDLESS, preexec_fn=capped)
    assert (done.returncode, done.stdout) == (1, "") and "--max-steps N" in done.stderr


def test_the_option_raises_the_limit(tml):
    program = "fun loop 0 = 0 | loop n = loop (n - 1); loop 1000"
    assert "limit of 500 steps" in tml("run", "p.tml", "--max-steps", "500", program=program).stderr
    assert tml("run", "p.tml", "--max-steps", "5000").stdout == "0\n"


@pytest.mark.parametrize(
    ("program", "result"),
    [
        (f"val xs = {list(range(100_000))}; sum xs", 4999950000),
        (f"fun f x = sum [x, {str(list(range(100_000)))[1:]}; f 1", 4999950001),
        ("val v0 = 1\n" + "".join(f"val v{n + 1} = v{n} + 1\n" for n in range(2000)), 2001),
    ],
    ids=["an inline input", "a list in code", "declarations"],
)
def test_large_programs_are_fine(tml, program, result):
    done = tml("why", "p.tml", program=program, preexec_fn=capped)
    assert done.stdout.startswith(f"it = {result}\n")


def test_a_computer_with_less_memory_than_the_limit(tml):
    def small():
        resource.setrlimit(resource.RLIMIT_AS, (400 << 20, 400 << 20))

    done = tml("why", "p.tml", program=ENDLESS, preexec_fn=small)
    assert done.returncode == 1 and "ran out of memory" in done.stderr


@pytest.mark.parametrize(
    ("arguments", "program"),
    [
        (["run"], 'val rows : {n: int} list = input "rows.csv"; null rows'),
        (["view", "where"], WIDE),
        (["trace", "-o", "out.json"], WIDE),
        (["run", "-o", "out.json"], WIDE),
    ],
    ids=["reading", "wording", "saving", "writing"],
)
def test_the_memory_limit_bounds_a_whole_command(tml, tmp_path, arguments, program):
    (tmp_path / "rows.csv").write_text("n\n" + "".join(f"{n}\n" for n in range(300_000)))
    done = tml(*arguments, "p.tml", "--limit", "memory=25", program=program)
    assert (done.returncode, done.stdout) == (1, "") and "limit of 25 megabytes" in done.stderr
    assert sorted(path.name for path in tmp_path.iterdir()) == ["p.tml", "rows.csv"]
    assert tml(*arguments, "p.tml", "--limit", "memory=500").returncode == 0
