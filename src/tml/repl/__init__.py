"""The toplevel: reads phrases, and answers each.

`session.Toplevel` answers them and knows nothing of terminals. `phrases` cuts text at its `;`s,
`forms` parses the words that work on traces, and `questions` carries them out. `scope` and
`memory` hold the names and their values; `answers` writes what is printed. `console` reads a
pipe, and `terminal` the keyboard.
"""

import sys


def toplevel() -> int:
    """Answers standard input until it ends. The result is the exit status."""
    if sys.stdin is not None and sys.stdin.isatty():
        from tml.repl.terminal import converse

        converse()
        return 0
    from tml.repl.console import answer_piped

    return answer_piped()
