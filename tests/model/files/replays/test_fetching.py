"""`fetch --replay` against a server on loopback, whose invented answers have the shape of ENTSO-E's."""

import logging
import threading
import traceback
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace
from urllib.parse import parse_qsl, urlsplit

import numpy as np
import pandas as pd
import pytest

from model.errors import NordlossError
from model.files.cases import library
from model.files.cases.storage import write_case
from model.files.replays import entsoe, fetching

TOKEN = "0a1b2c3d-invented-token"
DK1, NO2, DE = "10YDK-1--------W", "10YNO-2--------T", "10Y1001A1001A82H"
NOTHING = "<Acknowledgement_MarketDocument><Reason><text>No matching data found</text></Reason>"
NOTHING += "</Acknowledgement_MarketDocument>"
REQUESTS = 3 * 12 + 4 * 4  # three zones by the month, and four directions by the quarter


def series(start, end, points, tag="quantity", step="PT60M", curve="A03", contract="A01", more=""):
    rows = "".join(f"<Point><position>{i}</position><{tag}>{v}</{tag}></Point>" for i, v in points.items())
    return (
        f"<TimeSeries><contract_MarketAgreement.type>{contract}</contract_MarketAgreement.type>{more}"
        f"<curveType>{curve}</curveType><Period><timeInterval><start>{start:%Y-%m-%dT%H:%MZ}</start>"
        f"<end>{end:%Y-%m-%dT%H:%MZ}</end></timeInterval><resolution>{step}</resolution>{rows}</Period>"
        "</TimeSeries>"
    )


def document(*parts):
    return (
        '<?xml version="1.0" encoding="UTF-8"?><Publication_MarketDocument xmlns="urn:iec62325.351:tc57wg16:'
        f'451-3:publicationdocument:7:0">{"".join(parts)}</Publication_MarketDocument>'
    )


def usual(query):
    start, end = (pd.Timestamp(query[edge]) for edge in ("periodStart", "periodEnd"))
    if query["documentType"] == "A44":  # with the day after the end, as the service gives it
        price = {DK1: 40.5, NO2: 30.25, DE: 50}[query["in_Domain"]]
        after = series(end, end + pd.Timedelta(days=1), {1: 999}, "price.amount")
        return 200, {}, document(series(start, end, {1: price, 3: price + 1}, "price.amount"), after)
    assert query["contract_MarketAgreement.Type"] == "A01"
    flow = {(NO2, DK1): 800, (DK1, DE): 300}.get((query["out_Domain"], query["in_Domain"]), 0)
    return 200, {}, document(series(start, end, {1: 5}, contract="A05"), series(start, end, {1: flow}))


@pytest.fixture
def service(monkeypatch, library_home, grid, tmp_path):
    """`answer` may be replaced. `waits` are the seconds that the client would have slept."""
    state = SimpleNamespace(asked=[], waits=[], answer=usual, over=threading.Event())

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            state.asked.append(query := dict(parse_qsl(urlsplit(self.path).query)))
            if answer := state.answer(query):
                status, headers, body = answer
                self.send_response(status)
                for name, value in {"Content-Type": "text/xml", **headers}.items():
                    self.send_header(name, value)
                self.end_headers()
                self.wfile.write(body.encode())

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        monkeypatch.setattr("entsoe.entsoe.URL", f"http://127.0.0.1:{server.server_port}/api")
        monkeypatch.setattr(entsoe, "time", SimpleNamespace(sleep=state.waits.append, time=lambda: 0))
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setenv(entsoe.TOKEN_VARIABLE, TOKEN)
        state.command = ["fetch", "--case", write_case(grid, tmp_path / "grid"), "--replay", 2023]
        yield state
        state.over.set()
        server.shutdown()


def test_a_year_waits_when_told_names_what_is_missing_and_is_installed(run, service, library_home, caplog):
    told = [{"Retry-After": "7"}, {"Retry-After": "Thu, 01 Jan 1970 00:00:09 GMT"}, {}]

    def answer(query):
        if told:
            return 429, told.pop(0), ""
        if query["in_Domain"] == DE or (query["documentType"], query["periodStart"]) == (
            "A44",
            "202301312300",
        ):
            return 200, {}, NOTHING
        return usual(query)

    service.answer = answer
    caplog.set_level(logging.DEBUG)
    code, out, err = run(*service.command)
    assert (code, service.waits, len(service.asked)) == (0, [7, 9, 60], REQUESTS + 3)
    assert "a pause of 7 s" in err and "50%" in err
    case = library.open_case("replay-2023")
    assert (len(case.times), case.replay) == (8760, True)
    assert list(case.observed_prices["DK1"].iloc[[0, 1, 2, 743, -1]]) == [40.5, 40.5, 41.5, 41.5, 41.5]
    assert set(case.observed_flows["Skagerrak"].dropna()) == {-800}
    for words in ("prices of DK1 and NO2 for 1–28 Feb 2023", "prices of DE for 2023", "on DK1-DE for 2023"):
        assert words in " ".join(out.split()) and words in case.description
    assert {query["securityToken"] for query in service.asked} == {TOKEN}
    assert TOKEN not in out + err + caplog.text
    assert not any(TOKEN.encode() in path.read_bytes() for path in library_home.rglob("*") if path.is_file())


def test_a_broken_download_installs_nothing_and_goes_on_where_it_stopped(run, service):
    service.answer = lambda query: usual(query) if len(service.asked) <= 20 else None
    code, _, err = run(*service.command)
    assert (code, service.waits, library.case_names()) == (2, list(entsoe.PAUSES_S), [library.DEMO])
    assert f"20 of {REQUESTS} requests are done" in err
    service.asked, service.answer = [], usual
    assert (run(*service.command)[0], len(service.asked)) == (0, REQUESTS - 20)
    assert set(library.open_case("replay-2023").exchanges["DK1-DE"]) == {300}


def test_a_piece_that_fails_in_two_runs_is_named_as_missing(run, service):
    broken = {"in_Domain": DE, "periodStart": "202212312300", "documentType": "A44"}
    service.answer = lambda query: (500, {}, "") if broken.items() <= query.items() else usual(query)
    assert run(*service.command)[0] == 2
    code, out, _ = run(*service.command)
    assert (code, "DE for 1–31 Jan 2023: it keeps failing" in " ".join(out.split())) == (0, True)


@pytest.mark.parametrize(
    ("status", "headers", "words"),
    [
        (401, {}, "refused the token"),
        (400, {}, "it refused the request"),
        (500, {}, "the error 500"),
        (200, {}, "could not be read"),
        (429, {"Retry-After": "86400"}, "a pause of 86400 s"),
        (None, {}, "did not answer within"),
    ],
)
def test_no_failure_shows_the_token(service, grid, monkeypatch, caplog, status, headers, words):
    def answer(query):
        return (status, headers, f"<text>{query}</text>") if status else service.over.wait() and None

    service.answer = answer
    monkeypatch.setattr(entsoe, "TIMEOUT_S", 60 if status else 0.05)
    caplog.set_level(logging.DEBUG)
    with pytest.raises(NordlossError, match=words) as raised:
        fetching.fetch_replay(grid, 2023, TOKEN, name="mine")
    error, texts = raised.value, caplog.text
    while error:
        texts, error = texts + "".join(traceback.format_exception(error)), error.__context__
    assert TOKEN not in texts


@pytest.mark.parametrize(
    ("year", "words"), [(2009, "from 2015"), (2025, "flow-based"), (2023, "ENTSOE_API_KEY")]
)
def test_nothing_is_asked_for_without_a_token_or_a_year_that_can_be_replayed(
    run, service, monkeypatch, year, words
):
    monkeypatch.delenv(entsoe.TOKEN_VARIABLE)
    code, _, err = run(*service.command[:-1], year)
    assert (code, words in err, service.asked) == (2, True, [])


def test_a_terminal_asks_for_the_token_without_showing_it(run, service, monkeypatch):
    monkeypatch.delenv(entsoe.TOKEN_VARIABLE)
    monkeypatch.setattr("sys.stdin.isatty", lambda: True)
    monkeypatch.setattr("getpass.getpass", lambda prompt: f"{TOKEN} ")
    service.answer = lambda query: (401, {}, "")
    code, out, err = run(*service.command)
    assert (code, service.asked[0]["securityToken"], TOKEN in out + err) == (2, TOKEN, False)


def test_an_answer_is_read_by_its_curve_auction_currency_and_step():
    start, middle, end = pd.date_range("2023-01-01", periods=3, freq="2h", tz="UTC")
    request = entsoe.Request(("DE",), int(start.timestamp()), int(end.timestamp()))
    tag = "classificationSequence_AttributeInstanceComponent.position"
    text = document(
        series(start, end, {1: 99}, more=f"<{tag}>2</{tag}>"),
        series(start, middle, {1: 10}, curve="A01"),
        series(middle, end, {1: 20, 8: 30}, step="PT15M"),
    )
    expected = [10] * 4 + [np.nan] * 4 + [20] * 7 + [30]
    assert np.array_equal(entsoe.read_answer(text, request), expected, equal_nan=True)
    zloty = series(start, end, {1: 99}, more="<currency_Unit.name>PLN</currency_Unit.name>")
    with pytest.raises(entsoe.NoDataError, match="not in euros"):
        entsoe.read_answer(document(zloty), request)


def test_germany_has_austrias_zone_until_october_2018():
    times = (pd.Timestamp(day, tz="Europe/Berlin").timestamp() for day in ("2018-09-01", "2018-10-01"))
    assert [entsoe.area_of("DE", at) for at in times] == ["10Y1001A1001A63L", DE]
