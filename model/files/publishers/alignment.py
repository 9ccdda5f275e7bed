"""Brings a download and a case to one period: the file moves to the case's, or the case to the file's."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from model.case.carried_limits import limits_on_steps
from model.case.case import SERIES, Case
from model.case.contents import SERIES_NAMES
from model.errors import CaseError
from model.files.publishers.options import ANSWERS, Choice, Options, choice
from model.files.publishers.resampling import NEVER, Seconds, TimeSpan, counterparts, local, mean_over
from model.files.sheets import limits
from model.words import listed

_INPUTS = [name for name in SERIES if not name.startswith("observed")]
_MATCHED = {"weekday": "the nearest day with the same weekday", "date": "the same date"}


@dataclass(frozen=True)
class Alignment:
    case: Case  # on its new steps, if it was moved
    at: Seconds  # for each of its steps, where to look in the file
    words: str
    moved: bool = False


def _match(own: TimeSpan, file: TimeSpan, options: Options) -> str:
    """Less than a week has no day for some weekdays."""
    source = own if options.align == "case-to-file" else file
    return options.match or ("weekday" if source.end - source.start >= 7 * 24 * 3600 else "date")


def period_choices(case: Case, file: TimeSpan, options: Options) -> list[Choice]:
    own = TimeSpan.of(case)
    if (own.start, own.end) == (file.start, file.end) and file.step >= own.step:
        return []
    theirs, ours = file.dates(case.timezone), own.dates(case.timezone)
    answers = {
        "file-to-case": f"Move the file's values to {ours}",
        "case-to-file": f"Move the case to {theirs}",
        "none": ANSWERS["align"]["none"],
    }
    # A year in another time zone shares an hour or two with the year before it.
    apart = own.overlap(file) < min(own.end - own.start, file.end - file.start) / 2
    if not apart and options.align != "file-to-case":
        answers = {"none": "Keep the case's steps", "case-to-file": f"Take the file's: {theirs}"}
    elif not own.overlap(file):
        del answers["none"]
    question = f"The file is from {theirs}, and {case.name} is from {ours}." if apart else ""
    chosen = options.align if options.align in answers else "" if apart else "none"
    found = [Choice("align", "Period", answers, (chosen,) if chosen else (), question)]
    if chosen == "file-to-case" or (chosen == "case-to-file" and own.overlap(file) < file.end - file.start):
        found.append(choice("match", "Match days by", _match(own, file, options)))
    if chosen == "case-to-file" and file.step != own.step and str(own.step // 60) in ANSWERS["step"]:
        found.append(choice("step", "Step", options.step or str(own.step // 60)))
    return found


def align(case: Case, file: TimeSpan, options: Options, name: str = "The file") -> Alignment:
    own = TimeSpan.of(case)
    match = _match(own, file, options)
    if options.align == "case-to-file":
        step = int(options.step) * 60 if options.step else own.step
        return _move(
            case, TimeSpan(-(-file.start // step) * step, file.end // step * step, step), match, name
        )
    if options.align != "file-to-case":
        return Alignment(case, own.starts, "")
    theirs, ours = file.dates(case.timezone), own.dates(case.timezone)
    words = f"Values of {theirs} are moved to {ours}: each day takes {_MATCHED[match]}."
    return Alignment(case, counterparts(own.starts, file, case.timezone, match), words)


def _move(case: Case, period: TimeSpan, match: str, name: str) -> Alignment:
    own, count = TimeSpan.of(case), (period.end - period.start) // period.step
    if count < 1 or (count == 1 and period.step != 3600):
        raise CaseError.at(name, "It is too short to make a case of.", "Download a longer period.")
    remedy = "Download a shorter period, or choose a longer step."
    limits.require(name, count, limits.MAX_STEPS, "steps as a case", remedy)
    if case.orders is not None and period != own:
        message = f"{case.name} has orders, which are for its own steps and cannot move."
        raise CaseError.at(name, message, "Keep the case's steps, or move the file to the case's period.")
    steps = period.starts
    new, old = period.dates(case.timezone), own.dates(case.timezone)
    inside = (steps >= own.start) & (steps < own.end)
    at = np.where(inside, steps, counterparts(steps, own, case.timezone, match))
    if (at == NEVER).any():
        message = f"{case.name} holds only {old}, so it has nothing for the rest of {new}."
        remedy = "Start from a case of a whole year, or move the file to the case's period."
        raise CaseError.at(name, message, remedy)

    def taken(table: pd.DataFrame, times: Seconds) -> pd.DataFrame:
        start, end = own.starts, own.starts + own.step
        columns = {name: mean_over(start, end, table[name].to_numpy(), times, period.step) for name in table}
        return pd.DataFrame(columns, index=local(steps, "UTC"))

    tables = {name: taken(getattr(case, name), at) for name in _INPUTS}
    # An observation is of its own day, so none is borrowed.
    observed = [name for name in SERIES if name not in _INPUTS]
    tables |= {name: taken(getattr(case, name), steps).dropna(axis=1, how="all") for name in observed}
    sources = (at[:, None] + np.arange(0, period.step, own.step) - own.start) // own.step
    carried = limits_on_steps(case, local(steps, "UTC"), sources.clip(max=len(case.times) - 1))
    words = f"The case now covers {new}, in {period.size()}."
    if not inside.all():
        held = [SERIES_NAMES[name].split(",")[0].lower() for name in _INPUTS if len(tables[name].columns)]
        held += ["limits"] * (carried is not None)
        words = (
            f"The case is moved from {old} to {new}. Carried over from {old}, except where a file replaces "
            f"them: {listed(list(dict.fromkeys(held)))}. Each day takes {_MATCHED[match]}. "
            "Generators, their costs and the lines are unchanged."
        )
    if lost := [name for name in observed if getattr(case, name).size and not tables[name].size]:
        words += f" The {listed([SERIES_NAMES[name].lower() for name in lost])} of {old} are dropped."
    return Alignment(replace(case, limits=carried, **tables), steps, words, moved=True)
