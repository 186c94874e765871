"""What running a slice's script does not show its reader."""

from __future__ import annotations

from tml.core.language import Caveat
from tml.languages.python.options import Options
from tml.languages.python.slicing.program_text import Code


def caveats(code: Code) -> list[Caveat]:
    options, found = code.script.options, []
    if options.result and not code.definition:
        claim = f"anything that it prints: its result is the variable {options.result}"
        found.append(Caveat(claim, is_compared=True))
    if names := ", ".join(code.hidden):
        claim = f"that what it hides as {names} only gives a value, and prints and changes nothing"
        found.append(Caveat(claim, is_compared=True))
    if given := [
        f"sys.argv[{at}] names {t}" for at, t in enumerate(options.arguments) if t.strip("./")
    ]:
        found.append(Caveat(f"that it was given the right files: {', '.join(given)}"))
    if options.version != Options().version:
        claim = (
            f"that Python 3.{Options().version} agrees: this is Python 3.{options.version}'s result"
        )
        found.append(Caveat(claim))
    claim = "that what it hides leads to no error, nor to an object's change through a second name"
    return [*found, Caveat(claim, needs_holes=True)]
