"""Who a browser is in a class: its host or one of its players. Pages ask from within their callbacks.

Three cookies tell: the host's key, the code of the room that the host has open, and a phone's own token.
"""

from __future__ import annotations

import secrets
from typing import Any

import segno
from dash import Input, dcc, html
from flask import Response, request

from dashboard.components.links import attributes, link
from dashboard.figures.theme import INK
from dashboard.hosting import Site
from dashboard.services import Services
from model.teaching.classroom.rooms import Room, Seat, shared_rooms

HOME, JOIN = "/class", "/join"
KEY, HOSTED, TOKEN = "nordloss-host", "nordloss-room", "nordloss-seat"

# Fires on each change in the room whose `badge` is on the page.
PULSE = Input("room-pulse", "data", allow_optional=True)

_DAY_S = 86_400
_KEPT_S = {KEY: 365 * _DAY_S, HOSTED: _DAY_S // 4, TOKEN: 180 * _DAY_S}


def remember(response: Response, cookie: str, value: str) -> None:
    """Whoever claims HTTPS falsely only loses their own cookie."""
    secure = request.is_secure or request.headers.get("X-Forwarded-Proto") == "https"
    response.set_cookie(cookie, value, _KEPT_S[cookie], httponly=True, samesite="Lax", secure=secure)


def is_key(text: str) -> bool:
    key = shared_rooms().store.host_key()
    return secrets.compare_digest(text.encode(errors="replace"), key.encode())


def is_host(services: Services) -> bool:
    """On a server that only its own machine can reach, everybody is."""
    return not services.site.shared or (KEY in request.cookies and is_key(request.cookies[KEY]))


def hosted(services: Services) -> Room | None:
    """The room that this browser last had on the projector, within six hours. It is never a rehearsal."""
    code = request.cookies.get(HOSTED)
    return shared_rooms().find(code) if code and is_host(services) else None


def seat(code: str = "") -> Seat | None:
    """This browser's seat in the room `code`, or else in the last class that it joined."""
    token = request.cookies.get(TOKEN)
    return shared_rooms().seat(token, code) if token else None


def token() -> str:
    """This browser's own, or a new one for it to remember."""
    return request.cookies.get(TOKEN) or secrets.token_urlsafe(18)


def host_link(site: Site) -> str:
    return site.address(f"{HOME}/host?key={shared_rooms().store.host_key()}")


def qr_code(services: Services, room: Room) -> html.Img:
    code = segno.make_qr(services.site.address(f"{JOIN}?room={room.code}"), error="l")
    source = code.svg_data_uri(border=2, dark=INK, light="#fff", omitsize=True)
    return html.Img(src=source, alt=f"The QR code that joins room {room.code}", className="room-qr")


def typed_address(services: Services) -> str:
    """What a student without a camera types."""
    return services.site.address(JOIN).partition("://")[2]


def action(
    label: Any, do: str, style: str = "button", /, *, id: str | None = None, **values: Any
) -> html.Button:
    """`class.js` posts it to the host's route, after any `confirm`, `prompt` or `file` among the values."""
    named: dict[str, Any] = {"id": id} if id else {}
    return html.Button(label, className=style, **named, **attributes(act={"do": do, **values}))


def pulse(room: Room) -> list[Any]:
    """`class.js` watches the room for as long as these are on the page."""
    return [dcc.Store(id="room-pulse"), html.Span(hidden=True, **attributes(room=room.code))]


def badge(services: Services, room: Room) -> html.Div:
    """How to join, for a corner of the projector. A page has one at most."""
    words = [
        html.Span(typed_address(services), className="room-address"),
        html.B(room.code, className="room-code"),
        html.Span(className="room-count"),
        link("To the game", HOME, room=room.code, show="game"),
    ]
    return html.Div([qr_code(services, room), html.P(words), *pulse(room)], className="room-badge")
