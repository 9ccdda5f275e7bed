"""One run in Firefox. Playwright drives only a build of its own, so Mozilla's Marionette drives this one."""

import io
import json
import subprocess

import pandas as pd
import pytest
from marionette_driver import By
from marionette_driver.keys import Keys
from marionette_driver.marionette import Marionette

import model
from dashboard.pages import all_pages
from model.teaching.classroom.rooms import shared_rooms
from scripts.screenshots import SETTLED
from tests import needs
from tests.commands import until
from tests.proxy import free_port

WATCH = """window.faults = [];
    addEventListener("error", (event) => faults.push(event.message));
    addEventListener("unhandledrejection", (event) => faults.push(String(event.reason)));
    console.error = (...parts) => faults.push(parts.join(" "));"""
FAULTS = """const shown = document.querySelectorAll("#failure .notice, #page .error:not(:empty)");
    const wide = document.documentElement.scrollWidth > innerWidth ? ["wider than the window"] : [];
    return [...faults.splice(0), ...[...shown].map((each) => each.textContent), ...wide];"""


@pytest.fixture
def firefox(tmp_path):
    program, port, profile = needs.program("Firefox ESR", "firefox-esr"), free_port(), tmp_path / "profile"
    choices = {"marionette.port": port, "network.dns.disabled": True}
    choices |= {"browser.download.folderList": 2, "browser.download.dir": str(tmp_path)}
    profile.mkdir()
    (profile / "user.js").write_text(
        "".join(f'user_pref("{name}", {json.dumps(value)});\n' for name, value in choices.items())
    )
    words = [program, "--headless", "--marionette", "--no-remote", "--profile", profile]
    with subprocess.Popen(words) as process:
        try:
            browser = Marionette("127.0.0.1", port=port)
            browser.start_session(timeout=120)
            browser.timeout.script = 150
            browser.set_window_rect(width=1280, height=800)
            yield browser
            browser.delete_session()
        finally:
            process.terminate()


def test_firefox_draws_every_page_steps_an_hour_saves_and_joins_a_class(firefox, server, cases, tmp_path):
    def run(script, *arguments):
        return firefox.execute_script(script, arguments, sandbox=None)

    def settle():
        run(f"return ({SETTLED})()")

    def press(selector):
        until(lambda: firefox.find_elements(By.CSS_SELECTOR, selector))[0].click()

    def download(suffix):
        def whole():
            return not list(tmp_path.glob("*.part")) and list(tmp_path.glob(f"*.{suffix}"))

        return until(lambda: whole() and whole()[0].read_bytes())

    firefox.navigate(f"{server}/?hour=5")
    settle()
    run(WATCH)
    firefox.find_element(By.TAG_NAME, "body").send_keys(Keys.ARROW_RIGHT)
    until(lambda: "hour=6" in firefox.get_url())
    settle()
    press("#hour-map-block .save-menu summary")
    press("#hour-map-block [data-save=png]")
    assert download("png").startswith(b"\x89PNG")
    press("#page [data-save=csv]")
    prices = model.clear(cases["week"], hours=6).price.iloc[0]
    saved = pd.read_csv(io.BytesIO(download("csv")))
    assert sorted(saved.filter(regex="(?i)price").iloc[:, 0]) == pytest.approx(sorted(prices))
    assert run(FAULTS) == []

    for path in (*(page.path for page in all_pages()), "/learn/coupling"):
        run("nordloss.url.go(arguments[0], {case: 'autumn'})", path)
        settle()
        assert run(FAULTS) == [], path
        assert run("return document.querySelector('#page').innerText.length") > 100, path

    room = shared_rooms().open()
    firefox.navigate(f"{server}/join?room={room.code}")
    firefox.find_element(By.NAME, "name").send_keys("Fox" + Keys.ENTER)
    assert until(room.players)[0].name == "Fox"
    room.delete()
