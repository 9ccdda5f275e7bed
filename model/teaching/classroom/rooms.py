"""Rooms and their seats. A `Room` is the host's side, and a `Seat` can act only for its own player."""

from __future__ import annotations

import hashlib
import json
import secrets
import sqlite3
import time
import unicodedata
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import NamedTuple

from model.errors import NordlossError
from model.files.sheets.text import folded
from model.home import class_folder
from model.teaching.classroom import limits
from model.teaching.classroom.limits import one_line
from model.teaching.classroom.records import Asked, ClassPoll, HandIn
from model.teaching.classroom.store import Store

CODE_LENGTH = 5
_LECTURE_S = 2 * 3600  # a vote that was left open must not keep its answer from students at home
_LETTERS = "BCDFGHJKLMNPQRSTVWXZ"  # no vowels, so no words, and nothing that reads as a digit


class Status(NamedTuple):
    opened: float
    locked: bool
    version: int
    stage: int
    rehearsal: bool


class Rooms:
    def __init__(self, folder: Path) -> None:
        self.store = Store(folder)

    def open(self, *, rehearsal: bool = False) -> Room:
        """Rehearsals are counted apart, so that they cannot crowd out a class."""
        with self.store.change():
            taken = {room.code: room.status().rehearsal for room in self.all()}
            if (alike := list(taken.values()).count(rehearsal)) >= limits.MOST_ROOMS:
                kind = "rehearsals" if rehearsal else "rooms"
                raise NordlossError(f"There are {alike} {kind}, which is the limit. Delete an old one.")
            while (code := "".join(secrets.choice(_LETTERS) for _ in range(CODE_LENGTH))) in taken:
                pass
            query = "INSERT INTO rooms (code, opened, rehearsal) VALUES (?, ?, ?)"
            self.store.rows(query, code, time.time(), rehearsal)
        return Room(self.store, code)

    def rehearsal(self, token: str) -> Room:
        """The one room in which the holder of `token` plays alone. It is opened on first use."""
        with self.store.change():
            row = self.store.row(f"{_SEATS} WHERE token = ? AND rehearsal ORDER BY -entered", _hashed(token))
            room = Room(self.store, row["room"]) if row else self.open(rehearsal=True)
            room.join(token, "You")
        return room

    def all(self) -> list[Room]:
        """The newest first."""
        return [
            Room(self.store, code) for (code,) in self.store.rows("SELECT code FROM rooms ORDER BY -opened")
        ]

    def find(self, code: str) -> Room | None:
        row = self.store.row("SELECT code FROM rooms WHERE code = ?", _spelled(code))
        return Room(self.store, row["code"]) if row else None

    def get(self, code: str) -> Room:
        if room := self.find(code):
            return room
        raise NordlossError("There is no room with that code. Check it against the lecturer’s screen.")

    def seat(self, token: str, code: str = "") -> Seat | None:
        """The seat of the phone that holds `token`, in the room `code` or else in its latest class."""
        row = self.store.row(
            f"{_SEATS} WHERE token = ?1 AND (room = ?2 OR ?2 = '' AND NOT rehearsal) ORDER BY -entered",
            _hashed(token),
            _spelled(code),
        )
        return Seat(self.store, *row) if row else None


_rooms_in = cache(Rooms)


def shared_rooms() -> Rooms:
    """The rooms under `NORDLOSS_HOME`."""
    return _rooms_in(class_folder())


@dataclass(frozen=True)
class Room:
    store: Store
    code: str

    def status(self) -> Status:
        row = self.store.row("SELECT * FROM rooms WHERE code = ?", self.code)
        if row is None:
            raise NordlossError(f"Room {self.code} has been deleted.")
        return Status(
            row["opened"], bool(row["locked"]), row["version"], row["stage"], bool(row["rehearsal"])
        )

    def touch(self, *, stage: bool = False) -> None:
        """Call it within each change, so that the projector, and with `stage` every phone, looks again."""
        self.store.rows(
            "UPDATE rooms SET version = version + 1, stage = stage + ? WHERE code = ?", stage, self.code
        )

    def delete(self) -> None:
        self.store.rows("DELETE FROM rooms WHERE code = ?", self.code)
        self.store.scrub()

    def lock(self, locked: bool) -> None:
        """A locked room takes no new players. Those in it keep their seats."""
        with self.store.change():
            self.store.rows("UPDATE rooms SET locked = ? WHERE code = ?", locked, self.code)
            self.touch()

    def players(self) -> list[Seat]:
        rows = self.store.rows(f"{_SEATS} WHERE room = ? ORDER BY id", self.code)
        return [Seat(self.store, *row) for row in rows]

    def games(self) -> list[int]:
        """The ids of the games played in it, the oldest first."""
        return [id for (id,) in self.store.rows("SELECT id FROM games WHERE room = ? ORDER BY id", self.code)]

    def join(self, token: str, name: str) -> Seat:
        """A phone that has a seat here gets it back, so a second tap takes no second seat."""
        store, key = self.store, (_hashed(token), self.code)
        with store.change():
            locked, find = self.status().locked, "SELECT id FROM seats WHERE token = ? AND room = ?"
            if store.row(find, *key):
                store.rows("UPDATE seats SET entered = ? WHERE token = ? AND room = ?", time.time(), *key)
            elif locked:
                raise NordlossError("This room is locked. Ask the lecturer to unlock it.")
            elif len(self.players()) >= limits.MOST_PLAYERS:
                raise NordlossError(f"This room is full at {limits.MOST_PLAYERS}. Team up with a neighbour.")
            else:
                values = (*key, self._free(name), time.time())
                store.rows("INSERT INTO seats (token, room, name, entered) VALUES (?, ?, ?, ?)", *values)
                self.touch()
            return Seat(store, *store.rows(f"{_SEATS} WHERE token = ? AND room = ?", *key)[0])

    def rename(self, seat: int, name: str) -> None:
        with self.store.change():
            query = "UPDATE seats SET name = ? WHERE id = ? AND room = ?"
            if not self.store.updated(query, self._free(name, seat), seat, self.code):
                raise NordlossError("That player is no longer in the room.")
            self.touch(stage=True)

    def remove(self, seat: int) -> None:
        """The player's name, votes and hand-ins go too."""
        with self.store.change():
            self.store.rows("DELETE FROM seats WHERE id = ? AND room = ?", seat, self.code)
            self.touch(stage=True)
        self.store.scrub()

    def _free(self, name: str, own: int | None = None) -> str:
        name = one_line(name, "nickname", limits.LONGEST_NAME)
        if not name:
            raise NordlossError("Give a nickname.")
        if _likeness(name) in {_likeness(each.name) for each in self.players() if each.id != own}:
            raise NordlossError(f"The nickname “{name}” is taken. Choose another.")
        return name

    def ask(self, question: ClassPoll) -> None:
        """Put it on the phones. Asked before, it keeps its votes, unless its choices have changed."""
        choices = json.dumps(question.choices)
        with self.store.change():
            self.status()
            before = self._asked(question.key)
            if before and before.choices != tuple(question.choices):
                self._set_aside(question.key)
            self.store.rows(
                "INSERT INTO questions (room, key, title, text, choices, link)"
                " VALUES (?1, ?2, ?3, ?4, ?5, ?6)"
                " ON CONFLICT (room, key) DO UPDATE SET title = ?3, text = ?4, choices = ?5, link = ?6",
                *(self.code, question.key, question.title, question.text, choices, question.link),
            )
            if before != self._asked(question.key):
                self.touch(stage=True)
            self._show(question.key)

    def _set_aside(self, key: str) -> None:
        """Votes on other choices cannot count, but they stay in the CSV, with the question as it stood."""
        values = f"{key} until {time.time_ns()}", self.code, key
        self.store.rows(f"UPDATE votes SET key = ? WHERE {_IN_ROOM} AND key = ?", *values)
        self.store.rows("UPDATE questions SET key = ? WHERE room = ? AND key = ?", *values)

    def set_exercise(self, link: str) -> None:
        """Send the phones to the exercise at this path."""
        self._show(None, link)

    def withdraw(self) -> None:
        """Take the question or the exercise off the phones."""
        self._show(None)

    def _show(self, key: str | None, exercise: str | None = None) -> None:
        with self.store.change():
            if self.store.updated(
                "UPDATE rooms SET question = ?1, exercise = ?2"
                " WHERE code = ?3 AND (question IS NOT ?1 OR exercise IS NOT ?2)",
                *(key, exercise, self.code),
            ):
                self.touch(stage=True)
            if key or exercise:
                self.store.rows("UPDATE rooms SET asked = ? WHERE code = ?", time.time(), self.code)

    def exercise(self) -> str | None:
        """The path of the one on the projector, while the lecture lasts."""
        query = "SELECT exercise FROM rooms WHERE code = ? AND asked > ?"
        row = self.store.row(query, self.code, time.time() - _LECTURE_S)
        return row["exercise"] if row else None

    def is_voting(self, key: str) -> bool:
        query = (
            "SELECT 1 FROM rooms JOIN questions ON room = code AND key = question"
            " WHERE code = ? AND key = ? AND right_choice IS NULL AND asked > ?"
        )
        return self.store.row(query, self.code, key, time.time() - _LECTURE_S) is not None

    def note_shown(self, key: str) -> None:
        """All who are in the room have seen the answer to this question or exercise."""
        query = "INSERT OR IGNORE INTO answers_shown SELECT id, ? FROM seats WHERE room = ?"
        self.store.rows(query, key, self.code)

    def reveal(self, key: str, right: int, answer: str = "") -> None:
        """Close the vote, and tell the phones the right choice, counted from 1."""
        with self.store.change():
            if self.store.updated(
                "UPDATE questions SET right_choice = ?1, answer = ?2 WHERE room = ?3 AND key = ?4"
                " AND (right_choice IS NOT ?1 OR answer != ?2)",
                *(right, answer, self.code, key),
            ):
                self.note_shown(key)
                self.touch(stage=True)

    def reopen(self, key: str) -> None:
        """Forget the votes, so that the room can be asked afresh."""
        with self.store.change():
            self.store.rows(f"DELETE FROM votes WHERE {_IN_ROOM} AND key = ?", self.code, key)
            self.store.rows(
                "UPDATE questions SET right_choice = NULL, answer = '' WHERE room = ? AND key = ?",
                self.code,
                key,
            )
            self.touch(stage=True)

    def question(self) -> Asked | None:
        """The one on the phones."""
        row = self.store.row("SELECT question FROM rooms WHERE code = ?", self.code)
        return self._asked(row["question"]) if row and row["question"] is not None else None

    def _asked(self, key: str) -> Asked | None:
        row = self.store.row("SELECT * FROM questions WHERE room = ? AND key = ?", self.code, key)
        if row is None:
            return None
        choices = tuple(json.loads(row["choices"]))
        return Asked(key, row["title"], row["text"], choices, row["link"], row["right_choice"], row["answer"])

    def tally(self, key: str) -> list[int]:
        """The votes for each choice. It is empty for a question that was never asked."""
        asked = self._asked(key)
        query = f"SELECT choice FROM votes WHERE {_IN_ROOM} AND key = ?"
        votes = [choice for (choice,) in self.store.rows(query, self.code, key)]
        return [votes.count(number) for number in range(1, len(asked.choices) + 1)] if asked else []

    def handed_in(self) -> dict[str, int]:
        """How many have handed in each exercise, by its key."""
        query = f"SELECT key, count(*) FROM hand_ins WHERE {_IN_ROOM} GROUP BY key"
        return dict(map(tuple, self.store.rows(query, self.code)))

    def hand_ins(self, key: str) -> list[HandIn]:
        """Those of one exercise, in an order that tells nothing of who wrote them."""
        query = f"SELECT {_HAND_IN} FROM hand_ins WHERE {_IN_ROOM} AND key = ? ORDER BY sentence, answer"
        return list(map(_hand_in, self.store.rows(query, self.code, key)))


def _hand_in(row: sqlite3.Row) -> HandIn:
    correct = None if row["correct"] is None else bool(row["correct"])
    return HandIn(row["question"], row["answer"], correct, row["sentence"], row["link"])


_HAND_IN = "question, answer, correct, sentence, link"
_IN_ROOM = "seat IN (SELECT id FROM seats WHERE room = ?)"
_SEATS = "SELECT id, room, name, stage || '.' || seats.version FROM seats JOIN rooms ON code = room"


@dataclass(frozen=True)
class Seat:
    store: Store
    id: int
    code: str  # of its room
    name: str
    version: str  # when it was looked up; it changes with all that its phone shows

    @property
    def room(self) -> Room:
        return Room(self.store, self.code)

    def touch(self) -> None:
        """Call it first within each change that the player makes."""
        if not self.store.updated("UPDATE seats SET version = version + 1 WHERE id = ?", self.id):
            raise NordlossError("You are no longer in this room. Join it again.")
        self.room.touch()

    def vote(self, key: str, choice: int) -> None:
        """It takes the place of an earlier vote. `choice` counts from 1."""
        with self.store.change():
            self.touch()
            asked = self.room.question()
            if asked is None or asked.key != key or asked.right is not None:
                if self.voted(key) == choice:
                    return
                raise NordlossError("The vote had closed, so that answer does not count.")
            if not 1 <= choice <= len(asked.choices):
                raise NordlossError(f"Choose an answer from 1 to {len(asked.choices)}.")
            values = self.id, key, choice, time.time(), self._shown_first("votes", key, "choice", choice)
            self.store.rows("REPLACE INTO votes VALUES (?, ?, ?, ?, ?)", *values)

    def note_shown(self, key: str) -> None:
        """The player has seen the answer to this question or exercise."""
        query = "INSERT OR IGNORE INTO answers_shown SELECT id, ? FROM seats WHERE id = ?"
        self.store.rows(query, key, self.id)

    def _shown_first(self, table: str, key: str, column: str, given: object) -> bool | None:
        """An answer that is given again keeps its mark, so a better sentence costs nothing."""
        query = f"SELECT shown_first FROM {table} WHERE seat = ? AND key = ? AND {column} = ?"
        if same := self.store.row(query, self.id, key, given):
            return same["shown_first"]
        return bool(self.store.row("SELECT 1 FROM answers_shown WHERE seat = ? AND key = ?", self.id, key))

    def voted(self, key: str) -> int | None:
        row = self.store.row("SELECT choice FROM votes WHERE seat = ? AND key = ?", self.id, key)
        return row["choice"] if row else None

    def hand_in(
        self, key: str, question: str, answer: str, correct: bool | None, sentence: str = "", link: str = ""
    ) -> None:
        """It takes the place of an earlier answer to the exercise `key`."""
        answer = one_line(answer, "answer", limits.LONGEST_ANSWER)
        sentence = one_line(sentence, "sentence", limits.LONGEST_SENTENCE)
        link = one_line(link, "link", limits.LONGEST_LINK)
        if not answer and not sentence:
            raise NordlossError("There is nothing to hand in. Give an answer first.")
        with self.store.change():
            self.touch()
            if len(self.hand_ins().keys() | {key}) > limits.MOST_HAND_INS:
                raise NordlossError(f"A room takes {limits.MOST_HAND_INS} answers from each player.")
            shown = self._shown_first("hand_ins", key, "answer", answer)
            values = (self.id, key, question, answer, correct, sentence, link, time.time(), shown)
            self.store.rows("REPLACE INTO hand_ins VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)", *values)

    def hand_ins(self) -> dict[str, HandIn]:
        rows = self.store.rows(f"SELECT key, {_HAND_IN} FROM hand_ins WHERE seat = ?", self.id)
        return {row["key"]: _hand_in(row) for row in rows}


def _hashed(token: str) -> str:
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()


def _spelled(code: str) -> str:
    return "".join(code.split()).upper().encode("ascii", "replace").decode()


def _likeness(name: str) -> str:
    return folded(unicodedata.normalize("NFKC", name).replace("\u200d", ""))
