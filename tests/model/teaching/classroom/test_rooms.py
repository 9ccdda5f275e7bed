import csv
import io
import re
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest

from model import teaching
from model.errors import BusyError, NordlossError
from model.teaching.classroom import limits
from model.teaching.classroom.limits import Rate
from model.teaching.classroom.records import ClassPoll
from model.teaching.classroom.rooms import Rooms
from model.teaching.classroom.sheets import hand_ins_csv, votes_csv
from model.teaching.classroom.store import FILE, FORMAT, KEY_FILE

QUESTION = ClassPoll("rent", "Two zones", "What does the cable earn?", ("More", "Less", "Nothing"))


@pytest.fixture
def rooms(tmp_path):
    rooms = Rooms(tmp_path / "class")
    yield rooms
    rooms.store.close()


@pytest.fixture
def room(rooms):
    return rooms.open()


def read(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))


def test_looking_writes_nothing(rooms, tmp_path):
    assert (rooms.all(), rooms.find("BCDFG"), rooms.seat("token")) == ([], None, None)
    assert not list(tmp_path.iterdir())


def test_a_phone_has_one_seat_however_often_it_joins(rooms, room):
    with ThreadPoolExecutor(8) as taps:
        seats = set(taps.map(lambda _: room.join("token", "Ada").id, range(8)))
    assert [seat.id for seat in room.players()] == list(seats)
    assert rooms.seat("token", f" {room.code.lower()} ").name == "Ada"
    assert rooms.seat("another") is None

    rooms.open().join("token", "Ada elsewhere")
    assert rooms.seat("token").name == "Ada elsewhere"
    room.lock(True)
    assert room.join("token", "Whoever").name == rooms.seat("token").name == "Ada"


@pytest.mark.parametrize(
    ("name", "fault"),
    [
        ("  ADA ", "is taken"),
        ("A\u200bda", "is taken"),
        ("Ａｄａ", "is taken"),
        ("\u202e \u3164\n", "Give a nickname"),
        ("x" * 21, "Shorten it to 20"),
    ],
)
def test_a_nickname_is_short_visible_and_its_own(room, name, fault):
    room.join("first", "Ada")
    with pytest.raises(NordlossError, match=fault):
        room.join("second", name)
    assert len(room.players()) == 1


def test_rooms_players_and_hand_ins_have_limits(rooms, room, monkeypatch):
    for limit in ("MOST_ROOMS", "MOST_PLAYERS", "MOST_HAND_INS"):
        monkeypatch.setattr(limits, limit, 1)
    seat = room.join("first", "Ada")
    seat.hand_in("one", "?", "1", True)
    seat.hand_in("one", "?", "2", False)
    for act, fault in (
        (rooms.open, "Delete an old one"),
        (lambda: room.join("second", "Bo"), "is full"),
        (lambda: seat.hand_in("two", "?", "1", True), "takes 1 answers"),
        (lambda: seat.hand_in("one", "?", "1", True, "x" * 501), "Shorten it to 500"),
        (lambda: seat.hand_in("one", "?", " ", None), "nothing to hand in"),
    ):
        with pytest.raises(NordlossError, match=fault):
            act()
    assert [each.answer for each in seat.hand_ins().values()] == ["2"]


def test_a_locked_room_takes_nobody_new(room):
    room.lock(True)
    with pytest.raises(NordlossError, match="locked"):
        room.join("token", "Ada")
    room.lock(False)
    assert room.join("token", "Ada").name == "Ada"


def test_each_player_has_one_vote_until_the_reveal(rooms, room):
    ada, bo, stranger = room.join("a", "Ada"), room.join("b", "Bo"), rooms.open().join("c", "Cy")
    for each in (room, stranger.room):
        each.ask(QUESTION)
    for seat, choice in ((ada, 1), (ada, 3), (ada, 3), (bo, 2), (stranger, 1)):
        seat.vote("rent", choice)
    with pytest.raises(NordlossError, match="from 1 to 3"):
        bo.vote("rent", 4)
    room.reveal("rent", 3, "The prices meet.")
    status = room.status()
    room.ask(QUESTION)
    assert room.status() == status
    ada.vote("rent", 3)
    with pytest.raises(NordlossError, match="had closed"):
        bo.vote("rent", 3)
    assert room.tally("rent") == [0, 1, 1]
    assert [(row["nickname"], row["vote"], row["correct"]) for row in read(votes_csv(room))] == [
        ("Ada", "Nothing", "yes"),
        ("Bo", "Less", "no"),
    ]
    room.reopen("rent")
    assert (room.tally("rent"), room.question().right) == ([0, 0, 0], None)
    assert stranger.room.tally("rent") == [1, 0, 0]


def test_an_answer_given_after_the_right_one_was_shown_is_marked(room):
    ada, bo, cy = (room.join(name, name) for name in ("Ada", "Bo", "Cy"))
    ada.hand_in("rent 1", "How much?", "5", True)
    bo.hand_in("rent 1", "How much?", "4", False)
    for seat in (ada, bo):
        seat.note_shown("rent 1")
    for seat in (ada, bo, cy):
        seat.hand_in("rent 1", "How much?", "5", True, "A better sentence.")
    assert [row["shown_first"] for row in read(hand_ins_csv(room))] == ["no", "yes", "no"]

    room.ask(QUESTION)
    room.reveal("rent", 3)
    room.reopen("rent")
    for seat in (ada, room.join("late", "Di")):
        seat.vote("rent", 3)
    assert [row["shown_first"] for row in read(votes_csv(room))] == ["yes", "no"]


def test_a_vote_or_an_exercise_that_was_left_up_lets_go_after_the_lecture(room):
    room.ask(QUESTION)
    assert room.is_voting("rent") and not room.is_voting("other")
    room.store.rows("UPDATE rooms SET asked = asked - 86400")
    assert not room.is_voting("rent")
    room.set_exercise("/learn/rent?exercise=1")
    assert (room.question(), room.exercise()) == (None, "/learn/rent?exercise=1")
    room.store.rows("UPDATE rooms SET asked = asked - 86400")
    assert room.exercise() is None


def test_a_rehearsal_takes_neither_a_class_s_seat_nor_its_place_on_the_server(rooms, room, monkeypatch):
    monkeypatch.setattr(limits, "MOST_ROOMS", 2)
    room.join("token", "Ada")
    rehearsal = rooms.rehearsal("token")
    assert rooms.rehearsal("token") == rehearsal != room
    assert (rooms.seat("token").code, rooms.seat("token", rehearsal.code).name) == (room.code, "You")
    assert not rooms.open().status().rehearsal


def test_votes_do_not_carry_over_to_other_choices_but_stay_in_the_csv(room):
    room.ask(QUESTION)
    room.join("a", "Ada").vote("rent", 3)
    room.ask(ClassPoll("rent", "Two zones", "And now?", ("Yes", "No")))
    assert room.tally("rent") == [0, 0]
    room.join("a", "Ada").vote("rent", 1)
    saved = {row["question"]: row["vote"] for row in read(votes_csv(room))}
    assert saved == {QUESTION.text: QUESTION.choices[2], "And now?": "Yes"}


def test_the_csv_holds_text_and_no_formulas(room):
    room.join("a", "=1+1").hand_in("one", "Why?", "\t@SUM(A1)", None, '+x", y;\n=z', "-link")
    (row,) = read(hand_ins_csv(room))
    cells = [row[name] for name in ("nickname", "answer", "sentence", "link", "correct")]
    assert cells == ["'=1+1", "'@SUM(A1)", "'+x\", y; =z", "'-link", ""]


def test_the_host_acts_only_on_the_players_of_that_room(rooms, room):
    seat, other = room.join("a", "Rude"), rooms.open()
    other.remove(seat.id)
    with pytest.raises(NordlossError, match="no longer in the room"):
        other.rename(seat.id, "Gone")
    room.rename(seat.id, "Polite")
    assert rooms.seat("a").name == "Polite" and rooms.seat("a").version != seat.version


@pytest.mark.parametrize("whole_room", [False, True])
def test_what_is_deleted_leaves_no_trace_on_the_disk(rooms, room, whole_room):
    def on_disk():
        return b"".join(file.read_bytes() for file in rooms.store.path.parent.iterdir())

    seat = room.join("secret-token", "Unmistakable")
    seat.hand_in("one", "Why?", "1", True, "A private thought")
    assert b"Unmistakable" in on_disk() and b"secret-token" not in on_disk()
    room.delete() if whole_room else room.remove(seat.id)
    assert b"Unmistakable" not in on_disk() and b"A private thought" not in on_disk()
    with pytest.raises(NordlossError, match="no longer in this room"):
        seat.hand_in("one", "Why?", "2", True)


def test_the_file_is_in_wal_mode_and_a_later_format_is_left_alone(rooms, room):
    rooms.store.close()
    with closing(sqlite3.connect(rooms.store.path)) as file:
        found = [file.execute(f"PRAGMA {name}").fetchone()[0] for name in ("journal_mode", "user_version")]
        file.execute(f"PRAGMA user_version = {FORMAT + 1}")
    assert found == ["wal", FORMAT]
    before = rooms.store.path.read_bytes()
    with pytest.raises(NordlossError, match=rf"{FILE} has format {FORMAT + 1}.*Update nordloss"):
        rooms.open()
    assert rooms.store.path.read_bytes() == before


def test_a_damaged_file_and_a_folder_that_cannot_be_made_are_named(tmp_path):
    (tmp_path / FILE).write_text("These are my notes, and no database. " * 10)
    with pytest.raises(NordlossError, match=rf"{FILE} cannot be used.*Move that file away"):
        Rooms(tmp_path).all()
    with pytest.raises(NordlossError, match="set NORDLOSS_HOME"):
        Rooms(tmp_path / FILE / "class").open()


def test_a_query_that_sqlite_refuses_is_not_blamed_on_the_disk(room):
    with pytest.raises(NordlossError, match=r"syntax error\. They need SQLite 3\.34 or later"):
        room.store.rows("SELECT FROM")


def test_no_query_uses_what_came_after_sqlite_3_34():
    later = r"RETURNING|ON CONFLICT DO|DROP COLUMN|MATERIALIZED|STRICT|(RIGHT|FULL) (OUTER )?JOIN|unixepoch"
    texts = {file.name: file.read_text("utf-8") for file in Path(teaching.__file__).parent.rglob("*.py")}
    assert "ON CONFLICT" in texts["rooms.py"]
    assert [name for name, text in texts.items() if re.search(later, text)] == []


def test_the_hosts_key_lasts_until_its_file_is_deleted(rooms):
    key = rooms.store.host_key()
    assert Rooms(rooms.store.path.parent).store.host_key() == key
    rooms.store.path.with_name(KEY_FILE).write_text("")
    assert rooms.store.host_key() not in (key, "")


def test_a_rate_allows_a_burst_and_then_its_pace():
    now = [0.0]
    rate = Rate(2, 3, lambda: now[0])

    def allowed(key):
        try:
            rate.spend(key)
        except BusyError:
            return False
        return True

    assert [allowed("ada") for _ in range(5)] == [True] * 3 + [False] * 2
    assert allowed("bo")
    now[0] = 1.0
    assert [allowed("ada") for _ in range(3)] == [True, True, False]


def test_the_manual_states_the_limits(manual):
    table = manual("reference/rooms.md").partition("## Limits")[2].partition("\n## ")[0]
    stated = [getattr(limits, name) for name in dir(limits) if name.isupper() and name[0] != "_"]
    numbers = [each for value in stated for each in (value if isinstance(value, tuple) else [value])]
    assert [each for each in numbers if f" {each:,g} " not in table.replace("|", " ")] == []
