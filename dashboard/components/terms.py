"""Words of the trade that explain themselves on hover and on focus."""

from __future__ import annotations

from dash import html

from dashboard.components.links import attributes

TERMS = {
    "AC": "Alternating current: the ordinary meshed grid, where power spreads over every parallel path.",
    "ATC": "Available transfer capacity: the most that the market may send over a line in one direction.",
    "competing hours": "The hours in which, without loss factors, all ends of the chosen lines have one "
    "price. No price gap then favours a line, so a factor decides the way.",
    "congestion": "A line is congested when it carries all that the market may send, so prices can part.",
    "coupling": "How the grid limits trade. ATC gives each line a capacity of its own. Flow-based lets AC "
    "flows follow the grid's physics, so every trade loads many lines.",
    "HVDC": "High-voltage direct current: a link, mostly a sea cable, whose flow is set by its converters.",
    "linear": "A loss factor that charges the same share of every megawatt, whatever the flow.",
    "loss factor": "A rule that makes the market buy a line's losses along with the power that it carries. "
    "Power then flows only when the price gap pays for the loss.",
    "market cost": "The cost of the offers that the market accepts, with any shed load at the price cap.",
    "market saving": "The fall in the cost of the offers that the market accepts, which is the paper's "
    "measure. It flatters a loss factor that makes the market buy less than is really lost.",
    "piecewise": "A loss factor made of straight segments that follow the true loss curve, so each further "
    "megawatt costs more as the line fills.",
    "rent": "What the power that a line delivers is worth, less what the power sent into it cost.",
    "RMSE": "Root mean square error: the typical distance between a fit and the true loss, over all flows "
    "from zero to the line's capacity.",
    "routing": "How flows on lines without a loss factor are spread over parallel paths, where the market "
    "does not care: evenly, or with the least loss.",
    "scenario": "Which lines carry a loss factor, and whether it is linear or piecewise.",
    "scope": "Which losses count. On lines without a loss factor, the TSOs buy those losses as extra load.",
    "segment": "The length of each straight piece of a piecewise loss factor. Shorter pieces follow the "
    "true curve more closely.",
    "settled cost": "The market cost, with the counted losses that the market did not buy added at the "
    "zones' prices, or any excess taken off. This compares scenarios fairly.",
    "settled saving": "The fall in cost once every counted loss is paid for: what the market did not buy "
    "is added at the zones' prices. This compares scenarios fairly.",
    "stand-by loss": "What a line loses with no flow at all: c in the true loss, and β in the linear fit.",
    "synthetic": "The zones, lines and loss curves are real, but load, wind, offers and capacities are "
    "generated. Nothing here is a finding about a real year.",
    "TSO": "Transmission system operator: the company that runs a country's grid and buys its losses.",
}


def term(name: str, words: str | None = None) -> html.Span:
    """`words`, or else the name itself, with the explanation of `name`."""
    return html.Span(words or name, className="term", tabIndex=0, **attributes(tip=TERMS[name]))
