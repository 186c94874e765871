"""Writes a file whole or not at all."""

import os
import stat
import sys
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import BinaryIO

from tml.errors import Error, system_reason
from tml.machine import interrupts, memory

_BYTES_AT_ONCE = 1 << 25  # Ctrl-C waits for one `fsync`
_BLOCK = 1 << 22
_GZIP_LEVEL = 6  # gzip's own default


def write_whole(
    path: str | os.PathLike[str],
    text: str | list[str] | bytes,
    *,
    private: bool = False,
    overwrite: bool = True,
    gzipped: bool = False,
) -> int:
    """Write `text` as UTF-8, so that the file has all of it or is left as it was.

    A long text may be a list of pieces, which is used up. Gives the text's size in bytes.
    A `private` file is readable by its owner alone from the start. A symbolic link is followed.
    `-` is standard output; it, a device or a pipe is written to directly.
    """
    name = os.fspath(path)
    with _failures_to_write(name):
        pieces = [text] if isinstance(text, str) else text
        data = [pieces] if isinstance(pieces, bytes) else _encoded(pieces)
        size = sum(map(len, data))
        data = [_packed(data)] if gzipped else data
        with memory.uninterrupted():
            _write(name, data, private, overwrite)
        return size


def write_as_made(name: str, pieces: Iterable[str]) -> None:
    """The same for a text that need not fit in memory. If `pieces` fails, no file is written."""
    with _failures_to_write(name):
        _write(name, map(str.encode, pieces), private=False, overwrite=True)


@contextmanager
def _failures_to_write(name: str) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise  # the reader has left, which the command line ends on quietly
    except FileExistsError:
        raise Error(f"{name} already exists", hint="Choose another name, or move it.") from None
    except FileNotFoundError:
        folder = os.path.dirname(os.path.realpath(name) if os.path.islink(name) else name)
        raise Error(f"cannot write {name}: there is no folder {folder or '.'}") from None
    except UnicodeEncodeError as error:
        character = error.object[error.start]
        raise Error(f"cannot write {name}: {character} is not a Unicode character") from None
    except (OSError, ValueError) as error:
        raise Error(f"cannot write {name}: {system_reason(error)}") from None


def _encoded(pieces: list[str]) -> list[bytes]:
    """Each piece is freed in turn, so that the text is never held twice."""
    pieces.reverse()
    return [pieces.pop().encode() for _ in range(len(pieces))]


def _blocks(data: Iterable[bytes]) -> Iterator[memoryview]:
    """Short enough for Ctrl-C to wait for one."""
    for piece in data:
        for start in range(0, len(piece), _BLOCK):
            yield memoryview(piece)[start : start + _BLOCK]


def _write(name: str, data: Iterable[bytes], private: bool, overwrite: bool) -> None:
    existing = None
    with suppress(FileNotFoundError):
        existing = None if name == "-" else os.stat(name)
    stream = 1 if name == "-" else _standard_stream(existing)
    if stream is not None:
        sys.stdout.flush()
        with open(stream, "wb", closefd=False) as file:
            file.writelines(data)
    elif not os.path.basename(name) or (existing and stat.S_ISDIR(existing.st_mode)):
        raise Error(f"cannot write {name or 'a file with no name'}: it needs a file's name")
    elif existing and not stat.S_ISREG(existing.st_mode):
        with open(name, "wb") as file:
            file.writelines(data)
    elif not overwrite and os.path.lexists(name):
        raise FileExistsError
    elif existing and not os.access(name, os.W_OK):
        raise Error(f"cannot write {name}: it is read-only")
    else:
        kept_mode = stat.S_IMODE(existing.st_mode) & 0o777 if existing else None
        _put_in_place(os.path.realpath(name), data, 0o600 if private else kept_mode, overwrite)


def _packed(data: Iterable[bytes]) -> bytes:
    """With no name and no time in its header, so that the same data gives the same bytes."""
    from gzip import GzipFile
    from io import BytesIO

    packed = BytesIO()
    with GzipFile("", "wb", _GZIP_LEVEL, packed, mtime=0) as file:
        for block in _blocks(data):
            file.write(block)
    return packed.getvalue()


def _standard_stream(target: os.stat_result | None) -> int | None:
    """1 or 2, if `target` is where that stream goes: replacing it would lose other output."""
    for descriptor in (1, 2):
        with suppress(OSError):
            if target and os.path.samestat(target, os.fstat(descriptor)):
                return descriptor
    return None


def _put_in_place(target: str, data: Iterable[bytes], mode: int | None, overwrite: bool) -> None:
    if _put_unnamed(target, data, mode, overwrite):
        return
    first_mode = 0o666 if mode is None else mode
    with _draft_name(os.path.dirname(target)) as draft:
        with open(draft, "xb", opener=lambda name, flags: os.open(name, flags, first_mode)) as file:
            _fill(file, data)
        if mode is not None:
            with suppress(OSError):  # some file systems have no modes
                os.chmod(draft, mode)
        if overwrite:
            os.replace(draft, target)
            return
        try:
            os.link(draft, target)
        except OSError:
            # Either the name is taken, and this fails too, or the file system has no links.
            open(target, "xb").close()
            os.replace(draft, target)


def _put_unnamed(target: str, data: Iterable[bytes], mode: int | None, overwrite: bool) -> bool:
    """Writes a file that has no name until it is whole, so that even a killed process leaves none.

    False where the system cannot do that.
    """
    folder = os.path.dirname(target)
    with ExitStack() as opened:
        try:
            descriptors = os.open("/proc/self/fd", os.O_RDONLY)
            opened.callback(os.close, descriptors)
            unnamed = os.open(folder, os.O_TMPFILE | os.O_WRONLY, 0o666 if mode is None else mode)
        except (AttributeError, OSError):
            return False
        _fill(opened.enter_context(open(unnamed, "wb")), data)
        if mode is not None:
            with suppress(OSError):
                os.chmod(unnamed, mode)
        try:
            os.link(str(unnamed), target, src_dir_fd=descriptors)
        except FileExistsError:
            if not overwrite:
                raise
            with _draft_name(folder) as draft:  # a link cannot replace a file
                try:
                    os.link(str(unnamed), draft, src_dir_fd=descriptors)
                except OSError:
                    return False
                os.replace(draft, target)
        except OSError:
            return False
    return True


def _fill(file: BinaryIO, data: Iterable[bytes]) -> None:
    synced = 0
    for block in _blocks(data):
        file.write(block)
        if file.tell() - synced >= _BYTES_AT_ONCE:
            os.fsync(file.fileno())
            synced = file.tell()
    file.flush()
    os.fsync(file.fileno())


@contextmanager
def _draft_name(folder: str) -> Iterator[str]:
    """A name for a file that is gone after this block, also if a signal ends the process."""
    draft = os.path.join(folder, f".tml-{os.urandom(8).hex()}.tmp")
    with interrupts.postponed(), _fatal_signals_postponed():
        try:
            yield draft
        finally:
            with suppress(OSError):
                os.unlink(draft)


@contextmanager
def _fatal_signals_postponed() -> Iterator[None]:
    """Those that the host handles or ignores are left alone. Only the main thread can do this."""
    import signal

    received: list[int] = []
    taken = []
    try:
        for name in ("SIGHUP", "SIGINT", "SIGQUIT", "SIGTERM"):
            number = getattr(signal, name, None)
            if number and signal.getsignal(number) is signal.SIG_DFL:
                with suppress(ValueError):
                    signal.signal(number, lambda arrived, _: received.append(arrived))
                    taken.append(number)
        yield
    finally:
        for number in taken:
            signal.signal(number, signal.SIG_DFL)
        for number in received:
            signal.raise_signal(number)
