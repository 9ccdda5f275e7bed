import pytest

from model.files.cases import library
from model.files.cases.storage import read_case, write_case
from tests.commands import in_process


@pytest.fixture
def run(monkeypatch, capsys, tmp_path, small):
    monkeypatch.setenv("NORDLOSS_HOME", str(tmp_path / "home"))
    monkeypatch.chdir(tmp_path)
    write_case(small(), "case")
    (tmp_path / "fi.csv").write_text("time,FI load\n2021-01-13 00:00,N/A\n2021-01-13 01:00,7\n")
    (tmp_path / "flows.csv").write_text("time,SE3 > DK1\n2021-01-13 00:00,300\n2021-01-13 01:00,500\n")
    return lambda line: in_process(capsys, *line.split())


def test_series_shows_what_it_understood_and_saves_only_when_all_is_settled_and_named(run):
    code, out, err = run("series fi.csv --case case --name mine")
    assert code == 2
    assert all(words in out for words in ("CET with summer time, assumed", "Load of FI", "1 “N/A”"))
    assert "--fill interpolate" in err
    code, out, _ = run("series fi.csv --case case --fill zero")
    assert (code, "Nothing is saved yet" in out, library.case_names()) == (0, True, [library.DEMO])
    assert run("series fi.csv --case case --fill zero --name mine")[0] == 0
    assert list(library.open_case("mine").load["FI"]) == [0, 7]

    code, _, err = run("series fi.csv --case mine --fill interpolate --name mine")
    assert (code, "--replace" in err, list(library.open_case("mine").load["FI"])) == (2, True, [0, 7])
    assert run("series fi.csv --case mine --fill interpolate --name mine --replace")[0] == 0
    assert list(library.open_case("mine").load["FI"]) == [7, 7]
    assert "kept for the authors' data" in run("series fi.csv --case mine --fill zero --name nordic-2017")[2]


def test_factors_prints_and_saves_what_the_observed_flows_give(run):
    assert run("series flows.csv --case case --out seen")[0] == 0
    code, out, _ = run("factors --case seen --out derived.zip")
    assert (code, "0.0410" in out) == (0, True)
    assert read_case("derived.zip").lines.loc["Konti-Skan", "alpha"] == pytest.approx(0.041)


def test_replay_reads_its_files_by_the_form_that_it_is_given(run, tmp_path):
    rules = [("P {zone}", "observed-prices", "{zone}", "c/kWh"), ("K", "observed-flows", "SE3 > DK1", "GW")]
    tables = ['[[values]]\ntitle = "{}"\nholds = "{}"\nof = "{}"\nunit = "{}"'.format(*r) for r in rules]
    (tmp_path / "form").write_text("\n".join(['format = 1\nname = "Mine"\nstart = { T = "UTC" }', *tables]))
    (tmp_path / "a.csv").write_text("T,P DK1,P SE3,K\n2021-01-13 00:00,4,3,0.5\n")
    assert run("replay a.csv --case case --name mine")[0] == 2
    code, out, _ = run("replay a.csv --form form --case case --name mine")
    case = library.open_case("mine")
    assert (code, "Mine." in out, case.times[0].hour) == (0, True, 0)
    assert (case.observed_prices["DK1"].item(), case.observed_flows["Konti-Skan"].item()) == (40, -500)
