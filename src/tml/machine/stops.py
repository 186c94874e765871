"""The ways in which a run stops early, and the watch that stops one that outgrows its limits."""

from tml import progress
from tml.errors import Error
from tml.limits import exceeded, limit
from tml.machine import memory
from tml.machine.values import Value

STEPS_BETWEEN_CHECKS = 1 << 18


class Raised(Exception):
    """The program raised `exception`, or a primitive failed for the reason `cause`."""

    def __init__(self, exception: Value, cause: str | None, steps: list[int]) -> None:
        self.exception = exception  # only the name, for a primitive
        self.cause = cause
        self.steps = steps  # of the exception, or of the primitive's arguments


class Blocked(Exception):
    """A hole keeps the handler in force from knowing whether its body raises."""


class UsedUp(Error):
    """A table or an array was used in a `version` that an update has replaced."""

    def __init__(self, version: int) -> None:
        super().__init__("this table or array has been changed since")
        self.version = version


class Changed(Exception):
    """A run has come to the update that it was to look out for."""


class Diverged(Exception):
    """A replay went another way at `place`, where it tested `step`."""

    def __init__(self, place: int, step: int) -> None:
        self.place = place
        self.step = step


class Watch:
    """Hands the machine its steps a batch at a time."""

    def __init__(self) -> None:
        self.steps = 0
        self._granted = 0
        self._most_steps = limit("steps")
        self._most_memory: int | None = None

    def settle(self, left: int) -> None:
        """Counts the last batch, of which `left` were not used."""
        self.steps += self._granted - left
        self._granted = 0
        if self.steps > self._most_steps:
            raise exceeded("steps")

    def grant(self, left: int) -> int:
        self.settle(left)
        if self.steps:
            used = memory.in_use()
            if self._most_memory is None:
                self._most_memory = used + limit("memory") * 1_000_000
            if used > self._most_memory:
                raise exceeded("memory")
            progress.tick("running, steps so far", self.steps)
        self._granted = min(STEPS_BETWEEN_CHECKS, self._most_steps - self.steps)
        return self._granted
