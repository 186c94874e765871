"""File names, reading options and encodings."""

import io
import os
from pathlib import Path

import pytest

from tests.data.kit import INT, STRING, list_of, option, read, refusal, saved, table
from tml.errors import Error

NAMES = table(name=STRING)


def names(words, encoding, options=""):
    return saved("\n".join(["name", *words.split(" ")]).encode(encoding), "d.csv" + options)


def read_names(path):
    return " ".join(row["name"] for row in read(path, NAMES))


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_unicode_encodings(encoding):
    assert read_names(names("José 東京 🐧", encoding)) == "José 東京 🐧"


@pytest.mark.parametrize(
    ("words", "encoding"),
    [
        ("José Müller Peña Søren Zoë François São Genève Åsa Straße", "cp1252"),
        ("€5 £3m 20°C m² O’Neil “it’s” “l’été” north–south ½ Nº µg 3×4", "cp1252"),
        ("Łódź Wałęsa Kraków Gdańsk", "cp1250"),
        ("Jiří Dvořák Plzeň Kočka", "cp1250"),
        ("Şişli İstanbul Çağrı Yılmaz", "cp1254"),
        ("Иван Петров Москва Ольга Сидорова Казань продажи отдел зарплата", "cp1251"),
    ],
)
def test_code_pages_that_the_spelling_shows(words, encoding):
    assert read_names(names(words, encoding)) == words


@pytest.mark.parametrize(
    ("words", "encoding"),
    [
        ("Иван", "cp1251"),
        ("Kočka", "cp1250"),
        ("Yılmaz", "cp1254"),
        ("東京", "cp932"),
        ("Częstochowa", "cp1250"),
        ("Klaipėda", "cp1257"),
        ("García", "mac-roman"),
        ("Jörg", "cp850"),
    ],
)
def test_a_code_page_in_doubt_is_asked_for(words, encoding):
    message = refusal(names(words, encoding), NAMES)
    assert message.startswith("d.csv:2: this file is not UTF-8")
    assert f'"{words}" with "d.csv#encoding={encoding}"' in message
    assert read_names(names(words, encoding, f"#encoding={encoding}")) == words


def test_doubt_about_an_undeclared_column_does_not_matter():
    assert read_names(saved("name,city\nBo,Тула\n".encode("cp1251"))) == "Bo"


def test_damaged_text_names_its_line():
    assert "d.csv:3: this line is not UTF-8" in refusal(saved(b"name\nJos\xc3\xa9\nZo\xeb"), NAMES)
    assert "d.csv:2: this line is not utf-16-le" in refusal(
        saved("name\nBo".encode("utf-16")[:-1]), NAMES
    )
    assert "d.csv:2: this line is not utf-8" in refusal(
        names("Zoë", "cp1252", "#encoding=utf-8"), NAMES
    )


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("data.csv#colour=red", "no reading option called colour"),
        ("data.csv#decimal=dot", "decimal must be one of point, comma"),
        ("data.csv#decimal=point,decimal=comma", "given twice"),
        ("data.csv#encoding=klingon", "no encoding called klingon"),
        ("data.csv#encoding=zlib", "no encoding called zlib"),
        ("data.csv#Sheet 2", "a csv file has no sheet"),
        ("date.csv#missing=N/A", "there is no file date.csv\nDid you mean data.csv?"),
        ("a\0b", "there is no file"),
        (".", "cannot read .: is a directory"),
    ],
)
def test_wrong_names(name, said):
    saved("name\nBo", "data.csv")
    assert said in refusal(name, NAMES)


def test_a_file_that_has_the_whole_name_wins():
    Path("d.csv#1").write_text("name\nwhole")
    saved("name\npart")
    assert read_names("d.csv#1") == read_names("d.csv#1#encoding=utf-8") == "whole"


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("-", "name\nBo\n"),
        ("-", "[name]\nBo\n"),
        ("-", '[{"name": "Bo"}]'),
        ("-", '{"name": "Bo"}\n'),
        ("-#format=csv", "{name}\nBo\n"),
    ],
)
def test_standard_input(name, text, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(text.encode())))
    assert read_names(name) == "Bo"


def test_a_pipe():
    reader, writer = os.pipe()
    os.write(writer, b"1\n2\n")
    os.close(writer)
    assert read(f"/dev/fd/{reader}", list_of(INT)) == [1, 2]
    os.close(reader)


def test_a_str_is_a_file_unless_text_is_declared():
    saved("one\r\ntwo", "note.txt")
    assert read("note.txt", STRING) == read("note.txt", option(STRING)) == "note.txt"
    assert read(Path("note.txt"), STRING) == "one\ntwo"
    assert read(saved('"one"', "note.json"), STRING) == "one"


@pytest.mark.parametrize(
    ("words", "encoding", "shown"),
    [
        (f"{'a' * 200}-Kočka-{'b' * 200}", "cp1250", "Kočka"),
        (f"{'a' * 200}-Иван", "cp1251", "Иван"),
        (f"£10{'-' * 200}Yılmaz", "cp1254", "Yılmaz"),
    ],
    ids=range(3),
)
def test_each_encoding_offered_shows_its_own_reading(words, encoding, shown):
    lines = refusal(names(words, encoding), NAMES).split("\n")[2:]
    samples = dict(reversed(line.split(" with ")) for line in lines)
    assert len(set(samples.values())) == len(samples) > 1
    assert shown in samples[f'"d.csv#encoding={encoding}"']


@pytest.mark.parametrize("encoding", ["koi8-r", "cp866", "iso8859-5", "mac-cyrillic"])
@pytest.mark.parametrize(
    "words",
    [
        "Иван Петров Москва Ольга Сидорова Казань продажи отдел зарплата",
        "отдел продаж бухгалтерия склад доставка закупки руководство охрана столовая",
        "Москва Казань Самара Омск Пермь Уфа Тула Воронеж Новосибирск Екатеринбург",
    ],
    ids=range(3),
)
def test_a_rarer_cyrillic_page_is_never_taken_for_another(words, encoding):
    try:
        assert read_names(names(words, encoding)) == words
    except Error as error:
        assert "does not show which encoding" in str(error)
