"""A room's database and a game's file, both in format 1, open whole and play on."""

import shutil
import sqlite3
from contextlib import closing

import pytest

from model.runs.engine import Engine
from model.teaching.classroom.records import Asked, HandIn
from model.teaching.classroom.rooms import Rooms
from model.teaching.classroom.sheets import hand_ins_csv
from model.teaching.game.market import clear, market_of
from model.teaching.game.play import Play
from model.teaching.game.reading import read_game


@pytest.fixture(scope="module")
def engine(home):
    with Engine(workers=1) as engine:
        yield engine


def test_a_game_in_format_1_opens_whole(stored, engine):
    game = read_game((stored / "game.toml").read_text("utf-8"))
    apart, grid, fault = game.rounds
    assert (game.title, game.price_cap, game.zones) == ("Three towns", 120, ["Hill", "Port", "Vale"])
    assert game.plants(1, 12) == (("Gas", 200, 54), ("Oil", 50, 100))
    assert game.lines.loc["Ridge"].tolist() == ["Hill", "Port", "ac", 1e-4, 0.02, 2]
    assert (apart.apart, apart.text, apart.question) == (True, "No line is open.", "Who set the price?")
    assert (grid.apart, grid.minutes, grid.limit) == (False, 4, {"Ridge": 300, "Brook": 400, "Shore": 260})
    assert [(each.settings.scenario.name, each.settings.coupling) for each in game.rounds] == [
        ("none", "atc"),
        ("all-linear", "flow-based"),
        ("all-linear", "atc"),
    ]
    assert (fault.capacity["Ridge"], fault.load["Port"], fault.wind["Hill"]) == (100, 750, 80)
    market = market_of(game, 12, 1, 1)
    assert market.settings.segment_mw == 50
    assert clear(engine, market, market.at_cost).price == {"Hill": 12, "Port": 78, "Vale": 36}


def test_a_room_in_format_1_opens_whole_and_its_game_goes_on(stored, engine, tmp_path):
    rooms = Rooms(shutil.copytree(stored / "class", tmp_path / "class"))
    (room,), ada, bo = rooms.all(), rooms.seat("ada-token"), rooms.seat("bo-token")
    assert [seat.name for seat in room.players()] == [ada.name, bo.name] == ["Ada", "Bø"]
    link = "/learn/coupling?set.capacity=300"
    assert ada.hand_ins() == {"rent-1": HandIn("How much?", "12600", True, "Flow times gap.", link)}
    assert room.tally("rent") == [0, 1]
    question = "rent", "Two zones", "What does the cable earn?", ("More", "Less"), "/learn/coupling"
    room.ask(Asked(*question))
    assert room.question() == Asked(*question, 2, "The gap narrows.")

    play = Play.of(room, engine)
    assert (play.number, play.bidding, play.entry(ada, 3).bid) == (3, True, ((13.5, 250),))
    assert [(each.name, each.zone, each.total) for each in play.ranking(2)] == [
        ("Bø", "Port", 1200),
        ("Ada", "Hill", 450),
    ]
    assert play.outcome(2).price == pytest.approx({"Hill": 20, "Port": 62, "Vale": 36})
    play.close(3)
    assert play.now().outcome(3).sold(play.place(ada)) == [250]
    rooms.store.close()


def test_rooms_in_format_1_keep_every_row_and_reuse_no_id(stored, tmp_path):
    folder = shutil.copytree(stored / "class", tmp_path / "class")
    with closing(sqlite3.connect(folder / "rooms.sqlite")) as old, old:
        old.execute("UPDATE sqlite_sequence SET seq = 41 WHERE name = 'games'")  # as after deleted games
        tables = [name for (name,) in old.execute("SELECT name FROM sqlite_master WHERE type = 'table'")]
        before = {name: old.execute(f"SELECT * FROM {name}").fetchall() for name in tables}
    rooms = Rooms(folder)
    for name, rows in before.items():
        after = {tuple(row)[: len(rows[0])] for row in rooms.store.rows(f"SELECT * FROM {name}")}
        assert after == set(rows) != set(), name
    (room,) = rooms.all()
    assert hand_ins_csv(room).endswith(b',""\r\n')  # nobody knows whether that answer was shown first
    room.delete()
    assert [name for name in tables if rooms.store.rows(f"SELECT * FROM {name}")] == ["sqlite_sequence"]
    rooms.store.close()
