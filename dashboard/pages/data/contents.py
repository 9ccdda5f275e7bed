"""What a case holds: its generation, lines and series."""

from __future__ import annotations

from functools import partial
from typing import Any, Literal

import pandas as pd
from dash import html

from dashboard.components import Column, chart, lead, notice, table
from dashboard.components.blocks import definitions
from dashboard.figures.contents import MOST_DRAWN, mix_figure, preview_figure
from dashboard.figures.theme import number
from model.case.case import Case
from model.case.contents import SERIES_NAMES, generation_mix, limits_summary, series_summary
from model.case.provenance import is_authors_2017
from model.files.publishers.resampling import TimeSpan
from model.results.caveats import limits_note
from model.words import count, listed

_PEAKS = "A case knows wind and solar by their output, so they count with each zone's highest."
_PAPER = " The paper's Table II gives Denmark 0.36 GW of biomass and 4.92 GW of wind."
_MOST_COUNTRIES = 8  # as columns; more go down the table
_MOST_LIMITS, _MOST_TERMS, _MOST_POINTS = 100, 12, 1000


def heading(name: str, case: Case) -> html.Div:
    period = TimeSpan.of(case)
    size = [count(len(case.market_zones), "zone"), count(len(case.market_lines), "line")]
    orders = 0 if case.orders is None else len(case.orders)
    size += [count(len(case.generators), "generator")] * bool(len(case.generators))
    size += [count(orders, "order")] * bool(orders)
    facts = [f"{period.size()} of {period.dates(case.timezone)}, in {case.timezone} time."]
    if case.fixed_lines:
        facts.append(f"{count(len(case.fixed_lines), 'more line')} to neighbours.")
    if case.limits is not None:
        facts.append(limits_note(case))
    if case.synthetic:
        facts.append("The data is synthetic.")
    what = case.kind.label and f"a {case.kind.label} of "
    return lead(f"{name}: {what}{listed(size)}", " ".join(facts))


facts = partial(definitions, className="data-facts")


def preview(frame: pd.DataFrame, headline: str, step: str, unit: str, noun: str = "") -> html.Figure | None:
    """A first look at some series. `step` says what the rows are, and `noun` what the columns are."""
    subtitle = f"Each {step}, in {unit}."
    if len(frame) > _MOST_POINTS:
        frame, subtitle = frame.resample("D").mean(), f"Daily means, in {unit}."
    if len(frame.columns) > MOST_DRAWN:
        subtitle += f" The first {MOST_DRAWN} of {len(frame.columns)} {noun and f'{noun} '}are drawn."
    if len(frame) < 2:
        return None
    return chart("data-preview", headline, subtitle, preview_figure(frame), height="16rem")


def prompt(words: str, buttons: list[Any], kind: Literal["info", "warning"] = "warning") -> html.Div:
    """A notice with the buttons that answer it."""
    return notice([html.P(words), html.Div(buttons, className="data-buttons")], kind)


def about(case: Case) -> html.Div:
    texts = {"About": case.description, "Credit": case.credit or "None is given."}
    parts = [part for label, text in texts.items() if text for part in (html.H3(label), html.P(text))]
    return html.Div(parts, className="data-about")


def generation(case: Case) -> list[Any]:
    mix = generation_mix(case)
    if mix.empty:
        words = "no generation" if case.orders is None else "orders in place of generators"
        return [html.P(f"The case has {words}.", className="subtitle")]
    unit, digits = ("GW", 2) if mix.sum().max() >= 5000 else ("MW", 0)
    mix = mix / 1000 if unit == "GW" else mix
    totals = mix.sum(axis=1)
    share, whole = number(100 * totals.max() / totals.sum()), number(totals.sum(), digits // 2)
    largest = "" if totals.idxmax() == "Other" else f"{totals.idxmax()} is {share}% of the "
    place = "zone" if set(mix.columns) <= set(case.market_zones) else "country"
    picture = chart(
        "data-mix",
        f"{largest}{whole} {unit} of generating capacity",
        f"By {place}, in {unit}.",
        mix_figure(mix, unit, digits),
        height=f"{max(12, 7 + min(3.2 * len(mix.columns), 13 + 1.4 * len(mix.columns))):g}rem",
    )
    wide = len(mix.columns) > _MOST_COUNTRIES
    shown = mix.T if wide else mix
    shown = pd.concat([shown, shown.sum().to_frame("Total").T])
    shown = pd.concat([shown, shown.sum(axis=1).rename("All")], axis=1)
    columns = [Column(f"c{i}", str(name), unit, digits) for i, name in enumerate(shown.columns)]
    frame = shown.where(shown > 0).set_axis([column.key for column in columns], axis=1)
    note = (_PEAKS if case.wind.size or case.solar.size else "") + (_PAPER if is_authors_2017(case) else "")
    first = Column("name", place.capitalize() if wide else "Technology")
    return [picture, table("data-mix-table", "Generation mix", None, frame, [first, *columns], note=note)]


def lines(case: Case) -> Any:
    if case.lines.empty:
        return html.P("The case has no lines.", className="subtitle")
    frame = case.lines.reset_index()
    varies = frame["line"].isin([*case.forward, *case.backward]).map({True: "By the step", False: "Constant"})
    frame["kind"] = frame["kind"].str.upper()
    frame["limit"] = varies.mask(frame["line"].isin(case.fixed_lines), "Fixed exchange")
    for way in ("forward", "backward"):
        frame[way] = case.values(way, list(case.lines.index)).max(axis=0)
    columns = [
        *(Column(key, key.capitalize()) for key in ("line", "kind", "from", "to")),
        Column("forward", "Forward", "MW"),
        Column("backward", "Backward", "MW"),
        Column("limit", "Capacity"),
        Column("alpha", "α", "MW/MW", 4),
    ]
    kinds = [count(int(n), f"{kind} line") for kind, n in frame["kind"].value_counts().items()]
    subtitle = (
        "The largest capacity in each direction. A blank linear factor α is derived from the model's flows."
    )
    shown = table("data-lines", listed(kinds), subtitle, frame, columns)
    return shown if case.limits is None or case.limits.empty else html.Div([shown, _limits(case)])


def _limits(case: Case) -> html.Figure:
    assert case.limits is not None
    frame, total = limits_summary(case, _MOST_LIMITS), case.limits["limit"].nunique()
    frame["weights"] = frame["weights"].map(_weighted_sum)
    sizes = [Column("low", "Lowest max", "MW"), Column("high", "Highest max", "MW")]
    columns = [
        Column("limit", "Limit"),
        Column("weights", "What it counts", show=wrapped),
        *([Column("low", "At most", "MW")] if frame["low"].equals(frame["high"]) else sizes),
        Column("steps", "Holds in", "steps"),
    ]
    subtitle = "Each caps a weighted sum, in which a line stands for its flow and a zone for its net export."
    note = (
        f"These are the first {len(frame)}. Download the case for them all." if total > len(frame) else None
    )
    headline = f"{count(total, 'limit')}, beside the lines’ own capacities"
    return table("data-limits", headline, subtitle, frame, columns, note=note)


def _weighted_sum(weights: dict[str, float]) -> str:
    shown = dict(list(weights.items())[:_MOST_TERMS])
    more = [f"{len(weights) - len(shown)} more"] * (len(weights) > len(shown))
    if any(map(pd.isna, weights.values())):
        return f"{listed([*shown, *more])}, with weights that change by the step"
    terms = [
        f"{'−' if weight < 0 else '+'} {'' if abs(weight) == 1 else f'{abs(weight):.3g} × '}{name}"
        for name, weight in shown.items()
    ]
    return listed([" ".join(terms).removeprefix("+ "), *more]) or "Nothing"


def series(case: Case) -> Any:
    frame = series_summary(case)
    frame["unit"] = frame["series"].map(lambda name: "€/MWh" if name == "observed_prices" else "MW")
    frame["series"] = frame["series"].map(SERIES_NAMES)
    frame["columns"] = [
        ", ".join(names) if len(names) <= 14 else f"{', '.join(names[:3])} and {len(names) - 3} more"
        for names in frame["columns"]
    ]
    columns = [
        Column("series", "Series"),
        Column("columns", "For", show=wrapped),
        Column("unit", "Unit"),
        Column("low", "Lowest"),
        Column("mean", "Mean"),
        Column("high", "Highest"),
        Column("blank", "Blanks"),
    ]
    period = TimeSpan.of(case)
    headline = f"{len(frame)} series over {period.size()}"
    note = "The case has a PTDF, for flow-based coupling." if case.ptdf is not None else None
    return table(
        "data-series",
        headline,
        "The figures are for a single zone or line, in a single step.",
        frame,
        columns,
        note=note,
    )


def wrapped(text: str) -> html.Span:
    """A cell that may run over several lines."""
    return html.Span(text, className="data-wrap")
