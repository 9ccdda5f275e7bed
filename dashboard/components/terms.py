"""Words of the trade that explain themselves on hover and on focus."""

from __future__ import annotations

from dash import html

from dashboard.components.links import attributes

TERMS = {
    "AC": "Alternating current: the ordinary meshed grid, where power spreads over every parallel path.",
    "ATC": "Available transfer capacity: the most that the market may send over a line in one direction.",
    "balanced cost": "The cost with flows held, when each zone covers the losses that the market did not buy "
    "from its own offers. It is the cautious measure for a factor that buys far too much or too little.",
    "balanced saving": "The fall in cost when each zone covers the losses that the market did not buy from "
    "its own offers, which get dearer as more is taken. It is the cautious measure.",
    "bid": "An order to buy: so many megawatts, at any price up to the one that it names.",
    "binary": "A variable that is 0 or 1, such as the choice of a line's direction. It makes a problem much "
    "slower to solve, so the model adds binaries only where they are needed.",
    "competing hours": "The hours in which, without loss factors, all ends of the chosen lines have one "
    "price. No price gap then favours a line, so a factor decides the way.",
    "congestion": "A line is congested when it carries all that the market may send, so prices can part.",
    "coupling": "How the grid limits trade. ATC gives each line a capacity of its own. Flow-based lets AC "
    "flows follow the grid's physics, so every trade loads many lines.",
    "curtailment": "Wind or solar power that could be made but is turned away, because nobody can use it at "
    "the price that it asks.",
    "domain": "All the combinations of net positions that the market is allowed to choose from.",
    "explicit auction": "A line’s capacity is sold apart from the power, so traders book a flow before they "
    "know the prices.",
    "flow-based": "Coupling in which AC flows follow from the zones' net positions through a PTDF, and each "
    "line's own capacity binds.",
    "HVDC": "High-voltage direct current: a link, mostly a sea cable, whose flow is set by its converters.",
    "idle band": "The price gaps that are too small to pay for a line's loss factor. Within them the line "
    "carries nothing.",
    "implicit auction": "One auction sets the prices and the flows together. This is market coupling.",
    "limit": "A rule of the case that caps a weighted sum of flows and net exports, such as several lines "
    "together or a zone's import. It binds when one more megawatt would save money.",
    "linear": "A loss factor that charges the same share of every megawatt, whatever the flow.",
    "loss factor": "A rule that makes the market buy a line's losses along with the power that it carries. "
    "Power then flows only when the price gap pays for the loss.",
    "marginal offer": "The offer that would supply one more megawatt. It sets the price.",
    "market cost": "The cost of the offers that the market accepts, with any shed load at the price cap.",
    "market coupling": "Clearing several zones in one auction, which sets their prices and the flows "
    "between them together.",
    "market saving": "The fall in the cost of the offers that the market accepts, which is the paper's "
    "measure. It flatters a loss factor that makes the market buy less than is really lost.",
    "merit order": "The offers, lined up from the cheapest to the dearest.",
    "net position": "What a zone exports, less what it imports.",
    "piecewise": "A loss factor made of straight segments that follow the true loss curve, so each further "
    "megawatt costs more as the line fills.",
    "PTDF": "Power transfer distribution factors: the share of each zone's net export that flows on each AC "
    "line.",
    "relaxation": "The market's problem without its binaries: a linear program, and quick to solve. If its "
    "answer keeps the binaries' rules anyway, that answer is exact.",
    "rent": "What the power that a line delivers is worth, less what the power sent into it cost.",
    "replay": "The real market, started from the prices and flows that cleared. Only what a change would "
    "have moved is modelled, along an assumed slope of supply in each zone.",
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
    "shadow price": "How much the least cost would change if a balance, a capacity or a limit moved by "
    "one megawatt.",
    "shedding": "Cutting off load that cannot be supplied. The price is then at its cap.",
    "slope": "How far a zone’s price moves when it must supply 1 GW more. In a replay it is an assumption, "
    "so savings are also given for slopes a quarter and four times as steep.",
    "stand-by loss": "What a line loses with no flow at all: c in the true loss, and β in the linear fit.",
    "surplus": "What a party gains from the market: for sellers, the price less their costs. A zone gains "
    "what its sellers and its buyers gain together.",
    "synthetic": "The zones, lines and loss curves are real, but load, wind, offers and capacities are "
    "generated. Nothing here is a finding about a real year.",
    "TSO": "Transmission system operator: the company that runs a country's grid and buys its losses.",
    "welfare": "What the power is worth to its buyers, less what it costs to make. The market makes it as "
    "large as it can.",
    "zone": "An area with one price. The market takes the grid inside it to have no limits.",
}


def term(name: str, words: str | None = None) -> html.Span:
    """`words`, or else the name itself, with the explanation of `name`."""
    return html.Span(words or name, className="term", tabIndex=0, **attributes(tip=TERMS[name]))
