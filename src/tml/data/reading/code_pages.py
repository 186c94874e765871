"""The code page of text that is not UTF-8, where its spelling leaves only one.

Any bytes are valid in most code pages, so each reading is judged by the words that it gives.
"""

import re
from itertools import islice

from tml.data.reading.mismatches import quoted
from tml.data.reading.source import DataFile, line_after
from tml.errors import Error

_WESTERN = "cp1252"
_WESTERN_ALPHABETS = (
    "àâæçéèêëîïôœùûüÿ", "äöüßé", "áéíñóúü", "áâãàçéêíóôõú", "àèéìíòóùúçïü", "åæøäöé", "áðéíóúýþæö",
    "äöõüšž",
)  # fmt: skip
_ALPHABETS: dict[str, tuple[str, ...]] = {
    _WESTERN: _WESTERN_ALPHABETS,
    "cp1250": ("áčďéěíňóřšťúůýžäĺľôŕ", "ąćęłńóśźż", "áéíóöőúüű", "ăâîşţ", "čćđšž"),
    "cp1254": ("çğıöşüâîûİ",),
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž"),
}
# Old Mac and DOS pages are too rare to be chosen unasked, but a reading in them is a rival.
_RIVALS = ("mac-roman", "cp850")
_ALPHABETS |= dict.fromkeys(_RIVALS, ("".join(_WESTERN_ALPHABETS),))
_OTHER_SCRIPTS = ("cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gbk", "cp949", "cp950")
_CYRILLIC_RIVALS = ("koi8-r", "cp866", "mac-cyrillic", "iso8859-5")
_CYRILLIC_ALPHABETS = (
    "абвгдежзиклмнопрстуфхцчшйщъыьэюяёєіїґў",
    "абвгдежзиклмнопрстуфхцчшђјљњћџѓќѕ",
)

_WORD = re.compile(rb"(?<![A-Za-z])[A-Za-z]*+[\x80-\xff][A-Za-z\x80-\xff]*+")
# Double-byte pages use ASCII for some second bytes, so only whole cells are sure to decode.
_CELL = re.compile(rb'(?<![^,;"\t\r\n])[^,;"\t\r\n\x80-\xff]*+[\x80-\xff][^,;"\t\r\n]*+')
# A word in UTF-8 with accents or curly quotes, which is all but never chance.
_LATIN_UTF8 = re.compile(rb"(?=.*[a-z]{2})(?:[A-Za-z]|[\xc2-\xc5][\x80-\xbf]|\xe2\x80[\x80-\xbf])+")
# The signs that belong beside letters.
_PUNCTUATION = re.compile(
    r"[\xa0\xad…€®™]|^[¿¡‘“„«»©§×•]|[’”“«»]+$|(?<=m)[²³]|(?<=ft)²|(?<=l)·(?=l)"
    r"|^[£µ°º][A-Za-z]{0,3}$|^[Nn][°º]s?$|^[^\w]$|^[²³¹¼½¾ª]$"
    r"|(?<![a-z])[–—]|[–—](?![a-z]{1,2}$)"
    r"|(?:(?<=\b\w)|(?<=[Qq]u)|(?<=ll))[’´]|[’´](?=(?i:[stdm]|re|ve|ll)\b)"
)
# How the letters of Central Europe, the Baltic and Turkey look when they are read as Western.
_UNLIKE_WESTERN = re.compile(
    r"[ðþýšž]|è[aeiouyáík]|^è.|[aio]è$|iæ|æ$|ñ(?![aeiouáéíóú])|ã(?![eos]|$)|[^m]ã$|õ(?!e)"
    r"|[ìùòà][^\W\d]|eò$|ø[aeiáíì]|[áíû]ø|[ptkh]ø$|ïá|œ(?![ui])|ç(?![aouãõáóâû]|$)|[^aeiouy][ëï]"
    r"|ê(?!t[aeéiors]|[ts]$|[mlnv][aeéio]|ch|p[eé]|nci)|î(?![tnmlc])|û(?![tr]s?$|[trl][eé])"
)
_SAMPLE_WORDS = 5_000
_CHOICES_SHOWN = 7
_CONTEXT = 16  # characters shown before a doubtful one; twice as many are shown from it on
_STRETCH = re.compile(rb"[\x80-\xff].{0,%d}" % _CONTEXT)
_STRETCHES_IN_A_CELL = 50
_CLEAR_LEAD = 0.25  # in how well a reading's letters match a language, from 0 to 1


def code_page(file: DataFile) -> str:
    """The name of the file's code page. Raises an error that shows the readings, if in doubt."""
    words = _sample(file, _WORD)
    if mixed := [word for word in words if _LATIN_UTF8.fullmatch(word)]:
        line = _first_line(file, [word for word in words if not _LATIN_UTF8.fullmatch(word)])
        raise Error(
            f"{file.name}:{line}: this line is not UTF-8, although other text in the file is,"
            f" such as {quoted(mixed[0].decode())}",
            hint="Files in two encodings may have been joined. Save it again as UTF-8.",
        )
    readings = {page: _reading(words, page) for page in _ALPHABETS}
    western = readings[_WESTERN]
    odd = sum([_UNLIKE_WESTERN.search(part.lower()) is not None for part in western or ()])
    if western is not None and not odd:
        return _WESTERN
    fitting = [page for page, parts in readings.items() if _in_one_language(parts, page)]
    agree = len({b" ".join(words).decode(page) for page in fitting}) == 1
    # One odd word is too little to overrule the commonest code page.
    if agree and fitting[0] not in _RIVALS and (western is None or odd > 1 or _WESTERN in fitting):
        return fitting[0]
    if western is not None and set(fitting) <= set(_RIVALS) and odd * 4 <= len(western):
        return _WESTERN  # names from several Western languages
    cells = _sample(file, _CELL)
    scripts, clear = _other_scripts(cells)
    cyrillic = _better_cyrillic(words)
    if clear and not fitting and western is None and not (scripts[0] == "cp1251" and cyrillic):
        return scripts[0]
    raise _doubt(
        file, cells, [*fitting, _WESTERN, *scripts[:3], *cyrillic, *scripts, *_OTHER_SCRIPTS]
    )


def _sample(file: DataFile, pattern: re.Pattern[bytes]) -> list[bytes]:
    """The distinct words, or cells, that have a byte past ASCII."""
    file.stream.seek(0)
    words: dict[bytes, None] = {}
    while len(words) < _SAMPLE_WORDS and (block := file.stream.read(1 << 16)):
        block += file.stream.readline()
        if not block.isascii():
            words.update(dict.fromkeys(pattern.findall(block)))
    return list(words)[:_SAMPLE_WORDS]


def _reading(words: list[bytes], page: str) -> list[str] | None:
    """The runs of letters that `page` gives, or None if some could be no word."""
    try:
        texts = [word.decode(page) for word in words]
    except UnicodeDecodeError:
        return None
    parts = [part for text in texts for part in _PUNCTUATION.split(text) if not part.isascii()]
    for part in parts:
        capital_inside = any(c.isupper() and not c.isascii() for c in part[1:])
        if not part.isalpha() or re.search("[ºªµƒˆ]", part):
            return None
        if capital_inside and not part.replace("ß", "").isupper():
            return None
    longer = "".join([part for part in parts if len(part) > 1])
    plain = len(longer.encode("ascii", "ignore"))
    return parts if plain * 3 >= len(longer) else None


def _in_one_language(parts: list[str] | None, page: str) -> bool:
    letters = {c if c == "İ" else c.lower() for c in "".join(parts or ()) if not c.isascii()}
    return bool(letters) and any(letters <= set(alphabet) for alphabet in _ALPHABETS[page])


def _other_scripts(cells: list[bytes]) -> tuple[list[str], bool]:
    """The code pages of other scripts that might fit, best first, and whether one stands out."""
    from charset_normalizer import from_bytes

    matches = list(from_bytes(b" ".join(cells), cp_isolation=list(_OTHER_SCRIPTS)))
    scores = [*[match.coherence for match in matches], 0, 0]
    return [match.encoding for match in matches], scores[0] - max(scores[1:]) >= _CLEAR_LEAD


def _better_cyrillic(words: list[bytes]) -> list[str]:
    """The rarer Cyrillic pages that misspell few of `words`, and fewer than cp1251 does."""

    def misspelt(page: str) -> int:
        texts = [word.decode(page, "replace") for word in words]
        parts = [part for text in texts for part in _PUNCTUATION.split(text) if not part.isascii()]
        return min(
            sum([not (set(p.lower()) <= set(letters) and _usual_case(p)) for p in parts])
            for letters in _CYRILLIC_ALPHABETS
        )

    most = min(misspelt("cp1251") - 1, len(words) // 4)
    return [page for page in _CYRILLIC_RIVALS if most >= 0 and misspelt(page) <= most]


def _usual_case(word: str) -> bool:
    return word.islower() or word.isupper() or word.istitle()


def _first_line(file: DataFile, words: list[bytes]) -> int:
    file.stream.seek(0)
    data = file.stream.read()
    return line_after(data[: data.find(words[0]) if words else 0].decode("latin-1"))


def _doubt(file: DataFile, cells: list[bytes], likely: list[str]) -> Error:
    whole = {page: b"\n".join(cells).decode(page, "replace") for page in likely}
    possible = [page for page in whole if "\ufffd" not in whole[page]] or ["latin-1"]
    # Of pages that give the same text, the likeliest will do.
    texts = [whole.get(page) for page in possible]
    pages = [page for at, page in enumerate(possible) if texts[at] not in texts[:at]]
    pages = pages[:_CHOICES_SHOWN]
    samples = _telling_samples(cells, pages)
    choices = [
        f"  {', '.join([quoted(readings[at]) for _, readings in samples])}"
        f" with {file.with_option(f'encoding={page}')}"
        for at, page in enumerate(pages)
    ]
    where = "This line" if len({cell for cell, _ in samples}) == 1 else "The file"
    return Error(
        f"{file.name}:{_first_line(file, [samples[0][0]])}: this file is not UTF-8, and its text"
        " does not show which encoding it has",
        hint="\n".join([f"Save it as UTF-8, or name its encoding. {where} has", *choices]),
    )


def _telling_samples(cells: list[bytes], pages: list[str]) -> list[tuple[bytes, list[str]]]:
    """A few short stretches that tell `pages` apart: each one's cell, and its reading in each."""
    stretches = (
        (cell, [_around(cell, doubtful.start(), page) for page in pages])
        for cell in cells
        for doubtful in islice(_STRETCH.finditer(cell), _STRETCHES_IN_A_CELL)
    )
    candidates = list(islice(stretches, _SAMPLE_WORDS))
    chosen: list[tuple[bytes, list[str]]] = []

    def told_apart(*more: tuple[bytes, list[str]]) -> int:
        return len(set(zip(*[readings for _, readings in (*chosen, *more)], strict=True)))

    while told_apart() < len(pages):
        best = max(candidates, key=told_apart)
        if told_apart(best) == told_apart():
            break
        chosen.append(best)
    return chosen


def _around(cell: bytes, position: int, page: str) -> str:
    before = cell[:position].decode(page, "ignore")
    after = cell.decode(page, "replace")[len(before) :]
    before = before if len(before) <= _CONTEXT + 3 else "..." + before[-_CONTEXT:]
    return before + (after if len(after) <= 2 * _CONTEXT + 3 else after[: 2 * _CONTEXT] + "...")
