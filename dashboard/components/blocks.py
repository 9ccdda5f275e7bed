"""Charts, tables and messages, as every page shows them."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, TypeAlias

import pandas as pd
from dash import Output, Patch, dcc, html

from dashboard.components.links import attributes
from dashboard.components.markup import markup
from dashboard.figures import theme
from model.words import Unit

Rows: TypeAlias = pd.DataFrame | Iterable[Sequence[Any] | Mapping[str, Any]]

_TOTAL = re.compile(r"(Total|All|Sum|Whole|Everyone|Together)\b(?!-)")
_BLANK = {
    "data": [],
    "layout": {
        "xaxis": {"visible": False},
        "yaxis": {"visible": False},
        "paper_bgcolor": theme.PAPER,
        "plot_bgcolor": theme.PAPER,
    },
}


def chart(
    id: str,
    headline: Any = None,
    subtitle: Any = None,
    figure: Any = None,
    *,
    height: str | None = None,
    note: Any = None,
    className: str = "",
) -> html.Figure:
    """A graph with the id `id`, under a headline that states what its numbers show.

    Fill it here, or in place through `chart_outputs`. Its height is `height`, or the CSS variable
    `--chart-height` of the block.
    """
    graph = dcc.Graph(
        id=id,
        figure=_BLANK if figure is None else figure,
        config=theme.GRAPH_CONFIG,  # type: ignore[arg-type]
        responsive=True,
        className="chart-graph",
        style={"height": height or "var(--chart-height)"},
    )
    return _block("chart", id, headline, subtitle, graph, note, className)


def chart_outputs(id: str) -> list[Output]:
    """The headline, subtitle and figure of a `chart`."""
    return [Output(f"{id}-headline", "children"), Output(f"{id}-subtitle", "children"), Output(id, "figure")]


def patch_traces(changes: Mapping[int, Mapping[str, Any]]) -> Patch:
    """Changes the figure on screen by trace number, so that what stays is not sent again."""
    patch = Patch()
    for index, properties in changes.items():
        patch["data"][index].update(properties)
    return patch


@dataclass(frozen=True)
class Column:
    """How a table shows one column of its frame. Text is shown as it is, and NaN as a dash."""

    key: str
    label: Any
    unit: str | Unit = ""  # a `Unit` converts the values, and has its own digits
    digits: int = 0
    signed: bool = False
    show: Callable[[Any], Any] | None = None  # in place of the usual format; may return a component

    @cached_property
    def scale(self) -> Unit:
        return self.unit if isinstance(self.unit, Unit) else Unit(self.unit, 1, self.digits)

    def cell(self, value: Any) -> Any:
        if pd.isna(value):
            return "–"
        if self.show:
            return self.show(value)
        return value if isinstance(value, str) else self.scale.number(value, signed=self.signed)


def table(
    id: str,
    headline: Any,
    subtitle: Any,
    rows: Rows,
    columns: Sequence[Column],
    *,
    note: Any = None,
    className: str = "",
) -> html.Figure:
    """A table whose first column names the rows. Return it whole from a callback.

    `rows` are a frame, whose index may stand for that column, or else each a tuple or dictionary of cells.
    A last row whose name begins with "Total" or "All" stays last when the table is sorted. The cells
    travel as one piece of HTML, which `tables.js` draws and sorts, so they can hold links and
    `sets(...)` but no callback's id.
    """
    scroller = html.Div(
        html.Table(id=id, **attributes(markup=table_markup(rows, columns))),
        className="table-scroll",
        tabIndex=0,
        role="region",
        **attributes("aria", labelledby=f"{id}-headline"),
    )
    return _block("table", id, headline, subtitle, scroller, note, className)


def table_markup(rows: Rows, columns: Sequence[Column]) -> str:
    keys = [column.key for column in columns]
    frame = rows if isinstance(rows, pd.DataFrame) else pd.DataFrame(rows, columns=keys)
    if keys and keys[0] not in frame:
        frame = frame.reset_index(names=keys[0])
    head = markup(html.Tr([_heading(column, frame[column.key]) for column in columns]))
    cells = [_cells(column, frame[column.key], first=place == 0) for place, column in enumerate(columns)]
    body = [f"<tr>{''.join(row)}" for row in zip(*cells, strict=True)]
    if len(body) > 1 and _TOTAL.match(re.sub("<[^>]*>", "", cells[0][-1])):
        body[-1] = body[-1].replace("<tr>", "<tr class=total>", 1)
    return f"<thead>{head}<tbody>{''.join(body)}"


def _kind(values: pd.Series) -> str:
    return "number" if pd.api.types.is_numeric_dtype(values) else "text"


def _heading(column: Column, values: pd.Series) -> html.Th:
    words = [column.label, html.Small(column.scale.name) if column.unit else None]
    return html.Th(html.Button(words, className="sort"), className=_kind(values), scope="col")


def _cells(column: Column, values: pd.Series, first: bool) -> list[str]:
    """Each cell carries the number or the time behind its text, to sort and to save by."""
    opening = "<th scope=row" if first else f"<td class={_kind(values)}"

    def behind(value: Any) -> str:
        if pd.isna(value):
            return ""
        if isinstance(value, pd.Timestamp):
            return f" data-time={value.isoformat()}"
        return f" data-number={float(value) * column.scale.factor!r}" if pd.api.types.is_number(value) else ""

    return [f"{opening}{behind(value)}>{markup(column.cell(value))}" for value in values.tolist()]


def save_buttons(kind: str) -> html.Details | html.Button:
    """For the caption of a "chart" or "table" block. `save.js` does the saving."""
    if kind == "table":
        return html.Button("CSV", className="save", title="Save this table", **attributes(save="csv"))
    formats = [html.Button(f"Save as {name.upper()}", **attributes(save=name)) for name in ("png", "svg")]
    label = "Save this chart"
    summary = html.Summary(className="save", title=label, **attributes("aria", label=label))
    return html.Details([summary, html.Div(formats)], className="save-menu")


def _block(kind: str, id: str, headline: Any, subtitle: Any, body: Any, note: Any, style: str) -> html.Figure:
    """The frame around every chart and table."""
    caption = html.Figcaption(
        [
            html.H2(headline, id=f"{id}-headline", className="headline"),
            html.P(subtitle, id=f"{id}-subtitle", className="subtitle"),
            save_buttons(kind),
        ]
    )
    footer = html.P(note, id=f"{id}-note", className="note")
    return html.Figure([caption, body, footer], id=f"{id}-block", className=f"block {kind} {style}".strip())


def lead(headline: Any = None, subtitle: Any = None, page: str = "") -> html.Div:
    """A page's main headline. With `page`, the ids are `PAGE-headline` and `PAGE-subtitle`."""
    ids: list[dict[str, Any]] = [
        {"id": f"{page}-{part}"} if page else {} for part in ("headline", "subtitle")
    ]
    parts = [
        html.H2(headline, className="headline", **ids[0]),
        html.P(subtitle, className="subtitle", **ids[1]),
    ]
    return html.Div(parts, className="lead")


def notice(children: Any, kind: Literal["info", "warning", "error"] = "warning") -> html.Div:
    return html.Div(children, className=f"notice {kind}", role="alert" if kind == "error" else "status")


def definitions(pairs: Iterable[tuple[Any, str]], **props: Any) -> html.Dl:
    """Names, each with its words. One with no words is left out."""
    parts = [part for name, words in pairs if words for part in (html.Dt(name), html.Dd(words))]
    return html.Dl(parts, **props)


def progress_bar(label: str, share: float, left_s: float | None = None) -> html.Div:
    return html.Div(
        [
            html.Span(label),
            html.Progress(value=f"{share:.3f}", max=1, **attributes("aria", label=label)),
            html.Span(f"{int(share * 100)}%", className="progress-share"),
            None if left_s is None else html.Span(_time_left(left_s), className="progress-left"),
        ],
        className="progress",
    )


def _time_left(seconds: float) -> str:
    """Rounded up, and no finer than it is known."""
    if seconds > 90:
        return f"{math.ceil(seconds / 60)} min left"
    return f"{5 * math.ceil(seconds / 5) if seconds > 10 else max(math.ceil(seconds), 1)} s left"


def swatch(colour: str) -> html.Span:
    """A dot of colour, to put before a name."""
    return html.Span(className="swatch", style={"background": colour})
