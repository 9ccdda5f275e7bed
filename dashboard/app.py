"""The app factory."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

from dash import Dash

from dashboard.hosting import Site, prefix
from dashboard.hosting.compression import compress_answers
from dashboard.hosting.guard import guard
from dashboard.hosting.spelling import forgive_spelling
from dashboard.pages import all_pages, learn
from dashboard.services import Catalogue, Fetch, Services
from dashboard.shell import frame
from model.case.case import Case
from model.files.authors import download
from model.home import bundled
from model.runs.engine import Engine, shared_engine

_INDEX = """<!DOCTYPE html>
<html lang="en" data-base="{%base%}" data-origin="{%origin%}">
<head>
{%metas%}
<title>{%title%}</title>
<link rel="icon" href="/assets/icon.svg" type="image/svg+xml">
<link rel="preload" href="/assets/fonts/nordloss-sans.woff2" as="font" type="font/woff2" crossorigin>
{%css%}
</head>
<body>
<noscript>nordloss needs JavaScript.</noscript>
{%app_entry%}
{%config%}
{%scripts%}
{%renderer%}
</body>
</html>"""


def create_app(
    cases: Iterable[Case] = (),
    *,
    engine: Engine | None = None,
    fetch: Fetch = download.fetch,
    compress: bool = False,
    read_only: bool = False,
    site: Site | None = None,
    lessons: Iterable[str | Path] = (),
) -> Dash:
    """The dashboard, offering `cases` before the installed ones. Compression pays only over a network.

    Without a `site` it answers only on its own machine. `lessons` are a lecturer's own folders.
    """
    engine, site = engine or shared_engine(), site or Site()
    course = learn.pages_of(learn.read_course(lessons, engine))
    pages = {page.path: page for page in (*all_pages(), *course)}
    queries = {path: (page.parameters, page.sides, page.side_default) for path, page in pages.items()}
    catalogue = Catalogue(cases, trust_s=2 if site.read_only else 0)  # no visitor can change the cases then
    services = Services(engine, catalogue, fetch, queries, site, read_only)
    index = _INDEX.replace("{%base%}", site.base_path).replace("{%origin%}", site.public_origin)
    app = Dash(
        __name__,
        assets_folder=str(bundled("assets")),
        assets_path_ignore=["^report$", "^phone$"],
        title="nordloss",
        update_title=None,
        index_string=prefix.in_html(index, site.base_path),
        routes_pathname_prefix="/",
        requests_pathname_prefix=f"{site.base_path}/",
        suppress_callback_exceptions=True,  # each page's ids exist only while it is open
        on_error=frame.show_failure,
        health_endpoint="healthz",
        add_log_handler=False,
        enable_mcp=False,
        shared_storage=None,
    )
    # Dash versions the addresses of styles and scripts. Unkept, the icon is fetched at every step.
    app.server.config["SEND_FILE_MAX_AGE_DEFAULT"] = 3600
    app.layout = frame.layout()
    frame.register(app, services, pages)
    for page in pages.values():
        page.register(app, services)

    if compress:
        compress_answers(app.server)
    guard(app.server, site)
    forgive_spelling(app.server)
    if site.base_path:
        prefix.mount(app.server, site.base_path)
    return app
