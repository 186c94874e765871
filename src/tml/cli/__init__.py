"""The `tml` command: thin front ends over `Program` and `Run`.

`group` lists the commands and loads each one's module only when it is used. `options` has what
they share. `main` turns whatever goes wrong into a message and an exit status.
"""

import gc
import os
import sys
from contextlib import suppress
from typing import NoReturn

from tml import progress
from tml.cli.input_flags import Exited, script_arguments
from tml.errors import Error, Refused, own_fault
from tml.machine import arenas, interrupts, memory

_FAULT, _ANSWER_IS_NO, _INTERRUPTED, _PIPE_CLOSED = 1, 3, 130, 141


def main(arguments: list[str] | None = None) -> None:
    """Without `arguments` the process is the command's own, and Ctrl-C ends it at once."""
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:  # closed, as with `2>&-`
            setattr(sys, name, open(os.devnull, "w", encoding="utf-8"))  # noqa: SIM115
        elif hasattr(stream, "reconfigure"):
            encoding = None if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")
    try:
        if arguments is None:
            erase = b"\r\x1b[K" if sys.stderr.isatty() else b""  # the progress line
            interrupts.enforce(erase + b"interrupted\n", _INTERRUPTED)
            arenas.use_large_pages()
        status = _status(arguments)
        sys.stdout.flush()
    except KeyboardInterrupt:
        if arguments is None:
            _end_interrupted()
        status = _fail("interrupted", "", _INTERRUPTED)
    except BrokenPipeError:
        # The reader has gone, as with `| head`. Python would complain again when it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        status = _PIPE_CLOSED
    except OSError as error:
        status = _fail(f"{error.filename or 'the output'}: {error.strerror or error}")
    if arguments is None:
        gc.freeze()  # or Python would look through everything for garbage as it exits
    sys.exit(status)


def _end_interrupted() -> NoReturn:
    """Skips freeing the run, which can take seconds."""
    try:
        with suppress(OSError):
            sys.stdout.flush()
        _fail("interrupted", "")
    finally:
        os._exit(_INTERRUPTED)


def _status(arguments: list[str] | None) -> int:
    try:
        return _invoke(sys.argv[1:] if arguments is None else arguments)
    except Refused as refusal:
        return _fail(str(refusal), "", _ANSWER_IS_NO)
    except Error as error:
        return _fail(str(error))
    except MemoryError:
        return _fail("the computer ran out of memory")
    except OSError:
        raise
    except Exception as error:
        if os.environ.get("TML_DEBUG"):
            raise
        hint = "Please report it. With TML_DEBUG=1 set, the same command shows where it happened."
        return _fail(own_fault(error, hint))


def _invoke(arguments: list[str]) -> int:
    end = arguments.index("--") if "--" in arguments else 0
    is_for_script = any(each.endswith(".py") for each in arguments[:end])
    script_arguments[:] = arguments[end + 1 :] if is_for_script else []
    try:
        return _command(arguments[:end] if is_for_script else arguments)
    except Exited as exited:
        return exited.status


def _command(arguments: list[str]) -> int:
    match arguments:
        case ["run", source] if not source.startswith("-"):  # nothing for click to parse
            gc.disable()
            from tml.cli.results import deliver_result

            with memory.bounded(), progress.shown():
                deliver_result(source, output=None, inputs={}, as_json=False)
            return 0
    from tml.cli.group import invoke

    return invoke(arguments)


def _fail(message: str, prefix: str = "error: ", status: int = _FAULT) -> int:
    progress.clear()
    print(prefix + message, file=sys.stderr)
    return status
