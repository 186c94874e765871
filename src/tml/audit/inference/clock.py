"""The time that a search may take. It is CPU time, so a busy machine gives the same verdicts."""

from contextvars import ContextVar
from time import thread_time

_in_solver = ContextVar("in_solver", default=0.0)


def count_solver_time(seconds: float) -> None:
    """Counts the work of the solver's process against this thread's clocks."""
    _in_solver.set(_in_solver.get() + seconds)


class Clock:
    def __init__(self, seconds: float) -> None:
        self._end = thread_time() + _in_solver.get() + seconds

    @property
    def left(self) -> float:
        return max(0.0, self._end - thread_time() - _in_solver.get())
