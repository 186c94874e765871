import pytest

pytest.register_assert_rewrite("tests.export.reading")

from tests.export.reading import PAY, STAFF  # noqa: E402


@pytest.fixture
def pay(tmp_path, monkeypatch):
    """A current folder with pay.tml and staff.csv."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "pay.tml").write_text(PAY)
    (tmp_path / "staff.csv").write_text(STAFF)
    return tmp_path
