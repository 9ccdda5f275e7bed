"""What the second release wrote opens whole, and gives the figures that it gave, in 65df289/stored.json."""

import os
import shutil

import pytest

import model
from model.teaching.lessons.reading import read_lessons
from tests.released.reading import (
    assert_holds,
    copy_of_stored,
    figures,
    meaning,
    plain,
    recorded,
    serving,
    sheets_of,
)

RELEASED = recorded("65df289", "stored")
CASES = ("bourse", "echo")  # an order book and a replay
ROOM = RELEASED["room"]


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    return copy_of_stored("65df289", tmp_path_factory.mktemp("released"))


@pytest.fixture(scope="module")
def served(stored):
    return serving([stored / f"{name}.zip" for name in CASES], stored / "lessons")


@pytest.fixture
def home_of_release(stored, tmp_path, monkeypatch):
    home = shutil.copytree(stored / "home", tmp_path / "home")
    monkeypatch.setenv("NORDLOSS_HOME", str(home))
    return home


def assert_is_the_stored_case(case):
    released = RELEASED["cases"][case.name]
    assert_holds(plain(case), released["case"])
    cleared = {name: figures(model.clear(case, name)) for name in released["clearings"]}
    assert_holds(cleared, released["clearings"], within=1e-3)


@pytest.mark.parametrize("form", ["zip", "xlsx"])
@pytest.mark.parametrize("name", CASES)
def test_an_exported_case_opens_whole_and_clears_as_it_did(stored, name, form):
    assert_is_the_stored_case(model.load_case(stored / f"{name}.{form}"))


@pytest.mark.parametrize("snapshot", ["current", "stale"])
@pytest.mark.parametrize("name", CASES)
def test_an_installed_case_opens_whole_and_clears_as_it_did(home_of_release, name, snapshot):
    assert (home_of_release / "cases" / name / ".snapshot.npz").is_file()
    if snapshot == "stale":
        os.utime(home_of_release / "cases" / name / "load.csv")
    assert_is_the_stored_case(model.load_case(name))


def test_lessons_in_format_2_open_whole(stored):
    assert_holds(plain(read_lessons(stored / "lessons")), RELEASED["lessons"])


@pytest.mark.parametrize("link", RELEASED["links"])
def test_a_link_keeps_its_meaning(stored, served, link):
    lessons = read_lessons(stored / "lessons")
    assert_holds(meaning(link, served[1], lessons), RELEASED["links"][link], within=1e-3)


def test_a_room_keeps_its_votes_hand_ins_and_bids(served, home_of_release):
    assert_holds(sheets_of(served[0].test_client(), ROOM["code"]), ROOM["sheets"], within=1e-3)


def test_a_stored_game_goes_on_and_scores_as_it_did(served, home_of_release):
    host, phone = served[0].test_client(), served[0].test_client()
    game = {"room": ROOM["code"], "game": ROOM["game"], "round": ROOM["open round"]}
    phone.set_cookie("nordloss-seat", ROOM["token"])
    assert phone.post("/join/bid", json=game | ROOM["bid"]).status_code == 200
    assert host.post("/class/do", json=game | {"do": "close"}).status_code == 200
    assert_holds(sheets_of(host, ROOM["code"])["bids"], ROOM["bids after the last round"], within=1e-3)


def test_a_game_file_plays_as_it_did(stored, served, home_of_release):
    host = served[0].test_client()
    room = {"room": host.post("/class/do", json={"do": "open"}).json["room"]}
    file = {"file": "game.toml", "text": (stored / "game.toml").read_text("utf-8")}
    assert host.post("/class/do", json=room | file | {"do": "start"}).status_code == 200
    for number in range(1, ROOM["open round"] + 1):
        for action in ("close", "advance"):
            step = {"do": action, "game": ROOM["game"] + 1, "round": number}
            assert host.post("/class/do", json=room | step).status_code == 200
    assert_holds(sheets_of(host, room["room"])["bids"], RELEASED["game at cost"], within=1e-3)
