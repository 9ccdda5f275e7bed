"""Clears copies of the 2017 case in a new process. Prints the cost and seconds, workers' start included."""

import json
import sys
import time
from dataclasses import replace

import numpy as np
import pandas as pd

from model import Case, clear, load_case
from model.case.case import SERIES


def longer(case: Case, copies: int) -> Case:
    """The year over and over, with the load a little higher each time so that no block repeats."""
    times = pd.date_range(case.times[0], periods=copies * len(case.times), freq="h")
    series = {name: pd.concat([getattr(case, name)] * copies).set_axis(times) for name in SERIES}
    series["load"] *= 1 + 1e-3 * (np.arange(len(times))[:, None] // len(case.times))
    return replace(case, **series)


def wider(case: Case, copies: int) -> Case:
    """The grid side by side, each copy a little dearer and joined to the next by a cable like Fenno-Skan."""
    parts: dict[str, list[pd.DataFrame]] = {name: [] for name in ("zones", "lines", "generators", *SERIES)}
    for copy in range(copies):
        tag = f"/{copy}"
        lines, offers = case.lines.copy(), case.generators.copy()
        lines[["from", "to"]] += tag
        offers["zone"] += tag
        offers["cost"] *= 1 + 0.0037 * copy
        if copy:
            lines.loc["Link"] = lines.loc["Fenno-Skan"]
            lines.loc["Link", ["from", "to"]] = f"SE3/{copy - 1}", f"SE3{tag}"
        for name, table in (("zones", case.zones), ("lines", lines), ("generators", offers)):
            parts[name].append(table.add_suffix(tag, axis=0))
        for name in SERIES:
            parts[name].append(getattr(case, name).add_suffix(tag))
    tables = {name: pd.concat(each, axis=int(name in SERIES)) for name, each in parts.items()}
    return replace(case, ptdf=None, **tables)


if __name__ == "__main__":
    scenario, scope, years, grids = sys.argv[1:]
    nordic = load_case("nordic-2017")
    nordic = longer(nordic, int(years)) if years != "1" else nordic
    nordic = wider(nordic, int(grids)) if grids != "1" else nordic
    start = time.perf_counter()
    cost = clear(nordic, scenario, scope=scope).cost.sum()
    print(json.dumps({"seconds": time.perf_counter() - start, "cost": cost}))
