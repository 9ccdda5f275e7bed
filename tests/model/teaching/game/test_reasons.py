"""Each sentence is read as a student would read it, and held against the prices, flows and loss curves."""

import re
from collections import Counter
from itertools import permutations
from math import copysign

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from model.teaching.game.bids import PlantOffer
from model.teaching.game.market import clear, market_of, with_bid
from model.teaching.game.reasons import reason
from tests.games import ROUNDS, ZONAL, rounds

FORMS = {
    "below": r"Your (N) was below (Z)’s price of (N), so it sold and was paid (that price|your bid)",
    "above": r"Your (N) was above (Z)’s price of (N): cheaper power met the load",
    "next": r"Your (N) equalled (Z)’s price, but the load was met without it\. It was next in line",
    "last": r"Your (N) equalled (Z)’s price, and all of it was needed",
    "alone": r"Your (N) set (Z)’s price\. The market needed only (N) of your (N) MW",
    "tied": r"Your (N) set (Z)’s price, with (N) equal bids? there\. "
    r"The market needed (N) of those (N) MW, and each sold the same share",
    "shared": r"Equal bids in (L) shared too, as far as the lines allowed",
    "below cost": r"It sold below its cost of (N), and lost (N) on each MWh",
    "factor": r"The loss factor on (L), which had room, set (Z)’s price (N) (above|below) (Z)’s (N)",
    "grid factors": r"Loss factors on the AC grid (raised|lowered) (Z)’s price by (N) against (Z)’s",
    "none": r"You offered none of it, so it could not sell",
    "held": r"You held back (N) MW",
    "closed out": r"(Z) paid (N), but no line was open between (Z) and (Z)",
    "closed in": r"Power in (Z) cost only (N), but no line was open between (Z) and (Z)",
    "full out": r"(Z) paid (N), but (L) (?:was|were) full on the way there",
    "full in": r"Power in (Z) cost only (N), but (L) (?:was|were) full on the way here",
    "sent": r"Your (N) was (N) by the time it reached (Z), whose price was (N)",
    "fetched": r"Power in (Z) cost only (N), but it was (N) by the time it reached (Z)",
    "grid": r"Each MW from (Z) to (Z) (puts|takes) (N) MW o\w+ ([\w-]+), "
    r"which was full: that (adds|saves) (N)",
    "losses": r"Losses on (L) (add|save) (N)",
}
PARTS = {"(N)": r"(−?[\d,]+(?:\.\d+)?)", "(Z)": r"([A-Z]{2}\d)", "(L)": r"([\w ,-]+?)"}
PATTERNS = {
    name: re.compile(re.sub(r"\([NZL]\)", lambda m: PARTS[m[0]], form) + r"\. ?")
    for name, form in FORMS.items()
}

# What a round's bids must give between them, so that no kind of sentence goes untested.
EXPECTED = {
    1: {"below", "above", "alone", "tied", "none", "held", "closed out", "closed in"},
    2: {"shared"},
    3: {"full out", "full in"},
    4: {"factor", "sent", "losses", "full out"},
    5: {"sent", "fetched", "losses"},
    6: {"grid factors", "sent", "fetched", "losses", "grid"},
    7: {"below", "below cost"},
}


def sentences(text):
    """Every sentence must have one of the forms."""
    while text:
        name, found = next((name, found) for name, form in PATTERNS.items() if (found := form.match(text)))
        numbers = [re.fullmatch(PARTS["(N)"], each) for each in found.groups()]
        yield (
            name,
            [
                float(n[0].replace(",", "").replace("−", "-")) if n else g
                for n, g in zip(numbers, found.groups(), strict=True)
            ],
        )
        text = text[found.end() :]


def names(listing):
    return re.split(", | and ", listing)


def room(outcome, line, source):
    """The flow away from `source`, and whether more fits."""
    hour = outcome.hour
    onward = hour.lines[line].start == source
    flow = hour["flow"][line] * (1 if onward else -1)
    return flow, flow < hour["forward" if onward else "backward"][line] - 1e-3


def paths(outcome, source, sink):
    """Each way between two zones, as its lines with the zones that it enters them from."""
    lines = {frozenset((line.start, line.end)): name for name, line in outcome.hour.lines.items()}
    between = [zone for zone in outcome.price if zone not in (source, sink)]
    for stops in (stops for count in range(3) for stops in permutations(between, count)):
        legs = list(zip((source, *stops), (*stops, sink), strict=True))
        if all(frozenset(leg) in lines for leg in legs):
            yield [(lines[frozenset(leg)], leg[0]) for leg in legs]


def delivered(outcome, source, sink, price):
    """The least that one more MW costs at `sink`, by the loss curves and the lines' shadow prices."""
    hour, fits, ptdf = outcome.hour, outcome.hour.results.fits, outcome.market.case.ptdf

    def over(line, start):
        flow, fits_more = room(outcome, line, start)
        loss = float(fits[line].loss(flow + 0.002) - fits[line].loss(flow + 0.001)) / 0.001
        return (1 + loss / 2) / (1 - loss / 2) if fits_more else None

    costs = []
    for path in paths(outcome, source, sink):
        cost = price
        for line, start in path:
            end = ({hour.lines[line].start, hour.lines[line].end} - {start}).pop()
            if ptdf is not None and line in ptdf.index:
                cost += outcome.price[end] - outcome.price[start]
            elif factor := over(line, start):
                cost *= factor
            else:
                break
        else:
            costs.append(cost)
    return min(costs)


def check(outcome, place, plant, seen):
    market, hour, price = outcome.market, outcome.hour, outcome.price
    zone, offer, sold = market.sites[place][plant], outcome.bids[place][plant], outcome.sold(place)[plant]
    cost, got = market.plants[place][plant].cost, offer.price if market.pay_as_bid else price[zone]
    equal = [
        (site, each.mw, mw)
        for other, bid in enumerate(outcome.bids)
        if any(each.price == offer.price for each in bid)
        for site, each, mw in zip(market.sites[other], bid, outcome.sold(other), strict=True)
        if each.mw and each.price == offer.price
    ] + [
        (site, each.mw, each.mw * outcome.curves[site][each.cost].share)
        for site, takers in market.game.price_takers.items()
        for each in takers
        if each.cost == offer.price
    ]
    here = [(mw, got) for home, mw, got in equal if home == zone]
    why = reason(outcome, place, plant)
    said, left = list(sentences(" ".join(filter(None, [why.text, why.elsewhere, why.loss_factor])))), 0.0
    seen.update(name for name, _ in said)
    for name, values in said:
        match name, values:
            case "below" | "above", [asked, home, paid, *at]:
                assert at in ([], ["your bid" if market.pay_as_bid else "that price"])
                assert (asked, home, paid) == (offer.price, zone, approx(price[zone], abs=0.0051))
                assert (asked < paid and sold == offer.mw) if name == "below" else (asked > paid and not sold)
            case "next" | "last", [asked, home]:
                assert (asked, home, sold) == (
                    approx(price[zone], abs=1e-4),
                    zone,
                    offer.mw * (name == "last"),
                )
            case "alone" | "tied", [asked, home, *others, needed, offered]:
                assert (asked, home, sum(others)) == (approx(price[zone], abs=1e-4), zone, len(here) - 1)
                assert 0 < needed < offered == sum(mw for mw, _ in here)
                assert needed == approx(sum(got for _, got in here), abs=0.5001)
                assert [got / mw for mw, got in here] == approx([sold / offer.mw] * len(here))
            case "shared", [zones]:
                for other in names(zones):
                    assert price[other] == approx(offer.price, abs=1e-4)
                    assert any(home == other and got for home, _, got in equal)
            case "below cost", [its_cost, lost]:
                assert (its_cost, lost) == (cost, approx(cost - got, abs=0.0051))
            case "factor", [line, home, gap, side, other, there]:
                assert (home, there) == (zone, approx(price[other], abs=0.0051))
                assert price[zone] - there == approx(gap if side == "above" else -gap, abs=0.0051)
                if line != "the AC grid":
                    flow, fits_more = room(outcome, line, other if side == "above" else zone)
                    assert (
                        flow > 0
                        and fits_more
                        and market.settings.scenario.treatments(market.case)[line] != "none"
                    )
            case "grid factors", [verb, home, gap, other]:
                ptdf, flows = market.case.ptdf, hour["flow"]
                by_full_lines = sum(
                    (ptdf.at[line, other] - ptdf.at[line, zone])
                    * copysign(hour["shadow_price"][line], flows[line])
                    for line in ptdf.index
                )
                left_over = price[zone] - price[other] - by_full_lines
                assert (home, left_over) == (zone, approx(gap if verb == "raised" else -gap, abs=0.0151))
            case "none", []:
                assert offer.mw == sold == 0
            case "held", [mw]:
                assert mw == market.plants[place][plant].mw - offer.mw > 0
            case "closed out" | "closed in" | "full out" | "full in", [other, paid, *lines]:
                out = name.endswith("out")
                assert paid == approx(price[other], abs=0.0051)
                assert paid > offer.price if out else paid < offer.price
                ways = list(paths(outcome, *((zone, other) if out else (other, zone))))
                if name.startswith("closed"):
                    assert not any(hour["forward"].values())
                else:
                    full = [
                        {line for line, start in way if not room(outcome, line, start)[1]} for way in ways
                    ]
                    assert all(each & set(names(lines[0])) for each in full)
                    assert set(names(lines[0])) <= set().union(*full)
            case "sent", [asked, there, other, paid]:
                assert (asked, paid) == (offer.price, approx(price[other], abs=0.0051))
                assert there == approx(delivered(outcome, zone, other, asked), abs=0.0051)
                assert asked < paid <= there and sold < offer.mw
                left = there - asked
            case "fetched", [other, cheap, there, home]:
                assert (cheap, home) == (approx(price[other], abs=0.0051), zone)
                assert there == approx(delivered(outcome, other, zone, price[other]), abs=0.0051)
                assert cheap < offer.price <= there and sold == offer.mw
                left = there - cheap
            case "grid", [source, sink, verb, share, line, effect, amount]:
                flow, ptdf = hour["flow"][line], market.case.ptdf.loc[line]
                assert abs(flow) == approx(ptdf["limit"], abs=1e-3)
                towards = (ptdf[source] - ptdf[sink]) * (1 if flow > 0 else -1)
                assert share * (1 if verb == "puts" else -1) == approx(towards, abs=0.0051)
                amount *= 1 if effect == "adds" else -1
                assert amount == approx(towards * abs(hour["shadow_price"][line]), abs=0.0051)
                left -= amount
            case "losses", [lines, effect, amount]:
                treatments = market.settings.scenario.treatments(market.case)
                assert all(
                    treatments[line.replace("the AC grid", "NO1-NO2")] != "none" for line in names(lines)
                )
                left -= amount * (1 if effect == "add" else -1)
            case _:
                raise AssertionError(f"Nothing checks {name}")
    assert left == approx(0, abs=0.0101)
    assert ("below cost" in dict(said)) == bool(sold and got < cost - 0.005)

    # A student who sees a price on the map that seems to contradict the outcome is told why.
    others = [price[other] for other in price if other != zone]
    puzzling = min(others) < offer.price - 0.01 if sold == offer.mw else max(others) > offer.price + 0.01
    assert why.elsewhere or not (offer.mw and puzzling)


@pytest.mark.parametrize("number", ROUNDS)
def test_every_reason_is_true(engine, number):
    seen = Counter()

    @settings(max_examples=30)  # fewer would not meet every reason
    @given(data=st.data())
    def holds(data):
        outcome = clear(engine, *data.draw(rounds(number)))
        for place, bid in enumerate(outcome.bids):
            for plant in range(len(bid)):
                check(outcome, place, plant, seen)

    holds()
    assert EXPECTED[number] - set(seen) == set()


def test_a_bid_below_the_price_abroad_can_fail_on_its_losses(engine):
    market = market_of(ZONAL, 16, 4, 4)
    bid = (*market.at_cost[0][:2], PlantOffer(41.0, 375))
    outcome = clear(engine, market, with_bid(market.at_cost, 0, bid))
    bid = (*market.at_cost[4][:2], PlantOffer(42.0, 375))
    why = reason(clear(engine, market, with_bid(outcome.bids, 4, bid)), 4, 2)
    assert why.verdict == "unsold"
    assert why.elsewhere == (
        "Your 42.00 was 43.71 by the time it reached DK1, whose price was 42.67. "
        "Losses on Skagerrak add 1.71."
    )


def test_a_phone_in_dk1_is_told_that_the_loss_factor_set_its_price(engine):
    market = market_of(ZONAL, 16, 4, 4)
    assert re.fullmatch(
        r"The loss factor on Skagerrak, which had room, set DK1’s price 1\.\d\d above NO2’s \d\d\.\d\d\.",
        reason(clear(engine, market, market.at_cost), 1, 0).loss_factor,
    )


def test_a_load_that_ends_between_two_bids_leaves_the_second_next_in_line(engine):
    market = market_of(ZONAL, 16, 1, 1)
    exact = (
        PlantOffer(1.0, 50),
        PlantOffer(1.0, 0),
        PlantOffer(1.0, 0),
    )  # with six plants of 375 MW, NO2's 2,300
    outcome, seen = clear(engine, market, with_bid(market.at_cost, 0, exact)), Counter()
    for place in (4, 8, 12):
        for plant in range(3):
            check(outcome, place, plant, seen)
    assert seen["next"] == 1
