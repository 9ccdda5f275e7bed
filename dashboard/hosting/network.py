"""The port, and this machine's addresses."""

from __future__ import annotations

import errno
import ipaddress
import os
import socket

from model.errors import NordlossError

# Reserved for documentation (RFC 5737 and 3849), so only the default route leads there.
_FAR_AWAY = {socket.AF_INET: "203.0.113.1", socket.AF_INET6: "2001:db8::1"}

# How adapters' names begin, in lower case. Windows' "vEthernet" is among them.
_TUNNELS = ("tun", "utun", "wg")
_VIRTUAL = ("docker", "br-", "bridge", "veth", "virbr", "virtualbox", "vmnet", "vmware", "vbox")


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


def visitors_hosts(listener: socket.socket) -> list[str]:
    """The addresses under which other machines may reach the server, the likeliest first."""
    import psutil

    host = listener.getsockname()[0]
    if not ipaddress.ip_address(host).is_unspecified:
        return [bracketed(host)]
    up = {name for name, state in psutil.net_if_stats().items() if state.isup}
    found = [
        (name.lower(), str(address))
        for name, entries in psutil.net_if_addrs().items()
        for entry in entries
        if name in up and entry.family == listener.family
        for address in [ipaddress.ip_address(entry.address)]
        if not address.is_loopback and not address.is_link_local
    ]
    routed = source_address(_FAR_AWAY[listener.family], listener.family)

    def rank(adapter: tuple[str, str]) -> tuple[bool, bool, bool]:
        """A VPN may take the default route, but the phones in the room cannot follow it."""
        name, address = adapter
        return name.startswith(_TUNNELS), address != routed, name.startswith(_VIRTUAL)

    return [bracketed(address) for _, address in sorted(found, key=rank)]


def source_address(destination: str, family: socket.AddressFamily) -> str | None:
    """Our own address on the route there, if there is one. Connecting a UDP socket sends nothing."""
    try:
        with socket.socket(family, socket.SOCK_DGRAM) as probe:
            probe.connect((destination, 9))
            return str(probe.getsockname()[0])
    except OSError:
        return None


def bracketed(host: str) -> str:
    return f"[{host}]" if ":" in host else host
