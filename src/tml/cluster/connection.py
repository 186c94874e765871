"""All that knows of Dask: a client for the command line, and tasks whose replies come in order."""

from __future__ import annotations

import logging
import os
import signal
import sys
from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from itertools import islice
from multiprocessing import resource_tracker
from typing import Any

from tml import progress
from tml.cluster.messages import Task
from tml.cluster.worker import perform
from tml.errors import Error, how_to_install, system_reason

_LOOPBACK = "127.0.0.1"
_CONNECT_SECONDS = 10
_WAIT_SECONDS = 0.2  # between two looks at the progress


def _distributed() -> Any:
    try:
        import distributed
    except ImportError:
        hint = f"Install it with: {how_to_install('cluster')}"
        raise Error("a cluster needs dask.distributed", hint=hint) from None
    return distributed


def check_client(client: object) -> None:
    if not isinstance(client, _distributed().Client) or getattr(client, "asynchronous", False):
        hint = "Make one with dask.distributed.Client(address), and not with asynchronous=True."
        raise Error(f"expected a Dask Client, not {type(client).__name__}", hint=hint)


def local_cluster(workers: int) -> Any:
    """Processes that listen on loopback alone. tml's own limits bound their memory."""
    return _distributed().LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host=_LOOPBACK,
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": f"{_LOOPBACK}:0"},
        worker_dashboard_address=f"{_LOOPBACK}:0",
        memory_limit=0,
        silence_logs=logging.CRITICAL + 1,
    )


def _deaf_to_interrupts(workers: int) -> Any:
    """A terminal sends Ctrl-C to the workers too, and each would print where it was.

    They end with this process anyway. They inherit the blocked signal from the thread that calls.
    """
    if sys.platform != "win32":
        resource_tracker.ensure_running()  # starting that would unblock it
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    return local_cluster(workers)


class Connection:
    """Reaches the cluster at `address` when first needed, so that a bad program fails fast."""

    def __init__(self, client: Any = None, address: str = "") -> None:
        self._client = client
        self._address = address
        self._opened = ExitStack()

    def client(self, files: int) -> Any:
        if self._client is None:
            distributed, cluster = _distributed(), self._address
            logging.getLogger("distributed").setLevel(logging.CRITICAL + 1)
            progress.tick("reaching the cluster")
            if cluster == "local":
                from dask.system import CPU_COUNT

                starting = ThreadPoolExecutor(1).submit(_deaf_to_interrupts, min(files, CPU_COUNT))
                cluster = self._opened.enter_context(starting.result())
            try:
                client = distributed.Client(cluster, timeout=_CONNECT_SECONDS, set_as_default=False)
            except (OSError, ValueError, RuntimeError) as error:
                hint = "--cluster takes `local`, or a scheduler's address such as tcp://host:8786."
                message = f"cannot reach the cluster at {self._address}: {system_reason(error)}"
                raise Error(message, hint=hint) from None
            self._client = self._opened.enter_context(client)
        return self._client

    def replies(self, tasks: Sequence[Task], activity: str, are_long: bool) -> Iterator[Any]:
        """In order. Few tasks run ahead of the reader if their replies `are_long`.

        Whatever ends the reading, such as Ctrl-C, cancels the rest.
        """
        client, token = self.client(len(tasks)), os.urandom(8).hex()
        waiting = enumerate(tasks)
        futures: deque[Any] = deque()
        try:
            for taken, task in enumerate(tasks):
                with _failures(task.file):
                    ahead = len(client.nthreads()) + 1 if are_long else len(tasks)
                    futures += [
                        client.submit(perform, each, key=f"tml-{token}-{at}", priority=-at)
                        for at, each in islice(waiting, max(0, ahead - len(futures)))
                    ]
                    while not _is_done(futures[0]):
                        done = taken + sum([future.done() for future in futures])
                        progress.tick(f"{activity}: {done:,} of {len(tasks):,} files done")
                    reply = futures[0].result()
                futures.popleft().release()
                progress.tick(f"{activity}: {taken + 1:,} of {len(tasks):,} files done")
                yield reply
        finally:
            if futures and client.status == "running":
                with suppress(OSError):
                    client.cancel(list(futures))

    def close(self) -> None:
        self._opened.close()


def _is_done(future: Any) -> bool:
    try:
        future.exception(timeout=_WAIT_SECONDS)
    except TimeoutError:
        return False
    return True


@contextmanager
def _failures(file: str) -> Iterator[None]:
    """A worker reports tml's errors as replies, so any exception is the cluster's."""
    try:
        yield
    except _distributed().KilledWorker:
        hint = "Each worker needs the memory to trace one file. Split it, or give them more."
        raise Error(f"every worker that took on {file} died", hint=hint) from None
    except Exception as error:
        if os.environ.get("TML_DEBUG"):
            raise
        hint = "The scheduler and each worker must be running, with the same versions of tml."
        raise Error(f"the cluster failed on {file}: {error!r:.300}", hint=hint) from None
