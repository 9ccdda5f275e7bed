"""What a person waits for in the browser."""

from __future__ import annotations

import statistics
import time
from collections.abc import Iterator
from contextlib import contextmanager

from playwright.sync_api import Page, sync_playwright

from model.files.cases.library import remove
from scripts.benchmark.processes import empty_cache, server
from scripts.benchmark.solving import WINDY, Rows, install_replay, plain_study
from scripts.screenshots import launch, settle

# Milliseconds from an action until the graph has been drawn again and the next frame begins.
_REPAINT = """([id, action]) => new Promise(resolve => {
    const start = performance.now();
    document.querySelector(`#${id} .js-plotly-plot`).once("plotly_afterplot",
        () => requestAnimationFrame(() => resolve(performance.now() - start)));
    eval(action);
})"""
_STEP = "document.querySelector('.step-on').click()"
_MAP_DRAWN = "document.querySelector('#hour-map .js-plotly-plot')?.data?.length > 0"
_BARS_DRAWN = "document.querySelector('.years.ready #year-savings .bars')"


def _repaint(page: Page, graph: str, action: str) -> float:
    return float(page.evaluate(_REPAINT, [graph, action])) / 1000


def _steps(page: Page) -> str:
    seconds = []
    for _ in range(30):
        seconds.append(_repaint(page, "hour-map", _STEP))
        page.wait_for_timeout(300)
    return f"median {1000 * statistics.median(seconds):.0f} ms, longest {1000 * max(seconds):.0f} ms"


def _cached_study(page: Page) -> float:
    with server() as (address, _):
        page.goto(address)
        settle(page)
        start = time.perf_counter()
        page.evaluate("nordloss.url.go('/year', {})")
        page.wait_for_function(_BARS_DRAWN)
        seconds = time.perf_counter() - start
        page.goto("about:blank")
    return seconds


def _decision(page: Page, plain_s: float, **query: str) -> str:
    empty_cache()
    with server() as (address, _):
        page.goto(f"{address}/data")
        settle(page)
        start, seconds = time.perf_counter(), []
        page.evaluate("query => nordloss.url.go('/decide', query)", query)
        for drawn in ("#decide-headline", "#decide.ready:not(.unfinished)"):
            page.wait_for_selector(drawn, timeout=600_000)
            seconds.append(time.perf_counter() - start)
        page.goto("about:blank")
    first, final = seconds
    return f"first estimate {first:.1f} s, final {final:.1f} s; {final / plain_s:.1f} times the plain study"


@contextmanager
def _page() -> Iterator[Page]:
    with sync_playwright() as playwright:
        page = launch(playwright).new_context(viewport={"width": 1440, "height": 900}).new_page()
        page.set_default_timeout(120_000)
        yield page


def steps() -> Rows:
    empty_cache()
    with _page() as page, server() as (address, _):
        page.goto(f"{address}/?scenario=all-piecewise&hour=1000")
        settle(page)
        yield "A new hour, click to repaint", _steps(page)

        other = page.context.new_page()
        other.goto(f"{address}/year?segment=5&routing=least-loss")
        other.wait_for_selector(".years.estimated")
        during = _steps(page)
        if not other.locator(".years.working").count():
            raise SystemExit("The year ended before the steps did.")
        yield "The same while a year is running", during


def estimates() -> Rows:
    with _page() as page:
        for what_if in WINDY:
            empty_cache()
            with server() as (address, _):
                page.goto(f"{address}/data")
                settle(page)
                page.wait_for_timeout(5000)  # by when the server has started its workers
                start = time.perf_counter()
                page.evaluate("change => nordloss.url.go('/year', {change})", what_if)
                page.wait_for_selector(".years.estimated #year-savings .bars")
                seconds = time.perf_counter() - start
                left = page.inner_text(".progress-left")
                page.goto("about:blank")
            yield f"First annual bars with `{what_if}`, empty cache", f"{seconds:.1f} s, saying “{left}”"


def app() -> Rows:
    empty_cache()
    with _page() as page:
        start = time.perf_counter()
        with server() as (address, _):
            page.goto(address)
            page.wait_for_function(_MAP_DRAWN)
            yield "From the command to the map, empty cache", f"{time.perf_counter() - start:.1f} s"
            page.goto(f"{address}/year")
            settle(page)
            first = []
            for change in (
                "segment: 30",
                "segment: 150",
                "segment: 10",
                "segment: 60, routing: 'least-loss'",
            ):
                first.append(_repaint(page, "year-savings", f"nordloss.url.set({{{change}}})"))
                settle(page)
            yield "First annual bars after a change of setting", f"{min(first):.1f} to {max(first):.1f} s"
            page.goto("about:blank")

        seconds = statistics.median(_cached_study(page) for _ in range(3))
        yield "A cached study in the app, after a restart", f"{seconds:.2f} s"


def decide() -> Rows:
    """Decide tests on every replay that is installed, so this part goes before any other installs one."""
    plain_s = plain_study().seconds
    with _page() as page:
        yield "Decide’s recommendation, empty cache", _decision(page, plain_s)
        yield "The same for Konti-Skan alone", _decision(page, plain_s, line="Konti-Skan")
        yield f"The recommendation, tested on {install_replay()} too", _decision(page, plain_s)
    remove("replayed")
