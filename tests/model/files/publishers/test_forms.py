"""A download that fits a form is read as the form declares, and any other by all that it says."""

import csv
import io
import re
import tomllib
from pathlib import Path

import pandas as pd
import pytest

import model
from model.files.publishers.downloads import Source, sources_at
from model.files.publishers.options import Options
from model.files.publishers.plans import plan
from model.files.replays.plans import plan_replay
from model.home import bundled

DOWNLOADS = Path(__file__).parent / "downloads"
FIXTURES = tomllib.loads((DOWNLOADS / "each_form.toml").read_text("utf-8"))
FORMS = {path.stem: path for path in sorted((bundled("data") / "forms").glob("*.toml"))}
OWN = (Path(__file__).parents[3] / "released/forms/format-1.toml").read_text("utf-8")
METERING = "Fra;Område;Kilde;Mengde;Status\n" + "".join(
    f"13/01/2021 0{hour}:00;Vest;Vind land;{hour}000;ok\n" for hour in (1, 2)
)


def saved_again(text):
    """With the other separator and decimal mark, dates respelled, titles in capitals and an old code page."""
    mark = max("\t;,", key=text.split("\n")[0].count)
    rows = list(csv.reader(io.StringIO(text), delimiter=mark))
    decimals = str.maketrans(".,", ",.")

    def cell(text):
        text = re.sub(r"^(\d{4})-0?(\d+)-(\d\d) 0?(\d+:\d\d):00$", r"\2/\3/\1 \4", text)
        text = re.sub(r"^(\d\d)[-.](\d\d)[-.](\d{4})( [\d:]+)?$", r"\3-\2-\1\4", text)
        return text.translate(decimals) if re.fullmatch(r"-?[\d.,]+", text) else text.upper()

    saved = io.StringIO()
    csv.writer(saved, delimiter="," if mark == ";" else ";").writerows(map(cell, row) for row in rows)
    return saved.getvalue().encode("cp1252")


def asked(found):
    assert found.problems == []
    return [question.option for question in found.questions]


@pytest.mark.parametrize("saving", [str.encode, saved_again], ids=["as published", "saved again"])
@pytest.mark.parametrize("form", FORMS)
def test_each_form_reads_its_download_with_no_question(take, form, saving):
    fixture, name = FIXTURES[form], tomllib.loads(FORMS[form].read_text("utf-8"))["name"]
    for kind, expected in fixture["gives"].items():
        told = kind if len(fixture["gives"]) > 1 else ""
        found = take(saving(fixture["text"]), name=fixture.get("file", "file.csv"), kind=told)
        assert (asked(found), dict(found.facts)["Form"], found.kind) == ([], f"{name}.", kind)
        series = {f"{a} {b}" if kind == "capacities" else b: list(v) for (a, b), v in found.series.items()}
        assert series == {key: pytest.approx(values) for key, values in expected.items()}


@pytest.fixture(scope="module")
def demo():
    return model.load_case("nordic-demo")


@pytest.mark.parametrize(
    ("folder", "options", "start", "expected"),
    [
        ("mixed-currency", {"rate": 4.3}, "2018-05-20 00:00", {"PL": 210.5 / 4.3, "SE4": 35.5}),
        ("arrow-not-seen", {}, "2022-01-20 00:00", {"Fenno-Skan": 1000.5}),
        ("area-type-taken-for-border", {}, "2023-06-20 00:00", {"Fenno-Skan": 1000.5}),
        ("consumption-in-file-name", {"kind": "wind"}, "2024-06-15 00:00", {"DK1": 1901}),
        ("extract-times-are-utc", {}, "2023-07-18 00:00", {"SE3": 31.25}),
        ("estonian-time-beside-utc-stamp", {}, "2024-02-13 22:00", {"FI": 33.75}),
        ("kwh-inside-a-word", {}, "2023-06-14 08:00", {"NO1": 42.0005}),
        ("flows-clock-only-in-file-name", {"timezone": "UTC"}, "2026-01-19 00:00", {"EstLink": 600}),
        ("row-id-taken-for-label", {}, "2026-02-17 06:00", {"SE3": 42, "SE4": 62}),
        ("slash-between-date-and-time", {"kind": "wind"}, "2026-06-17 08:00", {"SE4": 1248}),
        ("area-type-splits-the-choice", {}, "2025-11-17 00:00", {"FI": 3031, "DK1": 1901}),
    ],
)
def test_a_download_that_invites_a_wrong_guess_gives_the_right_series(demo, folder, options, start, expected):
    files = sources_at((DOWNLOADS / folder).iterdir())
    found = plan(demo, files, Options(align="case-to-file", **options))
    assert (asked(found), found.result.times[0]) == ([], pd.Timestamp(start, tz="UTC"))
    assert {name: values[0] for (_, name), values in found.series.items()} == pytest.approx(expected)
    if open_points := [option for option in options if option != "kind"]:
        assert asked(plan(demo, files, Options(align="case-to-file"))) == open_points


def test_an_export_capacity_of_either_sign_is_no_forced_flow(demo):
    files = sources_at((DOWNLOADS / "export-capacity-both-signs").iterdir())
    assert set(plan(demo, files, Options(align="case-to-file")).result.forward["Storebælt"]) == {570}


@pytest.mark.parametrize(
    ("folder", "expected"),
    [
        ("congestion-income-blocks-replay", {"Skagerrak": -900.5}),
        ("schedules-taken-for-capacities", {"Fenno-Skan": 1100}),
        ("sequences-beside-other-zones", {"DE": 90.5, "DK1": 60.5, "NO2": 40.5}),
        ("neighbour-flows-taken-for-prices", {"NO2": 50.5, "Skagerrak": -880}),
    ],
)
def test_downloads_that_invite_a_wrong_guess_give_the_right_replay(demo, folder, expected):
    case = plan_replay(demo, sources_at((DOWNLOADS / folder).iterdir()), Options()).result
    assert case.observed_prices.join(case.observed_flows).iloc[0][list(expected)].to_dict() == expected


def test_energinet_gives_a_replay_storebælt_beside_nord_pools_files(demo):
    texts = {
        "prices.csv": "Elspot Prices in EUR/MWh\n;Hours;DK1;DK2;SE3\n"
        "13-01-2021;00 - 01;30,5;40,5;20,5\n13-01-2021;01 - 02;30,5;30,5;20,5\n",
        "flows.csv": FIXTURES["nordpool-old-flows"]["text"],
        "lines.csv": "HourUTC;PriceArea;ConnectedArea;"
        "ImportCapacity;ExportCapacity;ScheduledExchangeDayAhead\n"
        "2021-01-12 23:00;DK1;DK2;600;-590;-590\n2021-01-12 23:00;DK2;DK1;590;-600;590\n"
        "2021-01-13 00:00;DK1;DK2;600;-590;120\n2021-01-13 00:00;DK2;DK1;590;-600;-120\n",
    }
    found = plan_replay(demo, [Source(name, text.encode()) for name, text in texts.items()], Options())
    case = found.result
    assert (found.warnings, list(case.observed_flows["Storebælt"])) == ([], [590, -120])
    assert (list(case.forward["Storebælt"]), list(case.backward["Storebælt"])) == ([590, 590], [600, 600])
    assert list(case.observed_flows["Konti-Skan"]) == [-50.5, -60.5]


def test_entsoes_onshore_and_offshore_forecasts_add_up_though_they_come_as_two_files(small):
    name, text = (FIXTURES["entsoe-web-forecasts"][key] for key in ("file", "text"))
    files = [Source(name.replace("SOLAR_2", f"{part}SHORE_2"), text.encode()) for part in ("ON", "OFF")]
    assert list(plan(small(), files, Options()).result.wind["DK1"]) == [101, 121]


@pytest.mark.parametrize(("unit", "mw"), [("MW", 25), ("MWh", 100)])
def test_nord_pools_production_is_in_the_unit_that_its_title_names(take, unit, mw):
    edges = pd.date_range("2021-01-13", periods=9, freq="15min").strftime("%d.%m.%Y %H:%M:%S")
    rows = "".join(f"{edges[i]};{edges[i + 1]};25\n" for i in range(8))
    found = take(f"Delivery Start (CET);Delivery End (CET);NO2 Wind Onshore ({unit})\n{rows}")
    assert list(found.result.wind["NO2"]) == [mw, mw]


@pytest.mark.parametrize(
    ("header", "questions"),
    [
        ("Date;Hours;SE3 - DK1", ["zone"]),
        ("Date;Hours;SE3 - DK1;Note", ["zone"]),
        ("Day;Time;SE3 - DK1;SE net exchange", ["zone"]),
        ("Date;Hours;SE3-DK1", []),
        ("Day;Time;SE3 - DK1", []),
    ],
)
def test_a_border_is_asked_about_in_a_file_that_is_nearly_nord_pools_exchange(take, header, questions):
    note = ";ok" * ("Note" in header)
    text = f"{header}\n13-01-2021;00 - 01;50,5{note}\n13-01-2021;01 - 02;-60,5{note}\n"
    assert asked(take(text, name="flows.csv")) == questions
    title = take(text).roles[0].column.title
    answered = take(text, name="flows.csv", zones=(f"{title}=Konti-Skan:forward",))
    assert list(answered.result.observed_flows["Konti-Skan"]) == [50.5, -60.5]


def test_a_column_without_values_is_no_series_to_choose(take):
    text = FIXTURES["entsoe-web-generation"]["text"].replace("Solar,3", "Solar,n/e")
    assert list(take(text).result.wind["DK1"]) == [52.5, 62.5]
    assert take(text, kind="solar").problems[0].message.endswith(". It has no values.")


def test_of_two_versions_of_an_hour_the_final_one_counts(take):
    text = (
        "TimeUTC;PriceArea;Version;GrossCon\n2021-01-13 00:00;DK1;Initial;60\n"
        "2021-01-12 23:00;DK1;Initial;49\n2021-01-12 23:00;DK1;Final;50\n"
    )
    assert list(take(text).result.load["DK1"]) == [50, 60]
    assert "has the same time" in take(text.replace("Final", "Initial")).problems[0].message


def test_capacity_for_intraday_trade_is_doubted(take):
    text = "time;Intraday transmission capacity SE3-FI\n2021-01-13 00:00;5\n2021-01-13 01:00;6\n"
    assert asked(take(text)) == ["doubts"]


def test_a_near_miss_names_the_form_and_asks_about_its_clock(take):
    text = FIXTURES["entsoe-extract-old-load"]["text"].replace("UpdateTime", "Remark")
    found = take(text)
    words = "It is near “ENTSO-E's older extracts, total load”, but the form does not know “Remark”."
    assert (asked(found), dict(found.facts)["Form"].endswith(words)) == (["timezone"], True)


def test_a_capacity_that_is_mostly_negative_is_asked_about_in_any_file(take, small):
    text = "time;DK1 > SE3 capacity\n" + "".join(
        f"2021-01-13 0{i}:00;{mw}\n" for i, mw in enumerate([-5, 6, -7])
    )
    assert asked(take(text, case=small(steps=3))) == ["sign"]
    assert list(take(text, case=small(steps=3), sign="flip").result.forward["Konti-Skan"]) == [5, 6, 7]


def test_energy_without_its_groups_is_not_taken_for_load(take):
    assert asked(take("startTime,priceArea,quantityKwh\n2021-01-13T00:00+01:00,NO1,5000\n")) == ["as"]


def test_everyday_titles_are_near_no_form(take):
    found = take("DateTime,Price,Currency\n2021-01-13 00:00,4,EUR\n", zones=("FI",))
    assert (asked(found), "near" in dict(found.facts)["Form"]) == ([], False)


def test_a_column_that_the_form_passes_over_can_still_be_chosen(take):
    found = take(FIXTURES["energinet-balance"]["text"], kind="load", columns=("FossilGas",))
    assert list(found.result.load["DK1"]) == [9, 9]


def test_choosing_among_one_zones_prices_keeps_the_other_zones(take):
    text = FIXTURES["entsoe-web-prices"]["text"] + "12/01/2021 23:00 - 13/01/2021 00:00,BZN|FI,,4,,\n"
    prices = take(text, columns=("Sequence 2",)).result.observed_prices
    assert prices.iloc[0].to_dict() == {"SE3": 9, "FI": 4}


def with_form(small, form, text=METERING):
    return plan(small(), [Source("a.csv", text.encode()), Source("my.toml", form.encode())], Options())


def test_a_form_among_the_files_reads_a_layout_of_ones_own(small):
    assert list(with_form(small, OWN).result.wind["DK1"]) == [1, 2]


def test_the_manual_shows_the_stored_form():
    assert OWN in (Path(__file__).parents[4] / "docs/how-to/own-form.md").read_text("utf-8")


@pytest.mark.parametrize(
    ("right", "wrong", "words"),
    [
        ("format = 1", "format = 2", "my.toml, line 1: It is in format 2.*Upgrade"),
        ('"EET"', '"Europe/Olso"', "line 3: .*Did you mean Europe/Oslo"),
        ('holds = "load"', 'holds = "demand"', "line 24: “holds” cannot be 'demand'. Write 'load'"),
        ("sign =", "sing =", "line 28: There is no key “sing” here. Did you mean sign"),
        (
            'unit = "kWh"\nwhere = { source = "U',
            'where = { source = "U',
            "line 22: The key “unit” is missing",
        ),
        ('"kWh"', '"kV"', "line 18: “kV” is no unit"),
        ('"kWh"', '"EUR/MWh"', "line 18: “EUR/MWh” is no unit of this series. Write one such as MW"),
        ("[names]", 'decimal = ","\n[names]', "line 11: The key “decimal” stands in a table. Move it up"),
        (
            '"Vind *"',
            '"Wind *"',
            "a.csv: No rule of the form fits .*Vest · Vind land.* Spell the rule's where",
        ),
        ("{area}", "{zone}", "line 17: There is no label “zone”"),
        ("add = true", 'hours = "Time"', "line 20: The key “hours” stands in a table. Move it up"),
        ("[names]", "ending = true\n[names]", "line 11: The key “ending” stands in a table. Move it up"),
        ("Vest =", "Øst =", "not valid TOML.*line 12.*a key with a space or a letter such as ø"),
        ("add = true", "add = yes", "not valid TOML.*line 20"),
        ('"Status"', '"State"', "a.csv, row 1: It does not fit .* does not know “Status”"),
    ],
)
def test_a_fault_in_a_form_names_the_line_and_the_remedy(small, right, wrong, words):
    (problem,) = with_form(small, OWN.replace(right, wrong, 1)).problems
    assert re.search(words, str(problem))


def test_a_form_that_fits_no_file_is_never_passed_over(small):
    (problem,) = with_form(small, OWN, "time,FI load\n2021-01-13 00:00,1\n").problems
    assert "it lacks “Område”, “Kilde”, “Fra” and “Mengde”" in problem.message


def test_python_takes_a_form_for_a_replay(demo, tmp_path):
    rules = [("P {zone}", "observed-prices", "{zone}", "c/kWh"), ("K", "observed-flows", "SE3 > DK1", "GW")]
    tables = [
        '[[values]]\ntitle = "{}"\nholds = "{}"\nof = "{}"\nunit = "{}"'.format(*rule) for rule in rules
    ]
    (tmp_path / "form").write_text("\n".join(['format = 1\nname = "Mine"\nstart = { T = "UTC" }', *tables]))
    (tmp_path / "a.csv").write_text("T,P DK1,P SE3,K\n2021-01-13 00:00,4,3,0.5\n")
    case = model.replay(tmp_path / "a.csv", demo, form=tmp_path / "form")
    assert (case.observed_prices["DK1"].item(), case.observed_flows["Konti-Skan"].item()) == (40, -500)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("local;stamp;FI load\n2021-01-13 01:00;1610492400;5", 5),
        ("local;at;FI load\n2021-01-13 01:00;2021-01-12T23:00Z;5", 5),
        ("time;FI loadKwh\n2021-01-13 00:00;5000", 5),
        ("time;FI load;unit\n2021-01-13 00:00;5000;kW", 5),
        ("time;FI load\n2021-01-13 00:00;5\nAll values in GW;", 5000),
        ("time;FI load\n2021-01-13 00:00;5\nTotal (GWh);0.005\nNote;sites above 10 kW", 5),
        ("_id;time;FI load\n71;2021-01-13 00:00;5\n64;2021-01-13 01:00;6", 5),
    ],
)
def test_an_unknown_files_unit_or_stamp_counts_wherever_it_stands(take, text, expected):
    assert take(text, fill="keep").result.load["FI"].iloc[0] == expected


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("time;FI price\n2021-01-13 00:00;5\nTimes are in UTC;", "file.csv"),
        ("time;FI price;clock\n2021-01-13 00:00;5;UTC", "file.csv"),
        ("time;FI price\n2021-01-13 00:00;5", "prices_utc.csv"),
    ],
)
def test_another_time_zone_anywhere_in_an_unknown_file_is_asked_about(take, text, name):
    assert asked(take(text, name=name)) == ["timezone"]


def test_each_row_of_an_unknown_file_keeps_its_own_currency(take):
    text = "time;zone;price;money\n2021-01-13 00:00;FI;50;EUR\n2021-01-13 00:00;SE3;400;SEK"
    assert asked(take(text)) == ["rate"]
    assert take(text, rate=10).result.observed_prices.iloc[0].to_dict() == {"FI": 50, "SE3": 40}
