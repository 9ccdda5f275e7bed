"""The accounts of `gains`, gathered by who bears them in the end."""

from __future__ import annotations

import pandas as pd

from model.case.case import Case
from model.case.countries import country_of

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
    """`consumers`, `producers`, `line_owners` and `neighbours`, which add up to `total` as before."""
    return gains.T.groupby(lambda party: _BEARERS.get(party, party), sort=False).sum().T


def priced_places(case: Case, by: str) -> list[str]:
    """The zones or countries in which the market sets a price. The others are neighbours."""
    return list(dict.fromkeys(map(country_of, case.market_zones))) if by == "country" else case.market_zones
