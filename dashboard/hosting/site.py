"""The server as its visitors know it: its addresses, and whether it is shared."""

from __future__ import annotations

import ipaddress
import re
import socket
from dataclasses import dataclass, replace
from urllib.parse import urlsplit

from dashboard.hosting import network
from model.errors import NordlossError

LOOPBACK_NAMES = ("127.0.0.1", "localhost", "[::1]")

_LOOPBACK_OF = {"0.0.0.0": "127.0.0.1", "::": "::1"}  # a browser cannot open the address that means all
_ORIGIN = re.compile(r"https?://([a-z0-9_.-]+|\[[0-9a-f:.]+\])(:\d{1,5})?", re.ASCII)
_FORWARDED = ("Forwarded", "X-Forwarded-For", "X-Forwarded-Host", "X-Forwarded-Proto", "X-Real-IP")


@dataclass(frozen=True)
class Site:
    """An origin is an address up to its path, such as `https://example.edu`."""

    base_path: str = ""  # such as /course/power
    public_origin: str = ""
    own_origin: str = "http://127.0.0.1:8050"  # in a browser on the same machine
    network_origins: tuple[str, ...] = ()  # from other machines, the likeliest first
    on_network: bool = False
    allow_changes: bool = False

    @classmethod
    def of(cls, base_path: str = "", public_url: str = "", allow_changes: bool = False) -> Site:
        """From the flags of `serve`. Either one may give the path."""
        base = _path(base_path, f"--base-path {base_path}")
        origin, path = _split(public_url) if public_url else ("", "")
        if base and path and base != path:
            raise NordlossError(
                f"--public-url ends in {path}, but --base-path is {base}. Make them agree, or leave out "
                "--base-path."
            )
        return cls(base or path, origin, allow_changes=allow_changes)

    def at(self, listener: socket.socket) -> Site:
        host, port = listener.getsockname()[:2]
        on_network = not ipaddress.ip_address(host).is_loopback
        hosts = network.visitors_hosts(listener) if on_network else []
        return replace(
            self,
            own_origin=f"http://{network.bracketed(_LOOPBACK_OF.get(host, host))}:{port}",
            network_origins=tuple(f"http://{host}:{port}" for host in hosts),
            on_network=on_network,
        )

    @property
    def proxied(self) -> bool:
        return bool(self.base_path or self.public_origin)

    @property
    def shared(self) -> bool:
        """Whether others can reach it. A proxy that no flag told of still shows in the request at hand."""
        return self.on_network or self.proxied or any(map(_header, _FORWARDED))

    @property
    def read_only(self) -> bool:
        return self.shared and not self.allow_changes

    @property
    def names(self) -> frozenset[str] | None:
        """Those that it answers to, or None for any: a laptop cannot know what its network calls it."""
        if self.on_network and not self.proxied:
            return None
        origins = filter(None, (self.public_origin, self.own_origin, *self.network_origins))
        return frozenset([*LOOPBACK_NAMES, *map(_name, origins)])

    def address(self, path: str = "/") -> str:
        """The whole address of a page's `path`, for a link or a QR code that others open."""
        return f"{self.public_origin or self._visitors_origin()}{self.base_path}{path}"

    def _visitors_origin(self) -> str:
        # Only `Origin` tells what stands in the address bar of someone behind a proxy.
        told = (_header("Origin").lower(), f"http://{_header('Host').lower()}")
        used = next(filter(_ORIGIN.fullmatch, told), self.own_origin)
        return self.network_origins[0] if self.network_origins and _name(used) in LOOPBACK_NAMES else used


def _header(name: str) -> str:
    from flask import has_request_context, request

    return request.headers.get(name, "") if has_request_context() else ""


def _name(origin: str) -> str:
    return re.sub(r"^https?://|:\d+$", "", origin)


def _path(text: str, given: str) -> str:
    parts = [part for part in text.split("/") if part]
    if not all(re.fullmatch(r"[\w.~-]+", part, re.ASCII) and part.strip(".") for part in parts):
        raise NordlossError(
            f"Cannot use {given}. Give a path such as /course/power, of the letters a to z, digits, - and _."
        )
    return "".join(f"/{part}" for part in parts)


def _split(url: str) -> tuple[str, str]:
    """Its origin and its path."""
    try:
        parts = urlsplit(url)
        name = (parts.hostname or "").encode("idna").decode()
        origin = f"{parts.scheme}://{network.bracketed(name)}{f':{parts.port}' if parts.port else ''}"
        usable = _ORIGIN.fullmatch(origin) and not (parts.query or parts.fragment or "@" in parts.netloc)
    except ValueError:
        usable = False
    if not usable:
        raise NordlossError(
            f"Cannot use --public-url {url}. Give the address that visitors open, with nothing after its "
            "path, such as https://example.edu/course/power."
        )
    return origin, _path(parts.path, f"--public-url {url}")
