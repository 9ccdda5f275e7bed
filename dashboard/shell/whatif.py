"""The what-if editor and its chips. `assets/whatif.js` draws both from what is sent here."""

from __future__ import annotations

from dash import html

from dashboard.components.links import attributes


def editor(prefix: str = "") -> html.Div:
    """The chips of one side's changes, and the button that adds one. It needs no callback."""
    return html.Div(className="whatif-chips", **attributes(changes=f"{prefix}change"))
