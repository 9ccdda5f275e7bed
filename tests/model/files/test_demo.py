import hashlib

import numpy as np
import pandas as pd
import pytest

import model
from model.case.coupling import ptdf_of
from model.files.demo import demo_case
from model.home import bundled
from scripts.fit_demo import summarise

SERIES = ["load", "wind", "solar", "forward", "backward", "exchanges"]


@pytest.fixture(scope="module")
def demo():
    return demo_case()


def test_the_demo_says_that_it_is_synthetic(demo):
    assert (demo.name, demo.synthetic) == ("nordic-demo", True)
    assert "synthetic" in demo.description
    assert "Tosatto" in demo.credit


def test_the_year_is_2017_with_its_clock_changes(demo):
    clock = demo.local_times.strftime("%Y-%m-%d %H")
    assert (clock[0], clock[-1], len(clock)) == ("2017-01-01 00", "2017-12-31 23", 8760)
    assert list(clock[clock.duplicated()]) == ["2017-10-29 02"]
    assert "2017-03-26 02" not in clock


def test_the_year_never_changes(demo):
    """People keep links to its hours. A different year needs a different name, not a new digest."""
    digest = hashlib.sha256()
    for name in SERIES:
        digest.update(getattr(demo, name).sort_index(axis=1).to_numpy("<i8").tobytes())
    digest.update(demo.generators.to_csv(lineterminator="\n", float_format="%.2f").encode())
    assert digest.hexdigest()[:16] == "e2ee7228a6065af2"


def test_no_two_units_share_a_name_or_a_cost(demo):
    assert demo.generators.index.is_unique
    assert demo.generators["cost"].is_unique
    assert (demo.generators["capacity"] > 0).all()


def test_every_line_has_a_linear_factor(demo):
    assert (demo.lines["alpha"] > 0).all()


def test_limits_leave_room_for_a_flow_and_only_no1_no3_is_forced(demo):
    assert (demo.forward + demo.backward >= 0).all(axis=None)
    forced = ((demo.forward < 0) | (demo.backward < 0)).mean()
    assert list(forced.index[forced > 0]) == ["NO1-NO3"]
    assert forced["NO1-NO3"] > 0.5


def test_cables_have_outages_but_are_mostly_whole(demo):
    for line in ("Storebælt", "Fenno-Skan"):
        assert 0 < (demo.forward[line] < demo.forward[line].max() / 2).mean() < 0.05


def test_limits_and_exchanges_stay_within_each_line(demo):
    lines = demo.lines
    for side, sign in (("forward", 1), ("backward", -1)):
        assert (getattr(demo, side).max() <= lines[side][getattr(demo, side).columns]).all()
        assert ((sign * demo.exchanges[demo.fixed_lines]).max() <= lines[side][demo.fixed_lines]).all()


def test_the_sun_peaks_at_midday_and_sets(demo):
    by_hour = demo.solar.sum(axis=1).groupby(demo.local_times.hour).mean()
    assert by_hour.idxmax() in (12, 13)
    assert by_hour[[23, 0, 1, 2]].sum() == 0


def test_exports_rise_by_day_and_fall_to_germany_when_it_blows(demo):
    by_hour = demo.exchanges.sum(axis=1).groupby(demo.local_times.hour).mean()
    assert by_hour[9] > by_hour[3] + 500
    assert demo.exchanges["DK1-DE"].corr(demo.wind["DK1"]) < -0.1


def test_a_ring_splits_a_transfer_by_reactance_and_leaves_other_grids_out():
    rows = [("A", "B", "ac", 1), ("B", "C", "ac", 2), ("A", "C", "ac", 1), ("C", "D", "hvdc", None)]
    lines = pd.DataFrame([*rows, ("D", "E", "ac", 1)], columns=["from", "to", "kind", "reactance"])
    ptdf = ptdf_of(lines.assign(limit=100.0), slack="C")
    assert list(ptdf.columns) == ["limit", "A", "B", "C"]
    assert ptdf[["A", "B", "C"]].to_numpy().T.tolist() == [[0.25, 0.25, 0.75], [-0.5, 0.5, 0.5], [0, 0, 0]]


def test_the_ptdf_carries_each_zones_power_to_se4(demo):
    factors, lines = demo.ptdf.drop(columns="limit"), demo.lines.loc[demo.ptdf.index]
    for zone in factors:
        sent = factors[zone].groupby(lines["from"]).sum()
        net = sent.sub(factors[zone].groupby(lines["to"]).sum(), fill_value=0)
        assert np.allclose(net, 1.0 * (net.index == zone) - (net.index == "SE4"), atol=1e-7)


def test_the_grid_is_the_real_one(demo, nordic):
    pd.testing.assert_frame_equal(demo.zones, nordic.zones)
    real = nordic.lines.fillna({"alpha": demo.lines["alpha"]})
    pd.testing.assert_frame_equal(demo.lines, real, check_like=True, rtol=1e-6, atol=0)
    assert demo.ptdf["limit"].to_dict() == nordic.ptdf["limit"].to_dict()


@pytest.mark.parametrize("name", SERIES)
def test_each_series_has_the_real_level_and_spread(demo, nordic, name):
    ours = getattr(demo, name)
    real = getattr(nordic, name)[ours.columns]
    size = real.abs().max()
    assert ((ours.mean() - real.mean()).abs() <= 0.1 * size).all()
    assert ((ours.std() - real.std()).abs() <= 0.15 * size).all()


def test_load_and_wind_have_the_real_yearly_energy(demo, nordic):
    assert np.allclose(demo.load.sum(), nordic.load.sum(), rtol=0.01)
    assert np.allclose(demo.wind.sum(), nordic.wind.sum(), rtol=0.04)


def test_wind_lasts_and_spreads_as_the_real_wind_does(demo, nordic):
    assert np.allclose(demo.wind.corr(), nordic.wind.corr(), atol=0.15)
    for lag, tolerance in ((1, 0.02), (24, 0.15)):
        ours, real = (case.wind.apply(pd.Series.autocorr, lag=lag) for case in (demo, nordic))
        assert np.allclose(ours, real, atol=tolerance)


def test_the_weather_is_no_copy_of_2017(demo, nordic):
    assert demo.wind.corrwith(nordic.wind).max() < 0.3


def test_each_zone_has_the_real_supply_at_the_real_cost(demo, nordic):
    def by_zone(units):
        totals = units.assign(cost=units["cost"] * units["capacity"]).groupby("zone")
        return totals[["capacity", "cost"]].sum()

    ours, real = by_zone(demo.generators), by_zone(nordic.generators)
    assert np.allclose(ours["capacity"], real["capacity"], rtol=0.01)
    assert np.allclose(ours["cost"], real["cost"], rtol=0.05)


def test_the_shipped_figures_are_what_the_script_derives(authors_folder):
    for name, table in summarise(authors_folder).items():
        shipped = pd.read_csv(bundled("data") / "demo" / f"{name}.csv", index_col=0)
        pd.testing.assert_frame_equal(
            shipped, table, check_dtype=False, check_names=False, check_index_type=False
        )


def test_the_year_clears_as_a_plausible_nordic_market(demo):
    results = model.clear(demo, "none")
    assert results.totals["shed_gwh"] == results.totals["curtailed_gwh"] == 0
    assert results.price.mean().between(22, 38).all()
    assert results.price["NO2"].mean() < results.price["DK2"].mean()
    assert 0.1 < results.congested["Skagerrak"].mean() < 0.9
