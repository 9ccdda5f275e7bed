"""Numbers as the sentences write them, rounded so that what a reader adds up comes out right."""

from __future__ import annotations

from collections.abc import Sequence

from model.words import number

ROUNDS_AWAY = 0.005  # €/MWh, in a price that is shown in cents


def figure(value: float, digits: int = 2) -> str:
    return number(value, digits)


def megawatts(value: float) -> str:
    if 0 < value < 0.05:
        return "under 0.1 MW"
    return f"{figure(value, 0 if abs(value) >= 9.95 or abs(value - round(value)) < 0.05 else 1)} MW"


def percent(share: float) -> str:
    return f"{figure(100 * share, 2)}%"


def difference(price: float, other: float) -> float:
    """Between two prices as they are shown."""
    return round(round(price, 2) - round(other, 2), 2)


def cents(parts: Sequence[float], total: float) -> list[float]:
    """`parts` in whole cents that add up to `total`. A part that is exactly zero stays so."""
    shown = [round(100 * part) for part in parts]
    free = [i for i, part in enumerate(parts) if part] or [0]
    short = round(100 * total) - sum(shown)
    way = 1 if short > 0 else -1
    for _ in range(abs(short)):
        shown[max(free, key=lambda i: way * (100 * parts[i] - shown[i]))] += way
    return [part / 100 for part in shown]
