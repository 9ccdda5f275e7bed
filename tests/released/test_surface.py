"""Each surface.json is what a release offered. A later version may add to it, and take nothing away."""

import pytest

import model
from dashboard.app import create_app
from dashboard.hosting import Site
from tests.released.reading import (
    FOLDERS,
    REQUIRED,
    command_parameters,
    python_names,
    python_parameters,
    recorded,
    route_names,
    written_names,
)

SURFACES = {release: recorded(release, "surface") for release in FOLDERS}
READERS = {"commands": command_parameters, "calls": python_parameters}


def every(*parts):
    """Each entry of these parts in every release."""
    return [
        pytest.param(part, name, offered, id=f"{release}-{name}")
        for release, surface in SURFACES.items()
        for part in parts
        for name, offered in surface[part].items()
    ]


def assert_offered(part, today):
    for release, surface in SURFACES.items():
        lost = {key: set(names) - set(today[key]) for key, names in surface[part].items()}
        assert not {key: names for key, names in lost.items() if names}, release


@pytest.mark.parametrize(("part", "name", "offered"), every("commands", "calls"))
def test_a_call_that_a_release_took_means_the_same(part, name, offered):
    old_order, old = offered
    order, defaults = READERS[part](name)
    assert order[: len(old_order)] == old_order
    assert old.keys() <= defaults.keys()
    assert all(old.get(key) == REQUIRED for key in defaults if defaults[key] == REQUIRED), defaults
    assert {item for item in old.items() if item[1] != REQUIRED} <= set(defaults.items())


def test_python_keeps_its_names_and_columns(stored):
    assert_offered("python", python_names(model.load_case(stored / "folder")))


def test_written_files_keep_their_columns_keys_and_sheets(stored, tmp_path, capsys):
    replay = stored / "format-2/replay.zip"
    assert_offered("files", written_names(stored / "folder", replay, tmp_path, capsys))


def test_every_route_keeps_its_parameters(served):
    assert_offered("routes", route_names(*served))


@pytest.mark.parametrize(("part", "text", "cost"), every("what-ifs"))
def test_every_kind_of_what_if_has_the_same_effect(stored, part, text, cost):
    case = model.change(model.load_case(stored / "folder"), text)
    assert model.clear(case, "all-linear").settled_cost.sum() == pytest.approx(cost, abs=0.01)


def test_routes_answer_under_a_base_path():
    client = create_app(site=Site.of("/course/power")).server.test_client()
    for path in ("/", "/decide", "/class", "/join", "/healthz", "/data/download"):
        assert client.get(f"/course/power{path}").status_code == 200, path
    assert 'src="/course/power/_dash-component-suites/' in client.get("/course/power/").text
