"""A study as a workbook and from the command line, and names in files that go to spreadsheets."""

import io
import json
import zipfile

import pandas as pd
import pytest
from pytest import approx
from typer.testing import CliRunner

import model
from dashboard import report
from dashboard.cli import app
from model.errors import NordlossError
from model.files.cases.storage import write_case
from model.files.demo import demo_case
from model.files.exports.results import write_results
from model.results import paper
from tests.markets import first_days, market
from tests.odd_names import CASE, LINES, ZONES, odd_case


def sheets(data):
    return pd.read_excel(io.BytesIO(data), sheet_name=None, engine="calamine")


def settings_in(data):
    return dict(pd.read_excel(io.BytesIO(data), "Settings", header=None, engine="calamine").to_numpy())


@pytest.fixture(scope="module")
def study():
    return model.study(model.change(odd_case(), "load=x1.1"), segment_mw=30, workers=1)


def test_the_workbooks_lines_and_months_add_up_to_its_scenarios(study):
    book = sheets(report.as_workbook(study))
    totals = book["Scenarios"].set_index("Scenario")
    assert totals["Settled saving (M€)"].to_dict() == approx(study.table["settled_saving_meur"].to_dict())
    lost = totals["HVDC losses (GWh)"] + totals["AC losses (GWh)"]
    assert book["Lines"].groupby("Scenario")["Physical loss (GWh)"].sum().to_dict() == approx(lost.to_dict())
    months = book["Months"].groupby("Scenario")
    assert months["Market saving (M€)"].sum().to_dict() == approx(totals["Market saving (M€)"].to_dict())
    assert list(book["Months"]["Month"][:2]) == ["2024-01", "2024-02"]
    prices = book["Zones"].query("Scenario == 'none'").set_index("Zone")["Mean price (€/MWh)"]
    assert prices.to_dict() == approx(study.reference.price.mean().to_dict())


def test_the_workbook_tells_its_settings_and_keeps_names_as_text(study):
    data = report.as_workbook(study)
    book, settings = sheets(data), settings_in(data)
    assert (settings["Case"], settings["Segment length"]) == (CASE, "30 MW")
    assert "load=x1.1" in settings["What if"] and "Synthetic" in settings["Data"]
    assert set(book["Lines"]["Line"]) == set(LINES) and set(book["Zones"]["Zone"]) == set(ZONES)
    assert set(book["Scenarios"]["Data"]) == {"synthetic"}
    with zipfile.ZipFile(io.BytesIO(data)) as parts:
        cells = [parts.read(name) for name in parts.namelist() if "worksheets/sheet" in name]
    assert len(cells) == 5 and not any(b"<f>" in xml or b"<hyperlink" in xml for xml in cells)


@pytest.mark.parametrize("lines", [[], [("AB", "A", "B", 50, {"a": 1e-4, "kind": "ac"})]])
def test_one_quarter_hour_of_a_bare_market_is_reported_as_such(lines):
    case = market(
        [("A", 900, 10)], {"A": [400, 400]} | ({"B": [20, 20]} if lines else {}), lines, step="15min"
    )
    found = model.study(case, hours=1, workers=1)
    assert sheets(report.as_workbook(found))["Zones"]["Load (GWh)"][0] == approx(0.1)
    assert "in 0.25 hours" in report.as_html(found).decode()


def test_a_report_and_a_workbook_carry_the_coupling_and_the_warnings_at_the_top():
    case = model.change(first_days(demo_case(), 1), "load:DK2=x9")
    found = model.study(case, ["none", "all-linear"], coupling="flow-based", workers=1)
    page = report.as_html(found).decode()
    assert "flow-based" in page[page.index("<title>") : page.index("</title>")]
    top = page[page.index("<main") : page.index("<figure")]
    assert "Flow-based coupling." in top and top.count("of load was shed") == 1
    with zipfile.ZipFile(io.BytesIO(report.as_workbook(found))) as parts:
        box = parts.read("xl/drawings/drawing1.xml").decode()
    assert "Coupling: Flow-based" in box and "of load was shed" in box


def test_the_csv_files_of_solve_hold_no_formula(study, tmp_path):
    write_results(study.reference, tmp_path)
    zones, lines = (pd.read_csv(tmp_path / f"{name}.csv") for name in ("zones", "lines"))
    assert set(zones["zone"]) == {ZONES[0], f"'{ZONES[1]}", f"'{ZONES[2]}"} == {*lines["from"], *lines["to"]}
    assert set(lines["line"]) == {f"'{LINES[0]}", f"'{LINES[1]}", LINES[2]}
    assert zones["net_export"].min() < 0
    assert json.loads((tmp_path / "settings.json").read_text())["changes"] == ["load=x1.1"]


def test_the_papers_figures_go_only_with_the_papers_whole_year(nordic):
    year = model.study(nordic, ["none", "all-linear"])
    theirs = sheets(report.as_workbook(year))["Scenarios"]["The paper's market saving (M€)"]
    assert theirs[1] == paper.STUDIES["all"]["all-linear"].saving_meur
    assert "◆ The paper's published figure" in report.as_html(year).decode()
    day = model.Study({name: results.take(range(24)) for name, results in year.results.items()})
    assert "◆ The paper's" not in report.as_html(day).decode()


def test_report_takes_the_flags_of_study(tmp_path):
    write_case(
        market([("A", 900, 10)], {"A": [100, 200], "B": [9, 9]}, [("AB", "A", "B", 50)]), tmp_path / "c"
    )
    flags = ["--case", tmp_path / "c", "--hours", "1", "--change", "load=x2", "--scenario", "AB=linear"]
    for name in ("new/study.xlsx", "study.html"):
        words = ["report", *flags, "--workers", "1", "--out", tmp_path / name]
        CliRunner().invoke(app, list(map(str, words)), catch_exceptions=False)
    book = sheets((tmp_path / "new/study.xlsx").read_bytes())
    assert list(book["Scenarios"]["Scenario"]) == ["none", "AB=linear"]
    assert book["Zones"]["Load (GWh)"][0] == approx(0.4)
    assert "load=x2" in (tmp_path / "study.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("words", "remedy"),
    [
        (["--out", "study.pdf"], ".html or .xlsx"),
        (["--scenario", "none"], "Name another"),
        (["--case", "mine.xlsx", "--out", "mine.xlsx"], "the case itself"),
    ],
)
def test_report_refuses_before_it_solves(words, remedy, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.xlsx").write_text("a case")
    with pytest.raises(NordlossError, match=remedy):
        CliRunner().invoke(app, ["report", *words], catch_exceptions=False)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["a case"]
