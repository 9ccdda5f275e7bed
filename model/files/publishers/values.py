"""Makes one series for each zone or line out of the columns in use, and fills its gaps if asked."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from model.arrays import Bools, Floats
from model.case.case import Case
from model.files.groups import grouped
from model.files.publishers.borders import ROUNDING_MW, Findings
from model.files.publishers.options import SeriesKind
from model.files.publishers.resampling import Seconds, mean_over
from model.files.publishers.roles import Role
from model.files.sheets import limits
from model.words import count

Key = tuple[str, str]  # a series of the case, and a column of it

_SAME = 0.0051  # publishers round to a cent
_SMALL_PART = 0.2  # of a sum


@dataclass
class Values:
    """Each of the case's steps is cut into `pieces` as short as the files' steps, so that none is lost."""

    pieces: int
    findings: Findings
    series: dict[Key, Floats] = field(default_factory=dict)  # with NaN where the files have nothing
    clashes: int = 0  # steps for which two files differ

    def by_step(self, values: Floats | Bools) -> Floats:
        return values.reshape(-1, self.pieces).mean(axis=1)

    def merged(self, name: str, versions: list[Floats], signed: bool = False) -> Floats:
        """A later version only adds what the earlier ones lack."""
        whole = versions[0]
        for values in versions[1:]:
            differs = np.abs(self.by_step(whole - values)) > _SAME
            opposite = differs & (np.abs(self.by_step(whole + values)) <= ROUNDING_MW)
            self.clashes += int(differs.sum())
            if signed and opposite.sum() > (np.abs(self.by_step(whole + 0 * values)) > 0).sum() / 2:
                self.findings.doubts.append(f"Two files give {name} the same flows, in opposite directions.")
            whole = np.where(np.isnan(whole), values, whole)
        return whole


def gather(
    roles: list[Role], kind: SeriesKind, at: Seconds, step: int, findings: Findings, fill: str = ""
) -> Values:
    """Columns add up within a file, or across the parts of one. `fill` mends a part of a sum."""
    shortest = min(float(np.median(role.column.end - role.column.start)) for role in roles)
    most = min(step / max(shortest, 60), limits.MAX_CELLS / len(at) / len(roles))
    found = Values(max(n for n in range(1, max(1, int(most)) + 1) if step % n == 0), findings)
    length = step // found.pieces
    times = (at[:, None] + np.arange(found.pieces) * length).ravel()
    fill = "" if kind is SeriesKind.CAPACITIES else fill
    for target, own in grouped(roles, lambda role: role.target).items():
        files = [_added(parts, times, length, fill) for parts in grouped(own, _whole_of).values()]
        if kind is SeriesKind.CAPACITIES:
            for way in ("forward", "backward"):
                if versions := [ways[each] for ways in files for each in (way, "net") if each in ways]:
                    found.series[way, target] = found.merged(target, versions)
        else:
            versions = _nets(found, target, files) if kind.on_lines else [ways[""] for ways in files]
            found.series[kind.value.replace("-", "_"), target] = found.merged(target, versions, kind.on_lines)
    found.series = {key: values for key, values in found.series.items() if not np.isnan(values).all()}
    return found


def _whole_of(role: Role) -> str:
    return role.column.meaning.whole if role.column.meaning else role.column.file


def _added(parts: list[Role], times: Seconds, length: int, fill: str) -> dict[str, Floats]:
    """A small part that is mostly blank, as offshore wind is until a farm opens, is zero there."""
    table = np.array([mean_over(r.column.start, r.column.end, r.values, times, length) for r in parts])
    measured = ~np.isnan(table).all(axis=0)
    ways: dict[str, Floats] = {}
    for role, values in zip(parts, table, strict=True):
        known = ~np.isnan(values)
        small = np.abs(values[known]).sum() <= _SMALL_PART * np.nansum(np.abs(table[:, known]))
        if not role.way and small and known.sum() < measured.sum() / 2:
            values, role.note = np.where(measured, np.nan_to_num(values), np.nan), "zero where it is blank"
        elif fill in ("interpolate", "zero") and known.any():
            values = np.where(measured, filled(values, fill, values), np.nan)
        ways[role.way] = ways.get(role.way, 0.0) + values
    return ways


def _nets(found: Values, line: str, files: list[dict[str, Floats]]) -> list[Floats]:
    """Each version of a line's net flow. A file with one direction may find the other in another file."""
    nets, halves = [], defaultdict(list)
    for ways in files:
        way, values = next(iter(ways.items()))
        if "net" in ways:
            nets.append(ways["net"])
        elif len(ways) == 2:
            nets.append(_net(found, line, ways["forward"], ways["backward"]))
        elif (values < -ROUNDING_MW).any():
            nets.append(values if way == "forward" else -values)
        else:
            halves[way].append(values)
    pooled = {way: found.merged(line, versions) for way, versions in halves.items()}
    if len(pooled) == 2:
        return [*nets, _net(found, line, pooled["forward"], pooled["backward"])]
    for way, values in pooled.items():
        # A zero may hide a flow the other way.
        known = np.where(values > 0, values, np.nan) if nets else values
        nets.append(known if way == "forward" else -known)
    return nets


def _net(found: Values, line: str, forward: Floats, backward: Floats) -> Floats:
    """Each direction is either what flows that way, or the whole flow with a sign."""
    signed = np.minimum(forward, backward) < -ROUNDING_MW
    if not signed.any():
        return forward - backward
    wrong = np.abs(forward + backward) > ROUNDING_MW
    if not wrong.any():
        found.findings.checked.append(f"The two directions of {line} mirror each other, so one is used.")
        return np.where(np.isnan(forward), -backward, forward)
    if (wrong & signed).any():
        steps = count(int((found.by_step(wrong & signed) > 0).sum()), "step")
        found.findings.doubts.append(
            f"The two directions of {line} disagree in {steps}: one is below zero, and the other is not its "
            "opposite. If accepted, one is taken from the other there."
        )
    return np.where(wrong, forward - backward, np.where(signed, forward, forward - backward))


def present(case: Case, key: Key) -> Floats:
    """What the case holds now: zero or the usual capacity without a column, and NaN if not observed."""
    series, name = key
    if series.startswith("observed") and name not in getattr(case, series):
        return np.full(len(case.times), np.nan)
    return case.values(series, [name])[:, 0]


def filled(values: Floats, how: str, own: Floats) -> Floats:
    missing = np.isnan(values)
    if how == "interpolate":
        known = np.flatnonzero(~missing)
        return np.interp(np.arange(len(values)), known, values[known])
    return np.where(missing, own if how == "keep" else 0.0, values)


def put(case: Case, series: dict[Key, Floats]) -> Case:
    tables: dict[str, pd.DataFrame] = {}
    for (name, column), values in series.items():
        tables.setdefault(name, getattr(case, name).copy())[column] = values
    return replace(case, **tables)
