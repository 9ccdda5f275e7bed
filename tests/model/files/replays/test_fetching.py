"""`fetch --replay` against a server on loopback that holds it to ENTSO-E's rules."""

import logging
import traceback
from dataclasses import replace

import pandas as pd
import pytest

from model.errors import NordlossError
from model.files.cases import library
from model.files.cases.storage import write_case
from model.files.replays import entsoe, fetching
from tests.entsoe_service import DE, NOTHING, TOKEN, acknowledgement, span, usual

REQUESTS = 7 * 14  # three zones and four directions, in spans of 27 days


def flat(text):
    return " ".join(text.split())


def test_a_year_waits_when_told_names_what_is_missing_and_is_installed(run, service, library_home, caplog):
    told = [{"Retry-After": "Thu, 01 Jan 1970 00:00:09 GMT"}, {"Retry-After": "7"}, {}]

    def answer(query):
        if told:
            return 429, told.pop(0), ""
        second_span = (query["documentType"], query["periodStart"]) == ("A44", "202301272300")
        return NOTHING if second_span or query["in_Domain"] == DE else usual(query)

    service.answer = answer
    caplog.set_level(logging.DEBUG)
    code, out, err = run(*service.command)
    assert (code, service.clock.waits, len(service.asked)) == (0, [9, 7, 60], REQUESTS + 3)
    assert "a pause of 7 s" in err and "50%" in err
    case = library.open_case("replay-2023")
    assert (len(case.times), case.replay, case.price_cap) == (8760, True, 4000)
    assert list(case.observed_prices["DK1"].iloc[[0, 1, 2, 647, -1]]) == [41.5, 41.5, 40.5, 40.5, 40.5]
    assert set(case.observed_flows["Skagerrak"].dropna()) == {-1200}
    missing = (
        "prices of DK1 and NO2 for 28 Jan – 23 Feb 2023",
        "prices of DE for 2023",
        "on DK1-DE for 2023",
    )
    assert all(words in flat(out) and words in case.description for words in missing)
    assert "Left out Its grid lacks COBRAcable" in flat(out).replace(":", "")
    assert TOKEN not in out + err + caplog.text
    assert not any(TOKEN.encode() in path.read_bytes() for path in library_home.rglob("*") if path.is_file())


def test_2024_is_whole_on_hvdc_lines_and_ends_with_the_flow_based_market_on_ac_lines(service, grid):
    with_ac = replace(grid, lines=grid.lines.assign(kind="ac"))
    (whole, nothing), (cut, notes) = (
        fetching.fetch_replay(each, 2024, TOKEN, name="mine") for each in (grid, with_ac)
    )
    assert (len(whole.observed_flows.dropna()), nothing) == (8784, [])
    assert (len(cut.observed_flows.dropna()), "flow-based" in notes[0]) == (303 * 24, True)
    assert service.too_long == []


def test_a_later_year_is_refused_on_ac_lines_before_anything_is_asked(run, service, grid, tmp_path):
    with_ac = write_case(replace(grid, lines=grid.lines.assign(kind="ac")), tmp_path / "ac")
    code, _, err = run("fetch", "--case", with_ac, "--replay", 2025)
    assert (code, "flow-based" in err, service.asked) == (2, True, [])


def test_a_broken_download_installs_nothing_and_goes_on_where_it_stopped(run, service):
    service.answer = lambda query: usual(query) if len(service.asked) <= 20 else None
    code, _, err = run(*service.command)
    assert (code, library.case_names()) == (2, [library.DEMO])
    assert f"20 of {REQUESTS} requests are done" in flat(err)
    service.asked, service.answer = [], usual
    assert (run(*service.command)[0], len(service.asked)) == (0, REQUESTS - 20)
    assert set(library.open_case("replay-2023").exchanges["DK1-DE"]) == {300}


@pytest.mark.parametrize(
    "outage",
    [(503, {}, ""), (502, {}, ""), (500, {}, ""), (200, {}, "<p>Maintenance</p>"), acknowledgement("Later")],
    ids=["503", "502", "500", "a page", "a refusal"],
)
def test_an_outage_is_never_progress_however_often_the_command_is_run(run, service, outage):
    service.answer = lambda query: usual(query) if len(service.asked) <= 3 else outage
    for _ in range(3):
        code, _, err = run(*service.command)
        assert (code, f" 3 of {REQUESTS} requests are done" in flat(err)) == (2, True)


def test_a_piece_that_gets_503_is_never_given_up(run, service):
    service.answer = lambda query: (503, {}, "") if span(query)[0].year == 2023 else usual(query)
    for _ in range(3):
        code, _, err = run(*service.command)
        assert (code, f" 1 of {REQUESTS} requests are done" in flat(err)) == (2, True)


@pytest.mark.parametrize(
    ("failure", "words"),
    [((500, {}, ""), "failing"), (acknowledgement("Not valid"), "refusing")],
    ids=["500", "200"],
)
def test_what_alone_fails_in_two_runs_is_named_with_its_reason(run, service, failure, words):
    def answer(query):
        is_german_price = (query["documentType"], query["in_Domain"]) == ("A44", DE)
        return (
            failure
            if is_german_price and span(query)[0] < pd.Timestamp("2023-02-20", tz="UTC")
            else usual(query)
        )

    service.answer = answer
    code, _, err = run(*service.command)
    assert (code, library.case_names()) == (2, [library.DEMO])
    assert f"1 more request failed too. Nothing was installed. {REQUESTS - 2} of" in flat(err)
    code, out, _ = run(*service.command)
    assert (code, f"DE for 1 Jan – 23 Feb 2023: it keeps {words}" in flat(out)) == (0, True)


@pytest.mark.parametrize(
    ("status", "headers", "words"),
    [
        (401, {}, "refused the token"),
        (400, {}, "ENTSO-E refused the request"),
        (500, {}, "the error 500"),
        (200, {}, "could not be read"),
        (429, {"Retry-After": "86400"}, "a pause of 86400 s"),
        (None, {}, "did not answer within"),
    ],
)
def test_no_failure_shows_the_token(service, grid, monkeypatch, caplog, status, headers, words):
    def answer(query):
        return (status, headers, f"<text>{query}</text>") if status else service.closing.wait() and None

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
    ("year", "words"), [(2009, "from 2015"), (2999, "from 2015"), (2023, "ENTSOE_API_KEY")]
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
