"""What holds in any market."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from pytest import approx

from model.case.scenario import PRESETS
from tests import needs
from tests.markets import cleared, odd_market, random_market
from tests.oracles import papers_milp_cost

seeds = st.integers(0, 10**6)
rules = st.fixed_dictionaries(
    {
        "scenario": st.sampled_from(PRESETS),
        "segment_mw": st.sampled_from([25, 60]),
        "scope": st.sampled_from(["all", "hvdc", "none"]),
        "routing": st.sampled_from(["even", "least-loss"]),
    }
)
either_sign = pytest.mark.parametrize("negative", [False, True], ids=["positive", "negative"])


@either_sign
@settings(max_examples=needs.examples(60))
@given(seeds, rules)
def test_balances_close_limits_hold_and_losses_lie_on_their_curves(negative, seed, rules):
    r = cleared(random_market(seed, negative), **rules)
    supply = r.generation + r.wind + r.solar - r.curtailed + r.shed
    assert supply.to_numpy() == approx((r.load + r.net_export + r.loss).to_numpy(), abs=1e-5)
    assert ((r.flow <= r.forward + 1e-6) & (r.flow >= -r.backward - 1e-6)).all(axis=None)
    assert np.isfinite(r.price).all(axis=None)
    for line, how in r.settings.scenario.treatments(r.case).items():
        if how != "none":
            fit, bought = r.fits[line].loss(r.flow[line]), r.market_loss[line].to_numpy()
            starved = (r.price[r.case.lines.loc[line, ["from", "to"]]] == 3000).any(axis=1).to_numpy()
            assert bought[~starved] == approx(fit[~starved], abs=1e-6)
            assert (abs(fit - bought - r.fits[line].idle / 2) <= r.fits[line].idle / 2 + 1e-6).all()
    offered = [r.dispatch(row) @ r.case.generators["cost"] for row in r.rows]
    assert r.cost.to_numpy() == approx(
        (offered + 3000 * r.shed.sum(axis=1) + 500 * r.curtailed.sum(axis=1)).to_numpy(), abs=1e-3
    )


@settings(max_examples=needs.examples(60))
@given(seeds, rules, st.sampled_from([5, 60, 10_000, 99_999]))
def test_odd_lines_and_huge_segments_invent_no_power_and_no_load(seed, rules, segment):
    r = cleared(odd_market(seed), **rules | {"segment_mw": segment})
    supply = r.generation + r.wind + r.solar - r.curtailed + r.shed
    assert supply.to_numpy() == approx((r.load + r.net_export + r.loss).to_numpy(), abs=1e-5)
    assert (r.market_loss >= -1e-9).all(axis=None)
    assert (r.curtailed <= r.wind + r.solar + 1e-6).all(axis=None)
    assert (r.shed <= r.load + 1e-6).all(axis=None)
    assert (r.balanced_cost >= r.settled_cost).all()
    if not r.wind.any(axis=None):
        assert (r.price > 0).all(axis=None)


@either_sign
@settings(max_examples=needs.examples(60))
@given(seeds, rules)
def test_shuffled_rows_and_hours_change_nothing(negative, seed, rules):
    case = random_market(seed, negative)
    order = np.random.default_rng(seed).permutation(len(case.times))
    tables = {
        name: getattr(case, name).sample(frac=1, random_state=seed)
        for name in ("zones", "lines", "generators")
    }
    series = {
        name: getattr(case, name).iloc[order, ::-1].set_axis(case.times)
        for name in ("load", "wind", "forward")
    }
    before, after = cleared(case, **rules), cleared(replace(case, **tables, **series), **rules)
    for name in ("price", "flow", "generation", "shed", "curtailed", "cost"):
        assert getattr(after, name).to_numpy() == approx(getattr(before, name).to_numpy()[order], abs=1e-4), (
            name
        )
    assert after.method.tolist() == before.method.iloc[order].tolist()


@either_sign
@settings(max_examples=needs.examples(25))
@given(seeds)
@example(776)  # CBC's bound propagation calls this one infeasible
def test_the_cost_is_that_of_the_papers_own_binary_form(negative, seed):
    case = random_market(seed, negative, hours=2)
    expected = [papers_milp_cost(case, row, 60) for row in range(2)]
    for exact in (False, True):
        r = cleared(case, "all-piecewise", exact=exact)
        # The paper's form sheds the stand-by loss that a zone cannot get, where ours leaves it unbought.
        whole = np.array([r.fits[line].idle <= r.market_loss[line] + 1e-6 for line in r.fits]).all(0)
        whole |= ~r.at_price_limit.to_numpy()
        assert r.cost[whole].tolist() == approx(np.array(expected)[whole], abs=0.02)


@settings(max_examples=needs.examples(40))
@given(seeds, st.sampled_from(PRESETS))
def test_a_price_is_the_cost_of_a_little_more_load(seed, scenario):
    case = random_market(seed)
    before, after = (
        cleared(each, scenario, scope="none")
        for each in (case, replace(case, load=case.load.assign(A=case.load["A"] + 1e-3)))
    )
    by_lp = (before.method == "lp").to_numpy()
    slope = ((after.cost - before.cost) / 1e-3).to_numpy()
    assert before.price["A"].to_numpy()[by_lp] == approx(slope[by_lp], abs=1e-3)
