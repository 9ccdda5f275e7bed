"""One answer to the browser: all that a new hour changes, less what is on screen already."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, TypedDict

from dashboard.components.caveats import caveats
from dashboard.components.markup import markup
from dashboard.figures import map as zonal
from dashboard.figures.map.reading import Reading
from dashboard.figures.map.traces import next_frame
from dashboard.figures.strip import day_strip
from dashboard.pages.hour import panel, story
from dashboard.pages.hour.detail import detail
from dashboard.state import Url, View
from model.explain.factor_effect import factor_effect
from model.results.results import Results
from model.runs.job import Job

SMALLEST_PX, LARGEST_PX = 240, 4000
_KEPT = 300  # hours and days, which are drawn once for all who ask
_day_strip = lru_cache(maxsize=_KEPT)(day_strip)


class OnScreen(TypedDict, total=False):
    """What the browser has. It keeps this from one answer, and sends it with the next request."""

    geometry: str
    day: str
    colours: tuple[float, float]


class HourRequest(TypedDict):
    url: Url
    size: tuple[int, int]  # of the map's box
    ticket: int
    playing: bool
    shown: OnScreen


@dataclass
class Drawing:
    html: dict[str, str]  # by the id of the element to fill
    figures: dict[str, Any]  # by the id of the graph to draw anew
    shown: OnScreen
    frame: dict[int, Any] | None = None  # by trace, what changes in the map that is on screen
    cursor: tuple[int, int] | None = None  # the hour's place in the strip, and the number of steps


def draw(
    request: HourRequest,
    view: View,
    results: Results,
    day: Job,
    chosen: zonal.Item | None,
    listed: str,
    reference: Results | None = None,
) -> Drawing:
    """`results` hold the whole day if it is cleared, and else the one hour.

    `reference` is the same day without the scenario's factors, where there is one to compare with.
    """
    colours = _colours(results, request)
    picture, html, figures = _hour(results, view.hour, colours, chosen, listed, reference)
    drawing = Drawing(dict(html), dict(figures), OnScreen(colours=(colours.low, colours.high)))
    _add_map(drawing, request, view, picture)
    _add_strip(drawing, request, results, view.hour, day, chosen)
    return drawing


@lru_cache(maxsize=_KEPT)
def _hour(
    results: Results,
    row: int,
    colours: zonal.ColourScale,
    chosen: zonal.Item | None,
    listed: str,
    reference: Results | None,
) -> tuple[zonal.MapPicture, dict[str, str], dict[str, Any]]:
    """The picture, the words and the chosen item's chart, which are the same on a screen of any size."""
    reading = Reading(results, row)
    about = detail(reading, chosen) if chosen else None
    change = factor_effect(reading, reference) if reference else None
    highlight, trail = (about.highlight, about.trail) if about else ([], None)
    picture = zonal.hour_picture(
        results, row, colours=colours, highlight=highlight, trail=trail, reading=reading
    )
    parts: dict[str, Any] = {
        "hour-map-headline": story.headline(reading, change),
        "hour-map-subtitle": story.subtitle(reading, change),
        "hour-words": about and about.words,
        "hour-chart-headline": about and about.headline,
        "hour-numbers": about and about.numbers,
        "hour-figures": None if about else panel.figures(reading),
        "hour-remarks": caveats(story.remarks(reading)),
    }
    html = {id: markup(part) for id, part in parts.items()}
    if about:
        return picture, html, {"hour-chart": about.figure}
    if listed == "prices":
        html["hour-prices"] = panel.prices(picture)
    elif listed != "totals":
        html[f"hour-{listed}"] = (panel.flows if listed == "flows" else panel.limits)(reading)
    return picture, html, {}


def _colours(results: Results, request: HourRequest) -> zonal.ColourScale:
    """One scale for the whole day. While playing it carries over midnight, and only ever widens."""
    scale = zonal.ColourScale.of_prices(results.price.to_numpy(), results.case.price_cap)
    before = request["shown"].get("colours")
    return scale.widened(*before) if request["playing"] and before and math.isfinite(sum(before)) else scale


def _add_map(drawing: Drawing, request: HourRequest, view: View, picture: zonal.MapPicture) -> None:
    width, height = (min(max(int(pixels), SMALLEST_PX), LARGEST_PX) for pixels in request["size"])
    geometry = zonal.lay_out(view.case, width, height)
    drawing.shown["geometry"] = key = f"{view.case.fingerprint} {width} {height}"
    if key != request["shown"].get("geometry"):
        drawing.figures["hour-map"] = zonal.draw(picture, geometry)
    else:
        drawing.frame = next_frame(picture, geometry)


def _add_strip(
    drawing: Drawing, request: HourRequest, results: Results, row: int, day: Job, chosen: zonal.Item | None
) -> None:
    if not day.done or results is not day.results():
        waiting = f"Clearing the rest of the day… {min(int(100 * day.progress), 99)}%"
        drawing.html["hour-day-headline"] = markup(
            "This day cannot be cleared in full" if day.error else waiting
        )
        drawing.html["hour-day-note"] = markup(day.error and str(day.error))
        return
    drawing.cursor = int(row - results.rows[0]), len(results.rows)
    drawing.shown["day"] = key = str(
        hash((results.case.fingerprint, results.settings, results.rows[0], chosen))
    )
    if key != request["shown"].get("day"):
        strip = _day_strip(results, chosen)
        drawing.figures["hour-day"] = strip.figure
        drawing.html |= {"hour-day-headline": markup(strip.headline), "hour-day-note": ""}
