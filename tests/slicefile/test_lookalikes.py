"""Warnings of text that passes for other text."""

import subprocess
import sys

import pytest

import tml
from tml.slicefile.lookalikes import lookalike_warnings


def warnings_in(run):
    return lookalike_warnings(run._trace, run._trace.unit.slice_program().text)


def warnings_of(program, **inputs):
    return warnings_in(tml.parse(program).trace(**inputs))


def about(*keys):
    return warnings_of("val keys : string list = input; length keys", keys=list(keys))


@pytest.mark.parametrize(
    ("word", "scripts"),
    [
        ("S\u0430les", "Latin and Cyrillic"),
        ("Supp\u03bfrt", "Latin and Greek"),
        ("S\u03b1les", "Latin and Greek"),
        ("\u0391cme", "Greek and Latin"),
        ("\u03bdalue", "Greek and Latin"),
        ("Мoсква", "Cyrillic and Latin"),
        ("Aθήνα", "Latin and Greek"),
        ("S\u200d\u0430\u200dles", "Latin and Cyrillic"),
        ("Sa\uff4ces", "Latin and full-width"),
        ("\U0001d5b2ales", "mathematical and Latin"),
        ("\ua4eecme", "Lisu and Latin"),
        ("J\u0585hn", "Latin and Armenian"),
    ],
)
def test_a_word_in_mixed_scripts(word, scripts):
    [warning] = about("plain", f"5 μg of {word}, 東京")
    assert warning.endswith(f" in keys[1] mixes {scripts} letters")
    assert ascii(word)[1:-1] in warning


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("ace", "\u0430\u0441\u0435"),
        ("KOT", "\u039a\u039f\u03a4"),
        ("\u041a\u041e\u0422", "\u039a\u039f\u03a4"),
        ("Jos\xe9", "Jose\u0301"),
        ("\ud55c", "\u1112\u1161\u11ab"),
        ("ガス", "ｶﾞｽ"),
        ("Sales", "Ｓａｌｅｓ"),
        ("Sales", "Sales\ufe0f"),
        ("Sales", "Sa\U000e0100les"),
        ("Sales", "Sales\u3164"),
        ("Sales", "Sales\0"),
        ("Sales", "Sales "),
        ("Sales", "SaIes"),
        ("CORP 7", "C0RP 7"),
        ("New York", "New\xa0York"),
        ("New York", "New  York"),
        ("A-1", "A\u20101"),
        ("O'Neil", "O\u2019Neil"),
        ("office", "o\ufb03ce"),
        ("\xb5g", "\u03bcg"),
        ("", "\u200b"),
        ("a\u200b", "a\\u200b"),
    ],
    ids=ascii,
)
def test_two_keys_that_look_the_same(one, other):
    [warning] = about(one, "else", other, one)
    assert "keys[0]" in warning and "keys[2]" in warning
    assert warning.endswith("look the same, but differ")


def test_ordinary_text_is_let_be():
    assert not about(
        *["東京タワーへ行く", "Tシャツ", "iPhoneを買う", "ＡＢＣ商事abc", "山田\u3000太郎", "A형"],
        *["악기", "아끼", "삼성SDI", "Googleने", "ใช้iPhone", "בGoogle", "می\u200cخواهم", "1º", "Nº"],
        *["José", "Jose", "Việt", "Viết", "sır", "sir", "Næs", "Naes", "Straße", "Hawaiʻi"],
        *["\xb5g", "μmol", "kΩ", "ΔT", "TNFα", "IFNγ", "NF-κB", "IκBα", "α", "a", "m²", "m2"],
        *["Москва", "ООО Acme", "IT-отдел", "Αθήνα", "Երևան", "❤\ufe0f", "sales", "Sales"],
        *["modem", "modern", "A01", "AO1", "10", "IO", "I", "l", ",", ", ", "", " "],
    )


def test_the_program_and_the_result_count():
    program = """val rows : {dept: string option} list = input;
        List.filter (fn r => r.dept = SOME "\u0430\u0441\u0435") rows"""
    assert warnings_of(program, rows=[{"dept": None}] * 20 + [{"dept": "ace"}]) == [
        '"\u0430\u0441\u0435" ("\\u0430\\u0441\\u0435") in the program and "ace" in rows[20].dept'
        " look the same, but differ"
    ]
    [warning] = warnings_of('{name = ["S" ^ str (chr 1072) ^ "les"]}')
    assert " in it.name[0] mixes" in warning
    [warning] = warnings_of("let val pay = 1 val pay\ufe00 = 2 in pay + pay\ufe00 end")
    assert warning == 'the name "pay" and the name "pay\\ufe00" look the same, but differ'
    assert not warnings_of('let val l1 = "a" val ll = "a " in size l1 + size ll end')


def test_what_is_hidden_is_not_mentioned():
    run = tml.parse("val xs : string list = input; xs").trace(xs=["Sales", "S\u0430les"])
    assert len(warnings_in(run)) == 2
    assert not warnings_in(run.obfuscate("xs[1]"))


def test_warnings_are_few_and_short():
    keys = [f"{'x' * 500} {chr(97 + n)}{letter}" for n in range(20) for letter in "a\u0430"]
    warnings = about(*keys, "e" + "\u0301\u0323" * 50_000)
    assert len(warnings) == 12 and max(map(len, warnings)) < 300
    assert warnings[5] == "and 15 more words in mixed scripts"
    assert warnings[11] == "and 15 more pairs of look-alikes"
    assert "a\\u0430" in warnings[6]


def test_a_shared_part_is_read_once():
    program = """datatype t = L of string | N of t * t
        fun grow 0 t = t | grow n t = grow (n - 1) (N (t, t));
        (grow 60 (L "ok"), "S" ^ str (chr 1072))"""
    [warning] = warnings_of(program)
    assert " in it.2 " in warning


def test_ascii_needs_no_tables():
    script = """import sys, tml
from tml.slicefile.lookalikes import lookalike_warnings
trace = tml.parse('["a b", "a\\\\tb"]').trace()._trace
assert lookalike_warnings(trace, trace.unit.slice_program().text)
assert not {"confusable_homoglyphs", "wcwidth"} & set(sys.modules)"""
    subprocess.run([sys.executable, "-c", script], check=True)
