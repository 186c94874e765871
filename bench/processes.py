"""Runs whole processes, for their time and peak memory."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

from bench import files

TML = Path(sys.executable).with_name("tml")


class Finished(NamedTuple):
    seconds: float
    processor: float  # seconds, on all its threads
    peak: int  # bytes
    output: str


def once(command, status=0, **options):
    # Linux counts a parent's memory at the fork towards the child's peak, so ours must stay small.
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        started = time.perf_counter()
        process = subprocess.Popen(command, stdout=output, stderr=errors, **options)
        _, ended, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        process.returncode = os.waitstatus_to_exitcode(ended)
        output.seek(0)
        errors.seek(0)
        assert process.returncode == status, f"{command}: {errors.read().decode()[-2000:]}"
        peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
        processor = usage.ru_utime + usage.ru_stime
        return Finished(seconds, processor, peak, output.read(100_000).decode(errors="replace"))


def best(command, repeats=3, **options):
    return min(once(command, **options) for _ in range(repeats))


def tml(*arguments, repeats=3, **options):
    return best([TML, *map(str, arguments)], repeats, cwd=files.SCRATCH, **options)
