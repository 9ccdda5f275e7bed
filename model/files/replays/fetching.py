"""Downloads a year of prices and day-ahead exchanges. Each piece is kept as it arrives, so a run resumes."""

from __future__ import annotations

import time
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd
import requests

from model.arrays import Floats
from model.case import nordic
from model.case.case import Case
from model.case.replay import FLOW_BASED, is_nordic, replay_of
from model.errors import NordlossError
from model.files.publishers.resampling import Period, local
from model.files.replays import fit
from model.files.replays.entsoe import Client, NoDataError, Request, UnansweredError, area_of
from model.home import downloads_folder
from model.words import count, listed

FIRST_YEAR = 2015  # of the Transparency Platform
CREDIT = "Prices and day-ahead exchanges: ENTSO-E Transparency Platform."

_MARKET_TIME = "Europe/Brussels"
_MONTHS = {1: 1, 2: 3}  # in a request for one zone and for two: an answer holds at most 100 days or auctions

Zones = tuple[str, ...]


def period_of_year(grid: Case, year: int) -> Period:
    """As much of it as can be replayed."""
    today = pd.Timestamp.now(_MARKET_TIME).normalize()
    if not FIRST_YEAR <= year <= today.year:
        raise NordlossError(f"ENTSO-E has the years from {FIRST_YEAR} to {today.year}. Give one of them.")
    start, end = (pd.Timestamp(f"{each}-01-01", tz=_MARKET_TIME) for each in (year, year + 1))
    if is_nordic(grid):
        end = min(end, pd.Timestamp(nordic.FLOW_BASED_SINCE))
    if end <= start:
        raise NordlossError(f"From 30 October 2024 {FLOW_BASED}. Give a year from {FIRST_YEAR} to 2024.")
    return Period(int(start.timestamp()), int(min(end, today).timestamp()), 900)


def fetch_replay(
    grid: Case,
    year: int,
    token: str,
    *,
    name: str,
    progress: Callable[[float], None] = lambda share: None,
    on_wait: Callable[[str], None] = lambda words: None,
) -> tuple[Case, list[str]]:
    """The replay, and sentences on what is missing or doubtful."""
    period = period_of_year(grid, year)
    zones = [zone for zone in grid.zones.index if area_of(zone, period.start)]
    ends = {line: (a, b) for line, a, b in grid.lines[["from", "to"]].itertuples()}
    borders = [set(pair) for pair in ends.values()]
    lines = {line: pair for line, pair in ends.items() if {*pair} <= {*zones} and borders.count({*pair}) == 1}
    if not set(lines) & set(grid.market_lines):
        raise NordlossError(f"ENTSO-E knows no border of {grid.name}. Choose a case with zones such as NO2.")
    wanted = [(zone,) for zone in zones] + [way for pair in lines.values() for way in (pair, pair[::-1])]
    series, steps, lacks = _download(wanted, period, token, progress, on_wait)

    index = local(period.starts, "UTC")
    prices = pd.DataFrame({zone: series[zone,] for zone in zones}, index)
    flows = pd.DataFrame(
        {line: _net(series[pair], series[pair[::-1]]) for line, pair in lines.items()}, index
    )
    missing = _missing(prices, "prices of", {zone: [(zone,)] for zone in zones}, lacks, grid.timezone)
    ways: dict[str, list[Zones]] = {line: [pair, pair[::-1]] for line, pair in lines.items()}
    missing += _missing(flows, "exchanges on", ways, lacks, grid.timezone)
    if unknown := [name for name in (*grid.zones.index, *grid.lines.index) if name not in (*zones, *lines)]:
        missing.append(f"ENTSO-E has no series of its own for {listed(unknown)}.")
    step = max(
        min(steps[zone,] for zone in zones if zone in grid.market_zones),
        min(steps[way] for line in lines if line in grid.market_lines for way in ways[line]),
    )
    prices, flows = (table.groupby(index.floor(f"{step}s")).mean(skipna=False) for table in (prices, flows))
    try:
        case = replay_of(grid, prices, flows, name=name, credit=f"{grid.credit} {CREDIT}".strip())
    except NordlossError as error:
        raise NordlossError("\n".join([*missing, str(error)])) from error
    notes = [*missing, *fit.remarks(case)[1]]
    if period.end == pd.Timestamp(nordic.FLOW_BASED_SINCE).timestamp():
        notes.append("It ends before 30 October 2024, since when the Nordic market is flow-based.")
    return replace(case, description=" ".join([case.description, *notes])), notes


def _requests(zones: Zones, period: Period) -> list[Request]:
    start, end = local(np.array([period.start, period.end]), _MARKET_TIME)
    firsts = pd.date_range(start, end, freq=f"{_MONTHS[len(zones)]}MS", inclusive="left")
    return [Request(zones, *edges) for edges in pairwise([*firsts.as_unit("s").asi8.tolist(), period.end])]


def _download(
    wanted: list[Zones],
    period: Period,
    token: str,
    progress: Callable[[float], None],
    on_wait: Callable[[str], None],
) -> tuple[dict[Zones, Floats], dict[Zones, int], dict[Zones, str]]:
    """Each series by the quarter-hour, its own shortest step, and why any piece of it is lacking."""
    todo = [request for zones in wanted for request in _requests(zones, period)]
    pieces, steps, lacks = defaultdict(list), dict.fromkeys(wanted, 3600), {}
    with requests.Session() as session:
        client = Client(token, session, on_wait)
        for done, request in enumerate(todo):
            progress(done / len(todo))
            quarters = (request.end - request.start) // 900
            try:
                values = _piece(client, request)
                steps[request.zones] = min(steps[request.zones], 900 * quarters // len(values))
            except NoDataError as error:
                values, lacks[request.zones] = np.full(quarters, np.nan), str(error)
            except UnansweredError as error:
                what, when = " to ".join(request.zones), Period(request.start, request.end, 900)
                raise NordlossError(
                    f"The download stopped at {what}, {when.dates(_MARKET_TIME)}: {error}.\n"
                    f"Nothing was installed, but {done} of {count(len(todo), 'request')} are done. "
                    "Run the same command to go on from there."
                ) from None
            pieces[request.zones].append(np.repeat(values, quarters // len(values)))
    progress(1.0)
    return {zones: np.concatenate(parts) for zones, parts in pieces.items()}, steps, lacks


def _piece(client: Client, request: Request) -> Floats:
    """What was missing is asked for again. A piece that the server fails on in two runs is missing."""
    areas = "_".join(str(area_of(zone, request.start)) for zone in request.zones)
    path = downloads_folder() / "entsoe" / f"{areas}_{request.start}_{request.end}.npy"
    with suppress(OSError, ValueError, EOFError):
        values = np.load(path)
        if len(values) * 900 in [(request.end - request.start) // each for each in (1, 2, 4)]:
            return np.asarray(values, float)
    path.parent.mkdir(parents=True, exist_ok=True)
    failed = path.with_suffix(".failed")
    try:
        values = client.get(request)
    except UnansweredError as error:
        if error.by_server and failed.exists():
            raise NoDataError("it keeps failing there") from None
        if error.by_server:
            failed.touch()
        raise
    failed.unlink(missing_ok=True)
    _keep(path, values)
    return values


def _keep(path: Path, values: Floats) -> None:
    partial = path.with_suffix(f".{time.monotonic_ns()}.part")
    with partial.open("wb") as file:
        np.save(file, values)
    partial.replace(path)


def _net(there: Floats, back: Floats) -> Floats:
    """The auction sends power one way at a time, so a flow tells that the other direction is zero."""
    return np.where(
        np.isnan(back) & (there > 0), there, np.where(np.isnan(there) & (back > 0), -back, there - back)
    )


def _missing(
    table: pd.DataFrame, what: str, sources: dict[str, list[Zones]], lacks: dict[Zones, str], timezone: str
) -> list[str]:
    names = defaultdict(list)
    for name in table.columns[table.isna().any()]:
        gaps = pd.DatetimeIndex(table.index[table[name].isna()]).as_unit("s").asi8
        span = Period(int(gaps[0]), int(gaps[-1]) + 900, 900)
        some = f"{count(-(-len(gaps) // 4), 'hour')} in " * (len(gaps) < len(span.starts))
        why = next((lacks[zones] for zones in sources[name] if zones in lacks), "it has none")
        names[f"{some}{span.dates(timezone)}: {why}"].append(name)
    return [f"ENTSO-E gave no {what} {listed(each)} for {rest}." for rest, each in names.items()]
