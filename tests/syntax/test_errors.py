import pytest

from tests.syntax.trees import expression, program
from tml.errors import Error, Source
from tml.languages.ml.syntax.parser import Incomplete, parse_type

# The text, with § before the place of the error, and words that the message or its hint has.
ERRORS = {
    "if x §== 1 then 2 else 3": "Equality is written `=`",
    "x §!= 1": "`<>`",
    "a §&& b": "`andalso`",
    "if a §and b then 1 else 2": "`andalso`",
    "val ok = a > 1 and b < 2§;": "`andalso`",
    "fun f x = x > 0 and x < 9§;": "`andalso`",
    "if a then 1§;": "expected `else` for the `if` at line 1, column 1",
    "if a 1 §else 2": "expected `then`",
    "if x > 1: §2": "`if a then b else c`",
    "if a then 1 elif b §then 2 else 3": "`else if`",
    "let val x = 1 in x;\n§val y = 2": "expected `end` for the `let` at line 1, column 1",
    "val x = (1 + 2;\n§fun f y = 3": "expected `)` for the `(` at line 1, column 9",
    "val x =\n  [1, 2§)": "expected `,` or `]` for the `[` at line 2, column 3",
    "val x = 1§)": "No open bracket",
    "val s = §'text'": "double quotes",
    "size §'a b'": "double quotes",
    "val s = §“text”": "straight double quotes",
    "x §− 1": "Write `-`",
    "x §\u202e": "U+202E",
    "§# it's a \"comment\nval x = 1": "(* like this *)",
    "val x = 1 §# the rate": "(* like this *)",
    "§// note": "(* like this *)",
    "§def f(x):\n  return x": "`fun double x",
    "lambda x: x + §1": "`fn x =>",
    "map (fun x §-> x) xs": "`fn x =>",
    "[x for x §in xs]": "no loops",
    "let §rec f x = 1 in f": "`let fun",
    '§"abc\ndef"': "never closed",
    '"C:§\\data"': "`\\d` does not start a valid escape",
    '"§\\ud800"': "not a Unicode character",
    '"§\\U00110000"': "not a Unicode character",
    '"§\ud800"': "not valid Unicode",
    '§#"ab"': "one character, not 2",
    "§1_000": "cannot contain `_`",
    "1§. + 2": "both sides",
    "p.§0": "position from 1",
    "[1, 2,§]": "last comma",
    "{a = 1,§}": "last comma",
    "{a§: 1}": "{a = value",
    "{a = 1, §a = 2}": "`a` appears twice",
    "{a = 1, §...}": "expected a field's name",
    "1 + §if a then 1 else 2": "needs parentheses",
    "val x = 1\n§if a then 1 else 2": "end the declaration before it with `;`",
    "1 §val x = 2": "expected `;`",
    "§-x": "`~x`",
    "foldl (§+) 0": "`op +`",
    "fn §o => 1": "infix operator",
    "fun f (§type, x) = 1": "is a keyword",
    "val x = §_": "for patterns",
    "fun f x §:: xs = 1": "needs parentheses",
    "fun f SOME x = 1 | §f NONE = 2": "has 1 argument, but the first has 2",
    "fun f 0 = 1 | §g n = 2": "defines `g`, but the first defines `f`",
    "fun f §= 1": "`val f = ...`",
    "case x of §| 1 => 2": "not before the first",
    "infix §10 x": "from 0 to 9",
    "infixr 6 ++; a + b §++ c": "same precedence",
    "fn §a :: b as c => 1": "only a name",
    "val x : (int, int) §= 1": "`int * string`",
    "val x : list§[int] = 1": "`int list`",
    "datatype t = A§(int)": "`A of",
    "datatype tree §'a = L": "`'a tree`",
    "type §('a, 'a) t = int": "appears twice",
    "structure A = B and B = §A": "separate declarations",
}

UNSUPPORTED = [
    "while a do b",
    "abstype t = A with end",
    "0w1",
    "val x = 1\nsignature S = sig val x : int end",
    "structure S : T = struct end",
    "structure S = struct end :> T",
    "structure S = F (X)",
    "functor F (X : S) = struct end",
]

UNFINISHED = ["(* a (* b *)", '"abc', '"a\\\n', '"\\u00', "[1,", "{a = (1", "1 +", "let val x = 1;"]
UNFINISHED += ["let val x = 1 in x;", "let x = 1 in\n", "if a then b", "fun f x", "local", "p."]
UNFINISHED += ["type (", "fun []"]


@pytest.mark.parametrize(("text", "words"), ERRORS.items())
def test_place_and_cause(text, words):
    with pytest.raises(Error) as caught:
        program(text.replace("§", ""))
    error = caught.value
    assert type(error) is Error
    assert error.span.start == text.index("§")
    assert words in f"{error.message} {error.hint}"


@pytest.mark.parametrize("text", UNSUPPORTED)
def test_what_is_not_supported_gets_one_line(text):
    with pytest.raises(Error, match="not supported") as caught:
        program(text)
    assert caught.value.hint is None


@pytest.mark.parametrize("text", UNFINISHED)
def test_text_that_ends_too_soon(text):
    with pytest.raises(Incomplete):
        program(text)


def test_a_whole_message():
    with pytest.raises(Error) as caught:
        program("val xs =\n  [1, 2 (* more *)\n\n")
    assert str(caught.value) == (
        "p.tml:2:8: expected `,` or `]`, but the text ends here,"
        " inside the `[` at line 2, column 3\n"
        "  2 |   [1, 2 (* more *)\n"
        "    |        ^"
    )


def test_nothing_may_follow_an_expression_or_type():
    with pytest.raises(Error, match="expected the end of the expression, but found `;`"):
        expression("1; 2")
    with pytest.raises(Error, match="expected the end of the type, but found `=`"):
        parse_type(Source("t", "int = 1"))
