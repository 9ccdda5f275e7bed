import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from model.errors import CaseError, NordlossError
from model.files.cases.storage import CaseExistsError, read_case, write_case
from model.files.sheets.text import plain
from tests import needs


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def load_at(*times):
    return {"load.csv": "time,North\n" + "".join(f"{time},{i}\n" for i, time in enumerate(times))}


def test_blanks_take_their_documented_defaults(small):
    assert small.zones["role"].tolist() == ["market", "market", "neighbour"]
    assert small.lines["backward"].to_dict() == {"Link": 20, "Border": 50}
    assert np.isnan(small.lines["alpha"]["Border"])
    assert (small.price_cap, small.price_floor, small.synthetic, small.ptdf) == (3000, -500, False, None)


def test_a_case_without_settings_is_named_after_its_folder(small_folder):
    assert read_case(small_folder({"case.toml": None})).name == "small"


def test_the_2017_case_survives_a_round_trip_exactly(nordic, tmp_path):
    assert read_case(write_case(nordic, tmp_path / "out")).fingerprint == nordic.fingerprint


@pytest.mark.parametrize("form", ["out", "out.zip", "out.xlsx"])
def test_every_table_and_setting_survives_a_round_trip_exactly(small, tmp_path, form):
    def series(**columns):
        return pd.DataFrame(columns, small.times)

    case = replace(
        small,
        description='Two "lines"\nof text, æøå',
        credit="Invented",
        timezone="Europe/Helsinki",
        price_cap=4000.0,
        price_floor=-150.0,
        wind_offer=-20.0,
        synthetic=True,
        zones=small.zones.assign(lon=[10.5, 11, np.nan], lat=[60.1, 55, np.nan]),
        wind=series(South=[0.1 + 0.2, 1 / 3, -0.0]),
        solar=series(North=[0, 1e-300, 7]),
        forward=series(Link=[1, 2, -3]),
        backward=series(Border=[4, 5, 6], Link=[9, 9, 9]),
        exchanges=series(Border=[-1, 0, 1]),
        observed_prices=series(North=[np.nan, -5, 30], Abroad=[1, 2, 3]),
        observed_flows=series(Link=[1, np.nan, np.nan]),
        ptdf=pd.DataFrame({"limit": [70.0], "South": [0.25]}, pd.Index(["Border"], name="line")),
    )
    assert read_case(write_case(case, tmp_path / form)).fingerprint == case.fingerprint


@settings(max_examples=needs.examples(25))
@given(
    name=st.sampled_from(["NA", "nan", "007", 'a,"b"', "x\ny", "x\ry", "'=1", "Total", "a;b", "<r>x</r>"])
    | st.text(st.characters(categories=["L", "N", "P", "S"]), min_size=1).map(plain),
    form=st.sampled_from(["out", "out.xlsx"]),
    number=st.floats(-1e12, 1e12),
)
def test_any_name_and_number_survive_a_round_trip(small, tmp_path, name, number, form):
    case = replace(
        small, generators=small.generators.iloc[:1].rename(index={"Dam": name}).assign(cost=number)
    )
    back = read_case(write_case(case, tmp_path / form, replace=True))
    assert back.generators["cost"].to_dict() == {name: number}


def test_a_zip_reads_like_its_folder(small, small_folder, tmp_path):
    folder = small_folder({"._zones.csv": b"\0\5", "notes.txt": "Mine"})
    for archive in (
        shutil.make_archive(tmp_path / "flat", "zip", folder),
        shutil.make_archive(tmp_path / "wrapped", "zip", tmp_path, folder.name),
    ):
        assert read_case(archive).fingerprint == small.fingerprint


def test_a_zip_that_is_cut_short_is_named(small_folder, tmp_path):
    archive = Path(shutil.make_archive(tmp_path / "cut", "zip", small_folder()))
    archive.write_bytes(archive.read_bytes()[:300])
    with pytest.raises(CaseError, match=r"cut\.zip: This is not a folder or a whole ZIP"):
        read_case(archive)


def test_byte_order_marks_spaces_capitals_and_empty_rows_change_nothing(small, small_folder):
    zones = "\ufeffZone , ROLE,\r\n\r\n North,,\r\nSouth, Market\r\n,,\r\nAbroad,neighbour,\r\n"
    assert read_case(small_folder({"zones.csv": zones})).fingerprint == small.fingerprint


def test_an_arrow_column_names_the_direction_whichever_way_the_line_runs(small_folder, small_files):
    capacities = small_files["load.csv"].replace("North,South", "South > North,North>South")
    case = read_case(small_folder({"capacities.csv": capacities}))
    assert (case.backward["Link"].iloc[0], case.forward["Link"].iloc[0]) == (40, 90)


def test_observations_may_have_blanks_and_absent_rows(small_folder):
    prices = "time,North\n2021-03-01T00:00Z,\n2021-03-01T02:00Z,31\n"
    observed = read_case(small_folder({"observed_prices.csv": prices})).observed_prices["North"]
    assert observed.isna().tolist() == [True, True, False]
    assert observed.iloc[2] == 31


@pytest.mark.parametrize(
    ("times", "first_utc", "minutes", "values"),
    [
        (["03-28 01:00", "03-28 03:00"], "03-28 00:00", 60, [0, 1]),
        (["10-31 01:00", "10-31 02:00", "10-31 02:00", "10-31 03:00"], "10-30 23:00", 60, [0, 1, 2, 3]),
        (["10-31 03:00", "10-31 02:00", "10-31 02:00", "10-31 01:00"], "10-30 23:00", 60, [3, 2, 1, 0]),
        (["10-31 02:30", "10-31 02:45", "10-31 02:00", "10-31 02:15"], "10-31 00:30", 15, [0, 1, 2, 3]),
        (["10-31 02:00", "10-31 03:00"], "10-31 01:00", 60, [0, 1]),
        (["10-31 01:00", "10-31 02:00"], "10-30 23:00", 60, [0, 1]),
        (["06-01T12:00+02:00", "06-01T09:00Z", "06-01 13:00"], "06-01 09:00", 60, [1, 0, 2]),
    ],
)
def test_local_times_follow_the_clock_changes(small_folder, times, first_utc, minutes, values):
    case = read_case(small_folder(load_at(*(f"2021-{time}" for time in times))))
    assert case.times[0] == pd.Timestamp(f"2021-{first_utc}Z")
    assert case.step_hours * 60 == minutes
    assert case.load["North"].tolist() == values


def test_the_cases_time_zone_applies_to_times_without_an_offset(small_folder):
    case = read_case(
        small_folder(load_at("2021-01-01 02:00") | {"case.toml": 'timezone = "Europe/Helsinki"'})
    )
    assert list(case.times) == [pd.Timestamp("2021-01-01T00:00Z")]


def test_a_case_folder_is_replaced_only_on_request_and_other_files_stay(small, small_folder, small_files):
    folder = small_folder({"wind.csv": small_files["load.csv"], "notes.txt": "Mine"})
    before = contents(folder)
    with pytest.raises(CaseExistsError):
        write_case(small, folder)
    assert contents(folder) == before
    write_case(small, folder, replace=True)
    assert read_case(folder).fingerprint == small.fingerprint
    assert set(contents(folder)) == set(before) - {"wind.csv"}


@pytest.mark.parametrize("fault", [OSError(28, "No space left on device"), KeyboardInterrupt()])
@pytest.mark.parametrize("step", ["write_bytes", "rename"])
def test_an_interrupted_write_changes_nothing(small, small_folder, tmp_path, monkeypatch, fault, step):
    folder, real, calls = small_folder(), getattr(Path, step), []
    before = contents(folder)

    def failing(*arguments):
        calls.append(arguments)
        if len(calls) == 4:
            raise fault
        return real(*arguments)

    monkeypatch.setattr(Path, step, failing)
    for target in (folder, tmp_path / "new" / "deeper"):
        calls.clear()
        with pytest.raises(NordlossError if isinstance(fault, OSError) else KeyboardInterrupt):
            write_case(small, target, replace=True)
    assert contents(folder) == before
    assert not (tmp_path / "new").exists()
