"""Flow-based coupling, checked against the PTDF itself."""

from dataclasses import replace

import pandas as pd
import pytest
from pytest import approx

from model import NordlossError, change, clear
from model.case.coupling import governed_lines, ptdf_of, ptdf_source
from model.case.scenario import PRESETS
from model.files.demo import demo_case
from model.home import bundled
from tests.markets import first_days, market

DAY = first_days(demo_case(), 1)


def miss_mw(results):
    """The largest distance of an AC flow from the PTDF times the net positions, which are net of losses."""
    case, r = results.case, results
    governed = governed_lines(case)
    position = r.generation + r.wind + r.solar - r.curtailed + r.shed - r.load - r.loss - r.fixed_export
    for line in set(case.market_lines) - set(governed):
        position[case.lines.at[line, "from"]] -= r.flow[line]
        position[case.lines.at[line, "to"]] += r.flow[line]
    ptdf = case.ptdf.reindex(index=governed, columns=case.market_zones).fillna(0)
    return (r.flow[governed] - position @ ptdf.T).abs().max().max()


@pytest.mark.parametrize("scenario", [*PRESETS, "Skagerrak=linear,SE2-SE3=piecewise"])
def test_ac_flows_are_the_ptdf_times_net_positions_with_losses(scenario):
    results = clear(DAY, scenario, coupling="flow-based")
    assert miss_mw(results) < 1e-3 and results.loss.sum(axis=1).min() > 100
    governed = governed_lines(DAY)
    assert (results.flow[governed].abs() <= DAY.ptdf["limit"][governed] + 1e-6).all().all()


def test_atc_flows_do_not_follow_the_ptdf():
    assert miss_mw(clear(DAY)) > 100


@pytest.mark.parametrize("scenario", PRESETS)
def test_2017_flows_follow_the_authors_ptdf_to_its_rounding(nordic, scenario):
    assert miss_mw(clear(nordic, scenario, hours="108:114", coupling="flow-based")) < 2


@pytest.mark.parametrize("scenario", PRESETS)
def test_a_cable_beside_a_full_ac_ring_stays_controllable(scenario):
    ac = {"kind": "ac", "a": 1e-6, "alpha": 0.001}
    lines = [("AB", "A", "B", 900, ac), ("BC", "B", "C", 900, ac), ("AC", "A", "C", 200, ac)]
    case = market(
        [("A", 2000, 10), ("C", 2000, 50)], {"C": 900}, [*lines, ("DC", "A", "C", 400, ac | {"kind": "hvdc"})]
    )
    case = replace(case, ptdf=ptdf_of(case.lines.assign(reactance=1.0, limit=case.lines["forward"]), "C"))
    results = clear(case, scenario, coupling="flow-based")
    assert results.flow.iloc[0].to_dict() == approx({"AB": 100, "AC": 200, "BC": 100, "DC": 400}, abs=0.1)
    assert results.price.iloc[0].tolist() == approx([10, 30, 50], abs=0.1)


def test_a_cut_ac_line_gives_the_ptdf_of_the_grid_without_it():
    with (bundled("data") / "demo/lines.csv").open("rb") as file:
        expected = ptdf_of(pd.read_csv(file, index_col=0).drop(["SE2-SE3", "NO4-SE2", "FI-RU"]), "SE4")
    ptdf = change(DAY, "cut:SE2-SE3,cut:NO4-SE2").ptdf
    assert ptdf.loc[expected.index, expected.columns].to_numpy() == approx(expected.to_numpy(), abs=1e-6)


def test_any_ac_line_of_2017_can_be_cut(nordic):
    day = first_days(nordic, 1)
    for line in governed_lines(day):
        results = clear(change(day, f"cut:{line}"), hours=12, coupling="flow-based")
        assert results.flow[line].iloc[0] == 0 and miss_mw(results) < 20


def test_a_capacity_change_moves_the_flow_based_limit():
    results = clear(change(DAY, "capacity:SE2-SE3=1000"), hours=12, coupling="flow-based")
    assert results.flow["SE2-SE3"].iloc[0] == approx(1000) and results.congested["SE2-SE3"].iloc[0]


def test_a_case_says_whose_ptdf_it_has_or_that_it_has_none(nordic):
    assert "authors’ estimate, with thermal limits and no security margin" in ptdf_source(nordic)
    assert "demo’s own line" in ptdf_source(DAY) and "ptdf table" in ptdf_source(replace(DAY, credit=""))
    with pytest.raises(NordlossError, match="has no PTDF"):
        clear(replace(DAY, ptdf=None), coupling="flow-based")
