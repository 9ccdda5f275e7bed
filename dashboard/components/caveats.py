"""What a reader must know before trusting a result. `save.js` copies these notices into what it saves."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from dash import html

from dashboard.components.terms import term
from dashboard.figures.theme import scenario_label
from model.case.case import Case
from model.case.implausible_losses import implausible_losses
from model.results.caveats import merged
from model.results.results import Results


def caveats(sentences: Sequence[str]) -> html.Div | None:
    """It belongs right under the headline."""
    return html.Div("\n".join(sentences), className="notice caveats", role="status") if sentences else None


def case_tags(case: Case) -> list[html.Span]:
    """The labels that go beside a case's name."""
    tags = [html.Span(term("synthetic", "Synthetic data"), className="tag")] * case.synthetic
    if label := case.kind.label:
        tags.append(html.Span(term(label, label.capitalize()), className=f"tag {label}"))
    return tags


def warnings_of(years: Mapping[str, Results], everyone: str = "Every scenario") -> list[str]:
    """Of results under their names in words. The shell tells of the case itself, and of idle what-ifs."""
    told = {text for case in {each.case for each in years.values()} for text in implausible_losses(case)}
    own = {name: [text for text in each.warnings if text not in told] for name, each in years.items()}
    return merged(own, everyone)


def scenario_caveats(years: Iterable[Results]) -> html.Div | None:
    """Shedding, curtailment and time limits in any of the years behind a page."""
    named: dict[str, Results] = {}
    for each in years:
        label = scenario_label(each.settings.scenario)
        if label not in named or len(each.warnings) > len(named[label].warnings):
            named[label] = each
    return caveats(warnings_of(named))
