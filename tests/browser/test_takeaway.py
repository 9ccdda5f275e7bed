"""Saving charts, tables and studies, sorting, and copying a link."""

import io
import struct
from xml.etree import ElementTree

import pandas as pd
from playwright.sync_api import expect
from pytest import approx

import model
from dashboard import report
from tests.odd_names import CASE, LINES, ZONES, odd_case


def download(page, selector):
    with page.expect_download() as started:
        page.click(selector)
    return started.value


def saved(page, block, kind):
    if kind != "csv":
        page.click(f"#{block}-block .save-menu summary")
    return download(page, f"#{block}-block [data-save={kind}]").path().read_bytes()


def saved_table(page, block):
    return pd.read_csv(io.BytesIO(saved(page, block, "csv")))


def words_of(svg):
    texts = ElementTree.fromstring(svg).iter("{http://www.w3.org/2000/svg}text")
    return " ".join("".join(text.itertext()) for text in texts)


def column(page, table, place):
    texts = page.locator(f"#{table} tbody tr > :nth-child({place})").all_inner_texts()
    return [float(text.replace("−", "-").replace(",", "")) for text in texts]


def test_a_saved_map_stands_alone(visit):
    page = visit("/?scenario=all-linear&segment=30&change=wind=x2&hour=5")
    svg = saved(page, "hour-map", "svg")
    words = words_of(svg)
    for expected in (page.inner_text("#hour-map-headline"), "NO5", "Synthetic data", "Case: week"):
        assert " ".join(expected.split()) in " ".join(words.split())
    assert "Linear on all lines, 30 MW segments" in words and "What if: Wind" in words
    assert "Hour: Sun 1 Jan 2017, 05:00 CET" in words
    assert b"data:font/woff2;base64," in svg and "Click" not in words
    png, size = saved(page, "hour-map", "png"), ElementTree.fromstring(svg).attrib
    assert struct.unpack(">II", png[16:24]) == (2 * int(size["width"]), 2 * int(size["height"]))
    assert len(png) > 100_000  # an empty picture of this size packs into far less


def test_a_table_keeps_its_order_and_saves_the_models_numbers(visit, settle, cases):
    page = visit("/year")
    heading = page.locator("#year-table thead th").nth(2)
    heading.locator("button").press("Enter")
    before = column(page, "year-table", 3)
    assert before == sorted(before, reverse=True)
    heading.locator("button").press("Space")
    page.evaluate("nordloss.url.set({segment: 300})")
    expect(page.locator("#year-key")).to_contain_text("300 MW")
    settle()
    after = column(page, "year-table", 3)
    assert after == sorted(after) != sorted(before)
    page.reload()
    settle()
    expect(heading).to_have_attribute("aria-sort", "ascending")
    assert column(page, "year-table", 3) == after

    totals = model.study(cases["week"], segment_mw=300, workers=1).table.sort_values("ac_loss_gwh")
    table = saved_table(page, "year-table")
    assert list(table["AC losses (GWh)"]) == approx(list(totals["ac_loss_gwh"]), rel=1e-9)
    assert set(table["Case"]) == {"week (synthetic)"} and table["Settings"][0].startswith("300 MW segments")

    book = download(page, "#takeaway-xlsx")
    assert book.suggested_filename == "week-synthetic-300-MW-study.xlsx"
    sheet = pd.read_excel(book.path(), engine="calamine", index_col="Scenario")
    assert sheet["AC losses (GWh)"].to_dict() == approx(totals["ac_loss_gwh"].to_dict())
    assert page.inner_text("#year-headline") in download(page, "#takeaway-html").path().read_text("utf-8")


def test_a_report_works_from_a_file_with_every_request_refused(page, axe, tmp_path):
    study = model.study(model.change(odd_case(), "load=x1.1"), workers=1)
    file, refused = tmp_path / "report.html", []
    file.write_bytes(report.as_html(study))

    def guard(route):
        if route.request.url == file.as_uri():
            return route.continue_()
        refused.append(route.request.url)
        return route.abort()

    page.route("**/*", guard)
    page.goto(file.as_uri())
    expect(page.locator(".chart:has(.bars path)")).to_have_count(4)
    assert page.evaluate("[...document.fonts].map(font => font.status)") == ["loaded"]
    assert axe() == []
    assert page.locator(".injected, [href*=injected]").count() == 0
    for words in (CASE, "Synthetic", "load=x1.1", "60 MW", odd_case().credit, "Tosatto"):
        expect(page.locator("#settings")).to_contain_text(words)
    assert f"Case: {CASE}" in words_of(saved(page, "savings", "svg"))
    assert saved(page, "months", "png").startswith(b"\x89PNG")

    for order in (True, False):
        page.click("#lines th:nth-child(3) button")
        *losses, total = column(page, "lines", 3)
        assert losses == sorted(losses, reverse=order) and total == approx(sum(losses), abs=0.2)
    assert set(saved_table(page, "lines")["Line"]) == {f"'{LINES[0]}", f"'{LINES[1]}", LINES[2], "Total"}
    in_euros = list(study.table["settled_saving_meur"] * 1e6)  # as a small case is shown
    assert list(saved_table(page, "year-table")["Settled saving (€)"]) == approx(in_euros, rel=1e-9)
    zones = saved_table(page, "zones")
    assert set(zones["Zone"]) == {ZONES[0], f"'{ZONES[1]}", f"'{ZONES[2]}"}
    assert zones["Case"][0] == f"'{CASE} (synthetic)"
    change = study.results["all-linear"].price.mean() - study.reference.price.mean()
    assert change.min() < 0
    assert list(zones["Linear on all lines (change, €/MWh)"]) == approx(list(change), rel=1e-9)
    assert refused == []


def test_a_link_is_copied_with_or_without_the_clipboard_interface(visit, server):
    page = visit("/losses?segment=300")

    def copied():
        page.click("#copy-link")
        expect(page.locator("#copy-status")).to_contain_text("Link copied")
        page.evaluate("document.body.append(Object.assign(document.createElement('input'), {id: 'paste'}))")
        page.press("#paste", "ControlOrMeta+v")
        return page.locator("#paste").evaluate("box => { box.remove(); return box.value; }")

    assert copied() == f"{server}/losses?case=week&segment=300"
    page.evaluate("delete Navigator.prototype.clipboard")  # as over plain http on a network
    page.click("#losses-hvdc-table th:first-child button")
    assert copied() == f"{server}/losses?case=week&segment=300#losses-hvdc-table=1"
