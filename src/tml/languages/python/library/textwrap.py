"""The functions of Python's `textwrap`, with their usual options."""


def wrap(
    text,
    width=70,
    *,
    initial_indent="",
    subsequent_indent="",
    break_long_words=True,
    break_on_hyphens=True,
):
    return _list(
        _p.textwrap.wrap(
            text,
            width,
            initial_indent,
            subsequent_indent,
            bool(break_long_words),
            bool(break_on_hyphens),
        )
    )


def fill(text, width=70, **options):
    return "\n".join(wrap(text, width, **options))


def shorten(text, width, *, placeholder=" [...]"):
    return _p.textwrap.shorten(text, width, placeholder)


def dedent(text):
    return _p.textwrap.dedent(text)


def indent(text, prefix, predicate=None):
    lines = []
    for line in text.splitlines(True):
        is_wanted = line.strip() if predicate is None else predicate(line)
        lines.append(prefix + line if is_wanted else line)
    return "".join(lines)
