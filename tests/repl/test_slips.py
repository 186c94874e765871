"""What a reader of the paper or of an ML textbook types, and is told."""

import pytest


def test_capitalised_variables_of_earlier_phrases_are_appended(ask):
    ask("val L = [1]; val M = [2];")
    assert ask("L@M") == "val it = [1, 2] : int list"
    assert ask("result (trace (rev L@M))") == "val it = [1, 2] : int list"


def test_constructors_take_labels_that_are_names_elsewhere(ask):
    ask("fun id L = L")
    declared = "datatype t = Red | green | B fun f L = L"
    assert ask(f"{declared} val x = (Red@B, green@L)").endswith("(Red@B, green@L) : t * t")
    assert ask("fun g (NONE, A) = A val y = NONE@A").endswith("val y = NONE@A : 'a option")


@pytest.mark.parametrize(
    "phrase", ["fun f L = [0]@L", "val L = [1]; List.tabulate (1, abs) @ []@L"]
)
def test_a_label_that_sml_would_append_draws_a_warning(ask, phrase):
    assert "`@L` is a label here, and does not append the variable `L`" in ask(phrase)


def test_a_label_named_like_a_number_draws_none(ask):
    assert ask("val N = 1; val x = 2@N") == "val N = 1 : int\nval x = 2@N : int"


@pytest.mark.parametrize("phrase", ["SOME (1@A)@B", "1@A@B", "(1@A : int)@B"])
def test_a_second_label_does_not_replace_the_first(fault, phrase):
    assert fault(phrase).message.startswith("this has two labels, A and B")


@pytest.mark.parametrize(
    ("phrase", "hint"),
    [
        ("val x = (1@a, 2@b)@c", "A label starts with a capital: `@A`."),
        ("[1]@tail", "A label starts with a capital: `@Tail`."),
        ("fn ys => 1@ys", "`@` has type 'a list * 'a list -> 'a list."),
        ("type t = mu a. unit + a", "A recursive type is written `mu 'a. unit + int * 'a`."),
        ("exit", "The command is `:quit`."),
        ("help", "The command is `:help`."),
    ],
)
def test_hints(fault, phrase, hint):
    assert fault(phrase).hint == hint


@pytest.mark.parametrize("name", ["Substring.full", "CharVector.map", "Word.andb", "Int32.abs"])
def test_absent_structures_are_not_taken_for_misspellings(fault, name):
    assert "not supported: use" in fault(name).message


@pytest.mark.parametrize(("path", "blamed"), [("zz", "zz"), ("xs[0], y[2]", "[2]")])
def test_a_wrong_path_is_shown_in_its_phrase(paper, fault, path, blamed):
    span = fault(f"obfuscate t hiding {path}").span
    assert (span.source.name, span.text) == ("toplevel", blamed)


def test_an_unfinished_form_is_blamed_on_its_own_line(fault):
    span = fault("where (trace 1\n\n").span
    assert (span.line, span.column) == (1, 15)
