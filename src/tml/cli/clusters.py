"""`--cluster`: opens a program whose work on many files is done by Dask workers."""

from __future__ import annotations

import gc
import os
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import TYPE_CHECKING

from tml.cli.input_flags import Inputs
from tml.cli.sources import input_files, open_source
from tml.errors import Error
from tml.program import Program

if TYPE_CHECKING:
    from tml.cluster.api import Session


@contextmanager
def session_on(cluster: str, source: str, inputs: Inputs) -> Iterator[Session]:
    from tml.cluster.api import Session
    from tml.cluster.connection import Connection

    program = open_source(source, inputs)
    if not isinstance(program, Program):
        raise Error("a slice file holds all its own data, so --cluster does not apply")
    gc.enable()  # unlike values, Dask's objects form cycles
    # After Ctrl-C, a helper process of Python's tidies up for a local cluster. It need not say so.
    if cluster == "local":
        os.environ.setdefault("PYTHONWARNINGS", "ignore:resource_tracker")
    with closing(Connection(address=cluster)) as connection:
        yield Session(program, connection, input_files(inputs, program))
