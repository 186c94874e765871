"""Z3 in a process of its own. On hard problems it heeds neither its time limit nor Ctrl-C."""

from __future__ import annotations

import atexit
import json
import os
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from tml.audit.extras import extra
from tml.audit.inference.clock import Clock, count_solver_time
from tml.errors import Error

_STARTING_SECONDS = 60

# By the id of the process that started them. Starting one takes longer than most questions.
_idle: dict[int, Z3Process] = {}


class Z3Process:
    def __init__(self) -> None:
        packages = Path(extra("z3").__file__).parents[1]
        self._child = subprocess.Popen(
            [sys.executable, "-P", Path(__file__).with_name("z3_main.py"), packages],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            text=True,
        )
        self._seconds_used = 0.0
        options = "(set-option :produce-unsat-cores true) (set-option :pp.decimal true)"
        options += "(set-option :pp.decimal_precision 80)"
        if self.ask(options, Clock(_STARTING_SECONDS), lambda: None) is None:
            raise Error("the solver, z3-solver, is installed but does not start")

    @property
    def is_alive(self) -> bool:
        return self._child.poll() is None

    def ask(self, commands: str, clock: Clock, waiting: Callable[[], None]) -> str | None:
        """None if Z3 fails or is late; then it has been stopped."""
        assert self._child.stdin and self._child.stdout
        answer = None
        with suppress(OSError, json.JSONDecodeError):  # the process has ended
            print(json.dumps(commands), file=self._child.stdin, flush=True)
            while answer is None and clock.left:
                waiting()
                used, answer = json.loads(self._child.stdout.readline())
                count_solver_time(used - self._seconds_used)
                self._seconds_used = used
        if answer is None:
            self.stop()
        return answer

    def stop(self) -> None:
        with suppress(OSError), self._child:  # closes its pipes, and waits for it
            self._child.kill()


@contextmanager
def z3_process() -> Iterator[Z3Process]:
    process = _idle.pop(os.getpid(), None)
    if process is None or not process.is_alive:
        process = Z3Process()
    try:
        yield process
    except BaseException:
        process.stop()
        raise
    if _idle.setdefault(os.getpid(), process) is not process:
        process.stop()


@atexit.register
def _stop_idle() -> None:
    if process := _idle.pop(os.getpid(), None):
        process.stop()
