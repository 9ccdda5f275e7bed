"""Where the server listens, whom it answers, and how a class finds it."""

from __future__ import annotations

import errno
import ipaddress
import mimetypes
import os
import socket
from collections.abc import Iterable
from typing import TYPE_CHECKING

from model.errors import NordlossError

if TYPE_CHECKING:
    from flask import Flask, Response

LOOPBACK_NAMES = ("127.0.0.1", "localhost", "[::1]")

# The browser itself then refuses any request to another host.
_POLICY = "default-src 'self' 'unsafe-inline' 'unsafe-eval' data: blob:"

# Python takes these from the Windows registry, where they may be wrong, and `nosniff` then blocks the file.
_TYPES = {
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
    ".woff2": "font/woff2",
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    ".zip": "application/zip",
}


def listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family, backlog=1024)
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


def is_shared(listener: socket.socket) -> bool:
    return not ipaddress.ip_address(listener.getsockname()[0]).is_loopback


def own_host(listener: socket.socket) -> str:
    """The server's name in a browser on the same machine."""
    host = listener.getsockname()[0]
    return _bracketed({"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host))


def visitors_hosts(listener: socket.socket) -> list[str]:
    """The addresses under which other machines may reach the server, the likeliest first."""
    import psutil

    host = listener.getsockname()[0]
    if not ipaddress.ip_address(host).is_unspecified:
        return [_bracketed(host)]
    up = {name for name, state in psutil.net_if_stats().items() if state.isup}
    found = [
        (
            name.lower().startswith(("docker", "br-", "veth", "virbr", "vmnet", "vbox", "tun", "utun", "wg")),
            address,
        )
        for name, entries in psutil.net_if_addrs().items()
        for entry in entries
        if name in up and entry.family == listener.family
        for address in [ipaddress.ip_address(entry.address)]
        if not address.is_loopback and not address.is_link_local
    ]
    return [_bracketed(str(address)) for _, address in sorted(found, key=lambda pair: pair[0])]


def _bracketed(host: str) -> str:
    return f"[{host}]" if ":" in host else host


def guard(server: Flask, hosts: Iterable[str] | None) -> None:
    """Refuse other Host headers: a web page could otherwise reach a local server under its own name."""
    from flask import request

    for ending, kind in _TYPES.items():
        mimetypes.add_type(kind, ending)
    known = None if hosts is None else {host.lower() for host in hosts}

    def refuse_foreign_hosts() -> tuple[str, int] | None:
        name, _, port = request.headers.get("Host", "").lower().rpartition(":")
        if not port.isdigit():
            name = request.headers.get("Host", "").lower()
        if known is None or name in known:
            return None
        return "This nordloss answers only on its own machine. Start it with --host 0.0.0.0 to share it.", 400

    server.before_request_funcs.setdefault(None, []).insert(0, refuse_foreign_hosts)

    @server.after_request
    def stay_local(response: Response) -> Response:
        response.headers["Content-Security-Policy"] = _POLICY
        response.headers["X-Content-Type-Options"] = "nosniff"
        return response
