"""The pages, and how to write one.

A page is a package here that exports `PAGE = Page(...)` and is named in `_PACKAGES`. Its styles and
scripts are files of its own in `assets/*/pages/`, and its ids and classes begin with its name.

    LINE = Parameter("line", lambda text, case: one_of(text, case.market_lines), lambda case: None)

    def layout(view: View, services: Services) -> Component:
        return html.Div([select(LINE.name, "Line", ...), chart("flows-chart")], id="flows")

    def register(app: Dash, services: Services) -> None:
        outputs = {"chart": chart_outputs("flows-chart"), "about": label_output("flows")}

        @app.callback(output=outputs, inputs=[URL])
        def draw(url: Url) -> dict[str, Any]:
            view = services.view(url)  # .case .settings .hour, and view[LINE]
            results = services.engine.clear(view.case, view.settings, [view.hour])
            about = label(view, (), hour_of(view), Subject("Line", view[LINE]))
            return {"chart": [headline, subtitle, figure], "about": about}

    PAGE = Page("/flows", "Flows", layout, register, parameters=(LINE,))

State
    The URL's query is the only state. The store `url` (the input `components.URL`) mirrors it, and
    `services.view(url)` checks it. A wrong value gives way to the default, and the shell shows a notice.
    `state.SHARED` carry from page to page; a page's own parameters are dropped on leaving it.
    `layout` runs when the page opens, and on a new what-if or `Page.rebuild_on`. All else is drawn in
    place by callbacks. `components.Watch` is `URL` without the parameters that a callback ignores.
    A callback on `URL` needs all its Outputs in its page, or it runs on every page; one with no Output
    listens to a `Watch` instead.

Writing the URL (never from a server callback's Output)
    Controls   `components.select`, `slider`, `input_box`, `choice`, `chips` and `tabs` name their
               parameter, and need no callback.
    Links      `link("See it", "/", hour=113)`, or `html.Button(..., **sets(line=None))` on any element.
               None removes a parameter.
    Scripts    `nordloss.url.get(name)`, `.set({zone: "DK1"}, {replace: false})`, `.go(path, changes)`;
               `nordloss.clock.row()`, `.count()`, `.step(by, {replace})` (false at either end). The
               window gets the event `nordloss:url` after each change. `replace` adds no Back step.
    Callbacks  `components.navigate(path, **changes)` inside a server callback.
    Paths      Write them from the root, in links, `href`, `src`, routes and `fetch`: `hosting.prefix` adds a
               base path. A script reads `nordloss.url.current().path`, and puts `nordloss.url.base` before
               a path that it gives an element. `services.site.address(path)` is for others to open.

Parts, all from `dashboard.components`
    `chart` and `table` are the blocks that every figure and table goes in. `term` explains a word, and
    `notice` is a message. `Waiting` waits for any work in the background, with its progress and errors,
    and `Years` does so for whole years: their docstrings show how. The hour control has
    buttons for a step back and on; `Page.toolbar` puts more beside it, such as a play button.
    Blocks save themselves, under the `components.about.label` that their callback sends with them.
    A NordlossError in any callback becomes a notice, so let it rise.
    The CSS classes `lead` (a page's main headline), `section` and `columns` set a page's rhythm.

Looking and testing
    `scripts/screenshots.py` takes pictures at three sizes. `tests/browser/conftest.py` has the fixtures.

Names from cases are text: give them to `html` components as children, never to `dcc.Markdown`, and
through `theme.plain` to figures. Colours and sizes are the variables in `base.css`; there,
`--stage` is the height of the window below the header and the controls.
"""

from importlib import import_module

from dashboard.page import Page

# In the order of the menu.
_PACKAGES = ("hour", "domain", "decide", "compare", "year", "losses", "learn", "sandbox", "classroom", "data")


def all_pages() -> list[Page]:
    return [import_module(f"{__name__}.{package}").PAGE for package in _PACKAGES]
