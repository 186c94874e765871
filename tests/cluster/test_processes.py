"""A real scheduler, and two worker processes on loopback."""

import os
import signal
import threading
import time
from pathlib import Path

import psutil
import pytest

import tml
from tests.cluster.both_ways import why
from tml.cluster import connection

PROGRAM = """val parts : {n: int, day: date, price: decimal} list list = input "*.csv"
fun wait 0 = () | wait n = wait (n - 1)
fun total rows = (wait 100000; sum (map #price (filter (fn r => #n r > 1) rows)))
val it = sum (map total parts)""".replace(
    "fn r =>", "fn r : {n: int, day: date, price: decimal} =>"
)


@pytest.fixture(scope="module")
def processes():
    import dask
    from distributed import Client

    with (
        dask.config.set({"distributed.comm.timeouts.connect": "5s"}),  # a wait for the dead worker
        connection.local_cluster(2) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        yield client


@pytest.fixture(autouse=True)
def files(folder):
    for number in range(8):
        Path(f"{number}.csv").write_text(f"n,day,price\n{number},2024-01-31,1.25\n2,2024-02-01,3\n")


def test_a_local_cluster_listens_on_loopback_alone(processes):
    here = psutil.Process()
    workers = [psutil.Process(pid) for pid in processes.run(os.getpid).values()]
    sockets = [each for process in (here, *workers) for each in process.net_connections()]
    hosts = [each.laddr.ip for each in sockets if each.status == psutil.CONN_LISTEN]
    assert len(hosts) >= 3 and set(hosts) == {"127.0.0.1"}


def test_an_interruption_cancels_the_work(processes, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(connection.progress, "tick", interrupt)
    scheduler = processes.cluster.scheduler
    with pytest.raises(KeyboardInterrupt):
        tml.on_cluster(tml.parse(PROGRAM), processes).evaluate()
    deadline = time.monotonic() + 30
    while scheduler.tasks and time.monotonic() < deadline:
        time.sleep(0.01)
    assert not scheduler.tasks


def test_a_killed_worker_costs_only_time(processes, monkeypatch):
    program, pids = tml.parse(PROGRAM), processes.run(os.getpid)
    run = tml.on_cluster(program, processes).trace()
    scheduler, killed, shown = processes.cluster.scheduler, [], []
    monkeypatch.setattr(connection.progress, "tick", lambda text, *_: shown.append(text))

    def kill_one_at_work():
        deadline = time.monotonic() + 60
        while not killed and time.monotonic() < deadline:
            for address, worker in list(scheduler.workers.items()):
                if worker.processing and not killed:
                    os.kill(pids[address], signal.SIGKILL)
                    killed.append(address)
            time.sleep(0.001)

    killer = threading.Thread(target=kill_one_at_work)
    killer.start()
    answer = why(run, "it")
    killer.join()
    assert killed and killed[0] not in scheduler.workers
    assert "explaining: 8 of 8 files done" in shown
    assert answer == why(program.trace(), "it")
