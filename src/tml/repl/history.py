"""The lines typed in earlier sessions. They may hold data, so only their owner can read them."""

import os
import sys
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from prompt_toolkit.history import FileHistory, History, InMemoryHistory


class _PrivateHistory(FileHistory):
    """A file that cannot be read or written costs the history and nothing else."""

    def load_history_strings(self) -> Iterable[str]:
        with suppress(OSError):
            return list(super().load_history_strings())
        return []

    def store_string(self, string: str) -> None:
        with suppress(OSError, UnicodeError):
            path = Path(os.fsdecode(self.filename))
            path.parent.mkdir(0o700, parents=True, exist_ok=True)
            path.touch(0o600)
            if path.is_file():
                path.chmod(0o600)
                super().store_string(string)


def history() -> History:
    named = os.environ.get("LOCALAPPDATA" if sys.platform == "win32" else "XDG_STATE_HOME", "")
    try:
        state = Path(named) if os.path.isabs(named) else Path.home() / ".local" / "state"
    except RuntimeError:  # a user with no home
        return InMemoryHistory()
    return _PrivateHistory(state / "tml" / "history")
