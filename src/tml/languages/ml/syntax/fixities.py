"""Which names are infix, and for how long."""

from tml.languages.ml.syntax.tree import Fixity


def default_fixities() -> dict[str, Fixity]:
    """Standard ML's infix operators."""
    levels = {7: "* / div mod", 6: "+ - ^", 5: ":: @", 4: "= <> > >= < <=", 3: ":= o", 0: "before"}
    return {
        name: Fixity(precedence, right=precedence == 5)
        for precedence, names in levels.items()
        for name in names.split()
    }


class FixityScope:
    """The fixities in force as the parser or the printer moves through a program."""

    def __init__(self, fixities: dict[str, Fixity] | None) -> None:
        self.infix = default_fixities() if fixities is None else dict(fixities)
        self._replaced: list[tuple[str, Fixity | None]] = []

    def declare(self, name: str, fixity: Fixity | None) -> None:
        self._replaced.append((name, self.infix.get(name)))
        self._set(name, fixity)

    def mark(self) -> int:
        return len(self._replaced)

    def restore(self, mark: int, keep_from: int | None = None) -> None:
        """Undo the declarations since `mark`, but for those since `keep_from`, as `local` does."""
        public = [] if keep_from is None else self._replaced[keep_from:]
        kept = {name: self.infix.get(name) for name, _ in public}
        while len(self._replaced) > mark:
            self._set(*self._replaced.pop())
        for name, fixity in kept.items():
            self.declare(name, fixity)

    def _set(self, name: str, fixity: Fixity | None) -> None:
        if fixity is None:
            self.infix.pop(name, None)
        else:
            self.infix[name] = fixity
