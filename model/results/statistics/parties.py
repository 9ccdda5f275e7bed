"""The accounts of `gains`, gathered by who bears them in the end."""

from __future__ import annotations

import pandas as pd

from model.case.case import Case
from model.case.countries import country_of
from model.case.kinds import NET_PARTY

# Grid tariffs hand the TSOs' bill for losses on to consumers.
_BEARERS = {
    "consumers": "consumers",
    "tsos": "consumers",
    "shedding": "consumers",
    "generators": "producers",
    "wind_and_solar": "producers",
    "curtailment": "producers",
}


def net_gains(gains: pd.DataFrame) -> pd.DataFrame:
    """`consumers`, `producers`, `line_owners` and `neighbours`, which add up to `total` as before.

    A replay has `NET_PARTY` in place of the first two.
    """
    bearers = dict.fromkeys(_BEARERS, NET_PARTY) if NET_PARTY in gains else _BEARERS
    return gains.T.groupby(lambda party: bearers.get(party, party), sort=False).sum().T


def priced_places(case: Case, by: str) -> list[str]:
    """The zones or countries in which the market sets a price. The others are neighbours."""
    return list(dict.fromkeys(map(country_of, case.market_zones))) if by == "country" else case.market_zones
