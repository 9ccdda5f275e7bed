"""Values to colours, and flows to widths. Give two pictures the same scales to compare them."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from model.case.case import Case

# Lightness falls steadily, so the order survives colour blindness, and dark text reads on every step.
PRICE_RAMP = ("#fcefc0", "#f9d585", "#f4b061", "#e98a52")
DIFFERENCE_RAMP = ("#67a9d6", "#f5f1e6", "#e98d4e")
NEGATIVE = "#9bd6d2"
CAPPED = "#b982bd"
NO_PRICE = "#cfd2d4"

MIN_PRICE_SPAN = 10.0  # €/MWh: a gap of a few cents must not look like a divided market
NEAR_CAP = 0.8  # losses leave the neighbours of a zone that sheds load a little under the cap


@dataclass(frozen=True)
class Band:
    """Values that have a colour of their own, so that they do not flatten the ramp."""

    low: float
    high: float
    colour: str
    label: str


@dataclass(frozen=True)
class ColourScale:
    low: float
    high: float
    title: str
    ramp: tuple[str, ...] = PRICE_RAMP
    bands: tuple[Band, ...] = ()

    @classmethod
    def of_prices(cls, prices: ArrayLike, cap: float) -> ColourScale:
        """A ramp between round numbers. Negative and capped prices stand apart from it."""
        values = np.round(np.asarray(prices, float).ravel(), 2)
        values = values[~np.isnan(values)]
        negative, capped = values < 0, values >= NEAR_CAP * cap
        bands = []
        if negative.any():
            bands.append(Band(-math.inf, -0.005, NEGATIVE, "Below zero"))
        if capped.any():
            bands.append(Band(NEAR_CAP * cap - 0.005, math.inf, CAPPED, "At or near the cap"))
        usual = values[~negative & ~capped]
        low, high = (float(usual.min()), float(usual.max())) if len(usual) else (0.0, 0.0)
        step = round_number(max(high - low, 2 * MIN_PRICE_SPAN) / 4)
        low = math.floor(low / step) * step
        high = max(math.ceil(high / step) * step, low + MIN_PRICE_SPAN)
        return cls(low, high, "Price, €/MWh", bands=tuple(bands))

    @classmethod
    def of_differences(cls, differences: ArrayLike, title: str) -> ColourScale:
        """A ramp that is neutral at zero and reaches equally far to both sides."""
        reach = max(float(np.abs(np.nan_to_num(np.asarray(differences, float))).max(initial=0)), 0.1)
        step = round_number(reach / 2)
        reach = math.ceil(reach / step) * step
        return cls(-reach, reach, title, DIFFERENCE_RAMP)

    def widened(self, low: float, high: float) -> ColourScale:
        return replace(self, low=min(self.low, low), high=max(self.high, high))

    def colour(self, value: float) -> str:
        if math.isnan(value):
            return NO_PRICE
        for band in self.bands:
            if band.low <= value <= band.high:
                return band.colour
        return self.along((value - self.low) / (self.high - self.low))

    def along(self, share: float) -> str:
        """The colour at a share of the ramp's length."""
        return _blend(self.ramp, min(max(share, 0), 1) * (len(self.ramp) - 1))


@lru_cache(maxsize=500)
def _blend(ramp: tuple[str, ...], place: float) -> str:
    step = min(int(place), len(ramp) - 2)
    start, end = (bytes.fromhex(colour[1:]) for colour in ramp[step : step + 2])
    return "#" + bytes(round(a + (b - a) * (place - step)) for a, b in zip(start, end, strict=True)).hex()


@dataclass(frozen=True)
class WidthScale:
    """Width grows in proportion to flow, from a hairline to the widest arrow at `full_mw`."""

    full_mw: float
    title: str = "Flow, MW"

    @classmethod
    @lru_cache(maxsize=4)
    def of_case(cls, case: Case) -> WidthScale:
        """One scale for all hours. A line that is unlimited in effect counts as the peak load."""
        capacity = case.lines[["forward", "backward"]].to_numpy().max(initial=0)
        capacity = capacity or max(way.to_numpy().max(initial=0) for way in (case.forward, case.backward))
        peak = case.load.to_numpy().max(initial=0) * len(case.market_zones) / 2
        return cls(float(min(capacity, peak or capacity)) or 1.0)

    def share(self, flow: float) -> float:
        return min(abs(flow) / self.full_mw, 1.0)


def round_number(limit: float) -> float:
    """The largest of 1, 2, 5, 10, 20... (or 0.5, 0.2...) that is at most `limit`."""
    power = 10.0 ** math.floor(math.log10(limit))
    return power * next((factor for factor in (5, 2) if factor * power <= limit), 1)
