"""Savings in words: as a range, and with the steps at a price limit where those drive them."""

from __future__ import annotations

from collections.abc import Callable

from model.results.assumptions import ORDINARY, Assumption
from model.results.price_limits import PriceLimits
from model.results.savings import Saving
from model.words import Unit, count, euros

SLOPES_TRIED = "slopes ×¼ to ×4"


def unit_of(*savings: Saving) -> Unit:
    return euros([end for saving in savings for end in (saving.low, saving.high)])


def span(low: float, high: float, unit: Unit, *, named: bool = True) -> str:
    """`1.78 to 2.74 M€`, or one number where both read the same."""
    end = unit.amount(high) if named else unit.number(high)
    return end if unit.number(low) == unit.number(high) else f"{unit.number(low)} to {end}"


def ends(saving: Saving) -> tuple[float, float]:
    """Measures that agree to within half a per cent are no range."""
    agree = saving.high - saving.low < 0.005 * abs(saving.settled)
    return (saving.settled, saving.settled) if agree else (saving.low, saving.high)


def amount(saving: Saving, unit: Unit, *, named: bool = True) -> str:
    return span(*ends(saving), unit, named=named)


def saves(saving: Saving, unit: Unit) -> bool:
    """By both measures."""
    return saving.low > 0 and not unit.is_nil(saving.low)


def less_or_more(saving: Saving, unit: Unit) -> str:
    """What follows "costs"."""
    low, high = (0.0 if unit.is_nil(end) else end for end in ends(saving))
    if low < 0 < high:
        return f"between {unit.amount(-low)} more and {unit.amount(high)} less"
    if not low and not high:
        return "the same"
    return f"{span(low, high, unit)} less" if high > 0 else f"{span(-high, -low, unit)} more"


def at_limits(limits: PriceLimits) -> str:
    return f"{count(limits.steps, limits.noun)} at the price {limits.where}"


def limit_clause(
    limits: PriceLimits | None,
    whole: float,
    without: float,
    unit: Unit,
    *,
    words: str = "",
    mean: bool = False,
) -> str:
    """To follow a sum, or a `mean`, that steps at a price limit drive. `words` stand for `without`."""
    if limits is None or not limits.drive(whole, without):
        return ""
    if not limits.partial:
        throughout = f" in every {limits.noun}" if limits.steps > 1 else ""
        return "" if unit.is_nil(whole) else f", with a price at the {limits.where}{throughout}"
    if unit.is_nil(whole - without):
        return ""
    steps, words, one = at_limits(limits), words or unit.amount(without), limits.steps == 1
    if mean:
        return f", or {words} without the {steps}"
    if abs(whole) < abs(without) and whole * without >= 0:
        cause = f"after {steps} {'takes' if one else 'take'} off {1 - whole / without:.0%}"
    else:
        share = 1 - without / whole
        cause = f"but {'all' if share > 1 else f'{share:.0%}'} of that comes from {steps}"
    return f", {cause}: without {'it' if one else 'them'}, {words}"


def saving_clause(saving: Saving, unit: Unit, words: str = "") -> str:
    """`limit_clause` of a saving, by the first measure that the limits drive."""
    ordinary = saving.ordinary
    words = words or amount(ordinary, unit)
    clauses = (
        limit_clause(saving.limits, whole, without, unit, words=words)
        for whole, without in ((saving.settled, ordinary.settled), (saving.balanced, ordinary.balanced))
    )
    return next(filter(None, clauses), "")


def driven_sentences(savings: dict[str, Saving]) -> list[str]:
    """For a table of savings, which has no headline to say so."""
    unit = unit_of(*savings.values())
    return [
        f"{name} saves {amount(saving, unit)}{clause}."
        for name, saving in savings.items()
        if ORDINARY in saving.others and (clause := saving_clause(saving, unit))
    ]


def telling(saving: Saving) -> dict[Assumption, Saving]:
    """Its `others`, less the ordinary steps where those tell nothing new."""
    return {how: other for how, other in saving.others.items() if how is not ORDINARY or saving.driven}


def qualifiers(saving: Saving, unit: Unit, words: Callable[[Saving, Unit], str], aside: str = "") -> str:
    """What every headline adds to its saving, with each further amount in `words`.

    In brackets go the range over the slopes, and the saving under another routing if its sign differs.
    Then come the steps at a price limit, if they drive it.
    """
    tried, ordinary = saving.over_slopes, saving.ordinary
    parts = [aside, f"{words(tried, unit)} for {SLOPES_TRIED}" if tried else saving.proviso]
    parts += [
        f"{words(other, unit)} {how.phrase}"
        for how, other in saving.others.items()
        if how.routing and other.sign != saving.sign and words(other, unit) != words(saving, unit)
    ]
    bracket = f" ({'; '.join(filter(None, parts))})" if any(parts) else ""
    return bracket + saving_clause(saving, unit, words(ordinary, unit_of(ordinary)))
