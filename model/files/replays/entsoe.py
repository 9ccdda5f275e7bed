"""Asks ENTSO-E's web API for one series at a time, through entsoe-py.

The token travels in the address. So no error of a library and no text of the server is ever passed on.
"""

from __future__ import annotations

import logging
import re
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from email.utils import parsedate_to_datetime
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import requests

from model.arrays import Floats
from model.errors import NordlossError
from model.files.publishers.resampling import Period

TOKEN_VARIABLE = "ENTSOE_API_KEY"
TIMEOUT_S = 60
PAUSES_S = (2, 10, 30)  # before each new try after a failure
USUAL_WAIT_S, LONGEST_WAIT_S, MOST_WAITS = 60, 900, 10  # when told to wait; a ban lasts ten minutes

_DAY_AHEAD = "A01"
_STEPS = {"PT15M": 900, "PT30M": 1800, "PT60M": 3600, "PT1H": 3600}
_GERMANY_ALONE = pd.Timestamp("2018-10-01T00:00+02:00").timestamp()  # until then it shared Austria's zone
_TALKATIVE = ("entsoe.entsoe", "urllib3.connectionpool", "urllib3.connection", "urllib3.poolmanager")


class NoDataError(NordlossError):
    """The service answered, but has nothing to use."""


class UnansweredError(NordlossError):
    """A request failed, and may go through later."""

    def __init__(self, reason: str, wait_s: float | None = None, by_server: bool = False) -> None:
        super().__init__(reason)
        self.wait_s, self.by_server = wait_s, by_server


@dataclass(frozen=True)
class Request:
    """A zone's day-ahead prices, or the day-ahead exchange from one zone to another."""

    zones: tuple[str, ...]
    start: int
    end: int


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


class Client:
    def __init__(self, token: str, session: requests.Session, on_wait: Callable[[str], None]) -> None:
        from entsoe import EntsoeRawClient

        self._client = EntsoeRawClient(token, session, retry_count=1, retry_delay=0, timeout=TIMEOUT_S)
        self._on_wait = on_wait

    def get(self, request: Request) -> Floats:
        """A value for each of the answer's own steps, from the request's start to its end."""
        pauses, waits = list(PAUSES_S), 0
        while True:
            try:
                return read_answer(self._ask(request), request)
            except UnansweredError as error:
                told = error.wait_s
                waits += told is not None
                if (told is None and not pauses) or waits > MOST_WAITS or (told or 0) > LONGEST_WAIT_S:
                    raise
                seconds = pauses.pop(0) if told is None else told
                self._on_wait(f"Waiting: {error}." if told else f"Trying again in {seconds:.0f} s: {error}.")
            time.sleep(seconds)

    def _ask(self, request: Request) -> str:
        areas = [str(area_of(zone, request.start)) for zone in request.zones]
        start, end = (pd.Timestamp(edge, unit="s", tz="UTC") for edge in (request.start, request.end))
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

    loggers = [logging.getLogger(name) for name in (*_TALKATIVE, "entsoe.decorators")]
    for logger in loggers:
        logger.addFilter(drop)
    try:
        yield
    finally:
        for logger in loggers:
            logger.removeFilter(drop)


def _in_own_words(error: Exception) -> NordlossError:
    from entsoe.exceptions import NoMatchingDataError

    if isinstance(error, NoMatchingDataError):
        return NoDataError("it has none")
    if isinstance(error, requests.HTTPError) and error.response is not None:
        status, wait = error.response.status_code, _retry_after(error.response.headers.get("Retry-After", ""))
        if status in (401, 403):
            return NordlossError(
                f"ENTSO-E refused the token ({status}). Check it, and that it has API access."
            )
        if status == 429 or (status == 503 and wait is not None):
            wait = USUAL_WAIT_S if wait is None else wait
            return UnansweredError(f"ENTSO-E asks for a pause of {wait:.0f} s", wait)
        if status != 400:
            return UnansweredError(f"ENTSO-E answered with the error {status}", by_server=status >= 500)
    if isinstance(error, requests.HTTPError) or type(error).__module__ == NoMatchingDataError.__module__:
        return NoDataError("it refused the request")
    if isinstance(error, requests.exceptions.SSLError):
        return UnansweredError("no secure connection could be made")
    if isinstance(error, requests.Timeout):
        return UnansweredError(f"ENTSO-E did not answer within {TIMEOUT_S:g} s")
    return UnansweredError("ENTSO-E could not be reached, or the connection broke off")


def _retry_after(text: str) -> float | None:
    """It is either seconds or a date."""
    if re.fullmatch(r"\s*[0-9]{1,9}(\.[0-9]+)?\s*", text):
        return float(text)
    with suppress(ValueError):
        return max(0.0, parsedate_to_datetime(text).timestamp() - time.time())
    return None


def read_answer(text: str, request: Request) -> Floats:
    """entsoe-py's own parsers mix contracts and auctions, and take no heed of the currency."""
    try:
        root = ElementTree.fromstring(text)
        if not root.tag.endswith("MarketDocument"):
            raise ValueError
        every = root.findall("{*}TimeSeries")
        auction = [series for series in every if _is_the_auction(series)]
        euros = [series for series in auction if series.findtext("{*}currency_Unit.name", "EUR") == "EUR"]
        runs = [_run(series, period) for series in euros for period in series.iterfind("{*}Period")]
    except (ElementTree.ParseError, ValueError, KeyError, IndexError):
        runs = None
    if runs is None:
        raise UnansweredError("ENTSO-E's answer could not be read", by_server=True)
    quarters, step = np.full((request.end - request.start) // 900, np.nan), 3600
    # Beside the coupled market's hours, Germany had another auction's quarters.
    for period, values in sorted(runs, key=lambda run: -run[0].step):
        at = (period.start - request.start) // 900 + np.arange(len(values) * period.step // 900)
        new = (at >= 0) & (at < len(quarters))
        new[new] = np.isnan(quarters[at[new]])
        quarters[at[new]] = np.repeat(values, period.step // 900)[new]
        step = min(step, period.step) if new.any() else step
    if np.isnan(quarters).all():
        raise NoDataError("they are not in euros" if auction and not euros else "it has none")
    return quarters[:: step // 900]


def _is_the_auction(series: ElementTree.Element) -> bool:
    contract = series.findtext("{*}contract_MarketAgreement.type", _DAY_AHEAD)
    sequence = series.findtext("{*}classificationSequence_AttributeInstanceComponent.position", "1")
    return (contract, sequence) == (_DAY_AHEAD, "1")


def _run(series: ElementTree.Element, period: ElementTree.Element) -> tuple[Period, Floats]:
    start, end = (pd.Timestamp(period.findtext(f"{{*}}timeInterval/{{*}}{e}", "")) for e in ("start", "end"))
    span = Period(int(start.timestamp()), int(end.timestamp()), _STEPS[period.findtext("{*}resolution", "")])
    values = np.full(len(span.starts), np.nan)
    for point in period.iterfind("{*}Point"):
        number = point.findtext("{*}price.amount") or point.findtext("{*}quantity", "")
        values[int(point.findtext("{*}position", "")) - 1] = float(number)
    if series.findtext("{*}curveType") == "A03":  # a point holds until the next
        values = pd.Series(values).ffill().to_numpy()
    return span, values
