"""The address bar keeps up with a held key, within what Safari allows."""

import re

from playwright.sync_api import expect

from model.home import bundled

WRITES = re.compile("(push|replace)State")
LIKE_SAFARI = """() => {
  const times = [];
  for (const name of ["pushState", "replaceState"]) {
    const write = history[name].bind(history);
    history[name] = (...parts) => {
      times.push(performance.now());
      if (times.at(-1) - times.at(-101) < 30000) throw new Error("More than 100 writes in 30 s");
      write(...parts);
    };
  }
}"""
# Drawing a hundred steps would be slow, so the allowance is spent before the key goes down.
HOLD = """() => {
  for (let write = 0; write < 150; write++) nordloss.address.write(nordloss.address.read().href);
  for (let step = 0; step < 3; step++) {
    const press = {key: "ArrowRight", repeat: true, bubbles: true};
    document.body.dispatchEvent(new KeyboardEvent("keydown", press));
  }
}"""


def test_a_held_key_stays_within_safaris_limit_and_its_last_address_is_written(visit, server):
    page = visit("/?case=week&hour=0#hour-prices=1")
    page.evaluate(LIKE_SAFARI)
    page.keyboard.press("ArrowRight")
    page.evaluate(HOLD)
    expect(page).to_have_url(f"{server}/?case=week&hour=4#hour-prices=1")
    expect(page.locator("#hour-map-subtitle")).to_contain_text("04:00")

    page.evaluate(f"({HOLD})(); history.back()")  # an address that still waits must not undo Back
    expect(page.locator("#hour-map-subtitle")).to_contain_text("00:00")
    page.wait_for_timeout(700)
    assert page.url == f"{server}/?case=week&hour=0#hour-prices=1"


def test_only_address_js_writes_the_history():
    writers = [
        file.name
        for file in (bundled("assets") / "scripts").rglob("*.js")
        if WRITES.search(file.read_text("utf-8"))
    ]
    assert writers == ["address.js"]
