"""Why a line carries what it does, in words."""

from __future__ import annotations

from model.case.case import Case
from model.case.coupling import ptdf_source
from model.explain.binding import Gap, binding_sentences, the_limits
from model.explain.hour import SAME_MW, SAME_PRICE
from model.explain.lines import Buyer, LineFacts, State
from model.explain.margins import Margin
from model.explain.numbers import figure, megawatts, percent
from model.explain.replayed import observed_flow
from model.words import listed


def line_sentences(facts: LineFacts) -> list[str]:
    hour, at, gap = facts.hour, facts.margin, facts.gap
    if facts.state is State.ABSENT:
        return [
            f"{facts.line} is left out of this step.",
            "Its flow or a price at its ends was not observed.",
        ]
    if at is None or gap is None:
        return _fixed(facts)
    sentences = [_flow(facts, at), *_observed(facts, at), *_split(facts, gap)]
    # Under ATC the split has told of the line's own capacity already.
    first = 0 if facts.spread else len(gap.parts) - len(at.limits)
    sentences += binding_sentences(list(gap.in_cents().parts.items())[first:])
    if not facts.spread:
        sentences += _loss_part(facts, at)
    elif not gap.parts:
        sentences.append("No line that this power would cross is binding.")
    if facts.state is State.LIMITED and gap.held and hour.binaries:
        sentences.append("Prices are found with the binaries fixed, so they need not match the loss factors.")
    if at.loss_price < -SAME_PRICE and at.above:
        uphill = facts.flow and gap.total < -0.005 and facts.state is not State.FORCED and not gap.limits
        sentences.append(
            "At negative prices, losing power saves money"
            + (", so power flows from the dearer zone to the cheaper." if uphill else ".")
        )
    if neighbour := hour.neighbour_on(facts.line):
        sentences.append(f"{neighbour} is a neighbour, whose price answers to trade along an assumed slope.")
    return [*sentences, *_losses(facts), *([ptdf_source(hour.case)] if facts.spread else [])]


def _fixed(facts: LineFacts) -> list[str]:
    hour, line, neighbour = facts.hour, facts.line, facts.hour.neighbour_on(facts.line)
    carries = f"{megawatts(facts.flow)} from {facts.source} to {facts.sink}" if facts.flow else "nothing"
    counts = (
        "counts, since another scenario names it"
        if line in hour.results.cables.names
        else "stays outside the market’s losses and costs"
    )
    loss = (
        f"It loses {figure(facts.physical_loss, 1)} MW, which {counts}."
        if facts.curve.loss(1.0)
        else "The case gives it no loss curve."
    )
    if hour.case.trade:
        planned = _along(facts, hour.case.values("exchanges", [line], slice(hour.row, hour.row + 1)).item())
        return [
            f"{line} carries {carries}.",
            f"{neighbour} answers to price along an assumed slope, from {_signed(planned)}.",
            *([f"That trade is held by {the_limits(facts.holding)}."] if facts.holding else []),
            loss,
        ]
    return [
        f"{line} carries {carries}, {hour.case.kind.fixed_exchanges}.",
        f"{neighbour} is a neighbour with no price in this market, so there is no price gap to split.",
        loss,
    ]


def _along(facts: LineFacts, forward_mw: float) -> float:
    return forward_mw if facts.source == facts.hour.lines[facts.line].start else -forward_mw


def _signed(mw: float) -> str:
    return megawatts(abs(mw)) + " the other way" * (mw < -SAME_MW)


def _observed(facts: LineFacts, at: Margin) -> list[str]:
    hour, line, sentences = facts.hour, facts.line, []
    if hour.case.kind.from_observed and line in hour.case.unchanged.lines.index:
        was = _along(facts, observed_flow(hour, line))
        same = abs(was - facts.flow) < 0.5
        sentences.append("That is the observed flow." if same else f"The observed flow was {_signed(was)}.")
        if (at.at_upper or at.at_lower) and not _resized(hour.case, line):
            sentences.append("Its capacity is read from the observed prices and flows.")
    if (sent := abs(hour["scheduled_flow"][line])) - abs(at.flow) > SAME_MW:
        sentences.append(f"The exchange publishes it at the sending end, as {megawatts(sent)}.")
    return sentences


def _resized(case: Case, line: str) -> bool:
    kinds = ("capacity", "forward", "backward", "cut")
    return any(each.kind in kinds and each.name in (None, line) for each in case.changes)


def _flow(facts: LineFacts, at: Margin) -> str:
    line, way = facts.line, f"from {facts.source} to {facts.sink}"
    carries = f"carries {megawatts(facts.flow)} {way}"
    match facts.state:
        case State.CLOSED:
            return f"{line} is closed: it has no capacity either way, so nothing ties the prices at its ends."
        case State.FORCED:
            wish = ", and the market would send less" if at.congestion < 0 else ""
            return f"{line} is forced: it {carries}, the least that its capacities allow{wish}."
        case State.CONGESTED if not facts.flow:
            return f"{line} is congested at zero: the market would send power {way}, but may send none."
        case State.CONGESTED:
            return f"{line} is congested: it {carries}, its capacity, and the market would send more."
        case State.FULL:
            return (
                f"{line} is full but not congested: it {carries}, its capacity, and more would gain nothing."
            )
        case State.LIMITED:
            held = f"{line} is held by {the_limits(facts.holding)}: it {carries if facts.flow else 'is idle'}"
            if not at.limits:
                return f"{held}, and more would gain nothing."
            return f"{held}, {'at' if at.at_upper else 'within'} its capacity of {megawatts(at.upper)}."
        case State.HELD if facts.hour.binaries:
            return (
                f"{line} {carries if facts.flow else 'is idle'}, held there by the binaries. "
                "Prices are found with those fixed, so they need not match its loss factor."
            )
        case State.HELD:
            return f"{line} {carries}. Its gap departs from its loss factor, as it can at the cap or floor."
        case _ if facts.spread:
            within = f"within its capacity of {megawatts(at.upper)}"
            rest = ", on a breakpoint of its loss factor" if facts.state is State.BREAKPOINT else ""
            return f"{line} {carries}{rest}, {within}. Its flow follows from the zones’ net positions."
        case State.IDLE if at.above and at.loss_price > SAME_PRICE:
            return f"{line} is idle: the price gap does not pay for the loss."
        case State.IDLE:
            return f"{line} is idle: sending power over it would gain nothing."
        case State.BREAKPOINT:
            return (
                f"{line} rests on a breakpoint of its loss factor: it {carries}, just where a segment ends."
            )
        case _:
            return f"{line} is free: it {carries}, {megawatts(at.upper - at.flow)} below its capacity."


def _split(facts: LineFacts, gap: Gap) -> list[str]:
    shown = gap.in_cents()
    if not (shown.loss or shown.congestion or shown.held or shown.limits):
        return [f"The price is {figure(shown.sink_price)} €/MWh at both ends."]
    cause = "the forced flow" if facts.state is State.FORCED else "congestion"
    grid = " across the whole AC grid" if facts.spread else ""
    parts = [f"{figure(shown.loss)} for losses", f"{figure(shown.congestion)} for {cause}{grid}"]
    if shown.limits:
        parts.append(f"{figure(sum(shown.limits.values()))} for {the_limits(list(shown.limits))}")
    none = "none of them" if shown.limits else "neither"
    held = f", which leaves {figure(shown.held)} that {none} explains" if gap.held else ""
    return [
        f"The price goes from {figure(shown.source_price)} in {facts.source} to {figure(shown.sink_price)} "
        f"in {facts.sink}, a gap of {figure(shown.total)} €/MWh: {listed(parts)}{held}."
    ]


def _loss_part(facts: LineFacts, at: Margin) -> list[str]:
    if not at.above and not at.below:
        return (
            [] if facts.state is State.CLOSED else ["It has no loss factor, so its loss leaves prices alone."]
        )

    def worth(factor: float) -> str:
        price = at.loss_price
        return f"{percent(factor)} of the mean price of {figure(price)}, or {figure(factor * price)}"

    if facts.state is State.IDLE or (not facts.flow and not at.congestion):
        return [f"The first MW would lose {worth(at.above)}."]
    if at.kinked and not at.congestion:
        dearer = f"{percent(at.above)}, or {figure(at.above * at.loss_price)}"
        between = "" if at.held else f" The {'loss part' if at.limits else 'gap'} lies between the two."
        return [f"The last MW loses {worth(at.below)}. The next would lose {dearer}.{between}"]
    if at.congestion < 0:
        return [f"The last MW loses {worth(at.below)}."]
    return [f"One more MW would lose {worth(at.above)}."]


def _losses(facts: LineFacts) -> list[str]:
    physical, bought = round(facts.physical_loss, 1), round(facts.market_loss, 1)
    if not physical and not bought:
        return []
    lost = f"The line {'really ' if facts.buyer is Buyer.MARKET else ''}loses {figure(physical, 1)} MW"
    lost += " on stand-by" if not facts.flow and physical else ""
    if facts.buyer is Buyer.NOBODY and facts.hour.neighbour_on(facts.line):
        return [f"{lost}, which the market does not buy. The settled cost counts it."]
    if facts.buyer is Buyer.NOBODY:
        return [f"{lost}, which nobody buys in this scope."]
    error = round(bought - physical, 1)
    off = f", {figure(abs(error), 1)} MW too {'much' if error > 0 else 'little'}" if error else ""
    if facts.buyer is Buyer.TSO:
        why = ", since they bid on the flow of a first clearing" if error else ""
        return [f"{lost}. The TSOs buy {figure(bought, 1)} MW as extra load{off}{why}."]
    return [f"{lost}, and the market buys {figure(bought, 1)} MW{off}."]
