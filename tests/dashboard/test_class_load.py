"""What a shared server does so that a whole class fits."""

import gzip
import re
from dataclasses import replace

import pytest
from flask_compress import flask_compress

from dashboard.app import create_app
from dashboard.pages.hour import drawing
from dashboard.pages.year import study
from model.case.case import SERIES
from model.files.demo import demo_case
from model.runs.engine import Engine
from model.runs.pool import Pool
from scripts.benchmark.callbacks import request_body


@pytest.fixture(scope="module")
def week(home):
    demo = demo_case()
    return replace(demo, name="week", **{series: getattr(demo, series).iloc[:168] for series in SERIES})


@pytest.fixture(scope="module")
def client(week):
    with Engine(1, cache=False) as engine:
        yield create_app([week], engine=engine, compress=True).server.test_client()


def call(client, output, values):
    body = request_body(client.get("/_dash-dependencies").json, output, values)
    return client.post("/_dash-update-component", json=body).json


def headline(client, **query):
    drawn = {"url": {"path": "/year", "query": query}, "stage": "varying", "sources": None}
    answer = call(client, "year-study-drawing", {"year-study-ready": drawn})
    assert "sideUpdate" not in answer  # which is how a failure travels
    return str(answer["response"]["year-study-body"]["children"][0])


def test_a_year_that_was_ready_is_drawn_though_the_server_is_full(client, monkeypatch):
    monkeypatch.setattr("model.runs.engine.MAX_YEARS_RUNNING", 0)
    assert "save" in headline(client, segment="300")


def test_a_study_is_drawn_once_for_all_who_ask_for_the_same(client, monkeypatch):
    drawn, draw = [], study._drawing
    monkeypatch.setattr(study, "_drawing", lambda *asked: drawn.append(1) or draw(*asked))
    first = headline(client, hour="1", scenario="none")
    assert headline(client, hour="2", scenario="all-linear") == first and len(drawn) == 1
    assert headline(client, scope="hvdc") != first and len(drawn) == 2


def test_an_hour_is_drawn_once_for_screens_of_any_size_and_segments_that_it_does_not_use(client, monkeypatch):
    read, reading = [], drawing.Reading
    monkeypatch.setattr(drawing, "Reading", lambda *asked: read.append(1) or reading(*asked))

    def view(size, **query):
        request = {"url": {"path": "/", "query": query}, "size": size, "ticket": 1, "playing": False}
        while True:
            answer = call(client, "hour-map", {"hour-request": request | {"shown": {}}})
            if not (drawn := answer["sideUpdate"]["hour-answered"]["data"]["drawn"])["again"]:
                return (
                    drawn["html"],
                    drawn["about"],
                    answer["response"]["hour-map"]["figure"]["layout"]["meta"],
                )

    words, _, _ = view([900, 520], hour="3", scenario="all-linear")
    read.clear()
    same, about, size = view([400, 600], hour="3", scenario="all-linear", segment="300")
    assert same == words and not read and "300 MW" in about and size == [400, 600]
    assert view([400, 600], hour="4", scenario="all-linear")[0] != words and read


def test_a_year_says_how_many_that_are_more_in_demand_go_before_it(week, monkeypatch):
    monkeypatch.setattr("model.runs.job._PAUSE_S", 60)
    monkeypatch.setattr("dashboard.components.waiting.GRACE_S", 0)
    monkeypatch.setattr(Pool, "submit", lambda *_: None)
    with Engine(1, cache=False) as engine:
        client = create_app([week], engine=engine).server.test_client()

        def status(segment):
            values = {
                "year-study-url": {"path": "/year", "query": {"segment": segment}},
                "year-study-stop": 0,
            }
            return str(call(client, "year-study-ready", values)["response"]["year-study-status"])

        assert "behind" not in status("30") + status("30")
        assert "behind 2 scenarios that more people" in status("300")  # the other three are its own too


def test_a_shared_year_is_saved_with_the_segments_that_were_asked_for(client):
    drawn = {"url": {"path": "/year", "query": {"segment": "300"}}, "stage": "varying", "sources": None}
    values = {"takeaway-xlsx": 1, "year-study-ready": drawn}
    body = request_body(client.get("/_dash-dependencies").json, "takeaway-file", values)
    body["outputs"] = {"id": "takeaway-file", "property": "data"}
    answer = client.post("/_dash-update-component", json=body).json
    assert "300-MW" in answer["response"]["takeaway-file"]["data"]["filename"]


def test_a_script_is_compressed_once_and_no_other_answer_is_kept(client, monkeypatch):
    sizes, compress = [], flask_compress._compress_data
    monkeypatch.setattr(
        flask_compress, "_compress_data", lambda *given: sizes.append(len(given[1])) or compress(*given)
    )
    scripts = re.findall(r'src="(/_dash-component-suites/[^"]+)', client.get("/").text)[:2]
    for path in [*scripts, "/", "/_dash-layout"] * 2:
        packed = client.get(path, headers={"Accept-Encoding": "gzip"})
        assert len(gzip.decompress(packed.data)) == len(client.get(path).data)
    assert len(sizes) == 6
