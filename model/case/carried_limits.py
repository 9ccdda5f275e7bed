"""A case's limits, carried over to a case that is made from it: on other steps, or as a replay."""

from __future__ import annotations

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from model.case.case import LIMIT_COLUMNS, Case
from model.words import count, listed

_ROUNDING_MW = 0.5  # of published flows


def limits_on_steps(case: Case, times: pd.DatetimeIndex, sources: NDArray[np.intp]) -> pd.DataFrame | None:
    """The limits for new steps. `sources` has a row for each of `times`: the case's steps that it stands for.

    A step that stands for several takes each limit's mean over those in which it holds, as a capacity does.
    """
    if case.limits is None or case.limits["time"].isna().all():
        return case.limits
    timed, parts = case.limits["time"].notna(), sources.shape[1]
    timeless = case.limits[~timed]
    pairs = pd.DataFrame({"time": times.as_unit("s").repeat(parts), "source": case.times[sources.ravel()]})
    rows = pairs.merge(case.limits[timed].rename(columns={"time": "source"})).drop(columns="source")
    if parts > 1:
        groups = rows.groupby(["time", "limit"], sort=False)
        means, replaced = groups.mean(), groups.size() / parts
        usual = (
            timeless.drop(columns="time").set_index("limit").reindex(means.index.get_level_values("limit"))
        )
        usual = usual.set_axis(means.index).fillna(means)
        rows = (means + (usual - means).mul(1 - replaced, axis=0)).reset_index()
    return pd.concat([timeless, rows], ignore_index=True)


def limits_in_replay(grid: Case, flows: pd.DataFrame) -> tuple[pd.DataFrame | None, list[str]]:
    """The grid's limits for a replay with these mid-line flows, and sentences on what had to give way.

    As with a replay's capacities, a limit always admits what was observed.
    """
    if grid.limits is None:
        return None, []
    table, notes = grid.limits, []
    names = table.columns.drop(LIMIT_COLUMNS)
    lines = list(grid.lines.index)
    counted = pd.concat(
        [
            pd.DataFrame(np.eye(len(lines)), lines, lines),
            pd.DataFrame(grid.incidence(lines), grid.market_zones, lines),
        ]
    ).loc[names]
    lacking = names[counted.drop(columns=flows.columns).any(axis=1) | ~counted.any(axis=1)]
    if dropped := list(table["limit"][table[lacking].any(axis=1)].unique()):
        notes.append(f"For want of the flows that they count, the replay leaves out {_named(dropped)}.")
    table, names = table[~table["limit"].isin(dropped)].drop(columns=lacking), names.drop(lacking)
    step = flows.index.get_indexer(pd.Index(table["time"]))
    timeless = table[table["time"].isna()]
    if other := int((step < 0).sum()) - len(timeless):
        notes.append(f"The replay leaves out {count(other, 'row')} of the grid's limits, for other steps.")

    amounts = flows.to_numpy() @ counted.loc[names, flows.columns].to_numpy().T
    at, row = np.nonzero(amounts @ timeless[names].to_numpy().T > timeless["max"].to_numpy())
    timed = pd.concat([table[step >= 0], timeless.iloc[row].assign(time=flows.index[at])], ignore_index=True)
    timed = timed.drop_duplicates(["limit", "time"])
    values = (timed[names].to_numpy() * amounts[flows.index.get_indexer(pd.Index(timed["time"]))]).sum(axis=1)
    if len(beyond := timed[values > timed["max"] + _ROUNDING_MW]):
        notes.append(
            f"The observed flows exceed {_named(list(beyond['limit'].unique()))} in "
            f"{count(beyond['time'].nunique(), 'step')}, where the replay allows what was observed."
        )
    table = pd.concat([timeless, timed.assign(max=np.maximum(timed["max"], values))], ignore_index=True)
    return (table if len(table) else None), notes


def _named(limits: list[str]) -> str:
    shown = limits if len(limits) <= 4 else [*limits[:3], f"{len(limits) - 3:,} others"]
    return f"the limit{'s' * (len(limits) > 1)} {listed(shown)}"
