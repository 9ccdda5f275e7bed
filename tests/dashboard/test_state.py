from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dashboard.components.controls import join_list, split_list
from dashboard.services import Catalogue
from dashboard.state import SHARED, choice_parameter, number_parameter, read_view
from model.case.scenario import Settings
from model.files.cases.storage import write_case
from model.files.demo import demo_case

TAB, SIZE = choice_parameter("tab", ("one", "two")), number_parameter("size", 3, 1, 5)
DEMO = demo_case()


def view_of(**query):
    return read_view({"path": "/", "query": query}, Catalogue([DEMO]), (TAB, SIZE), ("b_",))


def test_a_bare_address_shows_the_default_case_at_its_peak_load():
    view = view_of()
    assert (view.case, view.settings, view[TAB], view[SIZE], view.rejected) == (
        DEMO,
        Settings(),
        "one",
        3,
        {},
    )
    assert DEMO.load.iloc[view.hour].sum() == pytest.approx(DEMO.load.sum(axis=1).max())


def test_every_parameter_reaches_the_view():
    view = view_of(
        scenario="all-linear",
        segment="7.5",
        scope="hvdc",
        routing="least-loss",
        hour="5",
        tab="two",
        size="5",
    )
    assert view.settings == Settings("all-linear", 7.5, "hvdc", "least-loss")
    assert (view.hour, view[TAB], view[SIZE], view.rejected) == (5, "two", 5, {})


def test_an_hour_may_be_a_local_time():
    assert view_of(hour="2017-01-05T17:00").hour == 113


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("case", "nordic-2071"),
        ("scenario", "cubic"),
        ("scenario", "Atlantis=linear"),
        ("segment", "4"),
        ("segment", "nan"),
        ("scope", "some"),
        ("routing", ""),
        ("hour", "8760"),
        ("hour", "-1"),
        ("hour", "2017-03-26T02:00"),
        ("tab", "three"),
        ("size", "6"),
        ("senario", "all-linear"),
    ],
)
def test_a_wrong_value_is_named_and_gives_way_to_the_default(name, text):
    view, usual = view_of(**{name: text}), view_of()
    assert list(view.rejected) == [name]
    assert f"{name}={text}" in view.rejected[name]
    assert replace(view, url=usual.url, rejected={}) == usual


def test_a_wrong_value_leaves_the_right_ones_alone():
    assert view_of(scenario="all-linear", segment="x", scope="hvdc").settings == Settings(
        "all-linear", scope="hvdc"
    )


def test_what_mail_programs_add_to_a_link_raises_no_notice():
    assert not view_of(utm_source="mail", fbclid="1").rejected


def test_a_second_side_differs_from_the_first_only_where_it_says_so():
    view = view_of(segment="150", b_scenario="Skagerrak=linear")
    assert view.settings == Settings(segment_mw=150)
    assert view.sides["b_"].settings == Settings("Skagerrak=linear", 150)


def test_a_case_in_an_address_is_never_read_as_a_path(tmp_path):
    write_case(DEMO, tmp_path / "mine")
    assert list(view_of(case=str(tmp_path / "mine")).rejected) == ["case"]


def test_two_given_cases_of_one_name_are_both_offered():
    other = replace(DEMO, description="edited")
    cases = Catalogue([DEMO, other])
    assert [cases.open(name) for name in cases.names()[:2]] == [DEMO, other]


@given(st.dictionaries(st.sampled_from([*SHARED, "tab", "size"]), st.text() | st.text("0123456789-:T.,=e²")))
def test_any_query_gives_a_view(query):
    view = view_of(**query)
    assert 0 <= view.hour < len(DEMO.times)
    assert set(view.rejected) <= set(query)


@given(st.lists(st.text("a,%2C æ", min_size=1), unique=True))
def test_a_list_of_any_names_survives_the_address(names):
    assert split_list(join_list(names)) == names


def test_an_address_matches_names_as_a_what_if_does():
    zone = choice_parameter("zone", DEMO.market_zones)
    url = {"path": "/", "query": {"scenario": "skagerrak=2.9%", "zone": "dk1"}}
    view = read_view(url, Catalogue([DEMO]), (zone,))
    assert (view.settings.scenario.name, view[zone], view.rejected) == ("Skagerrak=2.9%", "DK1", {})
    assert view.repairs == {"zone": "DK1"}
