"""One server and one Chromium for all browser tests.

`page` is a fresh tab. The test fails if that tab logs an error or asks anything of another host.
`visit(path)` opens a path in it and waits until all is drawn; `settle()` waits again after an action.
`axe()` lists what axe-core finds wrong with the tab as it stands.
The server offers `week` (the default), `autumn`, `quarters` and the installed cases.
"""

import logging
import threading
from contextlib import contextmanager
from dataclasses import replace
from urllib.parse import parse_qsl, urlsplit

import pandas as pd
import pytest
import waitress
from axe_playwright_python.base import AXE_SCRIPT
from playwright.sync_api import expect, sync_playwright
from waitress import wasyncore

from dashboard.app import create_app
from model.case.case import SERIES
from model.errors import NordlossError
from model.files.demo import demo_case
from model.runs.engine import Engine
from scripts import screenshots
from tests import needs

expect.set_options(timeout=30_000)


def part_of(case, name, rows):
    return replace(case, name=name, **{series: getattr(case, series).iloc[rows] for series in SERIES})


@pytest.fixture(scope="session")
def cases():
    """Short parts of the demo, whose "years" solve at once."""
    demo = demo_case()
    day = part_of(demo, "quarters", slice(0, 96))
    quarters = pd.date_range(day.times[0], periods=96, freq="15min")
    made = [
        part_of(demo, "week", slice(0, 168)),
        part_of(demo, "autumn", slice(7199, 7272)),  # 28 to 30 October
        replace(day, load=day.load.set_axis(quarters)),
    ]
    return {case.name: case for case in made}


@pytest.fixture(scope="session")
def engine(home):
    engine = Engine(workers=2)
    engine.warm()
    yield engine
    engine.close()


@pytest.fixture(autouse=True)
def patient(monkeypatch):
    """So that what Compare opens on does not depend on the machine's load."""
    monkeypatch.setattr("dashboard.pages.compare.hour._PATIENCE_S", 60)


@pytest.fixture(scope="session")
def serve(engine):
    """`with serve(cases) as address:` runs a further app, for a test that needs its own."""

    def no_download(progress):
        raise NordlossError("Tests download nothing.")

    @contextmanager
    def running(cases=(), fetch=no_download, engine=engine, **options):
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)
        sockets = {}
        app = create_app(cases, engine=engine, fetch=fetch, **options)
        server = waitress.create_server(app.server, sockets, host="127.0.0.1", port=0, threads=8)
        thread = threading.Thread(target=server.run, daemon=True)
        thread.start()
        try:
            yield f"http://127.0.0.1:{server.effective_port}"
        finally:
            server.task_dispatcher.shutdown()
            server.trigger.pull_trigger(lambda: wasyncore.close_all(sockets))
            thread.join(5)

    return running


@pytest.fixture(scope="session")
def server(serve, cases):
    with serve(cases.values()) as address:
        yield address


@pytest.fixture(scope="session")
def chromium():
    return needs.chromium()


@pytest.fixture(scope="session")
def context(chromium, server, tmp_path_factory):
    """Shared and on disk, so that scripts are compiled once. The app keeps nothing in the browser."""
    with sync_playwright() as playwright:
        yield playwright.chromium.launch_persistent_context(
            tmp_path_factory.mktemp("chromium"),
            executable_path=chromium,
            args=["--js-flags=--no-opt --no-maglev"],  # a tab closes before optimising its scripts pays
            base_url=server,
            viewport={"width": 1280, "height": 720},
        )


@pytest.fixture
def page(context):
    page, faults = context.new_page(), []

    def requested(request):
        address = urlsplit(request.url)
        if address.scheme not in ("data", "blob", "file") and address.hostname != "127.0.0.1":
            faults.append(f"Request to {request.url}")

    page.on("request", requested)
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    yield page
    seen = list(faults)  # closing may cut requests short
    page.close()
    assert not seen


@pytest.fixture
def device(context, server):
    """`device(390, 844)` is a tab with cookies of its own."""
    made, faults = [], []

    def device(width, height):
        made.append(context.browser.new_context(base_url=server, viewport={"width": width, "height": height}))
        page = made[-1].new_page()
        page.on("pageerror", lambda error: faults.append(str(error)))
        return page

    yield device
    for each in made:
        each.close()
    assert not faults


@pytest.fixture
def settle(page):
    return lambda: screenshots.settle(page)


@pytest.fixture
def visit(page, settle):
    def visit(path):
        page.goto(path)
        settle()
        return page

    return visit


@pytest.fixture
def query(page):
    """The parameters now in the tab's address."""
    return lambda: dict(
        parse_qsl(page.evaluate("nordloss.address.read().search")[1:], keep_blank_values=True)
    )


@pytest.fixture
def traces(page):
    """A graph's traces by name, as drawn."""
    script = "graph => graph.data.map(({name, x, y}) => ({name, x, y}))"
    return lambda id: {t["name"]: t for t in page.locator(f"#{id} .js-plotly-plot").evaluate(script)}


@pytest.fixture
def axe(page):
    """What axe-core's default rules find in `page`, or in another tab."""
    script = """async () => {
        const fading = (each) => each.effect.getTiming().iterations !== Infinity;
        for (const each of document.getAnimations().filter(fading)) each.finish();
        return (await axe.run({resultTypes: ["violations"]})).violations.flatMap((rule) =>
            rule.nodes.map((node) => `${rule.id} at ${node.target}: ${node.failureSummary}`));
    }"""

    def faults(tab=page):
        if not tab.evaluate("'axe' in window"):
            tab.evaluate(AXE_SCRIPT)
        return tab.evaluate(script)

    return faults
