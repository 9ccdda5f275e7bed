"""The numbers are read back out of the sentences, and checked against the result and each other."""

import re
from collections import Counter
from dataclasses import replace
from itertools import product
from math import prod

import numpy as np
import pytest
from pytest import approx

import model
from model.case.case import SERIES
from model.case.coupling import ptdf_of
from model.case.scenario import PRESETS
from model.explain.grid import Spread
from model.explain.hour import Hour
from model.explain.line_words import line_sentences
from model.explain.lines import Buyer, State, explain_line
from model.explain.notable import highest, widest_spread
from model.explain.offers import OfferKind
from model.explain.zone_words import zone_sentences
from model.explain.zones import explain_zone
from model.files.demo import demo_case
from tests.limited_markets import limited
from tests.markets import cleared, market, random_market

CENT = 0.0101


def read(pattern, text):
    """The numbers that stand where `pattern` has a #, for each place where it fits."""
    expression = re.escape(pattern).replace(r"\#", r"(−?\d[\d,]*(?:\.\d+)?)").replace("@", r"\S+")
    return [[as_number(each) for each in found.groups()] for found in re.finditer(expression, text)]


def as_number(text):
    return float(text.replace("−", "-").replace(",", "").replace(" ", ""))


def binding_parts(text, hour):
    """By the name as it is written, which for a limit is in quotes."""
    limits = {f"“{name}”": limit.shadow_price for name, limit in hour.limits.items()}
    parts = []
    for name, shadow in (hour["shadow_price"] | limits).items():
        for sign, words in (
            (1, "puts # MW on it, which adds #"),
            (-1, "takes # MW off it, which takes away #"),
        ):
            pattern = f" {name} binds, with a shadow price of #: each MW sent {words}"
            for said, share, part in read(pattern, text):
                assert said == approx(abs(shadow), abs=0.0051)
                assert said * share == approx(part, abs=(2 + share / 2) * CENT)
                parts.append((name, sign * part))
    assert len(parts) == text.count(" binds, with")
    for smaller in re.findall(r"The smaller parts are (.*?)\.(?: |$)", text):
        parts += [(name, as_number(part)) for part, name in re.findall(r"(\S+) for ([^ ,]+)", smaller)]
    return parts


def unusual(hour):
    """Only then may a price be left unexplained."""
    return hour.binaries or {hour.case.price_cap, hour.case.price_floor} & set(hour["price"].values())


def check_zone(hour, zone, seen):
    facts = explain_zone(hour, zone)
    text, price = " ".join(zone_sentences(facts)), hour["price"][zone]
    assert read("price of # €/MWh", text) == [[approx(price, abs=0.0051)]]
    weather = max(hour["wind"][zone] + hour["solar"][zone] - hour["curtailed"][zone], 0)
    supply = hour["generation"][zone] + weather
    assert sum(offer.output for offer in facts.offers) == approx(supply, abs=1e-4)
    if facts.setter is None:
        assert text.startswith("No single offer")
        assert price == approx(0, abs=1e-5) or unusual(hour) or hour.binding_limits
        seen["no offer"] += 1
        return
    carried, at = facts.setter.cost, facts.setter.zone
    for step in facts.path:
        assert step.source == at
        if isinstance(step, Spread):
            carried += step.loss + step.held + sum(each.part for each in step.binding)
        else:
            carried *= step.ratio
        at = step.sink
    assert (at, carried) == (zone, approx(price, abs=1e-3))
    seen.update(
        [facts.setter.source, f"{min(len(facts.path), 2)} steps", ("tie", not facts.setter.partly_used)]
    )

    said = as_number(re.search(r"(?:offers at|gives way at|cap of|floor of) (\S+)\.", text)[1])
    assert said == approx(facts.setter.cost, abs=0.0051)
    added = []
    for start, working, sign, end in re.findall(r"(?:scales it|In all): (\S+) (.*?) ([=≈]) (\S+\d)\.", text):
        assert as_number(start) == said
        said = as_number(end)
        if working.startswith("×"):
            scaled = as_number(start) * prod(map(as_number, working.split("×")[1:]))
            assert scaled == approx(said, abs=0.0051 if sign == "=" else 2 * CENT)
            seen["ratios"] += 1
        else:
            terms = [as_number(term) for term in re.findall(r"([+−] \S+) for ", working)]
            assert as_number(start) + sum(terms) == approx(said, abs=1e-6)
            added += [as_number(term) for term in re.findall(r"([+−] \S+) for (?!losses|flows)", working)]
    parts = binding_parts(text, hour)
    assert sum(added) == approx(sum(part for _, part in parts), abs=1e-6)
    assert facts.blend == ("it is a blend" in text) != ("is set by" in text)
    seen["blend"] += bool(parts)
    seen["blend by a limit"] += facts.blend and any("“" in name for name, _ in parts)
    assert said == approx(price, abs=CENT)


def check_line(hour, line, seen):
    facts = explain_line(hour, line)
    text = " ".join(line_sentences(facts))
    seen.update([facts.state, facts.buyer])
    if facts.state is State.FIXED:
        assert facts.flow == abs(hour["exchange"][line]) and "no price gap" in text
        return
    gap, at, flow = facts.gap, facts.margin, abs(hour["flow"][line])
    assert gap.total == hour["price"][facts.sink] - hour["price"][facts.source]
    assert gap.loss + gap.congestion + gap.held + sum(gap.limits.values()) == approx(gap.total, abs=2e-4)
    check_limits(hour, facts)
    assert not gap.held or unusual(hour)
    if facts.state not in (State.CLOSED, State.FORCED):
        assert (facts.state is State.CONGESTED) == hour["congested"][line]
    assert all(mw == approx(flow, abs=0.51) for (mw,) in read("carries # MW", text))
    for bought, error in read("buys # MW, # MW too", text):
        assert bought == approx(hour["market_loss"][line], abs=0.051)
        assert error == approx(abs(bought - read("really loses # MW", text)[0][0]))
    assert all(mw == approx(hour["physical_loss"][line], abs=0.051) for (mw,) in read("loses # MW", text))

    said = text.replace("for losses, ", "for losses and ")
    split = read("goes from # in @ to # in @, a gap of # €/MWh: # for losses and # for", said)
    if not split:
        assert "at both ends" in text and abs(gap.total) < CENT
        return
    start, end, total, loss, congestion = split[0]
    held = sum(rest for (rest,) in read("leaves # that", text))
    assert [start, end] == approx([gap.source_price, gap.sink_price], abs=0.0051)
    parts = binding_parts(text, hour)
    limits = {name.strip("“”"): part for name, part in parts if "“" in name}
    assert limits == approx(gap.limits, abs=2 * CENT)
    in_all = sum(part for (part,) in read(" and # for the limit", text) or read(" and # for @ limits", text))
    assert in_all == approx(sum(limits.values()), abs=1e-6)
    assert end - start == approx(total, abs=1e-6) == loss + congestion + held + in_all
    seen.update(("limit", facts.spread is None, hour.binaries, part > 0) for part in limits.values())
    assert loss == approx(gap.loss, abs=2 * CENT)
    seen["negative"] += "At negative prices" in text and loss < 0
    if facts.spread:
        assert sum(part for _, part in parts) == approx(congestion + in_all, abs=1e-6)
        return
    worths = read("#% of the mean price of #, or #", text)
    worths += [[share, worths[0][1], worth] for share, worth in read("next would lose #%, or #", text)]
    for share, mean, worth in worths:
        assert mean == approx((start + end) / 2, abs=CENT)
        assert share / 100 * mean == approx(worth, abs=CENT + abs(mean) * 5e-5)
    worths = [worth for *_, worth in worths] or [0]
    if (
        facts.state in (State.FREE, State.CONGESTED, State.FORCED, State.LIMITED)
        and flow
        and not (held or at.kinked)
    ):
        assert worths == [approx(loss, abs=2 * CENT)]
    if facts.state is State.BREAKPOINT:
        assert min(worths) - 2 * CENT <= total <= max(worths) + 2 * CENT
        assert flow / facts.fit.segment_mw == approx(round(flow / facts.fit.segment_mw))
    if "does not pay" in text:
        assert flow == approx(0, abs=1e-4) and abs(total) <= worths[0] + 2 * CENT
    if facts.state in (State.FREE, State.IDLE, State.BREAKPOINT, State.FULL, State.LIMITED):
        assert congestion == 0


def check_limits(hour, facts):
    """Under ATC a limit's part is its shadow price times the weights that the case itself gives."""
    if hour.case.limits is None:
        return
    given = hour.case.limits.set_index("limit")
    prices = hour.results.limits_at(hour.row)["shadow_price"]
    way = 1 if facts.source == hour.lines[facts.line].start else -1
    parts = (way * given[facts.line] + given[facts.source] - given[facts.sink]) * prices
    parts = parts[parts.abs() > 1e-5].to_dict()
    assert facts.spread or facts.gap.limits == approx(parts)
    assert not parts or facts.state in (State.LIMITED, State.CONGESTED, State.FORCED, State.CLOSED)


def check(results, seen):
    for row in results.rows.tolist():
        hour = Hour(results, row)
        seen["binaries"] += hour.binaries
        for zone in results.case.market_zones:
            check_zone(hour, zone, seen)
        for line in results.case.lines.index:
            check_line(hour, line, seen)


def awkward_market(seed):
    """A random market, at times with solar, a forced flow, a neighbour or a PTDF."""
    case = random_market(seed, negative=seed % 2 == 1, hours=4)
    if seed % 3 == 0:
        case = replace(case, backward=case.load.iloc[:, :0].assign(L0=[-10.0, 0, 60, 0]), solar=case.wind / 2)
        case = replace(case, forward=case.forward.clip(lower=-case.backward), load=case.load + 20)
    if seed % 4 < 2 and (ac := case.lines[case.lines["kind"] == "ac"]).size:
        ptdf = ptdf_of(
            ac.assign(reactance=1 + np.arange(len(ac)), limit=ac["forward"] / 2), ac["from"].iloc[0]
        )
        case = replace(case, ptdf=ptdf)
    return case


def check_if_it_clears(case, seed, seen):
    options = {"scope": ["all", "hvdc", "none"][seed // 5 % 3], "segment_mw": 25}
    coupling = "atc" if case.ptdf is None else "flow-based"
    try:
        results = cleared(case, list(PRESETS)[seed % 5], coupling=coupling, **options)
    except model.InfeasibleError:
        return
    check(results, seen)


def test_the_sentences_add_up_in_every_state_of_random_markets():
    seen = Counter()
    for seed in [*range(120), 529]:  # in the last, a flow lies a hair off a breakpoint
        check_if_it_clears(awkward_market(seed), seed, seen)
    kinds = [*State, *Buyer, *OfferKind, "0 steps", "1 steps", "2 steps", ("tie", True), ("tie", False)]
    kinds += ["ratios", "blend", "negative", "binaries"]
    elsewhere = {
        State.LIMITED,
        State.FIXED,
        State.ABSENT,
        OfferKind.SELLERS,
        OfferKind.BUYERS,
        OfferKind.NEIGHBOUR,
    }
    assert {kind for kind in kinds if not seen[kind]} == elsewhere


def test_the_sentences_add_up_when_limits_bind_in_random_markets():
    seen = Counter()
    for seed in [*range(30), 73, 140]:  # the last two pass from a limited line onto the AC grid, or off it
        check_if_it_clears(limited(awkward_market(seed), seed), seed, seen)
    kinds = [("limit", *flags) for flags in product([True, False], repeat=3)]  # ATC, binaries, and the sign
    assert all(seen[kind] for kind in [*kinds, State.LIMITED, "blend by a limit", "negative"]), seen


@pytest.mark.parametrize("coupling", ["atc", "flow-based"])
def test_every_price_of_2017_hours_is_traced_to_an_offer(nordic, coupling):
    seen = Counter()
    for scenario in ("none", "hvdc-piecewise", "all-piecewise"):
        check(model.clear(nordic, scenario, hours=range(113, 8760, 487), coupling=coupling), seen)
    assert not seen["no offer"] + seen[State.HELD]
    states = [State.FREE, State.CONGESTED, State.BREAKPOINT, State.IDLE, State.FIXED]
    assert all(seen[kind] for kind in [*states, State.FORCED if coupling == "atc" else "blend"])


def test_the_named_offer_is_the_one_that_serves_more_load():
    case = demo_case()
    case = replace(case, **{name: getattr(case, name).iloc[[113]] for name in SERIES})
    before = model.clear(case, "all-piecewise")
    for zone in case.market_zones:
        facts = explain_zone(Hour(before, 0), zone)
        more = replace(case, load=case.load.assign(**{zone: case.load[zone] + 0.01}))
        change = model.clear(more, "all-piecewise", cache=False).dispatch(0) - before.dispatch(0)
        assert change.idxmax() == facts.setter.name
        assert change.max() == approx(0.01 * prod(step.ratio for step in facts.path), rel=1e-3)


def test_a_binding_line_s_share_is_the_ptdf_s(nordic):
    results = model.clear(nordic, hours=113, coupling="flow-based")
    spreads = [explain_line(Hour(results, 113), line).spread for line in nordic.ptdf.index]
    binding = [(spread, each) for spread in spreads if spread for each in spread.binding]
    assert binding
    for spread, each in binding:
        row, way = nordic.ptdf.loc[each.name], np.sign(results.shadow_price[each.name].item())
        assert each.share == approx(way * (row[spread.source] - row[spread.sink]), abs=0.002)
    assert "authors’ estimate, with thermal limits and no security margin" in model.why(
        results, 113, line="SE2-SE3"
    )
    demo = model.clear(demo_case(), hours=113, coupling="flow-based")
    assert "derived from the demo’s own line" in model.why(demo, 113, line="SE2-SE3")


def test_why_words_a_small_market_and_refuses_what_it_lacks():
    case = market([("A", 500, 20), ("B", 500, 50)], {"B": 100}, [("Link", "A", "B", 300, {"alpha": 0.04})])
    results = model.clear(case, "hvdc-linear")
    assert "20.00 × 1.04082 = 20.82" in model.why(results, 0, zone="B")
    assert "0.82 for losses and 0.00 for congestion" in model.why(results, 0, line="Link")
    for hour, names, words in [
        (0, {}, "either"),
        (0, {"line": "Lnk"}, "Link"),
        (5, {"zone": "A"}, "outside"),
    ]:
        with pytest.raises(model.NordlossError, match=words):
            model.why(results, hour, **names)


def test_a_surplus_that_losses_use_up_has_no_offer_behind_its_price():
    lines = [(name, "A", "B", 500, {"alpha": 0.04}) for name in ("One", "Two")]
    case, seen = market([("B", 500, 50)], {"B": 100}, lines, wind={"A": 110}), Counter()
    results = model.clear(case, "hvdc-linear")
    check(results, seen)
    assert seen["no offer"] == 2
    assert "losses use it up" in model.why(results, 0, zone="A")


def test_notable_hours_are_the_extremes():
    series = {"load": {"A": [10, 10, 90], "B": [10, 60, 10]}, "wind": {"A": [5, 0, 0]}}
    case = market([("A", 500, 20), ("B", 500, 50)], lines=[("Link", "A", "B", 30)], **series)
    assert (highest(case, "load"), highest(case, "wind")) == ((2, 100), (0, 5))
    assert widest_spread(model.clear(case)) == 1
