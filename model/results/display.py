"""Results outside the dashboard: the words that say what they are of, and their tables in a notebook."""

from __future__ import annotations

from collections.abc import Mapping
from html import escape

import pandas as pd

from model.results.caveats import ClearedCase, caveats_of, kind_note, titled
from model.words import COUPLING_PHRASES, SCOPE_PHRASES, count, euros, number


def _when(results: ClearedCase) -> str:
    """The one step, or how many there are from the first to the last."""
    first, last = results.case.local_times[results.rows[[0, -1]]]
    if first == last:
        return f"{first:%a} {first.day} {first:%b %Y, %H:%M %Z}"
    days = " to ".join(dict.fromkeys(f"{each.day} {each:%b %Y}" for each in (first, last)))
    return f"{count(len(results.rows), results.case.step_noun)}, {days}"


def notes_on(years: Mapping[str, ClearedCase]) -> list[str]:
    """The case, the hours, the rules of the clearing and what to doubt. The caller names the scenarios."""
    first = next(iter(years.values()))
    case, settings = first.case, first.settings
    rules = [COUPLING_PHRASES[settings.coupling], SCOPE_PHRASES[settings.scope]]
    rules += [case.kind.routing(settings.routing)]
    piecewise = any("piecewise" in str(each.settings.scenario) for each in years.values())
    rules += [f"{settings.segment_mw:g} MW segments"] * piecewise
    changes = "; ".join(each.label for each in case.changes)
    words = f"{titled(case)}, {_when(first)}, with {', '.join(filter(None, rules))}."
    notes = [words, f"What if: {changes}." * bool(changes), kind_note(case).strip(), *caveats_of(years)]
    return [note for note in notes if note]


def results_html(results: ClearedCase, zones: pd.DataFrame) -> str:
    """Each zone's means over the steps, from the long table `zones`."""
    means = zones.drop(columns=["time", "fixed_export"]).groupby("zone").mean()
    columns = {"Price, €/MWh": means.pop("price").map(lambda price: number(price, 2))}
    for name in means.columns[means.any()]:
        columns[f"{name.replace('_', ' ').capitalize()}, MW"] = means[name].map(number)
    title = f"Scenario {results.settings.scenario}" + ", mean of each zone" * (len(results.rows) > 1)
    return _html(title, {"": results}, columns)


def study_html(years: Mapping[str, ClearedCase], table: pd.DataFrame) -> str:
    """Each scenario's losses and savings, in units that suit their size."""
    savings = {"Market": "saving_meur", "Settled": "settled_saving_meur", "Balanced": "balanced_saving_meur"}
    money = euros(table[["settled_saving_meur", "balanced_saving_meur"]].to_numpy())  # as in the bars
    largest_gwh = table[["hvdc_loss_gwh", "ac_loss_gwh"]].max(axis=None)
    energy, scale = ("GWh", 1) if largest_gwh >= 5 else ("MWh", 1e3)
    columns = {}
    for kind in ("HVDC", "AC"):
        lost, change = (scale * table[f"{kind.lower()}_{part}_gwh"] for part in ("loss", "change"))
        columns[f"{kind} losses, {energy}"] = lost.map(lambda value: number(value, 1))
        columns[f"{kind} change, {energy}"] = change.map(lambda value: number(value, 1, signed=True))
    columns |= {f"{name} saving, {money.name}": table[key].map(money.number) for name, key in savings.items()}
    return _html(f"Each scenario against {table.index[0]}", years, columns)


def _html(title: str, years: Mapping[str, ClearedCase], columns: Mapping[str, pd.Series]) -> str:
    table = pd.DataFrame(columns).rename_axis(None).to_html(border=0)
    notes = escape(" ".join(notes_on(years)))
    return f"<p><b>{escape(title)}</b></p>{table}<p><small>{notes}</small></p>"
