from pathlib import Path

import pytest


@pytest.mark.parametrize(
    ("typed", "answer"),
    [
        ("where (paths t)", "[2, 2@y, 4] : int list"),
        ("where trace (f 2)", "2@L : int"),
        ("((result (t)))", "[2, 2, 4] : int list"),
        ("paths t", "<trace> : ({xs:int list, y:int}, int list) trace"),
        ("obfuscate t hiding L2", "<trace> : ({L:int, L1:int, L3:int}, int list) trace"),
        ("inputs (trace 1)", "() : unit"),
        ("where (paths (disclose t [_, ?, _]))", "[_, 2@y, _] : int list"),
        ("result (obfuscate (disclose t [?, ?, _]) hiding L1)", "[_, 2, _] : int list"),
        ("result (disclose (obfuscate t hiding L1) [_, _, ?])", "[_, _, 4] : int list"),
        ("replay t with L1 = 7, L3 = y * 5", "[8, 2, 11] : int list"),
        ("replay t with y = 5, xs = [1, 5, 1]", "[2, 5, 2] : int list"),
        ("replay t with L1 = result (trace (f 5))", "[7, 2, 4] : int list"),
        ("replay t with f = f", "[2, 2, 4] : int list"),
        ("replay (obfuscate t hiding L1) with xs = [7, 2, 9]", "[_, 2, 10] : int list"),
        ("replay (obfuscate t hiding f) with f = f", "[_, _, _] : int list"),
        ("replay (disclose t [?, _, _]) with L1 = 8", "[9, _, _] : int list"),
        ("replay (trace (1@A, [2@A]@B)) with A = 0", "(0, [0]) : int * int list"),
        ("replay (trace (1 :: [2]@B)) with B = [5, 6]", "[1, 5, 6] : int list"),
    ],
)
def test_forms_nest_and_work_on_slices(paper, typed, answer):
    assert paper(typed) == f"val it = {answer}"


def test_replay_with_a_definition(paper):
    paper("fun add a b = a + b; val b = y + 1; val inc = add y; val u = trace (inc b)")
    assert paper("replay u with b = 10") == "val it = 12 : int"
    assert paper("replay u with inc = add 100, y = 5") == "val it = 106 : int"
    assert "another function is called" in paper("replay u with inc = fn x => x + 2")
    assert paper("replay (obfuscate u hiding y) with b = 1, inc = add 1") == "val it = _ : int"


def test_a_recursive_group_is_replaced_whole(ask, fault):
    ask("fun even 0 = true | even n = odd (n - 1) and odd 0 = false | odd n = even (n - 1)")
    assert ask("replay (trace (even 4)) with odd = odd, even = even").endswith("true : bool")
    assert "another function" in ask("replay (trace (even 4)) with odd = odd, even = odd")
    assert "replaced together" in fault("replay (trace (even 4)) with odd = even").message


def test_replay_with_a_file(ask):
    Path("a.csv").write_text("n\n1\n2\n")
    Path("b.csv").write_text("n\n5\n6\n")
    ask('val rows : {n: int} list = input "a.csv"; val t = trace (sum (map #n rows))')
    assert ask('replay t with rows = input "b.csv"') == "val it = 11 : int"


def test_a_replay_that_diverges_is_an_answer_and_binds_nothing(paper):
    paper("7")
    answer = paper("replay t with L = 3")
    assert "a test that was true is now false" in answer
    assert "xs[1] = 2" in answer
    assert paper("it") == "val it = 7 : int"


def test_values_are_bound_with_their_holes(paper):
    assert paper("val r = result (obfuscate t hiding L1)") == "val r = [_, 2, 4] : int list"
    assert paper("map (fn x => x * 2) r") == "val it = [_, 4, 8] : int list"
    assert paper("where (trace (List.last r))") == "val it = 4@r[2] : int"
    assert paper("inputs t; it.y + 1").endswith("val it = 3 : int")
    assert paper("dependency t; sum it").endswith("val it = 8 : int")
    assert paper('result (trace (fn x => x)); (it 1, it "a")').endswith('(1, "a") : int * string')


def test_text_to_read_leaves_it_alone(paper):
    assert paper("t; steps it; program it; result it").endswith("val it = [2, 2, 4] : int list")


def test_traces_and_values_shadow_each_other(paper, fault):
    assert paper("val u = t; val t = 1; t + 1").endswith("val it = 2 : int")
    assert "`t` is a value of type int" in fault("where t").message
    assert paper("val y = trace 5; f 2").endswith("val it = 2 : int")
    assert "`y` is a trace" in fault("y + 1").message
    assert paper("fn u => u + 1") == "val it = fn : int -> int"
    assert paper("result (obfuscate u hiding y)") == "val it = [_, _, _] : int list"
    paper("structure S = struct val u = 3 end open S")
    assert paper("u") == "val it = 3 : int"


def test_a_program_keeps_its_own_names(paper, fault):
    assert paper("fun where x = x + 1; where 1").endswith("val it = 2 : int")
    assert paper("let val result = 1 in result end") == "val it = 1 : int"
    assert paper("val steps = 1 val more = steps + 1").endswith("val more = 2 : int")
    assert paper("result t") == "val it = [2, 2, 4] : int list"
    error = fault("where t")
    assert "you have bound the name `where`" in error.message
    assert "`:where t`" in error.hint
    assert paper(":where t") == "val it = [2, 2@L, 4] : int list"


@pytest.mark.parametrize(
    ("typed", "marked", "message"),
    [
        ("[t]", "t", "a trace cannot be part of an expression"),
        ("trace (t, 1)", "t", "a trace cannot be part of an expression"),
        ("hd (result t)", "result", "a word of the toplevel"),
        ("hd (replay t with y = 1)", "replay", "a word of the toplevel"),
        ("val a = 1 val u = trace a", "trace", "a word of the toplevel"),
        ("where (map f xs)", "(map f xs)", "`where` needs a trace"),
        ("where u", "u", "no trace called `u`"),
        ("where (result t)", "result", "`result` does not give one"),
        ("where", "", "expected a trace"),
        ("where t t", "t", "expected the end of the phrase"),
        ("val s = steps t", "steps", "no value to name"),
        ("val NONE = result t", "NONE", "cannot name"),
        ("disclose t", "", "expected a pattern"),
        ('disclose t ["a"]', '"a"', "a value of type int"),
        ("obfuscate t y", "y", "expected `hiding`"),
        ("obfuscate t hiding y,", "", "expected a path"),
        ("obfuscate t hiding z", "z", "no input, label or definition called z"),
        ('replay t with y = "a"', '"a"', "expected int"),
        ("replay t with L1 = true", "true", "expected int"),
        ("replay t with f = 1", "1", "expected int -> int"),
        ("replay t with y = result t", "result", "expected int"),
        ("replay t with y = t", "t", "needs a value"),
        ("replay t with z = 1", "z", "called z"),
        ("replay t with y = 1, y = 2", "y", "given twice"),
        ("replay t with y = 1, L = 2", "L", "a part of y"),
        ("replay (obfuscate t hiding L1) with L1 = 1", "L1", "called L1"),
        (":nope", ":nope", "no such command"),
        (":all", ":all", "no answer has been cut short"),
    ],
)
def test_faults_name_the_place_and_the_cause(paper, fault, typed, marked, message):
    error = fault(typed)
    assert message in error.message
    assert error.span.text == marked


def test_help_shows_forms_that_run(ask):
    ask("val x = 0; val y = 0; val xs = [1]; fun f a = [a + hd xs, y]; val t = trace (f x)")
    Path("file.tml").write_text("1")
    examples = [line.split(";")[0] for line in ask(":help").splitlines()[2:] if ";" in line]
    assert len(examples) == 15
    for example in examples:
        assert ask(example)


@pytest.mark.parametrize(
    ("typed", "value"),
    [
        ("expression t", '(5.25@{X / 2}, (date "2024-02-29")@{addMonths(D, 1)})'),
        ('replay t with X = decimal "1.00", D = date "2023-01-31"', '(0.50, date "2023-02-28")'),
        ("replay t with X = 3.00", '(1.50, date "2024-02-29")'),
        ('result (disclose t (_, date "2024-02-29"))', '(_, date "2024-02-29")'),
        ("result (obfuscate t hiding D)", "(5.25, _)"),
    ],
)
def test_decimals_and_dates(ask, typed, value):
    ask('val x = (decimal "10.50")@X val d = (date "2024-01-31")@D;')
    ask('val t = trace (x / decimal "2", addMonths (d, 1));')
    assert ask(typed) == f"val it = {value} : decimal * date"


@pytest.mark.parametrize("form", ["steps", "program"])
def test_a_date_or_a_decimal_in_code_is_written_whole(ask, form):
    test = 'if d < date "2025-01-01" then decimal "2" else'
    ask(f'val x = date "2024-01-31" fun f d = {test} decimal "3"; val t = trace (f x);')
    answer = ask(f"{form} t")
    assert 'd < date "2025-01-01"' in answer and 'decimal "2"' in answer and '"3"' not in answer
