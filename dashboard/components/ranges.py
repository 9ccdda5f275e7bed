"""Savings in headlines and in tables. `model.results.savings.Saving` holds the figures."""

from __future__ import annotations

from typing import Any

import pandas as pd
from dash import html

from dashboard.components.terms import term
from model.explain import saving_words
from model.explain.saving_words import less_or_more, unit_of
from model.results.savings import Saving
from model.words import Unit


def doubt(sentence: str | list[Any]) -> list[Any]:
    """To open a subtitle, on a line of its own."""
    return [html.Span(sentence, className="doubt"), " "] if sentence else []


def verdict(saving: Saving, period: str) -> str:
    """`B costs about 2 M€ less than A`."""
    words, period = less_or_more(saving), "over the year" if period == "a year" else period
    return f"A and B cost the same {period}" if words == "the same" else f"B costs {words} than A {period}"


def cost_doubt(saving: Saving) -> str:
    return saving_words.doubt(saving, lambda other: f"B costs {less_or_more(other)}")


def verdict_doubt(saving: Saving) -> list[Any]:
    return doubt(cost_doubt(saving))


def range_key(*savings: Saving) -> list[Any]:
    """The sentence that says what a range is, if any of these is one."""
    unit = unit_of(*savings)
    if all(unit.number(low) == unit.number(high) for low, high in map(saving_words.ends, savings)):
        return []
    return [
        "The range is from two ways to price the losses that the market did not buy: ",
        term("settled saving", "at its prices"),
        ", or ",
        term("balanced saving", "from the next offers"),
        ".",
    ]


MEASURES = (
    "Both savings pay for the losses that the market did not buy. The settled saving does so at the market’s "
    "prices. The balanced saving, which headlines and bars show, buys them from the next offers."
)


IMPACT = "Price impact"
IMPACT_KEY = f"{IMPACT}: grid operators move the prices when they buy losses, which no party’s account shows."


def with_total(accounts: pd.DataFrame, saving: Saving, unit: Unit) -> pd.DataFrame:
    """Accounts add up to the settled saving. One more row leads to the balanced one, which headlines give."""
    if not unit.is_nil(impact := saving.balanced - saving.settled):
        accounts = pd.concat([accounts, pd.DataFrame({"total": impact}, [IMPACT])])
    return pd.concat([accounts, accounts.sum().to_frame("All together").T])
