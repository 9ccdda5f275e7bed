from dataclasses import replace
from functools import cache

import pandas as pd
import pytest

from model.case.case import SERIES
from model.files.publishers.downloads import Source
from model.files.publishers.options import Options
from model.files.publishers.plans import plan
from tests.markets import market


@pytest.fixture(scope="session")
def small():
    """A few Nordic zones with a load of 100 MW, over `steps` from a time in CET."""

    @cache
    def make(start="2021-01-13", steps=2, step="h"):
        zones = ["DK1", "DK2", "FI", "NO1", "NO2", "NO4", "SE3"]
        lines = [
            ("Konti-Skan", "DK1", "SE3", 700, {"a": 1e-4, "b": 0.001}),
            ("Fenno-Skan", "SE3", "FI", 1200),
            ("EstLink", "FI", "EE", 1000),
        ]
        case = market([("FI", 900, 20)], {zone: [100] * steps for zone in zones}, lines, neighbours=["EE"])
        times = pd.date_range(start, periods=steps, freq=step, tz="Europe/Copenhagen")
        return replace(case, **{name: getattr(case, name).set_axis(times) for name in SERIES})

    return make


@pytest.fixture(scope="session")
def take(small):
    """The plan for files given as text or bytes. A file's name tells nothing unless `name` is given."""

    def take(*texts, case=None, name="file.csv", **options):
        contents = [text if isinstance(text, bytes) else text.encode() for text in texts]
        files = [Source(f"{'x' * i}{name}", content) for i, content in enumerate(contents)]
        return plan(case or small(), files, Options(**options))

    return take
