import pytest

from tml.cli import main


@pytest.fixture(scope="module")
def client():
    """Its scheduler and its worker are threads of this process, and listen on loopback alone."""
    from distributed import Client

    options = {"n_workers": 1, "threads_per_worker": 1, "dashboard_address": "127.0.0.1:0"}
    with Client(processes=False, set_as_default=False, memory_limit=0, **options) as made:
        yield made


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def command(capfd):
    """Gives the exit status, the output and the messages."""

    def run(*arguments):
        with pytest.raises(SystemExit) as exit_:
            main(list(arguments))
        return exit_.value.code, *capfd.readouterr()

    return run
