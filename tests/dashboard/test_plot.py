"""The public figures show the results that they are given, and say what those are."""

import inspect
import json
import re

import pytest
from pytest import approx

import model
from dashboard import plot
from tests.markets import market
from tests.odd_names import LINES, odd_case


@pytest.fixture(scope="module")
def case():
    line = ("Cable", "A", "B", 300, {"a": 1e-4, "c": 1.0, "alpha": 0.02})
    return market(
        [("A", 900, 10), ("B", 900, 30)], {"A": [100, 100], "B": [200, 500]}, [line], synthetic=True
    )


@pytest.fixture(scope="module")
def study(case):
    return model.study(case, ["none", "all-linear", "all-piecewise"])


def title(figure):
    return figure.layout.title.text.replace("<br>", " ")


@pytest.mark.parametrize("name", plot.__all__)
def test_a_docstrings_example_writes_its_figure(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = plot.__doc__ + inspect.getdoc(getattr(plot, name))
    exec("".join(re.findall(r"```python\n(.*?)```", text, re.S)), {})
    (page,) = tmp_path.glob("*.html")
    assert "nordic-demo (synthetic)" in page.read_text("utf-8")


def test_the_map_shows_the_prices_of_the_hour_that_it_names(study):
    for hour, prices in ((0, ["10.00", "10.20"]), ("2024-01-01T02:00", ["10.00", "30.00"])):
        figure = plot.hour_map(study.results["all-linear"], hour)
        assert sorted(next(figure.select_traces({"name": "zone values"})).text) == prices
    assert "Linear on all lines" in title(figure)
    assert "small (synthetic), Mon 1 Jan 2024, 02:00 CET" in title(figure)


@pytest.mark.parametrize(
    ("measure", "column", "scale"),
    [
        ("saving", "balanced_saving_meur", 1e6),
        ("market", "saving_meur", 1e6),
        ("hvdc", "hvdc_change_gwh", 1e3),
    ],
)
def test_the_bars_are_the_studys_table(study, measure, column, scale):
    figure = plot.annual_bars(study, measure)
    assert figure.data[0].x == approx(scale * study.table[column].to_numpy()[1:])
    assert "2 hours, 1 Jan 2024" in title(figure) and "60 MW segments" in title(figure)


def test_the_loss_curves_end_at_the_true_loss_and_at_the_factors(case):
    assert [each.y[-1] for each in plot.loss_curves(case).data] == approx([9, 6])
    assert [each.y[-1] for each in plot.loss_curves(case, "cable", standby=True).data] == approx([10, 7])
    assert plot.loss_curves(case, factor="piecewise", segment_mw=100).data[1].x == (0, 100, 200, 300)


def test_the_domain_marks_the_net_positions_that_cleared(study):
    figure = plot.domain(study.reference, 1, x="b", y="a")
    assert [(each.x, each.y) for each in figure.data if each.marker.size == 17] == [((-300,), (300,))]


def test_a_figure_names_a_what_if_and_warns_of_shed_load(case):
    short = model.clear(model.change(case, "load=x5"), hours=1)
    assert "What if: Load × 5" in title(plot.hour_map(short))
    assert short.warnings[0] in title(plot.hour_map(short))


@pytest.mark.parametrize(
    ("draw", "remedy"),
    [
        (lambda case, study: plot.hour_map(study), r"results\['none'\], and was given a Study"),
        (lambda case, study: plot.hour_map(study.reference), "Name one, such as hour=0"),
        (lambda case, study: plot.hour_map(model.clear(case, hours=0), 1), "Clear it first"),
        (lambda case, study: plot.hour_map(study.reference, 0, width=9), "at least 300 pixels"),
        (lambda case, study: plot.annual_bars(study.reference), "model.study"),
        (lambda case, study: plot.annual_bars(study, "savings"), "Did you mean saving"),
        (lambda case, study: plot.annual_bars(model.study(case, "none")), "two scenarios"),
        (lambda case, study: plot.loss_curves("small"), "model.load_case"),
        (lambda case, study: plot.loss_curves(case, "Cabel"), "Did you mean Cable"),
        (lambda case, study: plot.loss_curves(case, []), "Use one of: Cable"),
        (lambda case, study: plot.loss_curves(case, factor="none"), "linear, piecewise"),
        (lambda case, study: plot.loss_curves(case, segment_mw=0), "5 MW or more"),
        (lambda case, study: plot.domain(study.reference, 0, "Q"), "Use one of: A, B"),
        (lambda case, study: plot.domain(study.reference, 0, "A", "a"), "named twice"),
    ],
)
def test_a_wrong_argument_gets_a_remedy(case, study, draw, remedy):
    with pytest.raises(model.NordlossError, match=remedy):
        draw(case, study)


def test_names_from_a_case_stay_text_in_figures_and_tables():
    odd = model.study(odd_case(), {LINES[0]: "linear"}, hours=3)
    figures = plot.annual_bars(odd), plot.loss_curves(odd_case()), plot.domain(odd.reference)
    shown = [json.dumps(each.to_dict()) for each in figures] + [title(plot.hour_map(odd.reference))]
    for text in [*shown, odd._repr_html_(), *(each._repr_html_() for each in odd.results.values())]:
        assert "&lt;i class" in text
        assert not any(tag in text for tag in ("<i class", "<img", "<b class", "<a href", "</script"))


def test_a_notebook_shows_results_and_a_study_as_tables(study):
    results = study.results["all-linear"]._repr_html_()
    assert "<th>Price, €/MWh</th>" in results and "<td>20.10</td>" in results
    saving = 1e6 * study.table.at["all-linear", "saving_meur"]
    assert "<th>Market saving, €</th>" in study._repr_html_()
    assert saving > 1 and f"<td>{saving:.0f}</td>" in study._repr_html_()
