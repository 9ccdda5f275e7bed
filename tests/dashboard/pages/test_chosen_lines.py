"""The pages that show chosen lines: Loss curves, Parallel cables and the year's tabs."""

import re

import pytest

from dashboard.app import create_app
from scripts.benchmark.callbacks import request_body
from tests.markets import market

CURVE = {"a": 1e-4, "alpha": 0.01}
CASE = market([("A", 900, 10)], {"B": 100}, [("East", "A", "B", 200, CURVE), ("West", "A", "B", 200, CURVE)])


def caller(case):
    client = create_app([case]).server.test_client()
    dependencies = client.get("/_dash-dependencies").json

    def call(output, store, path, **query):
        body = request_body(dependencies, output, {store: {"path": path, "query": query}})
        return client.post("/_dash-update-component", json=body).json["response"]

    return call


def parts(tree):
    if isinstance(tree, dict):
        yield tree
        tree = list(tree.values())
    for child in tree if isinstance(tree, list) else ():
        yield from parts(child)


@pytest.fixture(scope="module")
def call():
    return caller(CASE)


def test_a_scenarios_own_linear_factor_is_the_one_drawn_and_listed(call):
    scenario = "East=linear:0.02,West=3%"
    figure = call("losses-linear", "url", "/losses", scenario=scenario)["losses-linear"]["figure"]
    fits = {
        each["name"]: each["y"][-1]
        for each in figure["data"]
        if "linear fit:" in each.get("hovertemplate", "")
    }
    assert fits == pytest.approx({"East": 0.02 * 200, "West": 0.01 * 200})
    tables = call("losses-coefficients", "losses-case-url", "/losses", scenario=scenario)
    assert "1.00% to 2.00%" in str(tables)


@pytest.mark.parametrize(("path", "query"), [("/losses", {}), ("/compare", {"tab": "cables"})])
def test_a_line_that_a_what_if_adds_is_not_marked_as_chosen_until_it_is(call, path, query):
    page = str(call("page", "route", path, change="line:A:B=300", **query)["page"])
    assert "New A-B" in page
    assert re.findall(r"'data-default': '([^']*East[^']*)'", page) == ["East,West"]


@pytest.mark.parametrize(("tab", "name", "drawn"), [("hours", "line", "East"), ("unpaid", "kind", "ac")])
def test_a_new_cable_in_an_ac_grid_leaves_the_controls_on_what_is_drawn(tab, name, drawn):
    case = market([("A", 900, 10)], {"B": 100}, [("East", "A", "B", 200, CURVE | {"kind": "ac"})])
    page = caller(case)("page", "route", "/year", tab=tab, change="line:A:B=300")["page"]
    assert {each["data-default"] for each in parts(page) if each.get("data-param") == name} == {drawn}
