"""Opens pages in a browser, and reads them as they are shown."""

import base64
import json
import re
import zlib

from tests.kit import run_command
from tml.explorer import page_html

ROLES = ("copied", "computed", "control")


def tml_json(capsys, *arguments):
    status, output, messages = run_command(capsys, *arguments, "--json")
    assert status == 0, messages
    return json.loads(output)


def everything_in(page):
    """A page's text, and the contents that it has compressed."""
    [contents] = re.findall(r'id="contents"[^>]*>([^<]*)<', page)
    return page.replace(contents, zlib.decompress(base64.b64decode(contents)).decode("latin-1"))


class Reader:
    def __init__(self, tab, folder):
        self.tab = tab
        self.folder = folder
        self.problems = []
        self._listeners = {
            "pageerror": lambda error: self.problems.append(error.stack),
            "console": lambda message: self.problems.append(message.text),
            "request": lambda request: (
                request.is_navigation_request() or self.problems.append(request.url)
            ),
        }
        for event, listener in self._listeners.items():
            tab.on(event, listener)

    def close(self):
        for event, listener in self._listeners.items():
            self.tab.remove_listener(event, listener)

    def open(self, name, width=1500, height=900):
        self.tab.set_viewport_size({"width": width, "height": height})
        self.tab.goto((self.folder / name).as_uri())
        self.tab.wait_for_selector("body[data-ready]", timeout=20_000)

    def show(self, run, **size):
        (self.folder / "shown.html").write_text(page_html(run._trace), "utf-8")
        self.open("shown.html", **size)

    def cell(self, path):
        return self.tab.locator(f"[data-path={json.dumps(path)}]:visible")

    def click(self, path):
        self.cell(path).click()

    def text(self, selector):
        return self.tab.locator(selector).text_content()

    def texts(self, selector):
        return self.tab.locator(selector).all_text_contents()

    def lit(self, pane):
        """The role of each lit part in sight, by path."""
        script = "cells => cells.map(({dataset}) => [dataset.lit, dataset.role])"
        return dict(self.tab.locator(f"#{pane} [data-lit]").evaluate_all(script))

    def rows(self):
        """The paths of the rows in sight that are lit as being in the selection."""
        script = "lines => lines.map((line) => line.dataset.inFigure)"
        return self.tab.locator("[data-in-figure]").evaluate_all(script)

    def unfold_tables(self):
        self.tab.evaluate("""() => {
            const closed = () => document.querySelector('.cell[aria-expanded="false"] .twisty');
            while (closed()) closed().click();
        }""")

    def click_each(self, pane, other):
        """Clicks all that a pane lets one select. Gives what the page then shows, by path."""
        script = """([pane, other]) => {
            const all = (selector) => [...document.querySelectorAll(selector)];
            const paths = new Set(all(`#${pane} [data-path]`).map((cell) => cell.dataset.path));
            return [...paths].map((path) => {
                all(`#${pane} [data-path]`).find((cell) => cell.dataset.path === path).click();
                const byKey = (selector, pair) => Object.fromEntries(all(selector).map(pair));
                return [path, {
                    lit: byKey(`#${other} [data-lit]`, (e) => [e.dataset.lit, e.dataset.role]),
                    counts: byKey(".entry", (e) =>
                        [e.firstChild.textContent, +e.lastChild.textContent]),
                    rows: all("[data-in-figure]").map((line) => line.dataset.inFigure),
                    tables: all(".rows strong").map((count) => parseInt(count.textContent)),
                    lead: document.querySelector(".lead").textContent,
                }];
            });
        }"""
        return dict(self.tab.evaluate(script, [pane, other]))

    def faded(self):
        """The program, with `_` for each stretch that is faded."""
        script = """lines => lines.map((line) => [...line.children].map(
            (piece) => piece.matches(".faded") ? "\\0" : piece.textContent).join(""))"""
        lines = self.tab.locator(".source-line").evaluate_all(script)
        return [re.sub("\0+", "_", line) for line in lines]

    def events(self):
        """The trace's rows in sight."""
        script = """rows => rows.filter((row) => row.checkVisibility()).map((row) =>
            row.querySelector(".redacted") ? "hidden"
            : [...row.childNodes].map((part) => part.textContent).join(" ").trim())"""
        return self.tab.locator("#trace :is(.event, .more)").evaluate_all(script)
