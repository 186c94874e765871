"""Each example is compared with a spelling that leaves nothing to precedence or shorthand."""

import pytest

from tests.syntax.trees import expression, program, shape
from tml.core.scalars import Char
from tml.errors import Error, Source
from tml.languages.ml.syntax.lexer import tokens
from tml.languages.ml.syntax.parser import default_fixities, parse_program, parse_type

EXPRESSIONS = {
    "1 + 2 * 3 - 4": "op - (op + (1, op * (2, 3)), 4)",
    "a :: b @ c :: d": "a :: (b @ (c :: d))",
    "f x y div g z": "((f x) y) div (g z)",
    "a < b = c o d before e": "(((a < b) = c) o d) before e",
    "a orelse b andalso c : bool": "a orelse (b andalso (c : bool))",
    "a andalso if b then c else d orelse e": "a andalso (if b then c else (d orelse e))",
    "raise A orelse b": "raise (A orelse b)",
    "fn a => fn b => c | d => e": "fn a => (fn b => c | d => e)",
    "if a then b else if c then d else e : t": "if a then b else (if c then d else (e : t))",
    "{1 = a, 2 = b}": "(a, b)",
    "let val x = 1; in a; b end": "let val x = 1 in (a; b) end",
    "# 1 p + # a {a = 1}": "#1 p + #a {a = 1}",
    "a (* b (* c *) *) d": "a d",
    "(op *)": "op *",
    "op true": "true",
    "-1": "~1",
    "f -1": "f - 1",
    "x*-1 + (-1.5) - -0x1F": "x * ~1 + ~1.5 - ~31",
    "x=-1 orelse x<-1 orelse x=~1": "x = ~1 orelse x < ~1 orelse x = ~1",
    "[-1,-2]": "[~1, ~2]",
    "fn -1=>-2 | SOME -3 => 0": "fn ~1 => ~2 | SOME ~3 => 0",
    "f 2@L + 1": "(f (2@L)) + 1",
    "a::[]@L": "a :: ([]@L)",
    "xs@List.rev ys": "op @ (xs, List.rev ys)",
    "xs @Ys@ Zs@ys": "op @ (xs, op @ (Ys, op @ (Zs, ys)))",
    "g (f x).a.b": "g (((f x).a).b)",
    "p.1.2.a": "(((p).1).2).a",
    "let x = 1 in let f y = y in f x + 1": "let val x = 1 in let fun f y = y in f x + 1 end end",
    "let (a, b) = p in a end + 1": "(let val (a, b) = p in a end) + 1",
    "let val a = 1 in let b = 2 in b end": "let val a = 1 in let val b = 2 in b end end",
    "let val a = 1 in let b = 2 in b end end": "let val a = 1 in let val b = 2 in b end end",
    "let a = let b = 2 in b end in a": "let val a = let val b = 2 in b end in a end",
    "fun f(x).x*(f(x-1))": "fun f(x). (x * f (x - 1))",
    "case e of {inl(x).x; inr(y). fn z => y}": "case e of inl x => x | inr y => fn z => y",
    "case e of {inl, inr} => inl": "case e of {inl = inl, inr = inr} => inl",
    "fn {a : t, b as c, d : u as e, ...} => 0": (
        "fn {a = (a : t), b = (b as c), d = (d as (e : u)), ...} => 0"
    ),
    "fn all as SOME a :: b :: c : t => 0": "fn (all as (((SOME a) :: (b :: c)) : t)) => 0",
    "e\u0301\u00a0+ 1": "é + 1",
}

DECLARATIONS = {
    "infix ++ fun a ++ b = a": "infix 0 ++ fun op ++ (a, b) = a",
    "infix ++ fun (a ++ b) c = a": "infix 0 ++ fun op ++ (a, b) c = a",
    "fun [] @ b = b | (a :: r) @ b = r": "fun op @ ([], b) = b | op @ (a :: r, b) = r",
    "fun f x : int = x": "fun f x = (x : int)",
    "fun sign -1 = 0": "fun sign ~1 = 0",
    "fun f(x). x": "(fun f(x). x);",
    "infix <- val x = a<-1": "infix <- val x = op <- (a, 1)",
    "nonfix - val x = -1": "nonfix - val x = op - 1",
    "fun == p = p val f = map == xs": "fun op == p = p val f = map (op ==) xs",
    "open Real val f = map == xs": "open Real val f = map (op ==) xs",
    "val x = let infix f in a f b end f c": "val x = (let infix f in op f (a, b) end) (op f) c",
    "local infix f in infix g end val x = a f b g c": (
        "local infix f in infix g end val x = op g (a (op f) b, c)"
    ),
    "structure S = struct nonfix + end; 1 + 2": "structure S = struct nonfix + end; op + (1, 2)",
    "structure A = X and B = Y": "structure A = X structure B = Y",
    "structure A = let open C in B end": "structure A = struct local open C in open B end end",
    "exception A and B of t and C = D": "exception A and B of t exception C = D",
    "val a = 1 and rec f = g and h = i": "val a = 1 val rec f = g and h = i",
    "val where = sig signature include": "val op where = op sig (op signature) (op include)",
    "fun functor A (x) = 1 | functor B (x) = 2": "fun functor A x = 1 | functor B x = 2",
    'fun use x = x; use "a";': 'fun use x = x; (use "a");',
    "\ufeffval a = 1\r\nval b = 2\r\n": "val a = 1 val b = 2",
}

TYPES = {
    "a * b list -> c -> d": "(a * (b list)) -> (c -> d)",
    "mu 'a. unit + int * 'a": "mu 'a. (unit + (int * 'a))",
    "a + b + c -> d": "(a + (b + c)) -> d",
    "(a, b) Map.map list": "((a, b) Map.map) list",
    "a * b * c": "{1: a, 2: b, 3: c}",
}


@pytest.mark.parametrize(("text", "plain"), EXPRESSIONS.items())
def test_expressions(text, plain):
    assert shape(expression(text)) == shape(expression(plain))


@pytest.mark.parametrize(("text", "plain"), DECLARATIONS.items())
def test_declarations(text, plain):
    assert shape(program(text)) == shape(program(plain))


@pytest.mark.parametrize(("text", "plain"), TYPES.items())
def test_types(text, plain):
    assert shape(parse_type(Source("t", text))) == shape(parse_type(Source("t", plain)))


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("007", 7),
        ("~0xfF", -255),
        ("1e3", 1000.0),
        ("2.5E~1", 0.25),
        ("1e-2", 0.01),
        ("false", False),
        (r'"\a\b\t\n\v\f\r\"\\"', '\a\b\t\n\v\f\r"\\'),
        (r'"\^C\^\\0659\u00e9\U0001F600"', "\x03\x1cA9é😀"),
        ('"a\\ \r\n\t \\b"', "ab"),
        (r'#"\n"', Char("\n")),
        ('#"😀"', Char("😀")),
    ],
)
def test_constants(text, value):
    found = expression(text).value
    assert (type(found), found) == (type(value), value)


def test_fields_and_labels():
    assert shape(expression("r.a.type")) == ("Name", "r.a.type")
    assert shape(expression("नाम.मूल्य")) == ("Name", "नाम.मूल्य")
    assert shape(expression("p.1@L2")) == ("Labelled", ("Select", ("Name", "p"), "1"), "L2")
    assert shape(expression("{end = #type}")) == ("Record", (("end", ("Selector", "type")),))


def test_patterns_to_disclose():
    def pattern(text):
        return shape(expression(text, holes=True, keeps=True))

    assert pattern("[_,?]") == ("List", (("Hole",), ("Keep",)))
    assert pattern("?::?::_") == pattern("? :: (? :: _)")
    assert pattern("{a=?, ...}") == ("Record", (("a", ("Keep",)),))
    assert shape(expression("?")) == ("Name", "?")


def test_groups_end_at_top_level_semicolons():
    groups = parse_program(Source("p", ";val a = 1 val b = let val c = 1; in c end;; a; b"))
    assert [[d.bare for d in group] for group in groups] == [[False, False], [True], [True]]


def test_a_forgotten_semicolon_makes_an_application():
    assert shape(program("val a = f\nx")) == shape(program("val a = f x"))


def test_fixities_change_only_when_the_whole_text_parses():
    fixities = default_fixities()
    with pytest.raises(Error):
        program("infix 3 ++; val", fixities=fixities)
    assert fixities == default_fixities()
    program("infixr 3 ++ nonfix o local infix -- in end", fixities=fixities)
    assert fixities.keys() ^ default_fixities().keys() == {"++", "o"}
    assert expression("a ++ b", fixities=fixities).fixity == (3, True)


def test_part_of_a_line_keeps_its_positions():
    parsed = expression("replay t with x = (a + 1) * 2, y = 3", start=17, end=29)
    assert (parsed.span.start, parsed.span.text) == (18, "(a + 1) * 2")


def test_tokens_go_on_after_bad_text():
    found = tokens(Source("p", 'val x\' = (*c*) "\\q" × List.map \'a 1.5 "open'))
    assert [(token.kind, token.start) for token in found] == [
        *[("val", 0), ("name", 4), ("=", 7), ("comment", 9), ("error", 15), ("error", 20)],
        *[("name", 22), ("tyvar", 31), ("constant", 34), ("error", 38), ("eof", 43)],
    ]


def files(**texts):
    return lambda name, span: Source(name, texts[name.removeprefix("./")])


def test_use_splices_declarations_and_fixities():
    use = files(a='use "b"; val x = 1', b="infix ++")
    parsed = program('use "a"; use "b"; x ++ x', use=use)
    assert shape(parsed) == shape(program("infix ++ val x = 1 infix ++; x ++ x"))
    assert [declaration.span.source.name for declaration in parsed] == ["b", "a", "b", "p.tml"]


@pytest.mark.parametrize(
    ("use", "message"),
    [
        (None, "`use` is not allowed here"),
        (files(a='use "b";', b='use "./a";'), "cannot use itself: a uses b uses a"),
        (files(a="val x = ("), "a:1:10: expected an expression"),
    ],
)
def test_use_is_refused(use, message):
    with pytest.raises(Error, match=message) as caught:
        program('use "a";', use=use)
    assert type(caught.value) is Error
