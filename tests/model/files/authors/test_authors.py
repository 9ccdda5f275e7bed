import shutil

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from model.errors import CaseError
from model.files.authors.download import changed_files
from model.files.authors.matlab import parse_m
from model.files.authors.repository import read_authors


def edit(path, old, new):
    assert old in path.read_bytes()
    path.write_bytes(path.read_bytes().replace(old, new, 1))


def test_the_2017_case_has_the_papers_zones_lines_and_generators(nordic):
    assert (nordic.name, nordic.synthetic) == ("nordic-2017", False)
    assert (len(nordic.market_zones), len(nordic.market_lines), len(nordic.fixed_lines)) == (12, 19, 8)
    assert len(nordic.generators) == 390
    assert set(nordic.generators.query("technology == 'Nuclear'").zone) == {"SE3", "FI"}
    assert "Tosatto" in nordic.credit


def test_the_year_has_no_skipped_spring_hour_and_both_autumn_hours(nordic, authors_folder):
    assert len(nordic.times) == 8760
    assert nordic.times[0] == pd.Timestamp("2016-12-31T23:00Z")
    assert list(nordic.local_times.strftime("%m-%d %H")).count("10-29 02") == 2
    columns = parse_m("", (authors_folder / "Code/NE_TimeSeriesParameters.m").read_bytes()).table("UCTE.Load")
    peak = nordic.load["DK1"].iloc[0] / columns[0, 0]
    assert nordic.load["DK1"].iloc[2017:2019].to_numpy() == pytest.approx(peak * columns[0, [2017, 2019]])


def test_parallel_branches_give_each_lines_loss_coefficient(nordic):
    expected = {
        **{"DK2-SE4": 5.365e-6, "NO1-NO2": 1.170e-5, "NO1-NO3": 8.000e-5, "NO1-NO5": 1.082e-5},
        **{"NO1-SE3": 8.889e-6, "NO2-NO5": 4.212e-5, "NO3-NO4": 6.296e-5, "NO3-NO5": 8.000e-5},
        **{"NO3-SE2": 1.593e-5, "NO4-SE1": 1.692e-5, "NO4-SE2": 1.167e-4, "SE1-SE2": 3.672e-6},
        **{"SE1-FI": 1.157e-5, "SE2-SE3": 3.128e-6, "SE3-SE4": 1.874e-6, "Storebælt": 2.531e-5},
        **{"Konti-Skan": 3.474e-5, "Skagerrak": 1.679e-5, "Fenno-Skan": 1.214e-5},
    }
    assert nordic.lines["a"][nordic.market_lines].to_dict() == pytest.approx(expected, rel=5e-4)
    assert nordic.lines["alpha"][nordic.market_lines].notna().all()


@pytest.mark.parametrize("link", ["Kontek", "NorNed", "Baltic Cable", "SwePol", "NordBalt", "EstLink"])
def test_the_median_of_each_fixed_exchange_gives_back_table_iii(nordic, link):
    flow, line = nordic.exchanges[link].abs(), nordic.lines.loc[link]
    assert line["a"] * flow[flow > 0].median() + line["b"] == pytest.approx(line["alpha"], abs=6e-5)


def test_konti_skan_and_skagerrak_keep_their_own_capacities(nordic):
    assert (nordic.forward["Konti-Skan"].max(), nordic.backward["Konti-Skan"].max()) == (740, 680)
    assert nordic.forward["Skagerrak"].max() > 1500


def test_exchanges_are_positive_out_of_the_nordics(nordic):
    assert nordic.exchanges["NorNed"].mean() > 0 > nordic.exchanges["FI-RU"].mean()


def test_the_ptdf_carries_each_zones_export_to_se4(nordic):
    factors, lines = nordic.ptdf.drop(columns="limit"), nordic.lines.loc[nordic.ptdf.index]
    leaving = np.array([(lines["from"] == zone) * 1 - (lines["to"] == zone) for zone in factors])
    expected = np.eye(12) - np.outer(factors.columns == "SE4", np.ones(12))
    assert leaving @ factors.to_numpy() == pytest.approx(expected, abs=3e-4)


def test_githubs_zip_with_unix_line_endings_gives_the_same_case(nordic, authors_copy, tmp_path):
    for path in authors_copy.glob("Code/*.m"):
        path.write_bytes(path.read_bytes().replace(b"\r\n", b"\n"))
    archive = shutil.make_archive(tmp_path / "master", "zip", tmp_path, authors_copy.name)
    assert read_authors(archive).fingerprint == nordic.fingerprint
    assert changed_files(archive) == []


def test_edited_files_import_with_the_edit(authors_copy):
    edit(authors_copy / "Code/RG_UCTE.m", b"53.297", b"99.5")
    assert read_authors(authors_copy).generators["cost"].iloc[0] == 99.5
    assert changed_files(authors_copy) == ["RG_UCTE.m"]


@pytest.mark.parametrize(
    ("file", "old", "new", "expected"),
    [
        ("RG_UCTE.m", b"53.297", b"2*26", r"RG_UCTE.m, row \d+, column 5: “2\*26”"),
        ("RG_UCTE.m", b"mpc.gencost", b"mpc.prices", "RG_UCTE.m: The table gencost is missing"),
        ("RG_UCTE.m", b"28\t0\t0\t57.41", b"999\t0\t0\t57.41", r"RG_UCTE.m, row \d+: Bus 999"),
        ("RG_UCTE.m", b"41.34", b"-41.34", "generators.csv as built .* -41.34 is negative"),
        ("RG_FBMC.m", b"    1\t615.00", b"%", r"RG_FBMC.m, row \d+: The table load has 5 rows, not 6"),
        ("NE_Capacities_ATC.m", b"1200\t", b"", "has 8760 hours, not 8761"),
    ],
)
def test_a_damaged_table_is_named(authors_copy, file, old, new, expected):
    edit(authors_copy / "Code" / file, old, new)
    with pytest.raises(CaseError, match=expected):
        read_authors(authors_copy)


def test_all_damaged_files_are_named_at_once(authors_copy):
    for path in (authors_copy / "Code/RG_Nordic.m", authors_copy / "Data/NE_DATA.xlsx"):
        path.write_bytes(path.read_bytes()[:5000])
    with pytest.raises(CaseError) as raised:
        read_authors(authors_copy)
    assert {problem.file for problem in raised.value.problems} == {"RG_Nordic.m", "NE_DATA.xlsx"}


def test_missing_files_are_named(authors_copy):
    (authors_copy / "Code/RG_FBMC.m").unlink()
    with pytest.raises(CaseError, match=r"It lacks RG_FBMC\.m"):
        read_authors(authors_copy)


def test_m_tables_allow_comments_commas_and_continued_rows():
    text = b"function x = f\n% x.old = [9];\nx.a.b = [1, 2 ...\n 3; 4 5 6e1 % 7\n\n -1 .5 0];\ndisp(x)\n"
    matrices = parse_m("f.m", text).matrices
    assert list(matrices) == ["a.b"]
    assert matrices["a.b"].values.tolist() == [[1, 2, 3], [4, 5, 60], [-1, 0.5, 0]]
    assert matrices["a.b"].rows == [3, 4, 6]


@given(st.lists(st.sampled_from(["x.a = [", "]", ";", "\n", "\r", " ", "1", "-2.5", "%", "...", "Inf", "é"])))
def test_any_m_text_gives_finite_tables_or_a_named_error(pieces):
    try:
        file = parse_m("f.m", "".join(pieces).encode())
    except CaseError as error:
        assert all(problem.file == "f.m" and problem.row for problem in error.problems)
    else:
        assert all(np.isfinite(matrix.values).all() for matrix in file.matrices.values())
