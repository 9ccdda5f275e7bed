"""The page without an upload: the chosen case in tabs, and the ways in and out."""

from __future__ import annotations

from typing import Any

from dash import Dash, Output, html

from dashboard.components import URL, Column, link, notice, table, tabs
from dashboard.pages.data import address, contents, replays, saving, transfer
from dashboard.services import Services
from dashboard.state import Url, View
from model.case.contents import series_summary
from model.case.implausible_losses import implausible_losses
from model.errors import NordlossError
from model.files.cases import library
from model.files.publishers.resampling import TimeSpan
from model.studies.factors import observed_factors
from model.words import count

_RULE = "The paper's rule: the factor that is exact at the median of the flows that are not zero."


def layout(view: View, services: Services) -> html.Div:
    case = view.stored
    main = [
        contents.heading(view.case_name, case),
        *map(notice, implausible_losses(case)),
        _saved(view) if view[address.SAVED] == view.case_name else None,
        notice("This page shows the stored case, without your what-ifs.", "info")
        if view.case is not case
        else None,
        tabs(address.TAB.name, "What to show", _tabs(view)),
        html.Div(id="data-tab", className="data-tab"),
    ]
    downloads = [
        html.H3(f"Download {view.case_name}"),
        html.Div(transfer.download_links(view.case_name, "button with-icon"), className="data-buttons"),
        html.H3("Or start from a blank template"),
        html.Div(transfer.download_links(None, "button with-icon"), className="data-buttons"),
    ]
    side = [
        transfer.drop_zone(services),
        replays.offer(view, services),
        html.Div(downloads, className="data-about"),
        contents.about(case),
    ]
    return html.Div([html.Div(main, className="data-main"), html.Aside(side)], className="data-page")


def _tabs(view: View) -> dict[str, str]:
    """Those with something to show, and the one that a link asks for."""
    case = view.stored
    empty = {"lines": case.lines.empty, "series": series_summary(case).empty, "factors": case.lines.empty}
    names = address.TABS | ({} if case.kind.has_plants else {"mix": case.kind.source})
    return {key: name for key, name in names.items() if not empty.get(key) or key == view[address.TAB]}


def _saved(view: View) -> html.Div:
    if view.stored.kind.from_observed:
        study = link("See what loss factors would do", "/year", className="button primary")
        to_map = link("See it on the map", "/", className="button")
        return contents.prompt(f"{view.case_name} is saved.", [study, to_map], "info")
    ways = [link("See it on the map", "/", className="button primary")]
    if view.stored.observed_prices.size or view.stored.observed_flows.size:
        ways.append(link("Compare with the model", "/year", className="button", tab="observed"))
    if view.stored.observed_flows.size:
        ways.append(link("Derive linear factors", className="button", tab="factors"))
    return contents.prompt(f"{view.case_name} is saved. Drop another file to add to it.", ways, "info")


def _factors(view: View, services: Services) -> list[Any]:
    factors = observed_factors(view.stored)
    if factors.empty:
        words = f"Drop a file of flows here, and the linear factor of each line in it can be derived. {_RULE}"
        return [
            html.H2(f"{view.case_name} has no observed flows", className="headline"),
            html.P(words, className="subtitle"),
        ]
    columns = [
        Column("line", "Line"),
        Column("steps", "Observed", "steps"),
        Column("median_mw", "Median flow", "MW"),
        Column("alpha", "α now", "MW/MW", 4),
        Column("derived", "α derived", "MW/MW", 4),
    ]
    headline = f"Observed flows give linear factors for {count(len(factors), 'line')}"
    shown = table("data-factors", headline, _RULE, factors, columns, note="Other lines keep their factors.")
    if services.read_only:
        return [shown]
    return [saving.form(library.free_name(f"{view.case_name}-factors"), "Save with these factors"), shown]


def _cases(view: View, services: Services) -> list[Any]:
    names = services.cases.names()
    installed = [name for name in names if name != library.DEMO and not services.cases.is_given(name)]
    removable = [] if services.read_only else installed

    def row(name: str) -> dict[str, Any]:
        try:
            case = services.cases.open(name)
        except NordlossError:
            return {"name": name, "period": "Cannot be read: run nordloss check", "remove": name}
        facts = {"zones": len(case.market_zones), "steps": len(case.times), "files": name}
        return {"name": name, "period": TimeSpan.of(case).dates(case.timezone), "remove": name, **facts}

    def remover(name: str) -> Any:
        return link("Remove…", remove=name) if name in removable else ""

    columns = [
        Column("name", "Case", show=lambda name: link(name, case=name, tab=None, remove=None)),
        Column("period", "Period"),
        Column("zones", "Zones"),
        Column("steps", "Steps"),
        Column(
            "files",
            "Download",
            show=lambda name: html.Span(transfer.download_links(name), className="data-links"),
        ),
        *([Column("remove", "Remove", show=remover)] if removable else []),
    ]
    asked = view[address.REMOVE]
    question = saving.removal(asked) if asked in removable else None
    return [
        question,
        table("data-cases", f"{count(len(names), 'case')} on this server", None, map(row, names), columns),
    ]


def register(app: Dash, services: Services) -> None:
    @app.callback(Output("data-tab", "children"), URL)
    def draw(url: Url) -> Any:
        view = services.view(url)
        tab = view[address.TAB]
        mix = replays.overview if view.stored.kind.from_observed else contents.generation
        if of_case := {"mix": mix, "lines": contents.lines, "series": contents.series}.get(tab):
            return html.Div(of_case(view.stored), key=tab)
        return html.Div((_factors if tab == "factors" else _cases)(view, services), key=tab)
