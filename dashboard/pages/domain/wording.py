"""The domain in sentences."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from dashboard.components import term
from dashboard.figures.theme import number, scenario_label
from dashboard.state import View
from model.case.case import Case
from model.case.coupling import ptdf_source
from model.case.scenario import Coupling
from model.results.domain import Domain
from model.results.results import Results
from model.words import listed

NAMES = {Coupling.ATC: "ATC", Coupling.FLOW_BASED: "Flow-based"}


def headline(own: Domain) -> str:
    """Whether the grid holds trade back. A side that is square to an axis holds back one zone alone."""
    zones = own.plane.across, own.plane.up
    touched = [side for side in own.sides if side.touched]
    for side in touched:
        for zone, outward, mw in zip(zones, side.outward, own.point, strict=True):
            if abs(outward) > 1 - 1e-6 and outward * round(mw) > 0:
                trades = "exports" if mw > 0 else "imports"
                return f"{zone} {trades} {number(abs(mw))} MW, which is all that the grid allows"
    if touched or not own.sides:
        return f"The grid limits what {listed(zones)} can trade"
    return f"The grid has room for {listed(zones)} to trade more"


def subtitle(view: View, coupling: Coupling) -> list[Any]:
    time = view.case.local_times[view.hour]
    parts: list[Any] = [
        "The coloured ",
        term("domain"),
        " holds every ",
        term("net position"),
        " (exports less imports) that the grid allows. ",
    ]
    if view.case.ptdf is not None:
        atc, flow_based = term("ATC"), term("flow-based")
        told, other = (atc, flow_based) if coupling is Coupling.ATC else (flow_based, atc)
        parts += ["This is under ", told, " coupling, and ", other, " may differ. "]
    return [*parts, f"{time:%A} {time.day} {time:%B %Y, %H:%M %Z}. {scenario_label(view.settings.scenario)}."]


def _titled(results: Results, words: str) -> str:
    """With no second coupling there is none to name, and "ATC" would be wrong of flow-based limits."""
    if results.case.ptdf is None:
        return words[0].upper() + words[1:]
    return f"{NAMES[results.settings.coupling]}: {words}"


def position(domain: Domain, results: Results) -> str:
    """Where the market's point lies."""
    names = sorted({name for side in domain.sides if side.touched for name in side.main_names})
    if not domain.sides:
        said = "neither zone can move"
    elif not names:
        said = "the result lies inside, with room to trade more"
    else:
        kinds = sorted({"lines" if name in results.case.lines.index else "limits" for name in names})
        many = f"{len(names)} {listed(kinds[::-1])}"
        said = f"the result lies on the edge set by {listed(names) if len(names) < 3 else many}"
    return _titled(results, said)


def point(own: Domain, results: Results) -> str:
    """The market's result, and what a saved chart must say of how it was cut."""
    plane = own.plane

    def zone(name: str) -> str:
        mw, price = round(results.net_export[name].iloc[0]), results.price[name].iloc[0]
        trade = f"{'exports' if mw > 0 else 'imports'} {number(abs(mw))} MW" if mw else "is in balance"
        return f"{name} {trade}" + ("" if np.isnan(price) else f" at {number(price, 2)} €/MWh")

    sentences = [f"{zone(plane.across)}, and {zone(plane.up)}."]
    if plane.balancing:
        held = len(results.case.market_zones) > 3
        sentences.append(f"{plane.balancing} takes up the difference{', and other zones are held' * held}.")
    if len(own.corners) == 2 and not plane.balancing:
        sentences.append("With two zones the domain is a line: what one sends, the other receives.")
    elif len(own.corners) < 3:
        shape = "line" if own.sides else "point"
        sentences.append(f"The domain is a {shape}, since the grid leaves no more room between these zones.")
    if results.case.kind.from_observed:
        sentences.append(
            f"A {results.case.kind.label} infers its lines’ limits from the observed flows and prices."
        )
    if np.abs(own.corners).max() > own.reach_mw:
        sentences.append("The domain runs on beyond the chart.")
    return " ".join(sentences)


def sides(own: Domain, results: Results) -> tuple[str, str | None]:
    if len(own.corners) == 2:
        return _titled(results, "the two ends of the line"), None
    subtitle = "Anticlockwise, each with the corner where it begins."
    if any(side.cables for side in own.sides):
        subtitle += " A cable is named where it runs in full to relieve the AC lines."
    return _titled(results, f"the {len(own.sides)} sides"), subtitle


def notes(case: Case, domains: Mapping[Coupling, Domain]) -> str:
    sentences = [
        "Each side is named after the lines that are full there, or the limit that is reached.",
        "The domain shows what the grid allows, whether or not the zones have the plants to use it.",
    ]
    if case.fixed_lines:
        sentences.append("Net positions include the exchanges with neighbours, which are held.")
    if len(domains) > 1 and len(case.market_zones) > 3:
        sentences.append(
            "Each domain holds the other zones where its own coupling cleared them, so a result outside the "
            "flow-based domain need not be an overload. The two charts have scales of their own."
        )
    if Coupling.FLOW_BASED in domains:
        sentences.append(ptdf_source(case))
    return " ".join(sentences)
