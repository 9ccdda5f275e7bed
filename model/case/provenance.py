"""Tells the authors' 2017 data from any edit of it, whatever the case is called."""

from __future__ import annotations

import hashlib
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from model.case.case import Case

_AUTHORS_2017 = "dd2a69bcd50529995b74b8eb09eb50905d94fcc79948739f22b658f1a30fb086"
_HOURS = 8760
_known: WeakKeyDictionary[Case, bool] = WeakKeyDictionary()


def is_authors_2017(case: Case) -> bool:
    """Whether the market data is the authors', unchanged. Labels, order and observations do not count."""
    if case not in _known:
        _known[case] = (
            len(case.times) == _HOURS and case.limits is None and market_hash(case) == _AUTHORS_2017
        )
    return _known[case]


def market_hash(case: Case) -> str:
    tables = [
        case.zones[["role"]],
        case.lines,
        case.generators.drop(columns="technology"),
        pd.DataFrame() if case.ptdf is None else case.ptdf,
        *(
            table.T
            for table in (case.load, case.wind, case.solar, case.forward, case.backward, case.exchanges)
        ),
    ]
    prices = [float(price) for price in (case.price_cap, case.price_floor, case.wind_price)]
    digest = hashlib.sha256(repr(prices).encode() + case.times.asi8.astype("<i8").tobytes())
    for table in tables:
        table = table.sort_index().sort_index(axis=1)
        words = table.select_dtypes(exclude="number")
        # Single precision, because a spreadsheet keeps only 15 digits in a CSV file.
        numbers = np.nan_to_num(table.select_dtypes("number").to_numpy("<f4"), nan=-1) + np.float32(0)
        digest.update(repr((list(table.index), words.to_numpy().tolist())).encode() + numbers.tobytes())
    return digest.hexdigest()
