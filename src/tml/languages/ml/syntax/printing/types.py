"""Types, and the brackets that patterns and expressions share with them."""

from tml.languages.ml.syntax import tree
from tml.languages.ml.syntax.layout import Break, Document, group, joined

LINE = Break()
INDENT = Break(2)
FILL = Break(fill=True)

_ARROW, _SUM, _PRODUCT, _APPLIED = range(4)


def parenthesised(needed: bool, document: Document) -> Document:
    return ["(", document, ")"] if needed else document


def bracketed(brackets: str, items: list[Document], gap: Break = LINE) -> Document:
    return [brackets[0], group(joined([",", gap], items)), brackets[1]]


def type_document(type_: tree.Type, level: int = _ARROW) -> Document:
    match type_:
        case tree.TypeVariable():
            return type_.name
        case tree.NamedType(arguments=[]):
            return " " * type_.name.startswith("*") + type_.name  # `(*` would open a comment
        case tree.NamedType(arguments=[argument]):
            return [type_document(argument, _APPLIED), " ", type_.name]
        case tree.NamedType():
            return [bracketed("()", [type_document(t) for t in type_.arguments]), " ", type_.name]
        case tree.RecordType():
            return _record(type_, level)
        case tree.ArrowType():
            parts = [type_document(type_.parameter, _SUM), " ->", FILL, type_document(type_.result)]
            return _at(level, _ARROW, parts)
        case tree.SumType():
            left, right = type_document(type_.left, _PRODUCT), type_document(type_.right, _SUM)
            return _at(level, _SUM, [left, " +", FILL, right])
    assert isinstance(type_, tree.MuType)
    return _at(level, _ARROW, [f"mu {type_.variable}. ", type_document(type_.body)])


def annotation(type_: tree.Type) -> Document:
    return [" : ", group(type_document(type_))]


def _at(level: int, own: int, document: Document) -> Document:
    return ["(", group(document), ")"] if level > own else document


def _record(record: tree.RecordType, level: int) -> Document:
    items = tree.unnumbered(record.fields)
    if items and not record.flexible:
        parts = [type_document(item, _APPLIED) for item in items]
        return _at(level, _PRODUCT, joined([" *", FILL], parts))
    fields: list[Document] = [
        [label, " : " if tree.is_symbolic(label) else ": ", group(type_document(type_))]
        for label, type_ in record.fields
    ]
    return bracketed("{}", [*fields, *["..."] * record.flexible], FILL)
