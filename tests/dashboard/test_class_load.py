"""What a shared server does so that a whole class fits."""

import gzip
import re
from dataclasses import replace

import pytest
from flask_compress import flask_compress

from dashboard.app import create_app
from dashboard.pages.year import study
from model.case.case import SERIES
from model.files.demo import demo_case
from model.runs.engine import Engine
from scripts.benchmark.callbacks import request_body


@pytest.fixture(scope="module")
def client(home):
    demo = demo_case()
    week = replace(demo, name="week", **{series: getattr(demo, series).iloc[:168] for series in SERIES})
    with Engine(1, cache=False) as engine:
        yield create_app([week], engine=engine, compress=True).server.test_client()


def headline(client, **query):
    drawn = {"url": {"path": "/year", "query": query}, "stage": "varying", "sources": None}
    body = request_body(client.get("/_dash-dependencies").json, "year-headline", {"year-study-ready": drawn})
    answer = client.post("/_dash-update-component", json=body).json
    assert "sideUpdate" not in answer  # which is how a failure travels
    return answer["response"]["year-headline"]["children"]


def test_a_year_that_was_ready_is_drawn_though_the_server_is_full(client, monkeypatch):
    monkeypatch.setattr("model.runs.engine.MAX_YEARS_RUNNING", 0)
    assert "save" in headline(client, segment="300")


def test_a_study_is_drawn_once_for_all_who_ask_for_the_same(client, monkeypatch):
    drawn, draw = [], study._drawing
    monkeypatch.setattr(study, "_drawing", lambda *asked: drawn.append(1) or draw(*asked))
    first = headline(client, hour="1", scenario="none")
    assert headline(client, hour="2", scenario="all-linear") == first and len(drawn) == 1
    assert headline(client, scope="hvdc") != first and len(drawn) == 2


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
