"""What the last MW on a line is worth, and what takes that worth up."""

from __future__ import annotations

from dataclasses import dataclass

from model.explain.binding import Binding, binding_limits
from model.explain.hour import SAME_MW, SAME_PRICE, Hour


@dataclass(frozen=True)
class Margin:
    """Seen from `source` to `sink`. The line's gain, in €/MWh, is `loss + congestion + held`.

    The gain is what is left of the price gap once `limits` have taken their parts.
    """

    source: str
    sink: str
    flow: float
    lower: float
    upper: float
    below: float  # the loss factor of the last MW
    above: float  # and of the next; they differ on a breakpoint and at zero flow
    loss_price: float
    loss: float
    congestion: float  # the shadow price of its capacity
    held: float  # what neither explains: a binary holds the flow, or the cap holds a price
    limits: tuple[Binding, ...]  # those that bind, and have a weight on this line

    @property
    def at_upper(self) -> bool:
        return self.flow >= self.upper - SAME_MW

    @property
    def at_lower(self) -> bool:
        return self.flow <= self.lower + SAME_MW

    @property
    def kinked(self) -> bool:
        return self.below != self.above


def margin(hour: Hour, line: str, source: str) -> Margin:
    _, start, end, _ = hour.lines[line]
    sign, bounds = (1, ("backward", "forward")) if source == start else (-1, ("forward", "backward"))
    flow, gain, shadow = (sign * hour[name][line] + 0.0 for name in ("flow", "gain", "shadow_price"))
    fit, price = hour.fits[line], hour["loss_price"][line]
    below, above = (float(fit.marginal_loss(flow + step)) + 0.0 for step in (-SAME_MW, SAME_MW))
    least, most = sorted((below * price, above * price))
    loss = min(max(gain - shadow, least), most)
    held = gain - shadow - loss
    return Margin(
        source,
        end if source == start else start,
        flow,
        0.0 - hour[bounds[0]][line],
        hour[bounds[1]][line],
        below,
        above,
        price,
        loss,
        shadow if abs(shadow) > SAME_PRICE else 0.0,
        held if abs(held) > SAME_PRICE else 0.0,
        binding_limits(hour, {line: sign}),
    )


def price_ratio(factor: float) -> float:
    """Of the prices at the ends of a free line, which is also the MW sent for each that arrives.

    Each end bears half the loss.
    """
    return (2 + factor) / (2 - factor)
