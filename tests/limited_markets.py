"""Random limits for the tests of explanations and accounts."""

from dataclasses import replace

import numpy as np
import pandas as pd


def limited(case, seed):
    """With a few limits on lines and zones, which leave room for a forced flow or a fixed exchange."""
    rng, names = np.random.default_rng(seed), [*case.lines.index, *case.market_zones]
    weights = rng.choice([0, 0, 0, 0, 1, 1, -1, -1, 0.5, -0.3], (rng.integers(2, 7), len(names)))
    table = pd.DataFrame(weights, columns=names)
    table = table.assign(limit=[f"cut{i}" for i in table.index], max=rng.choice([40, 45, 60], len(table)))
    return replace(case, limits=table)
