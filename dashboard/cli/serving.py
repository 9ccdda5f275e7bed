"""`nordloss serve`."""

import errno
import ipaddress
import logging
import os
import signal
import socket
import sys
import threading
import webbrowser
from typing import Annotated

import typer

from model.errors import NordlossError

commands = typer.Typer()

_THREADS = 16
_FIRST_MAP_S = 5


@commands.command()
def serve(
    case: Annotated[
        list[str] | None,
        typer.Option(help="A case's name or path, to open first. Repeat it to offer several."),
    ] = None,
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="The port. 0 picks a free one.")] = 8050,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Do not open the browser.")] = False,
) -> None:
    """Open the dashboard."""
    with listen(host, port) as listener:
        from model.io.library import load_case
        from model.runs.engine import shared_engine

        cases = [load_case(name) for name in case or []]
        address = browser_address(listener)
        if not no_browser:
            # The browser starts while the app loads; its first request waits at the open port.
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        engine = shared_engine()
        later = threading.Timer(_FIRST_MAP_S, engine.warm)
        signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
        try:
            # The first map needs one worker. The others wait, so as not to slow it down.
            engine.hour_workers.warm(1)
            later.start()

            import waitress

            from dashboard.app import create_app

            local = ipaddress.ip_address(listener.getsockname()[0]).is_loopback
            app = create_app(cases, engine=engine, compress=not local)
            logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # a short queue is no fault
            server = waitress.create_server(app.server, sockets=[listener], threads=_THREADS)
            print(f"nordloss is at {address} (Ctrl-C stops it)", flush=True)
            server.run()
        finally:
            later.cancel()
            engine.close()


def listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise NordlossError(
                f"Port {port} is in use, perhaps by another nordloss. Stop that program, or choose "
                f"another port: nordloss serve --port {port + 1 if port < 65535 else 8050}"
            ) from None
        reason = os.strerror(error.errno) if error.errno and error.errno > 0 else "unknown host"
        raise NordlossError(
            f"Cannot listen on {host}, port {port}: {reason}. Check --host and --port."
        ) from None


def browser_address(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://[{host}]:{port}/" if ":" in host else f"http://{host}:{port}/"
