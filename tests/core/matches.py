"""Random matches on a few small types, and what they mean by the definition of their order.

A pattern or value is None for `_`, or else a head and a list of parts. A tuple's head is ",".
"""

import functools
import itertools

from hypothesis import strategies as st

DECLARATION = "datatype t = A | B of bool | C of bool option * int;"
_FORMS = {
    "bool": {"true": [], "false": []},
    "int": {"0": [], "1": [], "2": []},
    "option": {"NONE": [], "SOME": ["bool"]},
    "t": {"A": [], "B": ["bool"], "C": ["pair"]},
    "pair": {",": ["option", "int"]},
    "list": {"nil": [], "::": ["bool", "short"]},
    "short": {"nil": [], "::": ["bool", "end"]},
    "end": {"nil": []},
}
_ANNOTATIONS = {"option": "bool option", "pair": "bool option * int", "list": "bool list"}
# What patterns never mention stands for all the other values of its type.
_OTHERS = {"int": [("9", [])], "end": [("::", [("true", []), ("nil", [])])]}


def annotation(type_):
    return _ANNOTATIONS.get(type_, type_)


@functools.cache
def partial(type_):
    forms = [
        st.tuples(st.just(head), st.tuples(*map(partial, parts)))
        for head, parts in _FORMS[type_].items()
    ]
    return st.one_of(*forms, st.none())


def values(type_):
    return _OTHERS.get(type_, []) + [
        (head, inside)
        for head, parts in _FORMS[type_].items()
        for inside in itertools.product(*map(values, parts))
    ]


@st.composite
def matches(draw):
    """Some argument types, and clauses on them."""
    types = draw(
        st.lists(st.sampled_from(["bool", "int", "t", "pair", "list"]), min_size=1, max_size=3)
    )
    return types, draw(st.lists(st.tuples(*map(partial, types)), min_size=1, max_size=6))


def text(pattern):
    if pattern is None:
        return "_"
    head, parts = pattern
    if head in (",", "::"):
        return f"({f' {head} '.join(map(text, parts))})"
    return f"({head} {text(parts[0])})" if parts else head


def function(types, clauses):
    """`f`, which gives the number of the clause that matches. Each clause has a line."""
    lines = [
        " ".join(
            ["f", *(f"({text(p)} : {annotation(t)})" for p, t in zip(row, types, strict=True))]
        )
        + f" = {number}"
        for number, row in enumerate(clauses)
    ]
    return DECLARATION + "fun " + "\n| ".join(lines) + ";"


def first_match(clauses, arguments):
    """The first clause that matches; "raises" if none does; "_" if a test meets a hole."""
    for number, row in enumerate(clauses):
        waiting = list(zip(row, arguments, strict=True))
        while waiting:
            pattern, value = waiting.pop(0)
            if pattern is None:
                continue
            if value is None and pattern[0] != ",":
                return "_"
            head, parts = value or (",", [None] * len(pattern[1]))
            if head != pattern[0]:
                break
            waiting[:0] = zip(pattern[1], parts, strict=True)
        else:
            return str(number)
    return "raises"
