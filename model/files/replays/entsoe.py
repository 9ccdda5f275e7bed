"""Asks ENTSO-E's web API for one series at a time, through entsoe-py, and within the service's limits.

The token travels in the address. So no error of a library is ever passed on.
"""

from __future__ import annotations

import logging
import math
import re
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd
import requests

from model.arrays import Floats
from model.errors import NordlossError
from model.files.publishers.resampling import TimeSpan, local
from model.files.replays.answers import (
    NoDataError,
    RejectedError,
    SeriesRequest,
    ServiceBusyError,
    UnansweredError,
    check,
    read_answer,
)

TOKEN_VARIABLE = "ENTSOE_API_KEY"
MARKET_TIME = "Europe/Brussels"
TIMEOUT_S = 60
PAUSES_S = (2, 10, 30)  # before each new try after a failure
LONGEST_WAIT_S, MOST_WAITS = 900, 15  # when told to wait

# Over 400 requests a minute ban the token for ten minutes. At this pace two downloads can run at once.
REQUESTS_A_MINUTE, BAN_S = 190, 600
# The service allows a month, counted in UTC, and so at times 28 days. The autumn's extra hour must fit too.
SPAN_DAYS = 27

_DAY_S = 86400
_GERMANY_ALONE = int(pd.Timestamp("2018-10-01T00:00+02:00").timestamp())  # before, it shared Austria's zone
_TALKATIVE = ("entsoe.entsoe", "urllib3.connectionpool", "urllib3.connection", "urllib3.poolmanager")

Piece = Floats | str  # a request's values, or why there are none


class DroppedError(UnansweredError):
    """The service hung up, which is one way in which it shows a ban."""


def require_library() -> None:
    try:
        import entsoe  # noqa: F401
    except ImportError as error:
        raise NordlossError('This needs entsoe-py. Install it with: pip install ".[entsoe]"') from error


def area_of(zone: str, at: int) -> str | None:
    """ENTSO-E's code for a zone."""
    from entsoe import Area

    name = re.sub(r"(?<=[A-Z])(?=\d)|-", "_", zone.upper())
    if name in ("DE", "DE_LU"):
        name = "DE_LU" if at >= _GERMANY_ALONE else "DE_AT_LU"
    return str(Area[name].code) if Area.has_code(name) else None


def requests_for(zones: tuple[str, ...], period: TimeSpan) -> list[SeriesRequest]:
    """Whole market days, and none across a change of a zone's code."""
    start, end = local(np.array([period.start, period.end]), MARKET_TIME)
    edges = {*pd.date_range(start, end, freq=pd.DateOffset(days=SPAN_DAYS)).as_unit("s").asi8.tolist()}
    if any(area_of(zone, period.start) != area_of(zone, period.end - 1) for zone in zones):
        edges.add(_GERMANY_ALONE)
    return [SeriesRequest(zones, *span) for span in pairwise(sorted({*edges, period.end}))]


def joined(pieces: dict[SeriesRequest, Piece]) -> Floats:
    """Pieces that follow one another, at the shortest of their steps."""
    runs = []
    for request, piece in pieces.items():
        values = np.full((request.end - request.start) // 3600, np.nan) if isinstance(piece, str) else piece
        runs.append((values, (request.end - request.start) // len(values)))
    shortest = min(step for _, step in runs)
    return np.concatenate([np.repeat(values, step // shortest) for values, step in runs])


class Client:
    def __init__(self, token: str, session: requests.Session, on_wait: Callable[[str], None]) -> None:
        from entsoe import EntsoeRawClient

        session.hooks["response"].append(check)  # ahead of entsoe-py, which takes a refusal for data
        self._client = EntsoeRawClient(token, session, retry_count=1, retry_delay=0, timeout=TIMEOUT_S)
        self._on_wait = on_wait
        self._last_asked = -math.inf

    def get(self, request: SeriesRequest) -> Piece:
        """A value for each of the answer's own steps. A span that is refused is halved, down to a day."""
        try:
            return self._get_patiently(request)
        except NoDataError as error:
            return str(error)
        except RejectedError:
            if (days := round((request.end - request.start) / _DAY_S)) < 2:
                raise
        start = pd.Timestamp(request.start, unit="s", tz=MARKET_TIME)
        middle = int((start + pd.DateOffset(days=days // 2)).timestamp())
        spans = replace(request, end=middle), replace(request, start=middle)
        halves = {span: self.get(span) for span in spans}
        if all(isinstance(piece, str) for piece in halves.values()):
            return halves[spans[0]]
        return joined(halves)

    def _get_patiently(self, request: SeriesRequest) -> Floats:
        pauses, waits, sat_out_a_ban = list(PAUSES_S), 0, False
        seconds: float
        while True:
            try:
                return read_answer(self._ask(request), request)
            except RejectedError:
                raise
            except ServiceBusyError as error:
                seconds, waits = error.wait_s, waits + 1
                if waits > MOST_WAITS or seconds > LONGEST_WAIT_S:
                    raise
                self._on_wait(f"Waiting: {error}.")
            except UnansweredError as error:
                if pauses:
                    seconds = pauses.pop(0)
                    self._on_wait(f"Trying again in {seconds} s: {error}.")
                elif isinstance(error, DroppedError) and not sat_out_a_ban:
                    seconds, sat_out_a_ban = BAN_S, True
                    self._on_wait(
                        f"Waiting {BAN_S // 60} minutes: {error}, as it does while it bans a token."
                    )
                else:
                    raise
            time.sleep(seconds)

    def _keep_pace(self) -> None:
        """Evenly, since a burst would add to that of the command before."""
        if (early := self._last_asked + 60 / REQUESTS_A_MINUTE - time.monotonic()) > 0:
            time.sleep(early)
        self._last_asked = time.monotonic()

    def _ask(self, request: SeriesRequest) -> str:
        areas = [str(area_of(zone, request.start)) for zone in request.zones]
        start, end = (pd.Timestamp(edge, unit="s", tz="UTC") for edge in (request.start, request.end))
        self._keep_pace()
        with _unlogged():
            try:
                if len(areas) == 1:
                    return str(self._client.query_day_ahead_prices(areas[0], start, end))
                return str(
                    self._client.query_scheduled_exchanges(areas[0], areas[1], start, end, dayahead=True)
                )
            except Exception as error:
                failure = _in_own_words(error)
        raise failure  # out here it has no link to the error that holds the token


@contextmanager
def _unlogged() -> Iterator[None]:
    def drop(_: logging.LogRecord) -> bool:
        return False

    with ExitStack() as afterwards:
        for logger in map(logging.getLogger, (*_TALKATIVE, "entsoe.decorators")):
            logger.addFilter(drop)
            afterwards.callback(logger.removeFilter, drop)
        yield


def _in_own_words(error: Exception) -> NordlossError:
    if isinstance(error, NordlossError):
        return error
    if isinstance(error, requests.exceptions.SSLError):
        return UnansweredError("no secure connection could be made")
    if isinstance(error, requests.Timeout):
        return UnansweredError(f"ENTSO-E did not answer within {TIMEOUT_S:g} s")
    cause: BaseException | None = error
    while cause := cause and cause.__context__:
        if isinstance(cause, ConnectionResetError | ConnectionAbortedError):
            return DroppedError("ENTSO-E dropped the connection")
    return UnansweredError("ENTSO-E could not be reached, or the connection broke off")
