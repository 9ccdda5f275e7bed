"""The address bar keeps up with a held key, within what Safari allows."""

from playwright.sync_api import expect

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
HOLD = """(times) => {
  for (let step = 0; step < times; step++) {
    const press = {key: "ArrowRight", repeat: step > 0, bubbles: true};
    document.body.dispatchEvent(new KeyboardEvent("keydown", press));
  }
}"""


def test_a_held_key_stays_within_safaris_limit_and_its_last_address_is_written(visit, server):
    page = visit("/?case=week&hour=0#hour-prices=1")
    page.evaluate(LIKE_SAFARI)
    page.evaluate(HOLD, 150)
    expect(page).to_have_url(f"{server}/?case=week&hour=150#hour-prices=1")
    expect(page.locator("#hour-map-subtitle")).to_contain_text("7 January 2017, 06:00")

    page.evaluate(f"({HOLD})(5); history.back()")  # an address that still waits must not undo Back
    expect(page.locator("#hour-map-subtitle")).to_contain_text("1 January 2017, 00:00")
    page.wait_for_timeout(700)
    assert page.url == f"{server}/?case=week&hour=0#hour-prices=1"
