"""What differs between the kinds of case is told by `case.kind`, and by nothing else."""

import ast
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

import model
from dashboard.components.terms import TERMS
from model.case.kinds import CaseKind
from model.errors import NordlossError
from model.results.caveats import kind_note, titled
from tests.markets import market, order_market, replayed_pair

ROOT = Path(__file__).parents[3]
READ_THE_FLAG = {
    "model/case/case.py",  # picks the kind
    "model/files/exports/results.py",  # writes the flag into every export
}


def modelled():
    return market([("A", 100, 10)], {"A": 50})


def order_book():
    return order_market([(0, "A", "buy", 50, 10), (0, "A", "sell", 10, 20)])


def order_book_with_load():
    case = order_book()
    return replace(case, load=pd.DataFrame({"A": 5.0}, case.times))


def reads_the_flag(file):
    return any(
        isinstance(node, ast.Attribute) and node.attr == "replay" and ast.unparse(node.value) != "model"
        for node in ast.walk(ast.parse(file.read_text("utf-8")))
    )


def test_few_files_ask_whether_a_case_is_a_replay():
    files = [file for folder in ("model", "dashboard") for file in (ROOT / folder).rglob("*.py")]
    assert {file.relative_to(ROOT).as_posix() for file in files if reads_the_flag(file)} == READ_THE_FLAG


@pytest.mark.parametrize(
    ("make", "cost"),
    [
        (modelled, "Settled cost"),
        (order_book, "Welfare"),
        (order_book_with_load, "Cost, less bids"),
        (replayed_pair, "Cost above the observed"),
    ],
)
def test_each_kind_names_its_cost_and_the_glossary_explains_its_words(make, cost):
    kind = make().kind
    assert kind.cost.label == cost
    assert {kind.cost.term, *kind.terms, *filter(None, [kind.label])} <= set(TERMS)


def test_a_what_if_keeps_the_kind():
    case = replayed_pair()
    changed = [model.change(case, each.text) for each in case.kind.slope_range]
    assert [each.kind.label for each in changed] == ["replay", "replay"]


def test_a_new_kind_is_one_class(monkeypatch):
    class Forecast(CaseKind):
        label, has_plants = "forecast", False

        def note(self, synthetic):
            return "Its load is a guess."

    monkeypatch.setattr(model.Case, "kind", Forecast())
    case = modelled()
    assert (titled(case), kind_note(case)) == ("small (forecast)", "Its load is a guess.")
    with pytest.raises(NordlossError, match="does not apply to a forecast"):
        model.change(case, "load=x2")
