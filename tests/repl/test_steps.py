"""`steps` and `program`."""

import pytest

import tml
from tml.repl.session import Toplevel


def test_the_papers_factorial(ask):
    program = "let f = fun f(x). if x = 0 then 1 else x*(f(x-1)) in f 4"
    assert ask(f"steps (trace ({program}))").splitlines() == [
        "let f = fun f(x). ... in",
        " f 4 |> f(x).(if x = 0 |>_else x*(",
        "  f(x-1) |> f(x).(if x = 0 |>_else x*(",
        "   f(x-1) |> f(x).(if x = 0 |>_else x*(",
        "    f(x-1) |> f(x).(if x = 0 |>_else x*(",
        "     f(x-1) |> f(x).(if x = 0 |>_then 1)))))))))",
    ]


@pytest.mark.parametrize(
    ("typed", "written"),
    [
        (
            "disclose (trace (let x = (y, 1) in (snd x, fst x))) (1, _)",
            "let x = (_, 1) in (snd x, _)",
        ),
        ("trace (f (length xs))", "f (length xs) |> f(x).(if x = y |>_else x+1)"),
        ("obfuscate (trace (f (7@S))) hiding S", "f (_) |> f(x).(_)"),
        ("trace (hd xs)", "hd xs |> hd(x :: _).(x)"),
        ("trace (case xs of [] => 0 | [_] => 1 | a :: _ => a)", "case xs |> a :: _ => a"),
        ("trace (case (y, 3) of (1, _) => 0 | (_, z) => z)", "case (y, 3) |> (_, z) => z"),
        ("obfuscate (trace (case y of 2 => 3@S | _ => 0)) hiding S", "case y |> 2 => _"),
        ("trace (y > 5 andalso f y > 0 (* never *))", "y > 5 andalso ..."),
        ("trace (SOME {a = #1 (y, 4@A)})", "SOME {a = #1 (y, 4@A)}"),
        ("trace ((fn a => fn b => a) 1)", "(fn a => ...) 1 |> fn(a).(fn b => ...)"),
        ("disclose t _", "_"),
    ],
)
def test_steps_are_in_source_terms(paper, typed, written):
    assert paper(f"steps ({typed})") == written


def test_steps_show_definitions_and_clauses(ask):
    ask("fun g [] n = n | g (a :: _) 0 = a | g _ _ = 9; val k = 0; val (p, _) = (g [4] k, 1)")
    assert ask("steps (trace (p + g [] 1))").splitlines() == [
        "val (p, _) = (",
        "  g [4] k |> g(a :: _)(0).(a), 1)",
        "p + (",
        " g [] 1 |> g([])(n).(n))",
    ]


def test_steps_follow_the_library_back_into_the_users_code(paper):
    assert paper("steps (disclose t (2 :: _ :: _))").splitlines() == [
        "map f xs |> map(f)(x :: xs).((",
        " f x |> f(x).(if x = y |>_else x+1)) :: (",
        " map _ xs |> map(f)(x :: xs).(_ :: _)))",
    ]


def test_steps_of_a_deep_trace(ask):
    ask("fun down 0 = 0 | down n = 1 + down (n - 1); steps (trace (down 3000))")
    lines = ask(":all").splitlines()
    assert len(lines) == 3001
    assert lines[-1].strip() == "down (n - 1) |> down(0).(0" + ")" * 6001


def test_steps_refuse_a_trace_that_would_not_fit(ask, fault):
    ask("val t = trace (length (List.tabulate (2000, fn i => i)))")
    with tml.limited(memory=1):
        assert "megabytes" in fault("steps t").message


def test_program(paper):
    assert paper("program (disclose t [_, 3, _])").splitlines() == [
        "val y = 2@L",
        "fun f x = if x = y then y else _",
        "val xs = _ :: 2@L2 :: _;",
        "map f xs;",
    ]
    assert paper("program (obfuscate t hiding f)").splitlines() == [
        "val f : int -> int = _",
        "val xs = [_, _, _];",
        "map _ xs;",
    ]
    assert paper("program (trace (fst (SOME (1 + 2), 3 * 4)))") == "fst (SOME (1 + 2), _);"


@pytest.mark.parametrize(
    ("declarations", "traced", "slicing"),
    [
        ("val s = SECRET", "(s, s + 1, 2)", "obfuscate t hiding s"),
        ("val s = [1, SECRET]", "rev s", "obfuscate t hiding s[1]"),
        ("val s = [1, SECRET]", "hd s", "disclose t ?"),
        ("val s = SECRET", "if s > 500 then 1 else 2", "obfuscate t hiding s"),
        ("val SOME s = SOME SECRET", "(s, 1)", "obfuscate t hiding arg1"),
        ("val (a, s) = (1, SECRET)", "(a, s)", "obfuscate t hiding s"),
        ("fun f x = x + SECRET", "(f 1, 2)", "obfuscate t hiding f"),
        ("val s = SECRET + 1 and a = 1 + 1", "(s, a)", "obfuscate t hiding s"),
        ("structure S = struct val s = SECRET end", "(S.s, 1)", "obfuscate t hiding S"),
        ("fun f x = x + SECRET@S", "(f 1, fn () => SECRET@S)", "obfuscate t hiding S"),
        (
            "fun f a b = if a > 0 then (a, b) else (b, a)",
            "op + (f (SECRET@S) 1)",
            "obfuscate t hiding S",
        ),
        ("fun f x = #1 (x, SECRET@S) + x val u = f 1.0", "(fn _ => 1) f", "obfuscate t hiding S"),
        ("fun f x = #1 (x, SECRET@S) + x val u = f 1.0", "f 2.0", "obfuscate t hiding S"),
    ],
)
def test_a_slice_reads_the_same_whatever_it_hides(declarations, traced, slicing):
    def texts(secret):
        ask = Toplevel().answer
        ask(f"{declarations}; val t = trace ({traced})".replace("SECRET", secret))
        return ask(f"steps ({slicing}); program ({slicing})")

    assert texts("123") == texts("98765")


def test_the_program_keeps_the_functions_in_its_result(ask):
    ask("val k = 3; fun g x = x * k; fun add a b = a + b; val t = trace (add 1, fn x => g x);")
    assert ask("program t").splitlines()[:3] == [
        "val k = 3",
        "fun g x = x * k",
        "fun add a b = a + b;",
    ]
    assert ask("program (disclose t (?, _))").splitlines() == [
        "val k = _",
        "fun g x = _",
        "fun add a b = a + b;",
        "(add 1, _);",
    ]
    assert ask("program (obfuscate t hiding k)").startswith("val k = _\nfun g x = x * k")
