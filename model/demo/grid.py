"""Power transfer distribution factors from the reactances between zones."""

from __future__ import annotations

import numpy as np
import pandas as pd


def ptdf_of(lines: pd.DataFrame, slack: str) -> pd.DataFrame:
    """The DC load flow on the AC grid that holds `slack`, for 1 MW sent from each of its zones to `slack`."""
    ac = lines[lines["kind"] == "ac"]
    reached = {slack}
    for _ in range(len(ac)):
        grid = ac[ac["from"].isin(reached) | ac["to"].isin(reached)]
        if (ends := {*grid["from"], *grid["to"]}) == reached:
            break
        reached = ends
    zones = sorted(reached - {slack})
    starts, stops = (grid[end].to_numpy()[:, None] == np.array(zones, object) for end in ("from", "to"))
    incidence = starts.astype(float) - stops
    flow_by_angle = incidence / grid["reactance"].to_numpy()[:, None]
    factors = flow_by_angle @ np.linalg.inv(incidence.T @ flow_by_angle)
    table = pd.DataFrame(factors.round(8) + 0.0, grid.index, zones).assign(**{slack: 0.0})
    return grid[["limit"]].join(table.sort_index(axis=1))
