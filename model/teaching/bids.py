"""The buy orders of a small market, one by one. The results know only each zone's sum."""

from __future__ import annotations

import pandas as pd

from model.results.results import Results


def bids_in(results: Results) -> pd.DataFrame:
    """Every step's buy orders, in the case's order, with the MW `accepted` and the buyer's `gain` in €/h.

    The highest bids are served first, and equal ones get the same share.
    """
    orders = results.case.orders
    if orders is None:
        return pd.DataFrame(columns=["time", "zone", "price", "quantity", "name", "accepted", "gain"])
    bids = orders[(orders["side"] == "buy") & orders["time"].isin(results.times)]
    steps = bids.groupby(["time", "zone", "price"])["quantity"].sum().sort_index(ascending=False)
    ahead = steps.groupby(["time", "zone"]).cumsum() - steps
    own = pd.MultiIndex.from_frame(bids[["time", "zone", "price"]])
    at = (
        results.times.get_indexer(pd.Index(bids["time"])),
        results.price.columns.get_indexer(pd.Index(bids["zone"])),
    )
    share = ((results.bought.to_numpy()[at] - ahead[own]) / steps[own]).clip(0, 1).fillna(0).to_numpy()
    accepted = (bids["quantity"] * share).round(7)
    return bids.assign(accepted=accepted, gain=accepted * (bids["price"] - results.price.to_numpy()[at]))
