"""Downloads a year of prices and day-ahead exchanges. Each piece is kept as it arrives, so a run resumes."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import requests

from model.arrays import Floats
from model.case import nordic
from model.case.case import Case
from model.case.replay import FLOW_BASED, has_flow_based_lines, replay_of
from model.errors import NordlossError
from model.files.groups import grouped
from model.files.publishers.resampling import TimeSpan, local
from model.files.replays import fit
from model.files.replays.answers import FaultError, RejectedError, SeriesRequest, UnansweredError
from model.files.replays.entsoe import MARKET_TIME, Client, Piece, area_of, joined, requests_for
from model.home import downloads_folder
from model.words import count, listed

FIRST_YEAR = 2015  # of the Transparency Platform
CREDIT = "Prices and day-ahead exchanges: ENTSO-E Transparency Platform."

Zones = tuple[str, ...]


def period_of_year(grid: Case, year: int) -> TimeSpan:
    """As much of it as can be replayed."""
    today = pd.Timestamp.now(MARKET_TIME).normalize()
    if not FIRST_YEAR <= year <= today.year:
        raise NordlossError(f"ENTSO-E has the years from {FIRST_YEAR} to {today.year}. Give one of them.")
    start, end = (pd.Timestamp(f"{each}-01-01", tz=MARKET_TIME) for each in (year, year + 1))
    if has_flow_based_lines(grid, grid.market_lines):
        end = min(end, pd.Timestamp(nordic.FLOW_BASED_SINCE))
    if end <= start:
        raise NordlossError(f"From 30 October 2024 {FLOW_BASED}. Give a year from {FIRST_YEAR} to 2024.")
    return TimeSpan(int(start.timestamp()), int(min(end, today).timestamp()), 900)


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
    todo = [request for zones in wanted for request in requests_for(zones, period)]
    with requests.Session() as session:
        pieces = _pieces(Client(token, session, on_wait), todo, progress)
    series, steps, lacks = _whole_series({request: pieces[request] for request in todo}, period)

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


def _whole_series(
    pieces: dict[SeriesRequest, Piece], period: TimeSpan
) -> tuple[dict[Zones, Floats], dict[Zones, int], dict[Zones, str]]:
    """Each series by the quarter-hour, its own shortest step, and why any piece of it is lacking."""
    series, steps, lacks = {}, {}, {}
    for zones, spans in grouped(pieces, lambda request: request.zones).items():
        own = {request: pieces[request] for request in spans}
        steps[zones] = (period.end - period.start) // len(values := joined(own))
        series[zones] = np.repeat(values, steps[zones] // 900)
        if reasons := {piece for piece in own.values() if isinstance(piece, str)}:
            lacks[zones] = ", or ".join(sorted(reasons))
    return series, steps, lacks


def _pieces(
    client: Client, todo: list[SeriesRequest], progress: Callable[[float], None]
) -> dict[SeriesRequest, Piece]:
    """A piece is given up only if it fails in two runs, each time while the service answers another."""
    pieces: dict[SeriesRequest, Piece] = {each: kept for each in todo if (kept := _kept(each)) is not None}
    failures: dict[SeriesRequest, FaultError] = {}
    for request in [each for each in todo if each not in pieces]:
        progress((len(pieces) + len(failures)) / len(todo))
        try:
            try:
                pieces[request] = _fetch(client, request)
            except FaultError as error:
                if not _answers_another(client, request, pieces, todo):
                    raise
                failures[request] = error
        except UnansweredError as error:
            raise NordlossError(
                f"The download stopped at {_named(request)}: {error}.\n"
                f"{_so_far(pieces, todo)} Run the same command to go on from there."
            ) from None
    progress(1.0)
    if new := [request for request in failures if not _path(request, ".failed").exists()]:
        for request in new:
            _path(request, ".failed").touch()
        others = f" {count(len(failures) - 1, 'more request')} failed too." * (len(failures) > 1)
        raise NordlossError(
            f"The download lacks {_named(new[0])}: {failures[new[0]]}.{others}\n"
            f"{_so_far(pieces, todo)} Run the same command again. What fails then is named and left out."
        )
    return pieces | {
        request: "it keeps refusing the request"
        if isinstance(error, RejectedError)
        else "it keeps failing there"
        for request, error in failures.items()
    }


def _answers_another(
    client: Client, failed: SeriesRequest, pieces: dict[SeriesRequest, Piece], todo: list[SeriesRequest]
) -> bool:
    """One of the same kind: what it answered before, or else the last piece of a few other series."""
    alike = [each for each in todo if len(each.zones) == len(failed.zones)]
    answered = [each for each in alike if each in pieces]
    others = list({each.zones: each for each in alike if each.zones != failed.zones}.values())
    for other in answered[-1:] or others[:3]:
        with suppress(FaultError):
            _fetch(client, other)
            return True
    return False


def _named(request: SeriesRequest) -> str:
    return f"{' to '.join(request.zones)}, {TimeSpan(request.start, request.end, 900).dates(MARKET_TIME)}"


def _so_far(pieces: dict[SeriesRequest, Piece], todo: list[SeriesRequest]) -> str:
    return f"Nothing was installed. {len(pieces):,} of {count(len(todo), 'request')} are done."


def _path(request: SeriesRequest, suffix: str = ".npy") -> Path:
    areas = "_".join(str(area_of(zone, request.start)) for zone in request.zones)
    return downloads_folder() / "entsoe" / f"{areas}_{request.start}_{request.end}{suffix}"


def _kept(request: SeriesRequest) -> Floats | None:
    """A file that was cut short cannot be loaded, and so is fetched again."""
    with suppress(OSError, ValueError, EOFError):
        values = np.load(_path(request))
        if len(values) * 900 in [(request.end - request.start) // each for each in (1, 2, 4)]:
            return np.asarray(values, float)
    return None


def _fetch(client: Client, request: SeriesRequest) -> Piece:
    """Only values are kept, so what was missing is asked for again."""
    _path(request).parent.mkdir(parents=True, exist_ok=True)
    if not isinstance(piece := client.get(request), str):
        np.save(_path(request), piece)
    _path(request, ".failed").unlink(missing_ok=True)
    return piece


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
        span = TimeSpan(int(gaps[0]), int(gaps[-1]) + 900, 900)
        some = f"{count(-(-len(gaps) // 4), 'hour')} in " * (len(gaps) < len(span.starts))
        why = next((lacks[zones] for zones in sources[name] if zones in lacks), "it has none")
        names[f"{some}{span.dates(timezone)}: {why}"].append(name)
    return [f"ENTSO-E gave no {what} {listed(each)} for {rest}." for rest, each in names.items()]
