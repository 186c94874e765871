import os
import shutil
from pathlib import Path

import pytest

from tests.explorer.reader import Reader

_BROWSERS = ("chromium", "chromium-browser", "google-chrome")


def _missing(reason):
    if os.environ.get("CI"):
        pytest.fail(f"{reason}, and CI requires the explorer's browser tests")
    pytest.skip(reason)


# Not for the whole session: Playwright keeps an event loop running, which other tests would meet.
@pytest.fixture(scope="module")
def browser():
    try:
        from playwright.sync_api import sync_playwright
    except ImportError:
        _missing("Playwright is not installed")
    chromium = next(filter(None, map(shutil.which, _BROWSERS)), None)
    if chromium is None:
        _missing("there is no Chromium on PATH")
    with sync_playwright() as playwright:
        launched = playwright.chromium.launch(executable_path=chromium)
        yield launched
        launched.close()


@pytest.fixture(scope="module")
def tab(browser):
    return browser.new_page()


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """The current folder, with a copy of the programs."""
    shutil.copytree(Path(__file__).with_name("programs"), tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def reader(tab, folder):
    """Fails the test if a page reports an error, breaks its policy or asks for anything."""
    reader = Reader(tab, folder)
    yield reader
    reader.close()
    assert reader.problems == []
