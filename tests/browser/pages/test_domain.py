"""The domain beside the map."""

from playwright.sync_api import expect

from dashboard.figures.theme import number
from model.case.scenario import Settings


def test_the_domain_opens_on_the_maps_hour_and_follows_the_hour_and_the_zones(visit, settle, engine, cases):
    def expect_results(hour, zone):
        for coupling in ("atc", "flow-based"):
            page.click(f"[data-value={coupling}]")
            results = engine.clear(cases["week"], Settings(coupling=coupling), [hour])
            traded = f"{number(abs(results.net_export[zone].item()))} MW"
            expect(page.locator("#domain-more .note").last).to_contain_text(traded)

    page = visit("/?hour=113")
    page.get_by_text("See the domain").click()
    page.get_by_label("Across").select_option("SE3")
    expect_results(113, "SE3")
    page.evaluate("nordloss.clock.step(1)")
    expect_results(114, "SE3")
    settle()

    page.click("#domain-chart-block summary")
    with page.expect_download() as started:
        page.click("#domain-chart-block [data-save=svg]")
    svg = started.value.path().read_text("utf-8")
    assert "SE3’s net export" in svg and "difference" in svg
    assert f"{cases['week'].local_times[114]:%H:%M}" in svg
