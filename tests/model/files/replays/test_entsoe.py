"""The client keeps ENTSO-E's rules on spans and pace, and tells its answers apart."""

import socket
from itertools import pairwise
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
import requests

from model.errors import NordlossError
from model.files.publishers.resampling import TimeSpan
from model.files.replays import entsoe
from model.files.replays.answers import FaultError, NoDataError, RejectedError, SeriesRequest, read_answer
from tests.entsoe_service import (
    BAN_S,
    DE,
    MOST_A_MINUTE,
    NOTHING,
    TOKEN,
    TOO_MANY,
    acknowledgement,
    document,
    series,
    span,
    usual,
)
from tests.needs import outside_data


def midnight(day):
    return int(pd.Timestamp(day, tz="Europe/Brussels").timestamp())


OCTOBER = SeriesRequest(("NO2", "DK1"), midnight("2023-10-10"), midnight("2023-11-06"))
A_DAY = SeriesRequest(("NO2", "DK1"), midnight("2023-01-01"), midnight("2023-01-02"))


@pytest.fixture
def client(service):
    with requests.Session() as session:
        yield entsoe.Client(TOKEN, session, lambda words: None)


@pytest.mark.parametrize("year", range(2015, 2027))
def test_a_year_is_asked_for_in_spans_of_28_days_at_most(year):
    period = TimeSpan(midnight(f"{year}-01-01"), midnight(f"{year + 1}-01-01"), 900)
    spans = entsoe.requests_for(("DK1", "DE"), period)
    assert (spans[0].start, spans[-1].end) == (period.start, period.end)
    assert all(first.end == second.start for first, second in pairwise(spans))
    assert max(each.end - each.start for each in spans) <= 28 * 86400


def test_germany_has_austrias_zone_until_october_2018():
    spans = entsoe.requests_for(("DE",), TimeSpan(midnight("2018-09-20"), midnight("2018-10-10"), 900))
    assert [entsoe.area_of("DE", each.start) for each in spans] == ["10Y1001A1001A63L", DE]
    assert spans[1].start == midnight("2018-10-01")


@pytest.mark.parametrize(("status", "days"), [(200, 14), (400, 7), (200, 2)])
def test_a_span_that_is_refused_is_halved(service, client, status, days):
    def hours_since_1970(query):
        start, end = span(query)
        hours = range(int(start.timestamp()) // 3600, int(end.timestamp()) // 3600)
        return 200, {}, document(series(start, end, dict(enumerate(hours, 1))))

    service.longest, service.refusal_status = pd.Timedelta(days=days), status
    service.answer = hours_since_1970
    assert list(client.get(OCTOBER)) == list(range(OCTOBER.start // 3600, OCTOBER.end // 3600))
    assert service.too_long and service.clock.waits == []


def test_halves_may_differ_in_their_step_or_be_missing(service, client):
    def answer(query):
        start, end = span(query)
        step = {31: "PT60M", 1: "PT15M"}.get(start.day)
        return (200, {}, document(series(start, end, {1: start.day}, step=step))) if step else NOTHING

    service.longest, service.answer = pd.Timedelta(days=1), answer
    values = client.get(SeriesRequest(A_DAY.zones, A_DAY.start, midnight("2023-01-04")))
    assert np.array_equal(values, np.repeat([31, 1, np.nan], 96), equal_nan=True)


@pytest.mark.parametrize(
    "answer",
    [
        NOTHING,
        acknowledgement("No matching data found", 400),
        (200, {"Content-Type": "application/xml;charset=UTF-8"}, NOTHING[2]),
    ],
)
def test_no_matching_data_means_that_there_is_none(service, client, answer):
    service.answer = lambda query: answer
    assert client.get(A_DAY) == "it has none"


@pytest.mark.parametrize(
    ("answer", "error", "words"),
    [
        (acknowledgement("The combination is not valid"), RejectedError, "refused the request"),
        (
            acknowledgement("The amount of requested data exceeds allowed limit", 400),
            RejectedError,
            "refused",
        ),
        (acknowledgement("Unauthorized. Missing or invalid security token"), NordlossError, "the token"),
        (acknowledgement(TOO_MANY[2]), NordlossError, "a pause"),
        (acknowledgement("No matching data found", 503), NordlossError, "the error 503"),
        ((404, {}, ""), NordlossError, "the error 404"),
        ((200, {}, document()), FaultError, "could not be read"),
    ],
)
def test_any_other_answer_without_data_is_an_error(service, client, answer, error, words):
    service.answer = lambda query: answer
    with pytest.raises(error, match=words):
        client.get(A_DAY)


def test_more_requests_than_a_minute_allows_earn_no_ban(service, client):
    for _ in range(MOST_A_MINUTE + 1):
        client.get(A_DAY)
    assert (service.banned_until, service.clock.waits) == (-1, [])
    assert min(np.diff(service.times)) >= 2 * 60 / MOST_A_MINUTE  # so a second download fits beside it


def test_slow_answers_need_no_pause(service, client):
    def slowly(query):
        service.clock.now += 1
        return usual(query)

    service.answer = slowly
    for _ in range(3):
        client.get(A_DAY)
    assert service.clock.sleeps == []


@pytest.mark.parametrize("sign", [TOO_MANY, None], ids=["429", "dropped connections"])
def test_a_ban_that_another_program_earned_is_sat_out(service, client, sign):
    service.to_the_banned = sign
    for _ in range(MOST_A_MINUTE + 1):
        service.respond({})
    assert set(client.get(A_DAY)) == {1200}
    assert BAN_S <= service.clock.now < BAN_S + 60


def test_a_service_that_cannot_be_reached_is_not_taken_for_a_ban(service, client, monkeypatch):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        monkeypatch.setattr("entsoe.entsoe.URL", f"http://127.0.0.1:{deaf.getsockname()[1]}/api")
        with pytest.raises(NordlossError, match="could not be reached"):
            client.get(A_DAY)
    assert service.clock.waits == list(entsoe.PAUSES_S)


def read(points, step="PT60M"):
    start, end = (pd.Timestamp(edge, unit="s") for edge in (OCTOBER.start, OCTOBER.end))
    return read_answer(document(series(start, end, points, "price.amount", step)), OCTOBER)


def test_commas_set_thousands_apart():
    values = read({1: "1,264", 2: "-1,234.56", 3: " 0.5 ", "1,001": "1,000,000"}, "PT15M")
    assert list(values[[0, 1, 999, 1000]]) == [1264, -1234.56, 0.5, 1e6]


@pytest.mark.parametrize(
    "points", [{1: "12,5"}, {1: "0,125"}, {1: "1.264,5"}, {1: "inf"}, {1: "-"}, {0: 5}], ids=str
)
def test_what_is_no_number_is_never_guessed_at(points):
    with pytest.raises(FaultError, match="could not be read"):
        read(points)


def test_an_answer_is_read_by_its_curve_auction_currency_and_step():
    start, middle, end = pd.date_range("2023-01-01", periods=3, freq="2h", tz="UTC")
    request = SeriesRequest(("DE",), int(start.timestamp()), int(end.timestamp()))
    tag = "classificationSequence_AttributeInstanceComponent.position"
    text = document(
        series(start, end, {1: 99}, more=f"<{tag}>2</{tag}>"),
        series(start, middle, {1: 10}, curve="A01"),
        series(middle, end, {1: 20, 8: 30}, step="PT15M"),
    )
    expected = [10] * 4 + [np.nan] * 4 + [20] * 7 + [30]
    assert np.array_equal(read_answer(text, request), expected, equal_nan=True)
    zloty = series(start, end, {1: 99}, more="<currency_Unit.name>PLN</currency_Unit.name>")
    with pytest.raises(NoDataError, match="not in euros"):
        read_answer(document(zloty), request)


@pytest.mark.parametrize(
    ("name", "zones"), [("FR_prices", ("FR",)), ("DK-DK2_SE-SE4_exchange_forecast_exports", ("DK2", "SE4"))]
)
def test_a_recorded_answer_comes_through_whole(service, client, name, zones):
    text = (outside_data("entsoe-answers") / f"{name}.xml").read_text()
    root = ElementTree.fromstring(text)
    edges = [int(pd.Timestamp(edge.text).timestamp()) for edge in root.find("{*}period.timeInterval")]
    numbers = [
        float(point[1].text)
        for each in root.iterfind("{*}TimeSeries")
        if each.findtext("{*}contract_MarketAgreement.type") != "A05"
        for point in each.iterfind(".//{*}Point")
    ]
    service.answer = lambda query: (200, {}, text)
    values = client.get(SeriesRequest(zones, *edges))
    assert list(values[~np.isnan(values)]) == numbers
