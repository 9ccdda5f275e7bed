"""The debrief: one page of charts by round, which the projector shows and a phone saves.

The charts are plain SVG, so the page needs no script, no network and no Plotly.
"""

from __future__ import annotations

from base64 import b64encode
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cache, cached_property
from io import BytesIO
from math import floor, log10
from typing import Any, NamedTuple

from flask import Response, send_file

from dashboard.pages.classroom import team
from dashboard.pages.classroom.parts import render
from dashboard.pages.classroom.wording import euros
from model.errors import NordlossError
from model.home import bundled
from model.teaching.classroom.rooms import Seat
from model.teaching.game.debrief import RoundDebrief, debrief
from model.teaching.game.market import Outcome
from model.teaching.game.play import Play
from model.words import number


class Series(NamedTuple):
    label: str
    cause: str  # "rules" or "bids", which gives its colour
    values: Sequence[float]  # by round
    dots: Sequence[Sequence[float]] = ()  # with these, a value is a line among them and not a bar


@dataclass(frozen=True)
class Chart:
    name: str
    headline: str
    subtitle: str
    series: Sequence[Series]
    digits: int = 0
    signed: bool = False

    @cached_property
    def _span(self) -> tuple[float, float]:
        """Bars start at zero, and dots need not."""
        values = [value for each in self.series for value in each.values]
        values += [dot for each in self.series for dots in each.dots for dot in dots] or [0]
        return min(values), max(*values, min(values) + 1)

    @property
    def ticks(self) -> list[float]:
        low, high = self._span
        power = 10.0 ** floor(log10(high - low))
        step = next(each * power for each in (0.5, 1, 2, 5) if (high - low) / (each * power) < 4)
        step = max(step, 1)
        return [n * step for n in range(floor(low / step), floor(high / step) + 1) if n * step >= low]

    def y(self, value: float) -> float:
        """In percent from the top."""
        low, high = self._span
        return round(94 - 88 * (value - low) / (high - low), 2)


def _prices(rounds: Sequence[RoundDebrief]) -> Chart:
    def prices(label: str, cause: str, outcomes: list[Outcome]) -> Series:
        zones = [list(each.price.values()) for each in outcomes]
        return Series(label, cause, [each.mean_price for each in outcomes], zones)

    at_cost = prices("At cost", "rules", [each.at_cost for each in rounds])
    as_bid = prices("As bid", "bids", [each.as_bid for each in rounds])
    change = round((sum(as_bid.values) - sum(at_cost.values)) / len(rounds), 2)
    moved = f"{'raised' if change > 0 else 'lowered'} prices by {number(abs(change), 2)} €/MWh on average"
    headline = f"The bids {moved if change else 'left prices alone'}"
    subtitle = "The mean price that buyers paid, in €/MWh. Each dot is a zone’s price."
    return Chart("prices", headline, subtitle, [at_cost, as_bid], 2)


def _rent(rounds: Sequence[RoundDebrief]) -> Chart:
    at_cost = [round(each.at_cost.rent) for each in rounds]
    as_bid = [round(each.as_bid.rent) for each in rounds]
    most = max(as_bid)
    headline = f"As bid, rent was highest in round {as_bid.index(most) + 1}, at {euros(most)}"
    subtitle = "What the lines earned from the price gaps between zones, in €."
    series = [Series("At cost", "rules", at_cost), Series("As bid", "bids", as_bid)]
    return Chart("rent", headline if most > 0 else "As bid, the lines earned no rent", subtitle, series)


def _mark_up(rounds: Sequence[RoundDebrief]) -> Chart:
    values = [round(each.mark_up, 2) for each in rounds]
    most = max(values)
    headline = f"Teams bid furthest above cost in round {values.index(most) + 1}"
    subtitle = "The mark-up: bid less cost in €/MWh, as a mean over the MW that teams offered."
    series = [Series("As bid", "bids", values)]
    none = "On average, teams did not bid above cost"
    return Chart("mark-up", headline if most > 0 else none, subtitle, series, 2, signed=True)


def _welfare(rounds: Sequence[RoundDebrief]) -> Chart:
    def did(amount: int) -> str:
        return f"{'gained' if amount > 0 else 'lost'} {euros(abs(amount))}" if amount else "changed nothing"

    rules, bids = [each.welfare_by_rules for each in rounds], [each.welfare_by_bids for each in rounds]
    headline = f"Welfare: the rules {did(sum(rules))}, and the bids {did(sum(bids))}"
    subtitle = "€ in each round. Rules: against round 1’s rules, both at cost. Bids: against bidding at cost."
    if max(bids) > 0:
        subtitle += " Bids can gain where they happen to cut losses that the market does not price in full."
    series = [Series("Rules", "rules", rules), Series("Bids", "bids", bids)]
    return Chart("welfare", headline, subtitle, series, signed=True)


@cache
def _style() -> str:
    assets = bundled("assets")
    font = b64encode((assets / "fonts" / "nordloss-sans.woff2").read_bytes()).decode()
    style = (assets / "phone" / "debrief.css").read_text("utf-8")
    return style.replace("../fonts/nordloss-sans.woff2", f"data:font/woff2;base64,{font}")


def saved(play: Play, seat: Seat | None = None) -> Response:
    return send_file(BytesIO(page(play, seat).encode()), "text/html", True, f"{play.room.code}-debrief.html")


def page(play: Play, seat: Seat | None = None, *, projected: bool = False) -> str:
    """With a `seat`, that player's own bids and results follow the charts."""
    if not (rounds := debrief(play)):
        raise NordlossError("The debrief begins when the first round has closed.")
    charts = [_prices(rounds), _rent(rounds), _mark_up(rounds), _welfare(rounds)]
    shown: dict[str, Any] = {"play": play, "rounds": rounds, "charts": charts, "style": _style()}
    if seat:
        play.score()
        entries = {n: entry for n in range(1, play.closed + 1) if (entry := play.entry(seat, n))}
        shown["own"] = [(n, entry, team.sales(play.outcome(n), entry.place)) for n, entry in entries.items()]
        shown |= team.standing(play, seat)
    return render("debrief", seat=seat, projected=projected, day=datetime.fromtimestamp(play.opened), **shown)
