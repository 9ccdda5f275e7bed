"""What an answer of ENTSO-E's web API means: values, that there are none, a refusal or a failure.

An answer may quote the request, and so the token. None of its text is ever passed on.
"""

from __future__ import annotations

import re
import time
from contextlib import suppress
from dataclasses import dataclass
from email.utils import parsedate_to_datetime
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import requests

from model.arrays import Floats
from model.errors import NordlossError
from model.files.publishers.resampling import TimeSpan

USUAL_WAIT_S = 60  # when told to wait, but not for how long

_DAY_AHEAD = "A01"
_STEPS = {"PT15M": 900, "PT30M": 1800, "PT60M": 3600, "PT1H": 3600}
_NUMBER = re.compile(r"[-+]?([1-9]\d{0,2}(,\d{3})+|\d*)(\.\d*)?([eE][-+]?\d{1,2})?")
_TOO_MANY = re.compile(r"too many requests|requests per minute")
_BAD_TOKEN = re.compile(r"unauthori[sz]ed|authentication failed|invalid security token")


@dataclass(frozen=True)
class SeriesRequest:
    """A zone's day-ahead prices, or the day-ahead exchange from one zone to another."""

    zones: tuple[str, ...]
    start: int
    end: int


class NoDataError(NordlossError):
    """The service answered, but has nothing to use."""


class UnansweredError(NordlossError):
    """A request failed, and may go through later."""


class ServiceBusyError(UnansweredError):
    def __init__(self, wait_s: float) -> None:
        super().__init__(f"ENTSO-E asks for a pause of {wait_s:.0f} s")
        self.wait_s = wait_s


class FaultError(UnansweredError):
    """The service is up, and the fault may lie with this request alone."""


class RejectedError(FaultError):
    """The service will not answer the request as it stands. Most often its span is too long."""


def check(response: requests.Response, **_: object) -> None:
    """Raises unless it holds data. A refusal is an acknowledgement, whose status may well be 200."""
    if response.is_redirect:
        return
    status, reasons = response.status_code, _reasons(response.content)
    wait = _retry_after(response.headers.get("Retry-After", ""))
    if status == 429 or (status == 503 and wait is not None) or _TOO_MANY.search(reasons or ""):
        raise ServiceBusyError(USUAL_WAIT_S if wait is None else wait)
    if status in (401, 403) or _BAD_TOKEN.search(reasons or ""):
        raise NordlossError("ENTSO-E refused the token. Check it, and that it has API access.")
    if status < 500 and "no matching data found" in (reasons or ""):
        raise NoDataError("it has none")
    if status in (400, 413) or (status < 500 and reasons is not None):
        raise RejectedError("ENTSO-E refused the request")
    if status >= 400:
        raise (FaultError if status == 500 else UnansweredError)(f"ENTSO-E answered with the error {status}")


def _reasons(body: bytes) -> str | None:
    """Those of an acknowledgement, in lower case. Any other answer has None."""
    if b"Acknowledgement_MarketDocument" in body:
        with suppress(ElementTree.ParseError):
            texts = ElementTree.fromstring(body.strip()).iterfind(".//{*}Reason/{*}text")
            return " ".join(word for text in texts for word in (text.text or "").lower().split())
    return None


def _retry_after(text: str) -> float | None:
    """It is either seconds or a date."""
    if re.fullmatch(r"\s*[0-9]{1,9}(\.[0-9]+)?\s*", text):
        return float(text)
    with suppress(ValueError):
        return max(0.0, parsedate_to_datetime(text).timestamp() - time.time())
    return None


def read_answer(text: str, request: SeriesRequest) -> Floats:
    """entsoe-py's own parsers mix contracts and auctions, and take no heed of the currency."""
    try:
        if not (every := ElementTree.fromstring(text).findall("{*}TimeSeries")):
            raise ValueError
        auction = [series for series in every if _is_the_auction(series)]
        euros = [series for series in auction if series.findtext("{*}currency_Unit.name", "EUR") == "EUR"]
        runs = [_run(series, period) for series in euros for period in series.iterfind("{*}Period")]
    except (ElementTree.ParseError, ValueError, KeyError, IndexError):
        runs = None
    if runs is None:
        raise FaultError("ENTSO-E's answer could not be read")
    quarters, step = np.full((request.end - request.start) // 900, np.nan), 3600
    # Beside the coupled market's hours, Germany had another auction's quarters.
    for period, values in sorted(runs, key=lambda run: -run[0].step):
        at = (period.start - request.start) // 900 + np.arange(len(values) * period.step // 900)
        new = (at >= 0) & (at < len(quarters))
        new[new] = np.isnan(quarters[at[new]])
        quarters[at[new]] = np.repeat(values, period.step // 900)[new]
        step = min(step, period.step) if new.any() else step
    if np.isnan(quarters).all():
        raise NoDataError("they are not in euros" if auction and not euros else "it sent other data")
    return quarters[:: step // 900]


def _is_the_auction(series: ElementTree.Element) -> bool:
    contract = series.findtext("{*}contract_MarketAgreement.type", _DAY_AHEAD)
    sequence = series.findtext("{*}classificationSequence_AttributeInstanceComponent.position", "1")
    return (contract, sequence) == (_DAY_AHEAD, "1")


def _run(series: ElementTree.Element, period: ElementTree.Element) -> tuple[TimeSpan, Floats]:
    start, end = (pd.Timestamp(period.findtext(f"{{*}}timeInterval/{{*}}{e}", "")) for e in ("start", "end"))
    span = TimeSpan(
        int(start.timestamp()), int(end.timestamp()), _STEPS[period.findtext("{*}resolution", "")]
    )
    values = np.full(len(span.starts), np.nan)
    for point in period.iterfind("{*}Point"):
        number = point.findtext("{*}price.amount") or point.findtext("{*}quantity", "")
        if (position := int(_number(point.findtext("{*}position", "")))) < 1:
            raise ValueError
        values[position - 1] = _number(number)
    if series.findtext("{*}curveType") == "A03":  # a point holds until the next
        values = pd.Series(values).ffill().to_numpy()
    return span, values


def _number(text: str) -> float:
    """Commas may set the thousands apart. Any other comma is an error, since 12,5 is not 125."""
    if not _NUMBER.fullmatch(text.strip()):
        raise ValueError
    return float(text.replace(",", ""))
