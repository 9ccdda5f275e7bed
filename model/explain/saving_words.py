"""Savings in words. A headline has one rounded number, from `does` or `about`, and then its `doubt`."""

from __future__ import annotations

import math
from collections.abc import Callable

from model.case.scenario import Routing
from model.results.assumptions import FLAT, ORDINARY, STEEP, Assumption
from model.results.price_limits import PriceLimits
from model.results.savings import Saving
from model.words import Unit, count, euros, upper_first

_ROUTED = {
    Routing.EVEN: "if power spreads evenly over parallel paths",
    Routing.LEAST_LOSS: "if power already takes the paths of least loss",
}
_SLOPED = {
    FLAT: "if prices react a quarter as much as assumed",
    STEEP: "if prices react four times as much as assumed",
}
_SPACE = "\N{NO-BREAK SPACE}"
_SETTLED = "if the losses that the market did not buy are valued at its own prices"


def rounded(meur: float, error: float = 0.0) -> str:
    """The size of an amount to the digit that its `error` leaves: `5 M€`, `0.3 M€`, `40 k€` or `1,150 €`."""
    size = abs(meur) * 1e6
    if size < 0.5:
        return f"0{_SPACE}€"
    first = math.floor(math.log10(size))
    # Other assumptions move a year's saving by a tenth or more, so it has one digit, or two if it begins low.
    digits = 3 if size < 1e4 else 2 if size >= 1e7 or size < 2.5 * 10**first else 1
    place = max(first + 1 - digits, 0, min(first, round(math.log10(error * 1e6))) if error > 0 else 0)
    size = round(size, -place)
    name, power = ("M€", 6) if size >= 1e5 else ("k€", 3) if size >= 1e4 else ("€", 0)
    return f"{size / 10**power:,.12g}{_SPACE}{name}"


def about(saving: Saving, error: float = 0.0) -> str:
    """`about 5 M€`: the size of the balanced saving, which is every headline's number.

    An estimate whose `error` leaves its digit open gives its interval: `an estimated 3 to 6 M€`.
    """
    if saving.exact:
        return f"about {size_of(saving, error)}"
    size = abs(saving.balanced)
    if size <= error:
        return f"an estimated {rounded(size + error, error)} at most"
    return f"an estimated {interval(size, error)}"


def interval(meur: float, error: float) -> str:
    """`3 to 6 M€`, or one number where both ends round alike."""
    low, high = ("−" * bool(x < 0) + rounded(x, error or abs(meur)) for x in (meur - error, meur + error))
    return high if low == high else f"{low.removesuffix(high[high.index(_SPACE) :])} to {high}"


def size_of(saving: Saving, error: float = 0.0) -> str:
    if not saving.exact:
        error = error or abs(saving.balanced)
    return rounded(saving.balanced, max(error, saving.high - saving.low))


def direction(saving: Saving) -> int:
    """1 if its headline says that it saves, -1 that it costs, and 0 neither."""
    return int(saving.score > 0) - int(saving.score < 0)


def does(saving: Saving, *, one: bool = False, error: float = 0.0) -> str:
    """`save about 5 M€`, `cost about 0.3 M€` or `save nothing`. With `one`, the subject is singular."""
    verb = ("cost" if direction(saving) < 0 else "save") + "s" * one
    return f"{verb} {about(saving, error) if direction(saving) else 'nothing'}"


def condition(how: Assumption) -> str:
    """An assumption in words that need no glossary."""
    return _ROUTED[how.routing] if how.routing else _SLOPED.get(how, how.phrase)


def doubt(saving: Saving, then: Callable[[Saving], str] = lambda other: f"they {does(other)}") -> str:
    """The one sentence that could most change the conclusion, or none. `then` words another saving.

    Steps at a price limit come first, then whatever turns the sign, then whatever moves the amount most.
    """
    if driven := driven_doubt(saving, then):
        return driven
    tried = {condition(how): other for how, other in saving.others.items() if how is not ORDINARY}
    tried[_SETTLED] = Saving(saving.settled, saving.settled, exact=saving.exact)

    def weight(words: str) -> tuple[bool, float]:
        other = tried[words]
        return direction(other) != direction(saving), abs(other.balanced - saving.balanced)

    words = max(tried, key=weight)
    turns, moves = weight(words)
    if turns or (moves > 0.1 * abs(saving.balanced) and then(tried[words]) != then(saving)):
        outcome = then(tried[words])
        if words in _SLOPED.values() and saving.has_both_slopes:  # one end alone would be one-sided
            words, flat, steep = _SLOPED[FLAT], saving.others[FLAT], saving.others[STEEP]
            outcome = f"{then(flat)}; if four times as much, {then(steep)}"
        return f"{'But ' + words if turns else upper_first(words)}, {outcome}."
    if saving.has_both_slopes:
        return "It is much the same if prices react a quarter or four times as much as assumed."
    return f"That is {saving.proviso}." if saving.proviso else ""


def is_in_doubt(saving: Saving) -> bool:
    """Whether its `doubt` must be said even beside a chart or a table that holds the other figures."""
    low, high = extent(saving)
    return bool(low < 0 < high or saving.driven or saving.has_both_slopes or saving.proviso)


def limit_doubt(
    limits: PriceLimits, whole: float, without: float, then: str = "", unit: Unit | None = None
) -> str:
    """The sentence to follow a figure that steps at a price limit drive, if so. `then` words `without`.

    The figures are in M€, unless they have another `unit`.
    """
    if not limits.drive(whole, without) or (unit or euros(whole)).is_nil(whole - without * limits.partial):
        return ""
    if not limits.partial:
        throughout = f" in every {limits.noun}" if limits.steps > 1 else ""
        return f"A price is at the {limits.where}{throughout}, which drives this figure."
    size = unit.amount(without) if unit else f"about {'−' if without < 0 else ''}{rounded(without)}"
    return f"Without {at_limits(limits)}, {then or f'it is {size}'}."


def driven_doubt(saving: Saving, then: Callable[[Saving], str]) -> str:
    """`limit_doubt` of a saving, by the first measure that the limits drive."""
    limits, ordinary = saving.limits, saving.ordinary
    pairs = (saving.settled, ordinary.settled), (saving.balanced, ordinary.balanced)
    doubts = (limit_doubt(limits, *pair, then(ordinary), unit_of(saving)) for pair in pairs if limits)
    return next(filter(None, doubts), "")


def extent(saving: Saving) -> tuple[float, float]:
    """The lowest and the highest that it is, by either measure and under any assumption tried."""
    tried = [saving, *telling(saving).values()]
    return round(min(each.low for each in tried), 6), round(max(each.high for each in tried), 6)


def unit_of(*savings: Saving) -> Unit:
    return euros([end for saving in savings for end in (saving.low, saving.high)])


def ends(saving: Saving) -> tuple[float, float]:
    """Measures that agree to within half a per cent are no range."""
    agree = saving.high - saving.low < 0.005 * abs(saving.settled)
    return (saving.settled, saving.settled) if agree else (saving.low, saving.high)


def amount(saving: Saving, unit: Unit) -> str:
    """`1.78 to 2.74 M€`, or one number where both read the same."""
    low, high = ends(saving)
    return f"{unit.number(low)} to " * (unit.number(low) != unit.number(high)) + unit.amount(high)


def less_or_more(saving: Saving) -> str:
    """What follows "costs"."""
    return (
        f"{about(saving)} {'less' if direction(saving) > 0 else 'more'}" if direction(saving) else "the same"
    )


def at_limits(limits: PriceLimits) -> str:
    return f"{count(limits.steps, limits.noun)} at the price {limits.where}"


def driven_sentences(savings: dict[str, Saving]) -> list[str]:
    """For a table of savings, which has no headline to say so."""
    unit = unit_of(*savings.values())
    return [
        f"{name} saves {amount(saving, unit)}. {driven}"
        for name, saving in savings.items()
        if ORDINARY in saving.others
        and (driven := driven_doubt(saving, lambda x: f"it saves {amount(x, unit)}"))
    ]


def telling(saving: Saving) -> dict[Assumption, Saving]:
    """Its `others`, less the ordinary steps where those tell nothing new."""
    return {how: other for how, other in saving.others.items() if how is not ORDINARY or saving.driven}
