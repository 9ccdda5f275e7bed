"""The table of savings by segment length."""

import json
import re
from html import unescape

import pytest

from dashboard.components.markup import markup
from dashboard.components.study import scenario_years
from dashboard.pages.losses import lengths
from dashboard.services import Catalogue
from dashboard.state import read_view
from model.studies.segment_lengths import savings
from tests.markets import market

CASE = market([("A", 900, 10)], {"A": 0, "B": 400}, [("Link", "A", "B", 500, {"a": 1e-4})])


def view_of(query, *parameters):
    return read_view({"path": "/", "query": query}, Catalogue([CASE]), parameters)


@pytest.mark.parametrize("scope", ["all", "hvdc", "none"])
@pytest.mark.parametrize("on", ["all", "hvdc"])
def test_a_length_opens_the_study_that_its_row_is_from(scope, on):
    shared = {"scope": scope, "segment": "123.4567"}
    _, rows = lengths._wanted(view_of(shared | {"on": on}, lengths.ON))
    table = markup(lengths._table(savings(None, dict.fromkeys(rows)).rename(index=str), rows))
    links = [json.loads(unescape(each)) for each in re.findall('data-set="([^"]*)"', table)]
    for link, settings in zip(links, rows.values(), strict=True):
        assert settings in [side.settings for side in scenario_years(view_of(shared | link)).values()]
