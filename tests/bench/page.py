"""How long the page takes to open the view of something large, beside that of something small.

Usage: python3 tests/bench/page.py [--repeats 7] [--only NAME]

A time runs from the request for the page until the view is drawn, in headless Chromium with an
empty cache. Small and large take turns, and the table has the medians.
"""
import argparse
import os
import runpy
import statistics
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from service import Server, serve

TESTS = Path(__file__).resolve().parents[1]
DOMAINS = runpy.run_path(str(TESTS / "domains.py"))
# The frame after the one in which the view is ready has shown it.
WATCH = """
    window.opened = new Promise((resolve) => {
        const look = () => requestAnimationFrame((%s) ? () => resolve(performance.now()) : look);
        look();
    });"""


@dataclass
class View:
    size: str
    route: str
    ready: str  # JavaScript that is true once all is drawn


def job_view(server: Server, spec: dict[str, Any]) -> View:
    job = server.ask("/v1/jobs", {**spec, "output": {"solution": True}})
    while job["status"] in ("queued", "running"):
        job = server.ask(f"/v1/jobs/{job['id']}?wait=60")
    assert job["status"] == "succeeded", job["error"]
    return View(f"{job['levels'][-1]['unknowns']:,} unknowns", f"/jobs/{job['id']}",
                "document.querySelector('.viewer .stage:not([aria-busy])')")


def plane_jobs(server: Server) -> list[View]:
    domain = DOMAINS["rectangle"](1, 1, 9, 8)
    return [job_view(server, {"domain": domain, "levels": {"first": 1, "last": last}})
            for last in (1, 7)]


def solid_jobs(server: Server) -> list[View]:
    duct = {"domain": DOMAINS["duct"](10), "algorithm": "fmg"}
    return [job_view(server, {**duct, "levels": {"first": 2, "last": last}}) for last in (2, 6)]


def study_view(server: Server, steps: int, constants: int) -> View:
    """Two parameters, three levels and a probe, so that every plot of a study is drawn."""
    study = server.ask("/v1/studies", {
        "base": {"algorithm": "cmu", "levels": {"first": 2, "last": 4},
                 "output": {"probes": [[0.3, 0.3]]}},
        "vary": {"algorithm.alpha": {"from": 0.6, "to": 1.6, "count": steps},
                 "level_change.constant": {"from": 0.01, "to": 0.2, "count": constants}}})
    while not study["finished"]:
        study = server.ask(f"/v1/studies/{study['id']}?wait=60")
    return View(f"{study['progress']['succeeded']:,} jobs", f"/studies/{study['id']}",
                "document.querySelector('[aria-label=Jobs] td')")


def studies(server: Server) -> list[View]:
    return [study_view(server, 2, 2), study_view(server, 40, 25)]


# Each makes a small view and a large one.
ROWS: dict[str, Callable[[Server], list[View]]] = {
    "job-2d": plane_jobs, "job-3d": solid_jobs, "study": studies}


def milliseconds_to_open(browser: Any, server: Server, view: View) -> float:
    browser.get("about:blank")
    browser.execute_cdp_cmd("Network.clearBrowserCache", {})
    watch = browser.execute_cdp_cmd("Page.addScriptToEvaluateOnNewDocument",
                                    {"source": WATCH % view.ready})
    browser.get(f"http://127.0.0.1:{server.port}/#{view.route}")
    milliseconds = browser.execute_script("return window.opened")
    browser.execute_cdp_cmd("Page.removeScriptToEvaluateOnNewDocument", watch)
    return float(milliseconds)


def start_browser() -> Any:
    """The browser tests' own. Their module has this file's name, so it is loaded by its path."""
    sys.path += [str(TESTS), str(TESTS / "api")]
    return runpy.run_path(str(TESTS / "browser" / "page.py"))["start_browser"]()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--repeats", type=int, default=7)
    parser.add_argument("--only", choices=ROWS)
    options = parser.parse_args()
    print(f"{os.cpu_count()} cores, load {os.getloadavg()[0]:.1f} at the start")
    print(f"{'':10}{'small':>22}{'ms':>7}{'large':>22}{'ms':>7}{'ratio':>7}")
    for name in [options.only] if options.only else ROWS:
        with tempfile.TemporaryDirectory() as data, serve(data, 1) as server:
            views = ROWS[name](server)
            with start_browser() as browser:
                rounds = [[milliseconds_to_open(browser, server, view) for view in views]
                          for _ in range(options.repeats)]
        small, large = map(statistics.median, zip(*rounds))
        print(f"{name:10}{views[0].size:>22}{small:7.0f}{views[1].size:>22}{large:7.0f}"
              f"{large / small:7.2f}")


if __name__ == "__main__":
    main()
