"""The kinds of case, and all that differs between them. `Case.kind` picks one by what the case holds.

Other code asks the kind for a value or a sentence, and never which kind it is. A new kind is a
subclass that overrides what it does otherwise.
"""

from __future__ import annotations

from typing import ClassVar, NamedTuple

NET_PARTY = "buyers_and_sellers"  # one account for a zone's consumers and generators


class CostMeasure(NamedTuple):
    """What the settled cost amounts to."""

    label: str
    term: str  # the glossary's entry that explains it
    sign: int = 1  # −1 where more is better


class WhatIf(NamedTuple):
    title: str
    words: str
    text: str  # as `model.change` reads it


SETTLED_COST = CostMeasure("Settled cost", "settled cost")
FLATTER_SUPPLY = WhatIf("Flatter supply", "Prices move a quarter as far as assumed", "slope=x0.25")
STEEPER_SUPPLY = WhatIf("Steeper supply", "Prices move four times as far as assumed", "slope=x4")


class CaseKind:
    """A modelled market: plants offer at their costs, and load is bought at any price."""

    # What the market is made of.
    has_plants = True  # and load, wind and solar. Otherwise only each zone's net supply is known
    has_bids = False  # buyers name a price, so the amount bought can change and only welfare compares
    from_observed = False  # prices, flows and limits start from the observed ones
    fixed_routing = ""  # how its flows are routed, if not by the chosen rule

    # What its results are measured from, and what they rest on.
    reference = "none"  # the scenario that savings count from
    slope_range: tuple[WhatIf, ...] = ()  # the ends of the range, if the zones' supply has assumed slopes
    proviso = ""  # goes with a saving in a headline
    caveat = ""  # the main doubt about a recommendation, if the kind decides it
    limitation = (
        "Offers do not answer to the factors. Losses grow with the square of the flow, so a "
        "saving is only as good as the model’s flows."
    )

    # What it is called.
    label = ""  # goes with the case's name everywhere, and is an entry of the glossary
    source = "Model"  # its series in a chart, beside the observed one
    terms: tuple[str, ...] = ()  # the glossary's entries that a report needs for it
    fixed_exchanges = "because the case says so"  # why a line to a neighbour carries what it does
    busiest_hour = ""  # the name of its busiest hour, if that is not the peak of the load

    # Its cost and its parties.
    cost = SETTLED_COST
    market_cost = "Cost"  # the name of what the clearing minimises
    cost_note = ""  # what costs count from, if not from zero
    demand, supply = "Load", "Generators"  # a zone's two sides
    parties: ClassVar[dict[str, str]] = {"consumers": "Consumers", "producers": "Producers"}
    accounts: ClassVar[dict[str, str]] = {  # the headings of what those parties gain and lose
        "consumers": "Consumers: prices",
        "tsos": "Consumers: TSOs’ bill",
        "shedding": "Consumers: shed",
        "generators": "Producers: plants",
        "wind_and_solar": "Producers: wind, solar",
        "curtailment": "Producers: curtailed",
    }
    accounts_note = ""

    def note(self, synthetic: bool) -> str:
        """What a reader must know of it, after its label."""
        return ""

    def routing(self, rule: str) -> str:
        """The routing rule in words, or nothing where no rule applies."""
        return "" if self.fixed_routing else f"{rule} routing"


class OrderBookKind(CaseKind):
    """An auction in which all that is bought is bid for."""

    has_bids = True
    busiest_hour = "Most demand"
    cost = CostMeasure("Welfare", "welfare", -1)
    market_cost = "Cost, less bids"
    demand, supply = "Buyers", "Sellers"
    parties: ClassVar[dict[str, str]] = {"consumers": "Buyers", "producers": "Sellers"}
    accounts: ClassVar[dict[str, str]] = {
        "consumers": "Buyers: surplus",
        "tsos": "Buyers: TSOs’ bill",
        "shedding": "Buyers: shed",
        "generators": "Sellers: surplus",
        "wind_and_solar": "Sellers: wind, solar",
        "curtailment": "Sellers: curtailed",
    }
    accounts_note = "Buyers gain what they bid, less the price, and sellers the price, less what they ask."


class OrderBookWithLoadKind(OrderBookKind):
    """Load names no price, so its worth is unknown, and so is the welfare."""

    cost = CostMeasure("Cost, less bids", "welfare")


class ReplayKind(CaseKind):
    """The market that really cleared. Each zone's net supply passes through its observed price."""

    has_plants = False
    from_observed = True
    fixed_routing = "As near to the observed flows as can be"

    reference = "in-force"
    slope_range = (FLATTER_SUPPLY, STEEPER_SUPPLY)
    proviso = "at the assumed slopes"
    caveat = "This replays the real market along assumed slopes of supply."
    limitation = (
        "A replay gives back the observed prices and flows by construction, which is no test of it. "
        "What a factor moves depends on the slopes of supply, which are assumed."
    )

    label = "replay"
    source = "Replay"
    terms = ("replay", "slope")
    fixed_exchanges = "as was observed"
    busiest_hour = "Most flow"

    cost = CostMeasure("Cost above the observed", "replay")
    market_cost = "Cost above the observed market"
    cost_note = "Costs count from that market."
    demand, supply = "Net demand", "Net supply"
    parties: ClassVar[dict[str, str]] = {NET_PARTY: "Buyers and sellers"}
    accounts: ClassVar[dict[str, str]] = parties | {
        "tsos": "TSOs’ bill",
        "shedding": "Shed",
        "curtailment": "Curtailed",
    }
    accounts_note = "A replay knows only each zone’s net supply, so its buyers and sellers share one account."

    def note(self, synthetic: bool) -> str:
        start = "a model’s" if synthetic else "the observed"
        return f"It starts from {start} prices and flows, with assumed slopes."
