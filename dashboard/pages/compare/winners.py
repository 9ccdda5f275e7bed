"""Winners and losers: what each party, country, zone and line's owner gains from A to B."""

from __future__ import annotations

from typing import Any

import pandas as pd
from dash import html

from dashboard.components import Column, Solved, Years, chart, choice, field, lead, ranges, table, term
from dashboard.components.about import Subject
from dashboard.figures import annual, bars
from dashboard.figures.annual import Unit
from dashboard.figures.theme import INK
from dashboard.pages.compare import sides, wording
from dashboard.report import memo
from dashboard.state import View, choice_parameter
from model.case.case import Case
from model.case.hours import period
from model.explain.saving_words import limit_doubt, rounded
from model.results.accounts import gains, net_gains, priced_places
from model.results.assumptions import OF_THE_MODEL
from model.results.comparison import alike
from model.results.price_limits import PriceLimits
from model.results.results import Results
from model.results.savings import Saving

BY = choice_parameter("by", ("country", "zone"))

_ONLY_IF_ANY = ("wind_and_solar", "neighbours", "shedding", "curtailment")
_METHOD = (
    "Consumers pay their zone’s price and, in grid tariffs, the TSOs’ bill for the losses that no factor "
    "covers. Producers earn the price, less the cost of their offers. Line owners earn the rent. Rent and "
    "losses fall half to each end of a line. Shed load counts at the price cap, and curtailment at the "
    "price at which it gives way."
)


def method(a: Case, b: Case) -> str:
    """How the accounts are drawn up, for the cases of A and B."""
    words = f"{_METHOD} {a.kind.accounts_note}".strip()
    if not a.fixed_lines:
        return words
    words += " Neighbours trade at the price of the zone that they are joined to."
    if not (a.trade or b.trade):
        return f"{words} Their exchanges are fixed."
    answering, fixed = ("A", "B") if a.trade else ("B", "A")
    where = "" if a.trade == b.trade else f"are fixed in {fixed}. In {answering} they "
    return (
        f"{words} Their exchanges {where}answer to price by an assumed slope, so their gain includes what it "
        "costs them to sell more or buy less. Over a cable that A or B names, they trade at their own price."
    )


def tools(view: View) -> list[Any]:
    return [field("List by", choice(BY.name, "List by", {"country": "Country", "zone": "Zone"}))]


def _label(view: View, ignore: tuple[str, ...]) -> str:
    return memo.label_of_sides(
        view, ignore, Subject("Listed by", view[BY], ("compare-places", "compare-accounts"))
    )


def _draw(solved: Solved) -> list[Any]:
    years, by = solved.years, solved.view[BY]
    a, b = years["A"], years["B"]
    saving, limits = Saving.of(years, "A", "B", solved.varied), PriceLimits.of(a, b)
    places = gains(a, b, by) / 1e6
    ordinary = gains(limits.ordinary(a), limits.ordinary(b), by) / 1e6 if limits.partial else places
    net = net_gains(places).sum()
    unit = annual.euros([*net, *places["total"]])
    bearers = a.case.kind.parties | {"line_owners": "Line owners"}
    parties = net[list(bearers)].rename(bearers)
    without = net_gains(ordinary).sum().rename(bearers | {"neighbours": "Neighbours"})
    priced = priced_places(a.case, by)
    if abs(net["neighbours"]) > 1e-9:
        parties["Neighbours"] = net["neighbours"]
    headline, doubt = _who_gains(parties, without, limits, unit, a.case)
    parties = ranges.with_total(parties.to_frame("total"), saving, unit)["total"]
    height = bars.height(max(min(len(priced) + 1, len(places)), len(parties)), below_rem=14.5)
    charts = [
        _parties(saving, a.case, parties, unit, height),
        _places(places["total"], priced, (limits, ordinary["total"]), by, unit, height),
    ]
    key = [*ranges.doubt(doubt), wording.against(a, b), _two_bills(places, unit, a.case)]
    return [
        lead(headline, key, "compare"),
        wording.cautions(a, b),
        html.Div(charts, className="columns compare-charts"),
        _matrix(a, b, ranges.with_total(places, saving, unit), by, unit),
        _owners(a, b, limits) if a.case.market_lines else None,
    ]


def _who_gains(
    parties: pd.Series, without: pd.Series, limits: PriceLimits, unit: Unit, case: Case
) -> tuple[str, str]:
    """The party that it moves most, and then what drives that, or else who stands on the other side."""

    def does(gain: float) -> str:
        return f"{'gain' if gain > 0 else 'lose'} about {rounded(gain)}"

    name = parties.abs().idxmax()
    if unit.is_nil(gain := parties[name]):
        return "Nobody gains or loses", ""
    other = (parties * gain).idxmin()
    opposed = parties[other] * gain < 0 and not unit.is_nil(parties[other])
    doubt = limit_doubt(limits, gain, without[name], f"they {does(without[name])}")
    return (
        f"{name} {does(gain)} {period(case)} with B {case.kind.proviso}".strip(),
        doubt or f"{other} {does(parties[other])}." * bool(opposed),
    )


def _two_bills(places: pd.DataFrame, unit: Unit, case: Case) -> str:
    """A loss factor moves the bill for losses from grid tariffs into the prices."""
    prices, tariffs = places["consumers"].sum(), places["tsos"].sum()
    if unit.is_nil(tariffs):
        return ""
    if case.kind.has_bids or not case.kind.has_plants:
        way = "less" if tariffs > 0 else "more"
        return f" Buyers pay {annual.brief(abs(tariffs), unit)} {way} in grid tariffs for losses."
    first, both = (f"{unit.amount(abs(x))} {'less' if x > 0 else 'more'}" for x in (prices, prices + tariffs))
    return f" Consumers pay {first} for power, and {both} once grid tariffs for losses are counted."


def _parties(saving: Saving, case: Case, rows: pd.Series, unit: Unit, height: str) -> html.Figure:
    parties = rows.iloc[:-1]
    key = ". Neighbours: the markets outside" * ("Neighbours" in parties)
    key += f". {ranges.IMPACT_KEY}" * (ranges.IMPACT in parties)
    return chart(
        "compare-parties",
        ranges.verdict(saving, period(case)),
        ["The bars add up to the ", term("balanced saving", "saving"), key],
        bars.bar_figure([bars.Bars("Gain", rows, [*bars.by_sign(parties), INK], signed=True)], unit),
        height=height,
        note=ranges.cost_doubt(saving),
    )


def _places(
    totals: pd.Series,
    priced: list[str],
    apart: tuple[PriceLimits, pd.Series],
    by: str,
    unit: Unit,
    height: str,
) -> html.Figure:
    """Neighbours have no price of their own, so they share one bar and get no headline."""
    ranked, others = totals[priced].sort_values(ascending=False), totals.drop(priced)
    rows = pd.concat([ranked, pd.Series({"Neighbours": others.sum()})]) if len(others) else ranked
    return chart(
        "compare-places",
        wording.extremes(ranked, unit, "gains", "loses", apart) or f"No {by} gains or loses",
        f"All parties in each {by} together",
        bars.bar_figure([bars.Bars("Gain", rows, bars.by_sign(rows), signed=True)], unit),
        height=height,
    )


def _matrix(a: Results, b: Results, places: pd.DataFrame, by: str, unit: Unit) -> html.Figure:
    labels = a.case.kind.accounts | {
        "line_owners": "Line owners",
        "neighbours": "Neighbours",
        "total": "Total",
    }
    parties = [key for key in labels if key not in _ONLY_IF_ANY or places[key].abs().max() > 1e-9]
    return table(
        "compare-accounts",
        f"What each party gains in each {by}",
        f"{wording.against(a, b)} A minus is a loss.",
        places,
        [Column("place", by.title()), *(Column(key, labels[key], unit, signed=True) for key in parties)],
        note=method(a.case, b.case),
        className="section",
    )


def _owners(a: Results, b: Results, limits: PriceLimits) -> html.Figure:
    before, after = (each.with_cables("rent").sum() for each in alike(a, b))
    lines = gains(a, b, "line").assign(a=before, b=after) / 1e6
    lines = lines.sort_values("line_owners", ascending=False)
    unit = annual.euros(lines[["line_owners", "tsos"]])
    without = gains(limits.ordinary(a), limits.ordinary(b), "line")["line_owners"] / 1e6
    whole, without = (each.add_prefix("The owner of ") for each in (lines["line_owners"], without))
    headline = wording.extremes(whole, unit, "gains", "loses", (limits, without)) or "No line’s rent changes"
    columns = [
        Column("line", "Line"),
        Column("a", "Rent in A", unit),
        Column("b", "Rent in B", unit),
        Column("line_owners", "Owner’s gain", unit, signed=True),
        Column("tsos", "TSOs’ gain", unit, signed=True),
        Column("total", "Both", unit, signed=True),
    ]
    key = ["Each line’s ", term("rent"), ", and what the TSOs save on its losses."]
    key += [" Often they are the owners too."]
    return table("compare-owners", headline, key, lines, columns, className="section")


YEARS = Years("compare-winners", sides.both, _draw, assumptions=OF_THE_MODEL, label=_label)
