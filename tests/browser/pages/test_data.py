"""The data page, from a dropped file to the map."""

import base64
import zipfile
from pathlib import Path

import pytest
from playwright.sync_api import expect

from model.case.contents import generation_mix
from model.files.cases import library
from model.files.cases.library import template
from model.files.cases.packing import files_of
from model.files.cases.storage import read_case, write_case

DROP = """files => {
    const dataTransfer = new DataTransfer();
    for (const [name, text] of Object.entries(files)) {
        dataTransfer.items.add(new File([Uint8Array.from(atob(text), c => c.charCodeAt(0))], name));
    }
    for (const type of ["dragover", "drop"]) {
        const event = new DragEvent(type, {dataTransfer, bubbles: true, cancelable: true});
        document.querySelector("#page").dispatchEvent(event);
    }
}"""


@pytest.fixture(autouse=True)
def own_home(tmp_path, monkeypatch):
    monkeypatch.setenv("NORDLOSS_HOME", str(tmp_path / "home"))


def drop(page, files):
    page.evaluate(DROP, {name: base64.b64encode(content).decode() for name, content in files.items()})


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def test_a_case_is_checked_mended_and_followed_to_the_map(visit, settle, query, cases, tmp_path):
    page = visit("/data")
    total = generation_mix(cases["week"]).to_numpy().sum() / 1000
    expect(page.locator("#data-mix-table tr").last).to_contain_text(f"{total:.2f}")
    with page.expect_download() as download:
        page.locator("aside").get_by_role("link", name="Workbook").last.click()
    download.value.save_as(tmp_path / "blank.xlsx")
    assert read_case(tmp_path / "blank.xlsx").fingerprint == template().fingerprint

    files = files_of(template())
    drop(page, files | {"generators.csv": b"generator,zone,capacity,cost\nDam,AA,400,10\nGas,B,-5,60\n"})
    expect(page.locator("#data-problems tbody tr")).to_have_count(2)
    cells = ["generators.csv", "2", "zone", "There is no zone AA.", "Did you mean A?"]
    expect(page.locator("#data-problems tbody tr").first.locator("th, td")).to_have_text(cells)
    assert library.case_names() == [library.DEMO]

    page.set_input_files("#data-folder", write_case(template(), tmp_path / "mended"))
    expect(page.get_by_text("No problems found")).to_be_visible()
    page.fill("#data-name", "mine")
    button(page, "Save").click()
    page.get_by_role("link", name="See it on the map").click()
    expect(page).to_have_title("Map · nordloss")
    settle()
    assert query() == {"case": "mine"}
    expect(page.locator("#page .js-plotly-plot").first).to_contain_text("60")  # the turbine sets B's price


def test_a_download_is_settled_saved_replaced_and_removed_only_when_asked(visit, settle, query, tmp_path):
    library.install(template())
    name = template().name
    page = visit(f"/data?case={name}")
    (tmp_path / "download.csv").write_text(
        "Time (CET);Load forecast [MW] - BZN|B;Actual load [MW] - BZN|B\n"
        "06.01.2021 08:00;1;110,5\n06.01.2021 09:00;2;N/A\n06.01.2021 10:00;3;130,5\n"
    )
    page.set_input_files("#data-files", tmp_path / "download.csv")
    expect(page.get_by_text("2 questions for you")).to_be_visible()
    expect(button(page, "Save")).to_be_disabled()
    page.get_by_label("Column", exact=True).select_option(label="Actual load [MW]")
    page.get_by_label("Period").select_option("case-to-file")
    page.get_by_label("Gaps").select_option("interpolate")
    expect(page.locator("#data-facts")).to_contain_text("1 of 3 values, filled by a straight line")
    expect(page.locator("#data-facts")).to_contain_text("Carried over from 6 Jan 2025")
    settle()

    button(page, "Save").click()
    button(page, "Keep it").click()
    expect(button(page, "Replace it")).to_have_count(0)
    settle()
    assert library.open_case(name).fingerprint == template().fingerprint
    button(page, "Save").click()
    button(page, "Replace it").click()
    expect(page.get_by_text(f"{name} is saved")).to_be_visible()
    assert list(library.open_case(name).load["B"]) == [110.5, 120.5, 130.5]

    with zipfile.ZipFile(tmp_path / "flows.zip", "w") as archive:
        archive.writestr(
            "a.csv", "time,B > A\n2021-01-06 08:00,100\n2021-01-06 09:00,150\n2021-01-06 10:00,0"
        )
    drop(page, {"flows.zip": (tmp_path / "flows.zip").read_bytes()})
    expect(page.get_by_text("Ready to save")).to_be_visible()
    page.fill("#data-name", "seen")
    page.press("#data-name", "Enter")
    page.get_by_role("link", name="Derive linear factors").click()
    expect(page.locator("#data-factors")).to_contain_text("0.0250")
    button(page, "Save with these factors").click()
    expect(page.get_by_text("seen-factors is saved")).to_be_visible()
    assert library.open_case("seen-factors").lines.loc["A-B", "alpha"] == pytest.approx(0.0002 * 125)

    button(page, "Cases").click()
    page.locator("#data-cases tr", has_text="seen-factors").get_by_text("Remove…").click()
    expect(button(page, "Remove it")).to_be_visible()
    assert "seen-factors" in library.case_names()
    button(page, "Remove it").click()
    expect(page.locator("#data-cases")).not_to_contain_text("seen-factors")
    assert ("seen-factors" in library.case_names(), query()["case"]) == (False, "week")


def test_a_read_only_server_says_so_and_offers_no_change(serve, visit):
    library.install(template())
    with serve(read_only=True) as address:
        page = visit(f"{address}/data?tab=cases&case={template().name}")
        expect(page.get_by_text("nothing can be uploaded, replaced or removed")).to_be_visible()
        expect(page.locator("#data-cases")).to_contain_text("Workbook")
        expect(page.locator("input[type=file], [data-upload]")).to_have_count(0)
        expect(page.get_by_text("Remove…")).to_have_count(0)
        page.goto("about:blank")


def hourly(header, *rows):
    lines = [f"2020-01-13 {hour:02}:00;{row}" for hour, row in enumerate(rows)]
    return "\n".join([f"Time (CET);{header}", *lines]).encode()


def test_doubtful_values_are_saved_only_once_they_are_accepted(visit, settle, axe):
    library.install(template())
    page = visit(f"/data?case={template().name}&tab=series")
    rows = [f"{time.isoformat()};-700" for time in template().local_times]
    drop(page, {"wind.csv": "\n".join(["time;B installed wind capacity", *rows]).encode()})
    page.get_by_label("Sign").select_option("flip")
    expect(page.locator(".data-question").last).to_contain_text("seems to hold installed capacity")
    expect(page.locator("#data-facts")).to_contain_text(f"{len(rows)} of {len(rows) + 1} are read")
    expect(page.get_by_text("1 question for you")).to_be_visible()
    expect(button(page, "Save")).to_be_disabled()
    settle()
    expect(page.locator("#data-understood")).to_have_css("opacity", "1")
    assert axe() == []
    page.get_by_label("Doubtful values").select_option("accept")
    expect(button(page, "Save")).to_be_enabled()


def test_dropped_prices_and_flows_are_followed_to_the_annual_bars(visit, settle, query, axe):
    page = visit("/data")
    files = {
        "flows.csv": hourly("NO2 > DK1;DK1 > NO2", "900;0", "0;700", "0;400", "800;0"),
        "prices.csv": hourly("DK1;Kr.sand", "30,5;25,5", "20,5;25,5", "25,5;25,5", "26,5;26,5"),
        "capacities.csv": hourly("NO2 > DK1;DK1 > NO2", "1600;1400").replace(b"2020", b"2019"),
    }
    drop(page, files)
    expect(page.get_by_text("3 files, as a replay of the real market")).to_be_visible()
    expect(page.locator("#data-facts")).to_contain_text("2 zones and 1 line")
    expect(page.get_by_text("another period's capacities never count")).to_be_visible()
    expect(page.locator("#data-name")).to_have_value("replay-2020")
    expect(page.locator("#data-understood")).to_have_css("opacity", "1")
    assert axe() == []
    button(page, "Save").click()
    page.get_by_role("link", name="See what loss factors would do").click()
    expect(page.locator("#page .js-plotly-plot .bars .point").first).to_be_attached(timeout=60_000)
    settle()
    assert query() == {"case": "replay-2020"}
    assert list(library.open_case("replay-2020").observed_flows["Skagerrak"]) == [-900, 700, 400, -800]


def test_one_click_replays_the_demo(visit):
    page = visit("/data")
    button(page, "Replay the demo").click()
    expect(page.get_by_text("demo-replay is saved")).to_be_visible(timeout=120_000)
    expect(page.locator("#page .lead")).to_contain_text("The data is synthetic")
    expect(page.locator("#data-slopes tbody tr")).to_have_count(12)


def test_a_form_dropped_with_its_download_reads_it(visit):
    page = visit("/data")
    files = (Path(__file__).parents[2] / "released" / "forms").iterdir()
    drop(page, {path.name: path.read_bytes() for path in files})
    expect(page.locator("#data-facts")).to_contain_text("Fjord Grid, metering")
