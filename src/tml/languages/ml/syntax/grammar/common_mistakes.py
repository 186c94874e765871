"""What to say about syntax from other languages, and about the parts of SML that TML lacks."""

import re

from tml.errors import Span

UNSUPPORTED = {
    "while": "`while` is not supported: use recursion, `map` or `foldl`",
    "abstype": "`abstype` is not supported: use `datatype`",
    "signature": "signatures are not supported: use a plain `structure S = struct ... end`",
    "functor": "functors are not supported: use a plain `structure S = struct ... end`",
}

COMMENT = "A comment is written (* like this *)."
AND = "`and` joins declarations. Between conditions, write `andalso`."
DEF = (
    "A function is declared with `fun double x = 2 * x`.\n"
    "This is ML. For Python, give tml a .py file, or give tml.compile a function."
)
SEMICOLON = "To start an expression of its own here, end the declaration before it with `;`."

# SML lets a program define these, so they are slips only where it has not.
OPERATORS = {
    "==": "Equality is written `=`.",
    "===": "Equality is written `=`.",
    "!=": "Inequality is written `<>`.",
    "&&": "Write `andalso`.",
    "||": "Write `orelse`.",
    "%": "The remainder is written `a mod b`.",
    "**": "A power is written `Math.pow (x, y)`.",
    "//": f"Whole-number division is written `a div b`. {COMMENT}",
}
COMMENT_SIGNS = frozenset({"//", "/*", "--", "##", "###", "#!/"})

# By the kind of token that the parser wanted.
WANTED = {
    "then": "A conditional is written `if a then b else c`.",
    "else": "Every `if` needs an `else`, since it must have a value either way.",
    "of": "A `case` is written `case e of pattern => a | pattern => b`.",
    "=>": "A rule is written `pattern => result`.",
    "in": "A `let` is written `let val x = 1 in x + 1 end`.",
}

# By the kind of token that it found.
FOUND = {
    "and": AND,
    "tyvar": 'Text goes between double quotes: "text". One character is written #"a".',
    ".": "A real has digits on both sides of its point: 0.5, 1.0. A field is selected with `r.a`.",
}

# By the kind of token that is left over at the top level.
UNMATCHED = {
    **{closer: f"No open bracket matches this `{closer}`." for closer in ")]}"},
    "end": "No open `let`, `local` or `struct` matches this `end`.",
    "in": "For `val x = 1 in x`, write `let val x = 1 in x end`.",
    ",": "A tuple needs parentheses: `(a, b)`.",
}

# By what stands earlier on the line.
_ON_THE_LINE = {
    r"(^|\s)#\s": COMMENT,
    r"\bif\b(?!.*\bthen\b)[^(]*:": WANTED["then"],
    r":\s*list\[": "The type of a list is written `int list`.",
    r"\blambda\b|\bfun\s+\w+\s*[-=]>": "A function without a name is written `fn x => x + 1`.",
    r"\belif\b": "Write `else if`.",
    r"\bfor\s+\S+\s+in\b": "There are no loops: use `map`, `filter` or `foldl`.",
    r"\blet\s+rec\b": "A recursive function is written `let fun f x = ... in ... end`.",
    r"^\s*(var|const)\s": "A value is named with `val`: `val x = 1`.",
}


def on_the_line(span: Span) -> str | None:
    """The hint for a slip that parsed, as far as `span`, but was meant otherwise."""
    before = span.source.text[max(0, span.end - 200) : span.end].rpartition("\n")[2]
    code = re.sub(r'"[^"]*"|\(\*.*?\*\)', "", before)
    return next((hint for slip, hint in _ON_THE_LINE.items() if re.search(slip, code)), None)


def is_def(span: Span) -> bool:
    """Whether the head of a Python function starts at `span`."""
    return bool(re.match(r"def +\w+\(.*\).*:", span.source.text[span.start : span.start + 200]))


def field_names(text: str) -> set[str]:
    """What looks like a record's label in `text`: it tells `# name r` from a Python comment."""
    return set(re.findall(r"[{,]\s*([\w']+)\s*[=:]", text))
