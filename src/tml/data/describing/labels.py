"""Labels that the readers match to a file's headers or keys."""

from collections import Counter
from collections.abc import Container, Sequence
from unicodedata import is_normalized

from tml.data.reading.cells import loosely
from tml.data.reading.headers import candidates, field_for, numbered_fields


def is_name(text: str) -> bool:
    return text.isidentifier() and text[0] != "_" and is_normalized("NFC", text)


def labels_for(headers: Sequence[str], reserved: Container[str], noun: str) -> dict[int, str]:
    """By position, for each header that some label matches alone. `noun` is column or key."""
    usual = [each if _is_usual(each) else field_for(each) for each in headers]
    spellings, keys = Counter(headers), Counter(map(loosely, usual))
    numbered = numbered_fields(headers) if noun == "column" else {}
    labels = {}
    for position, (header, label) in enumerate(zip(headers, usual, strict=True)):
        if not label or keys[loosely(label)] > 1:
            is_exact = noun == "key" and spellings[header] == 1 and is_name(header)
            label = header if is_exact else numbered.get(position, label)
        if is_name(label):
            labels[position] = label + "'" * (label in reserved)
    while True:  # leaving one label out can change what another matches
        owners = {label: at for at, label in labels.items() if label == headers[at]}
        owners = {label: at for at, label in labels.items()} | owners
        found = candidates(headers, owners, noun)
        kept = {}
        for label, position in owners.items():
            matches = found.get(label, [])
            exact = [at for at in matches if noun == "key" and headers[at] == label]
            if (exact or matches) == [position]:
                kept[position] = label
        if kept == labels:
            return dict(sorted(kept.items()))
        labels = kept


def _is_usual(header: str) -> bool:
    """Whether a header is already as a program would spell it, as `unitPrice` is."""
    return header.isascii() and is_name(header) and header[0].islower()
