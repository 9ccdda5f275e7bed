"""The what-if editor, the coupling control and the sandbox, as a student uses them."""

from playwright.sync_api import expect

from dashboard.figures.theme import number
from model import change, clear, load_case
from model.case.scenario import Settings


def chips(page, side=""):
    return page.locator(f'[data-changes="{side}"]:visible .whatif-chip > :first-child')


def test_changes_are_made_in_the_editor_and_follow_the_visitor(visit, query, cases, engine, settle):
    page = visit("/?hour=12")
    page.get_by_role("button", name="What if…").click()
    page.get_by_role("button", name="A wind boom").click()
    page.get_by_role("button", name="Remove: Neighbours answer to price").click()
    expect(chips(page)).to_have_text(["Wind × 3 everywhere", "Wind offers at −20 €/MWh"])
    settle()

    page.get_by_role("button", name="+ Add").click()
    editor = page.get_by_role("dialog")
    editor.locator("[name=zone]").select_option("SE3")
    editor.locator("[name=amount]").fill("-2")
    page.keyboard.press("Enter")
    expect(editor.get_by_role("alert")).to_contain_text("Give a multiple from 0")
    editor.locator("[name=amount]").fill("1,2")
    page.keyboard.press("Enter")
    expect(chips(page)).to_have_count(3)
    settle()
    assert query()["change"] == "wind=x3,wind-offer=-20,load:SE3=x1.2"

    page.locator(".more summary").click()
    page.locator("[data-param=coupling]").select_option("flow-based")
    expect(page.locator("#coupling-note")).to_contain_text("demo’s own line reactances")
    results = engine.clear(change(cases["week"], query()["change"]), Settings(coupling="flow-based"), [12])
    expect(page.locator("#page")).to_contain_text(f"{number(results.cost.iloc[0])} €")

    page.locator(".header").get_by_role("link", name="Loss curves").click()
    settle()
    page.get_by_role("button", name="Remove: Wind × 3 everywhere").click()
    expect(chips(page)).to_have_count(2)
    assert query()["change"] == "wind-offer=-20,load:SE3=x1.2" and query()["coupling"] == "flow-based"
    page.go_back()
    expect(chips(page)).to_have_count(3)


def test_a_joint_limit_takes_as_many_lines_as_are_chosen(visit, query):
    page = visit("/data")
    page.get_by_role("button", name="What if…").click()
    editor = page.get_by_role("dialog")
    editor.locator("[name=kind]").select_option(label="Limit several lines together")
    for _ in range(2):
        editor.get_by_role("button", name="Another line").click()
    for place, line in enumerate(["Skagerrak", "Konti-Skan", "", "Storebælt"]):
        editor.locator("[name=line]").nth(place).select_option(line)
    editor.get_by_role("button", name="Add this change").click()
    page.wait_for_url("**change=*")
    assert query()["change"] == "limit:Konti-Skan:Skagerrak:Storebælt=1200"


def test_a_wrong_change_is_named_and_side_b_can_do_without_changes(visit, settle, query):
    page = visit("/compare?hour=12&change=cut:Skagerrak&change=cut:Atlantis")
    expect(page.locator("#notices")).to_contain_text("no line 'Atlantis'")
    page.get_by_role("button", name="Dismiss").click()
    expect(page.locator("#notices")).to_be_empty()
    settle()
    page.locator('[data-changes="b_"]:visible .whatif-remove').click()
    expect(chips(page, "b_")).to_have_count(0)
    expect(chips(page, "a_")).to_have_text(["Skagerrak cut"])
    assert (query()["change"], query()["b_change"]) == ("cut:Skagerrak", "none")


def test_the_headers_what_if_reaches_both_sides_from_any_page(visit, settle, query):
    cable = "line:NO2:DK2=700"
    page = visit(f"/compare?hour=12&change={cable}&b_change={cable},load=x1.01&b_scenario=New NO2-DK2=linear")
    page.get_by_role("button", name="What if…").click()
    editor = page.get_by_role("dialog", name="on both sides")
    editor.locator("[name=kind]").select_option(label="Set a linear loss factor")
    editor.locator("[name=line]").select_option("New NO2-DK2")
    editor.get_by_role("button", name="Add this change").click()
    expect(chips(page, "a_")).to_have_count(2)
    expect(chips(page, "b_")).to_have_count(3)

    page.locator(".header").get_by_role("link", name="Loss curves").click()
    settle()
    page.locator(".whatif-bar .whatif-remove").first.click()
    expect(chips(page)).to_have_count(0)
    settle()
    expect(page.locator("#notices")).to_be_empty()
    page.locator(".header").get_by_role("link", name="Compare").click()
    expect(chips(page, "b_")).to_have_text(["Load × 1.01 everywhere"])
    settle()
    assert query()["b_scenario"] == "none" and not page.inner_text("#notices")


def test_the_front_pages_finding_names_its_settings_once_the_controls_depart(visit):
    page = visit("/")
    expect(page.locator("#introduction-settings")).to_be_hidden()
    page.locator(".more summary").click()
    page.locator("[data-param=routing]").select_option("least-loss")
    expect(page.locator("#introduction-settings")).to_be_visible()
    expect(page.locator("#introduction-settings")).to_contain_text("even routing")


def test_the_sandbox_clears_as_one_types_loses_nothing_and_downloads(visit, query, tmp_path):
    page = visit("/learn/sandbox?scenario=hvdc-linear")
    headline, prices = page.locator("#sandbox-map-headline"), page.locator(".sandbox-zones td.sandbox-beside")
    expect(headline).to_have_text("Prices run from 20.00 €/MWh in North to 50.00 in South")

    page.get_by_label("Zones, row 1, Zone").fill("<b>N:1,%")
    capacity = page.get_by_label("Lines, row 1, Capacity")
    capacity.fill("lots")
    expect(page.locator(".sandbox-lines .error")).to_contain_text("Row 1, Capacity: “lots” is not a number")
    page.reload()
    expect(capacity).to_have_attribute("aria-invalid", "true")
    expect(capacity).to_have_value("lots")
    capacity.fill("1000")
    expect(prices).to_have_text(["20.00", number(20 * 1.01 / 0.99, 2)])
    expect(headline).to_contain_text("in <b>N:1,% to")
    expect(capacity).to_be_focused()

    for what in ("a zone", "a line", "an offer"):
        page.get_by_role("button", name=f"+ Add {what}").click()
    page.get_by_label("Zones, row 3, Load").fill("400")
    expect(page.locator(".sandbox-offers td.sandbox-beside").last).to_have_text("102")
    with page.expect_download() as download:
        page.get_by_role("button", name="Download as a case").click()
    download.value.save_as(tmp_path / "sandbox.zip")
    results = clear(load_case(tmp_path / "sandbox.zip"), "hvdc-linear")
    expect(prices).to_have_text([number(price, 2) for price in results.price.iloc[0]])
    expect(page.locator("#sandbox-flows")).to_contain_text(number(results.rent["Line 2"].iloc[0]))

    page.get_by_label("Remove row 3 of Zones").click()
    expect(page.locator(".sandbox-lines tbody tr")).to_have_count(1)
    page.go_back()
    expect(page.get_by_label("Zones, row 3, Load")).to_have_value("400")
    page.get_by_role("button", name="One zone").click()
    expect(headline).to_have_text("Power costs 35.00 €/MWh in Island")
    assert "zones" not in query()
