"""`nordloss serve`."""

import gc
import io
import signal
import sys
import threading
import webbrowser
from typing import Annotated

import typer

from dashboard.hosting import Site, memory
from dashboard.hosting.network import listen
from model.errors import NordlossError

commands = typer.Typer()

_BODY_BYTES, _READ_ONLY_BODY_BYTES = 300_000_000, 5_000_000
_FIRST_MAP_S = 5


@commands.command()
def serve(
    case: Annotated[
        list[str] | None,
        typer.Option(help="A case's name or path, to open first. Repeat it to offer several."),
    ] = None,
    host: Annotated[str, typer.Option(help="0.0.0.0 shares the app with your network.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="The port. 0 picks a free one.")] = 8050,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Do not open the browser.")] = False,
    allow_changes: Annotated[
        bool, typer.Option("--allow-changes", help="Let a shared server's visitors upload and delete cases.")
    ] = False,
    lessons: Annotated[
        list[str] | None, typer.Option(metavar="DIR", help="A folder of your own lessons. May be repeated.")
    ] = None,
    base_path: Annotated[
        str, typer.Option(metavar="PATH", help="Behind a proxy: serve under a path, such as /course/power.")
    ] = "",
    public_url: Annotated[
        str, typer.Option(metavar="URL", help="Behind a proxy: the address that visitors open.")
    ] = "",
) -> None:
    """Open the dashboard."""
    site = Site.of(base_path, public_url, allow_changes)
    memory.pool_memory()
    with listen(host, port) as listener:
        from model.files.cases.library import load_case
        from model.runs.engine import Engine

        cases = [load_case(name) for name in case or []]
        site = site.at(listener)
        address = f"{site.own_origin}{site.base_path}/"
        browser = threading.Thread(target=webbrowser.open, args=(address,), daemon=True)
        # The browser starts while the app loads, and its first request waits at the open port.
        # A lecturer's own lessons may have a fault to report first.
        if not no_browser and not lessons:
            browser.start()
        engine = Engine(niceness=15)
        later = threading.Timer(_FIRST_MAP_S, engine.warm)
        signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
        try:
            # The first map needs one worker. The others wait, so as not to slow it down.
            engine.hour_workers.warm(1)
            later.start()

            from dashboard.app import create_app
            from dashboard.hosting.connections import Server, room_for

            app = create_app(cases, engine=engine, lessons=lessons or [], compress=site.shared, site=site)
            server = Server(
                app.server,
                listener,
                room_for(engine.hour_workers.size + engine.year_workers.size),
                max_request_body_size=_READ_ONLY_BODY_BYTES if site.read_only else _BODY_BYTES,
            )
            print(f"nordloss is at {address} (Ctrl-C stops it)", flush=True)
            if not no_browser and lessons:
                browser.start()
            if site.shared:
                print(invitation(site), _for_the_host(site), sep="\n", flush=True)
            gc.freeze()  # what is loaded by now stays, so the collector can look at the rest often
            gc.set_threshold(2000, 10, 10)
            sys.setswitchinterval(0.001)  # the thread that reads requests waits this long after each read
            threading.Thread(target=memory.rest_when_quiet, args=(engine,), daemon=True).start()
            server.run()
        finally:
            later.cancel()
            engine.close()


def _for_the_host(site: Site) -> str:
    from dashboard.room import host_link

    try:
        return f"The host's link, which opens and runs class rooms. Keep it to yourself:\n{host_link(site)}"
    except NordlossError as error:
        return f"No class room can be opened. {error}"


def invitation(site: Site) -> str:
    """What a lecturer shows the class."""
    import segno

    rights = "can upload, replace and delete cases" if site.allow_changes else "cannot change the cases"
    terms = f"There is no password. Visitors {rights}."
    origins = [site.public_origin] if site.public_origin else site.network_origins
    if not origins and site.proxied:
        return f"Add --public-url with the proxy's address, so that nordloss answers to its name.\n{terms}"
    if not origins:
        return "This machine is on no network, so nobody else can reach it."
    addresses = [f"{origin}{site.base_path}/" for origin in origins]
    code = io.StringIO()
    if (sys.stdout.encoding or "").lower().startswith("utf"):
        segno.make_qr(addresses[0]).terminal(code, compact=True, border=2)
    who = "Visitors" if site.public_origin else "Others on this network"
    return f"{who} open {' or '.join(addresses)}\n{code.getvalue()}{terms}"
