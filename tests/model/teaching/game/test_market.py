import random
from dataclasses import replace
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from model.errors import NordlossError
from model.teaching.game.bids import PlantOffer, read_bid, simple_bid
from model.teaching.game.game import Plant
from model.teaching.game.market import clear, gains_over_cost, market_of, with_bid
from tests import needs
from tests.games import GAME, ROUNDS, ZONAL, best_gain, bids_of, rounds


@pytest.mark.parametrize("number", ROUNDS)
@settings(max_examples=needs.examples(20))
@given(data=st.data())
def test_payments_rents_and_losses_add_up(engine, number, data):
    market, bids = data.draw(rounds(number))
    outcome = clear(engine, market, bids)
    hour, price, places = outcome.hour, outcome.price, range(len(bids))
    served = {zone: hour["load"][zone] - hour["shed"][zone] for zone in price}
    wind = {zone: hour["wind"][zone] - hour["curtailed"][zone] for zone in price}
    sold = dict.fromkeys(price, 0.0)
    for place in places:
        assert all(0 <= mw <= offer.mw for mw, offer in zip(outcome.sold(place), bids[place], strict=True))
        for zone, mw in zip(market.sites[place], outcome.sold(place), strict=True):
            sold[zone] += mw
    to_teams = sum(
        mw * paid for at in places for mw, paid in zip(outcome.sold(at), outcome.paid(at), strict=True)
    )
    by_others = {
        zone: sum(plant.mw * outcome.curves[zone][plant.cost].share for plant in plants)
        for zone, plants in GAME.price_takers.items()
    }

    lost = sum(hour["market_loss"].values())
    assert sum([*sold.values(), *by_others.values(), *wind.values()]) == approx(
        sum(served.values()) + lost, abs=0.01
    )

    bought = market.settings.bought_by_tsos(market.case)
    paid_in = outcome.bill
    paid_in += sum(hour["market_loss"][line] * hour["loss_price"][line] for line in bought)
    paid_out = to_teams + sum(price[zone] * (by_others[zone] + wind[zone]) for zone in price)
    assert paid_in == approx(paid_out + sum(hour["rent"].values()), abs=1)
    assert sum(hour["rent"].values()) > -1

    worth = GAME.price_cap * sum(hour["load"].values())
    assert outcome.accounts.welfare == approx(worth - outcome.balanced_cost, abs=1)


@pytest.mark.parametrize("players", [1, 23, 100])
def test_each_rule_shows_what_its_round_says_for_any_class(engine, players):
    markets = [market_of(GAME, GAME.places_for(players), number, number) for number in ROUNDS]
    outcomes = apart, coupled, congested, linear, piecewise, flow_based, pay_as_bid = [
        clear(engine, market, market.at_cost) for market in markets
    ]
    assert len(markets[0].plants) >= players
    assert sum(plant.mw for plants in markets[0].plants for plant in plants) == 3 * 2560 + 1600
    assert [len({round(p, 2) for p in each.price.values()}) for each in outcomes] == [4, 1, 2, 3, 4, 4, 4]
    full = [{line for line, is_full in each.hour["congested"].items() if is_full} for each in outcomes[1:]]
    assert full == [set(), *[{"NO1-NO5", "NO2-NO5"}] * 3, *[{"NO1-NO5"}] * 2]
    assert linear.price["DK1"] == approx(linear.price["NO2"] * 1.03 / 0.97)

    costs = [each.balanced_cost for each in (apart, congested, linear, piecewise, flow_based)]
    assert all(before > after + 500 for before, after in pairwise(costs))
    assert coupled.balanced_cost < congested.balanced_cost
    assert congested.rent == approx(1000 * (congested.price["NO1"] - congested.price["NO5"]))
    assert pay_as_bid.profit(0) == 0 and pay_as_bid.accounts.welfare == approx(flow_based.accounts.welfare)
    for each in outcomes:
        assert each.balanced_cost == approx(each.hour.results.balanced_cost.iloc[0], abs=0.01)


def test_all_teams_can_gain_about_as_much_and_in_most_rounds(engine):
    searched = {}

    def best(market, place):
        """Places with equal plants also have equal rivals, so one search serves them all."""
        key = market, market.sites[place], market.plants[place]
        if key not in searched:
            searched[key] = best_gain(engine, market, place)
        return searched[key]

    for teams in (4, 12, 30):
        markets = [(market_of(GAME, GAME.places_for(teams), n, n), GAME.round(n).weight) for n in ROUNDS]
        gains = [[weight * best(market, place) for market, weight in markets] for place in range(teams)]
        assert min(map(sum, gains)) >= 0.75 * max(map(sum, gains))
        assert all(sum(gain >= 50 for gain in own) >= 5 and max(own) < sum(own) / 2 for own in gains)


def test_welfare_counts_true_costs_and_not_the_bids(engine):
    market = market_of(ZONAL, 16, 1, 1)
    doubled = tuple(tuple(PlantOffer(2 * price, mw) for price, mw in bid) for bid in market.at_cost)
    honest, greedy = clear(engine, market, market.at_cost), clear(engine, market, doubled)
    assert greedy.accounts.welfare == approx(honest.accounts.welfare)
    assert greedy.accounts.buyers < honest.accounts.buyers - 100_000


def test_equal_bids_share_within_a_zone_and_between_zones(engine):
    market = market_of(ZONAL, 16, 2, 2)
    outcome = clear(engine, market, bids_of(market, [["all alike"]]))
    shares = [{mw / 375 for mw in outcome.sold(place)} for place in range(16)]
    assert all(shares[place] == shares[place % 4] and len(shares[place]) == 1 for place in range(16))
    assert 0.5 < min(map(min, shares)) <= max(map(max, shares)) <= min(map(min, shares)) + 0.0101


@pytest.mark.parametrize("number", [2, 4, 6])
def test_who_sits_where_decides_no_tie(engine, number):
    market = market_of(ZONAL, 24, number, number)
    bids = bids_of(market, [["round numbers", "all alike"]])
    order = random.Random(1).sample(range(24), 24)
    sites, plants, moved = (
        tuple(each[place] for place in order) for each in (market.sites, market.plants, bids)
    )
    before, after = (
        clear(engine, market, bids),
        clear(engine, replace(market, sites=sites, plants=plants), moved),
    )
    assert any(0 < step.share < 1 < step.bids for curve in before.curves.values() for step in curve.values())
    assert [after.sold(place) for place in range(24)] == [before.sold(place) for place in order]


@pytest.mark.parametrize(("game", "number"), [(ZONAL, 1), (ZONAL, 6), (GAME, 4), (GAME, 7)])
def test_a_score_is_what_a_team_would_lose_by_bidding_its_costs(engine, game, number):
    market = market_of(game, 16, number, number)
    bids = bids_of(market, [["a margin"] * 5 + ["at cost", "holds back"]], seed=number)
    outcome = clear(engine, market, bids)
    honest = [clear(engine, market, with_bid(bids, place, market.at_cost[place])) for place in range(16)]
    scores = list(gains_over_cost(engine, outcome, range(16)))
    assert scores == [outcome.gain_over(honest[place], place) for place in range(16)]
    assert any(scores) and (0 in scores or game is GAME)


def test_nobody_offering_anything_is_a_blackout_at_the_cap(engine):
    market = market_of(ZONAL, 16, 6, 6)
    outcome = clear(engine, market, tuple(tuple(PlantOffer(0.0, 0) for _ in bid) for bid in market.at_cost))
    assert set(outcome.price.values()) == {GAME.price_cap}
    assert sum(outcome.hour["shed"].values()) == approx(sum(outcome.hour["load"].values()) - 600, abs=1)


def test_simple_bidders_never_ask_less_than_their_costs_or_more_than_the_cap():
    plants = [Plant("Cheap", 10, 3.0), Plant("Dear", 10, 149.0)]
    bids = [
        simple_bid(plants, [40, 40], 150, place, number, False) for place in range(16) for number in ROUNDS
    ]
    assert all(
        plant.cost <= offer.price <= 150 for bid in bids for plant, offer in zip(plants, bid, strict=True)
    )
    assert len(set(bids)) > 16


@pytest.mark.parametrize(
    ("price", "mw"),
    [("", "1"), ("nan", "1"), ("-1", "1"), ("151", "1"), ("1e999", "1"), ("1", "101"), ("1", "0.5")],
)
def test_a_bid_that_cannot_be_used_names_its_plant(price, mw):
    plants = [Plant("River", 100, 5.0)]
    assert read_bid(plants, [(" 41,256", "60")], 150) == (PlantOffer(41.26, 60),)
    with pytest.raises(NordlossError, match="River: give a"):
        read_bid(plants, [(price, mw)], 150)
