"""Which header or key belongs to which declared field."""

import re
from collections.abc import Collection, Sequence

from tml.data.reading.cells import loosely
from tml.data.reading.mismatches import Mismatch, listed, quoted

_SIGN_NAMES = {"%": "pct", "#": "no", "€": "eur", "£": "gbp", "$": "usd"}


def field_for(header: str) -> str:
    """A name that is easy to type: `marge_pct` for `Marge (%)`, `x2024_ete` for `2024 Été`."""
    words = re.sub("[%#€£$]", lambda sign: f" {_SIGN_NAMES[sign[0]]} ", header)
    words = re.sub("(?<=[a-z])(?=[A-Z])|[-_./:(]", " ", _unaccented(words))
    name = "_".join([key for word in words.split() if (key := _letters(word))])
    return "x" * name[:1].isdigit() + name


def numbered_fields(headers: Sequence[str]) -> dict[int, str]:
    """By position, `column_3` for a header with no name, and `total_1` and `total_2` for twins."""
    names = list(map(field_for, headers))
    alike: dict[str, list[int]] = {}
    for position, name in enumerate(names):
        alike.setdefault(loosely(name), []).append(position)
    found = {position: f"column_{position + 1}" for position in alike.pop("", ())}
    for group in alike.values():
        if len(group) > 1:
            found |= {at: f"{names[at]}_{count}" for count, at in enumerate(group, 1)}
    return found


def _letters(word: str) -> str:
    return loosely(word) if any(map(str.isalnum, word)) else ""


def _unaccented(text: str) -> str:
    """Only Latin letters lose their marks: in other scripts a mark can be a vowel."""
    if text.isascii():
        return text
    from unicodedata import normalize

    bare = re.sub("(?<=[A-Za-z])[\u0300-\u036f]+", "", normalize("NFD", text))
    return normalize("NFC", bare)


def candidates(
    headers: Sequence[str], labels: Collection[str], noun: str = "column"
) -> dict[str, list[int]]:
    """For each label that has any, the positions of the headers that match it.

    A header that spells one label exactly belongs to that label alone. A label that matches
    nothing takes the headers whose `field_for` it is, so `margin_pct` can stand beside `margin`.
    Failing that, it may be one of the `numbered_fields`; but not among keys, which have no order.
    """
    by_key: dict[str, list[str]] = {}
    for label in labels:
        by_key.setdefault(loosely(label), []).append(label)
    found: dict[str, list[int]] = {}
    for position, header in enumerate(headers):
        header = header.strip()
        for label in (header,) if header in labels else by_key.get(loosely(header), ()):
            found.setdefault(label, []).append(position)
    unmatched = {key: group for key, group in by_key.items() if found.keys().isdisjoint(group)}
    for position, header in enumerate(headers) if unmatched else ():
        if header.strip() in labels:
            continue
        keys = loosely(field_for(header)), loosely(_unaccented(header))
        if takers := unmatched.get(keys[0]) or unmatched.get(keys[1]):
            for label in by_key.get(loosely(header), ()):
                if len(found[label]) > 1:
                    found[label].remove(position)
            for label in takers:
                found.setdefault(label, []).append(position)
    if noun == "column" and any(label[-1:].isdigit() for label in labels if label not in found):
        for position, label in numbered_fields(headers).items():
            if label in labels:
                found.setdefault(label, [position])
    return found


def positions(
    headers: Sequence[str], labels: Collection[str], noun: str = "column"
) -> dict[str, int]:
    """The position of each label's header, for those that have one."""
    owners: dict[int, str] = {}
    for label, matches in candidates(headers, labels, noun).items():
        # Keys are names that a program chose, so among them the exact spelling decides.
        exact = [at for at in matches if noun == "key" and headers[at] == label]
        first, *others = exact or matches
        if others:
            raise Mismatch(
                f"the {noun}s {quoted(headers[first])} and {quoted(headers[others[0]])}"
                f" both match the field {label}",
                _telling_apart(label, [headers[first], headers[others[0]]]),
            )
        if owners.setdefault(first, label) != label:
            raise Mismatch(
                f"the {noun} {quoted(headers[first])} matches both {owners[first]} and {label}"
            )
    return {label: position for position, label in owners.items()}


def _telling_apart(label: str, pair: list[str]) -> str:
    names = [field_for(header) for header in pair]
    for header, name in zip(pair, names, strict=True):
        if loosely(names[0]) != loosely(names[1]) and loosely(name) != loosely(label):
            return f"Declare {quoted(header)} as {name}, or rename or remove one of them."
    return "Rename or remove one of them."


def not_found(labels: list[str], headers: Sequence[str], noun: str = "column") -> Mismatch:
    """Says that no header matches `labels`, and which come nearest."""
    from difflib import get_close_matches

    names = [header.strip() for header in headers if header.strip()]
    by_key = {loosely(name[:100]): name for name in names}
    hints = []
    for label in labels[:5]:
        key = loosely(label)
        near = get_close_matches(key, by_key, 3) or [other for other in by_key if key in other]
        if near:
            hints.append(f"Nearest to {label}: {listed([by_key[other] for other in near], 3)}.")
    if len(hints) < len(labels) and names:
        hints.append(f"The {noun}s are {listed(names, 20)}.")
    odd = [name for name in names[:20] if name[0].isdigit() or "%" in name]
    if spellings := [f"{field_for(name[:100])} for {quoted(name)}" for name in odd[:3]]:
        hints.append(f"Write {', '.join(spellings)}.")
    fields = f"field{'s' * (len(labels) > 1)} {', '.join(labels)}"
    return Mismatch(f"there is no {noun} for the {fields}", "\n".join(hints) or None)
