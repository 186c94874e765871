"""Measures pages of many flights: `python -m tests.explorer.measure`."""

import os
import shutil
import statistics
import subprocess
import sys
import tempfile
from itertools import pairwise
from pathlib import Path

from playwright.sync_api import sync_playwright

from bench import files

_INPUT = """val flights :
  {carrier: string, origin: string, dest: string, air_time: real option, distance: real} list
  = input;
"""
PROGRAMS = {
    "Filter, group and average": (files.PROGRAMS / "flights.tml").read_text(),
    "Map each row": _INPUT
    + """map (fn row => {route = row.origin ^ "-" ^ row.dest, carrier = row.carrier,
      mph = Option.map (fn minutes => row.distance / minutes * 60.0) row.air_time}) flights""",
    "Sort": _INPUT + "sortBy (fn row => row.distance) flights",
    "Join, group and sort": (files.ROOT / "examples/delays.tml").read_text(),
}

_PAINTED = "new Promise((done) => requestAnimationFrame(() => setTimeout(done)))"
_CLICK = f"""(click) => {{
  const pane = click % 2 ? "inputs" : "result";
  const cells = document.querySelectorAll(`#${{pane}} .row [data-path]:not(.gutter)`);
  cells[(7 * click) % cells.length].click();
  return {_PAINTED};
}}"""


def times(browser, page):
    """The main thread's CPU milliseconds until the page is painted, and then for each click."""
    tab = browser.new_page(viewport={"width": 1440, "height": 860})
    tab.goto(page.as_uri())
    tab.wait_for_selector("body[data-ready]")
    tab.evaluate(_PAINTED)
    session = tab.context.new_cdp_session(tab)
    session.send("Performance.enable", {"timeDomain": "threadTicks"})

    def spent():
        metrics = session.send("Performance.getMetrics")["metrics"]
        return 1000 * next(one["value"] for one in metrics if one["name"] == "ThreadTime")

    totals = [spent()]
    tab.reload()
    tab.wait_for_selector("body[data-ready]")
    tab.evaluate(_PAINTED)
    totals.append(spent())
    for click in range(20):
        tab.evaluate(_CLICK, click)
        totals.append(spent())
    tab.close()
    return [after - before for before, after in pairwise(totals)]


def measure(browser, folder, program, *options):
    (folder / "program.tml").write_text(program)
    command = [sys.executable, "-m", "tml", "explore", "program.tml", "-i", "flights=flights.csv"]
    start = sum(os.times()[2:4])
    subprocess.run([*command, *options], cwd=folder, check=True, stdout=subprocess.DEVNULL)
    making = sum(os.times()[2:4]) - start
    page = folder / "program.html"
    openings, clicks = [], []
    for _ in range(3):
        opening, *more = times(browser, page)
        openings.append(opening)
        clicks += more
    return (
        f"{making:.1f} s | {page.stat().st_size / 1e6:.1f} MB"
        f" | {statistics.median(openings) / 1000:.2f} s"
        f" | {statistics.median(clicks):.0f} ms | {max(clicks):.0f} ms"
    )


def main():
    with tempfile.TemporaryDirectory() as name, sync_playwright() as playwright:
        folder = Path(name)
        shutil.copy(files.flights(10_000), folder / "flights.csv")
        shutil.copy(files.AIRLINES, folder)
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        for title, program in PROGRAMS.items():
            print(f"| {title} | {measure(browser, folder, program)} |")
        shutil.copy(files.flights(60_000), folder / "flights.csv")
        figures = measure(browser, folder, program, "--at", "it[0].mean_delay")
        print(f"| The same, `--at` one mean of 60,000 flights | {figures} |")


if __name__ == "__main__":
    main()
