"""The dashboard's own figures, for a script or a notebook.

Each function gives a Plotly figure, whose title says what is shown and under which assumptions. Use its
`show` or `write_html`, and restyle it with `update_layout`. The examples begin with:

```python
import model
from dashboard import plot
```
"""

from __future__ import annotations

import textwrap
from collections.abc import Iterable

import plotly.graph_objects as go

from dashboard.figures import annual, theme
from dashboard.figures.domain import Shape, domain_figure
from dashboard.figures.loss_curves import curves_of, default_lines, fit_figure
from dashboard.figures.map import draw, hour_picture, lay_out
from model.case.case import Case
from model.case.hours import select_one
from model.case.names import one_of, spelt_as_in
from model.case.scenario import DEFAULT_SEGMENT_MW, Settings, Treatment
from model.errors import NordlossError, suggest
from model.files.cases.checks import sound
from model.results import domain as domains
from model.results.caveats import titled
from model.results.display import notes_on
from model.results.results import Results
from model.results.savings import savings_of
from model.results.study import Study
from model.runs.engine import shared_engine

__all__ = ["annual_bars", "domain", "hour_map", "loss_curves"]

_SOURCES = {
    Case: "a case, from model.load_case(name)",
    Results: "results, from model.clear(case) or a study's results['none']",
    Study: "a study, from model.study(case)",
}
# Labels are placed for the dashboard's narrow typeface. Without it, a system's own may be far wider.
_FONT = '"Source Sans 3", Arial, "Liberation Sans", Helvetica, sans-serif'
_SMALLEST_PX, _EDGE_PX = 300, 16


def hour_map(
    results: Results, hour: int | str | None = None, *, width: int = 800, height: int = 620
) -> go.Figure:
    """The map of one hour: the zones coloured by price, and an arrow for each flow.

    ```python
    day = model.clear("nordic-demo", "hvdc-linear", hours="2017-01-05")
    plot.hour_map(day, "2017-01-05T17:00").write_html("map.html")
    ```

    Args:
        results: What `model.clear` gave, or one of a study's `results`.
        hour: A number or a time among the results. It may be left out if they hold one hour.
        width: In pixels. The labels are placed for this size, so set it here and not afterwards.
        height: In pixels, without the title.
    """
    one = _one_hour(results, hour)
    figure = draw(hour_picture(one, int(one.rows[0])), lay_out(one.case, _checked(width), _checked(height)))
    title = f"Prices and flows: {theme.scenario_label(one.settings.scenario)}"
    return _captioned(figure, title, notes_on({"": one}), width, height, edge=0)


def annual_bars(study: Study, measure: str = "saving", *, width: int = 700) -> go.Figure:
    """A bar for each scenario of a study, against the first, over the hours that were cleared.

    ```python
    week = model.study("nordic-demo", hours="0:168")
    plot.annual_bars(week).write_html("savings.html")
    ```

    Args:
        study: What `model.study` gave, with two scenarios or more.
        measure: `"saving"` for the balanced saving, `"market"` for the market saving that the paper
            reports, and `"hvdc"` or `"ac"` for the change in those lines' physical losses.
        width: In pixels.
    """
    _expect(study, Study)
    titles = {"saving": "Balanced saving", "market": "Market saving"}
    titles |= {kind: f"Change in {kind.upper()} losses" for kind in ("hvdc", "ac")}
    measure = one_of(measure, titles, "There is no measure")
    if len(study.results) < 2:
        raise NordlossError("Bars need two scenarios, as in model.study(case, ['none', 'all-linear']).")
    notes = notes_on(study.results)
    if measure == "saving":
        figure = annual.savings_figure(savings := savings_of(study))
        whiskers = "Whiskers reach the settled saving, or that without any hours at a price limit."
        notes += [whiskers] * annual.has_whiskers(savings)
    elif measure == "market":
        figure = annual.market_figure(study.table, {})
    else:
        figure = annual.loss_figure(study.table, measure, {})
    title = f"{titles[measure]}, against “{theme.scenario_label(study.table.index[0])}”"
    return _captioned(figure, title, notes, _checked(width), 80 * len(study.results))


def loss_curves(
    case: Case,
    lines: Iterable[str] | str | None = None,
    factor: str = "linear",
    *,
    segment_mw: float = DEFAULT_SEGMENT_MW,
    standby: bool = False,
    width: int = 700,
    height: int = 420,
) -> go.Figure:
    """Each line's true loss, dotted, beside the loss factor that stands for it in the market.

    ```python
    case = model.load_case("nordic-demo")
    plot.loss_curves(case, "Skagerrak", "piecewise", segment_mw=400).write_html("curves.html")
    ```

    Args:
        case: What `model.load_case` gave.
        lines: One name or several. By default the paper's three, or else the three most curved.
        factor: `"linear"` or `"piecewise"`.
        segment_mw: The length of a piecewise factor's segments.
        standby: Whether to include the stand-by loss, which a line has at any flow.
        width: In pixels.
        height: In pixels, without the title.
    """
    _expect(case, Case)
    case, segment_mw = sound(case), Settings(segment_mw=segment_mw).segment_mw
    treatment = Treatment(one_of(factor, [Treatment.LINEAR, Treatment.PIECEWISE], "There is no factor"))
    asked = default_lines(case) if lines is None else [lines] if isinstance(lines, str) else lines
    names = list(dict.fromkeys(one_of(line, case.lines.index, "There is no line") for line in asked))
    if not names:
        raise NordlossError(f"Loss curves need at least one line. {suggest('', case.lines.index)}")
    curves = curves_of(case, names, shared_engine().alphas(case, names), segment_mw)
    title = "Linear factors" if treatment is Treatment.LINEAR else f"Piecewise factors of {segment_mw:g} MW"
    notes = [f"{titled(case)}. True losses are dotted and factors solid."]
    notes += [f"Stand-by loss is {'included' if standby else 'left out'}."]
    notes += [f"What if: {each.label}." for each in case.changes]
    figure = fit_figure(curves, treatment, {}, standby=standby)
    return _captioned(figure, title, notes, _checked(width), _checked(height))


def domain(
    results: Results,
    hour: int | str | None = None,
    x: str | None = None,
    y: str | None = None,
    *,
    balance: str | None = None,
    width: int = 700,
    height: int = 520,
) -> go.Figure:
    """The net positions that the grid allows two zones in one hour, with the market's result as a dot.

    Each side is named after the lines that are full there, or the limit that is reached.

    ```python
    hour = model.clear("nordic-demo", hours=113, coupling="flow-based")
    plot.domain(hour, x="NO1", y="SE3").write_html("domain.html")
    ```

    Args:
        results: What `model.clear` gave. The domain is that of their coupling.
        hour: A number or a time among the results. It may be left out if they hold one hour.
        x: The zone across. A zone that is left out is the one best joined to the others.
        y: The zone up.
        balance: The zone that takes up the difference. All others are held where they cleared.
        width: In pixels. The labels are placed for this size, so set it here and not afterwards.
        height: In pixels, without the title.
    """
    one = _one_hour(results, hour)
    plane = domains.plane_of(one.case, x, y, balance)
    named = [spelt_as_in(one.case.market_zones, zone) for zone in (x, y, balance) if zone]
    if len(named) > len(set(named)):
        raise NordlossError("A zone is named twice. Give x, y and balance a different zone each.")
    own = domains.domain(one, int(one.rows[0]), plane)
    shape = Shape(one, own, "The market’s result")
    canvas = domain_figure("", [shape], (_checked(width) - 2 * _EDGE_PX, _checked(height)))
    title = f"The domain of {plane.across} and {plane.up}: {theme.scenario_label(one.settings.scenario)}"
    held = [f"{plane.balancing} takes up the difference, and any other zone is held."] * bool(plane.balancing)
    figure = _captioned(canvas.figure(), title, notes_on({"": one}) + held, width, height)
    return figure.update_annotations(font_size=12.5)  # as wide as the dashboard's typeface is at 14


def _expect(given: object, kind: type) -> None:
    if not isinstance(given, kind):
        raise NordlossError(f"This figure needs {_SOURCES[kind]}, and was given a {type(given).__name__}.")


def _one_hour(results: Results, hour: int | str | None) -> Results:
    _expect(results, Results)
    if hour is None and len(results.rows) > 1:
        raise NordlossError(
            f"These results hold {len(results.rows):,} steps. Name one, such as hour={results.rows[0]}."
        )
    return results if hour is None else results.take([select_one(results.case, hour)])


def _checked(pixels: int) -> int:
    if pixels < _SMALLEST_PX:
        raise NordlossError(f"A figure needs a width and a height of at least {_SMALLEST_PX} pixels.")
    return int(pixels)


def _captioned(
    drawn: theme.Figure, title: str, notes: list[str], width: int, height: int, edge: int = _EDGE_PX
) -> go.Figure:
    """A page's headline and subtitle become the figure's title. Plotly breaks no lines by itself."""
    figure, room = go.Figure(drawn), width - 2 * _EDGE_PX
    head, rest = textwrap.wrap(title, room // 10), textwrap.wrap(" ".join(notes), int(room / 6.5))
    top = 24 + 20 * len(head) + 17 * len(rest)
    more = {"l": edge, "r": edge, "t": top, "b": edge // 2}
    margin = {side: (figure.layout.margin[side] or 0) + pixels for side, pixels in more.items()}
    large = f'<span style="font-size:17px;color:{theme.INK}"><b>{{}}</b></span>'
    rows = [*(large.format(theme.plain(row)) for row in head), *map(theme.plain, rest)]
    place = {"x": _EDGE_PX / width, "y": 1, "yanchor": "top", "pad": {"t": 26}}
    caption = place | {"text": "<br>".join(rows), "font": {"size": 13, "color": theme.MUTED}}
    size = {"width": width, "height": height + top + edge // 2}
    return figure.update_layout(title=caption, margin=margin, font_family=_FONT, **size)
