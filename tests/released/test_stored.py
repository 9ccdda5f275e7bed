"""What the first release wrote opens whole, and clears to the figures that it gave, in stored.json."""

import os
import shutil

import pytest

import model
from model.teaching.lessons.reading import read_lessons
from tests.released.reading import assert_holds, clearings, meaning, plain, recorded

RELEASED = recorded("df3b007", "stored")


def assert_is_the_stored_case(case):
    assert_holds(plain(case), RELEASED["case"])
    assert_holds(clearings(case), RELEASED["clearings"], within=1e-3)


@pytest.mark.parametrize("name", ["folder", "case.zip", "case.xlsx"])
def test_an_exported_case_opens_whole_and_clears_as_it_did(stored, name):
    assert_is_the_stored_case(model.load_case(stored / name))


@pytest.mark.parametrize("snapshot", ["current", "stale"])
def test_an_installed_case_opens_whole_and_clears_as_it_did(stored, tmp_path, monkeypatch, snapshot):
    home = shutil.copytree(stored / "home", tmp_path / "home")
    assert (home / "cases/fjord/.snapshot.npz").is_file()
    if snapshot == "stale":
        os.utime(home / "cases/fjord/load.csv")
    monkeypatch.setenv("NORDLOSS_HOME", str(home))
    assert_is_the_stored_case(model.load_case("fjord"))


def test_a_lesson_in_format_1_opens_whole(stored):
    (lesson,) = read_lessons(stored / "lessons")
    assert_holds(plain(lesson), RELEASED["lesson"])


@pytest.mark.parametrize("link", RELEASED["links"])
def test_a_link_keeps_its_meaning(stored, served, link):
    lessons = read_lessons(stored / "lessons")
    assert_holds(meaning(link, served[1], lessons), RELEASED["links"][link], within=1e-3)
