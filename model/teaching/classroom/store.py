"""The rooms' SQLite file. A change is on the disk before it is confirmed.

Python uses the system's SQLite, which is 3.34 on Debian 11, so no query may need a later one.
"""

from __future__ import annotations

import os
import secrets
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from model.errors import BusyError, NordlossError

FORMAT = 2  # the file's `user_version`
FILE, KEY_FILE = "rooms.sqlite", "host-key"

_SHORTEST_KEY = 16
_DISK_FAULTS = ("SQLITE_FULL", "SQLITE_IOERR", "SQLITE_READONLY", "SQLITE_CANTOPEN", "SQLITE_PERM")

# Times are seconds since 1970. Ids are never reused, so a phone's old id cannot name something new.
_FORMAT_1 = """
CREATE TABLE IF NOT EXISTS rooms (
    code TEXT PRIMARY KEY,
    opened REAL NOT NULL,
    locked INTEGER NOT NULL DEFAULT 0,
    question TEXT,                        -- the key of the one on the phones
    version INTEGER NOT NULL DEFAULT 0,   -- counts every change
    stage INTEGER NOT NULL DEFAULT 0      -- counts the changes that every phone shows
);
CREATE TABLE IF NOT EXISTS seats (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    room TEXT NOT NULL REFERENCES rooms ON DELETE CASCADE,
    token TEXT NOT NULL,                  -- the SHA-256 of the phone's cookie
    name TEXT NOT NULL,
    entered REAL NOT NULL,
    version INTEGER NOT NULL DEFAULT 0,
    UNIQUE (token, room)
);
CREATE TABLE IF NOT EXISTS questions (
    room TEXT NOT NULL REFERENCES rooms ON DELETE CASCADE,
    key TEXT NOT NULL,
    title TEXT NOT NULL,
    text TEXT NOT NULL,
    choices TEXT NOT NULL,                -- JSON
    link TEXT NOT NULL,
    right_choice INTEGER,
    answer TEXT NOT NULL DEFAULT '',
    PRIMARY KEY (room, key)
);
CREATE TABLE IF NOT EXISTS votes (
    seat INTEGER NOT NULL REFERENCES seats ON DELETE CASCADE,
    key TEXT NOT NULL,
    choice INTEGER NOT NULL,
    time REAL NOT NULL,
    PRIMARY KEY (seat, key)
);
CREATE TABLE IF NOT EXISTS hand_ins (
    seat INTEGER NOT NULL REFERENCES seats ON DELETE CASCADE,
    key TEXT NOT NULL,
    question TEXT NOT NULL,
    answer TEXT NOT NULL,
    correct INTEGER,
    sentence TEXT NOT NULL,
    link TEXT NOT NULL,
    time REAL NOT NULL,
    PRIMARY KEY (seat, key)
);
CREATE TABLE IF NOT EXISTS games (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    room TEXT NOT NULL UNIQUE REFERENCES rooms ON DELETE CASCADE,
    source TEXT NOT NULL,                 -- the game's file, as it was at the start
    rehearsal INTEGER NOT NULL,           -- simple bidders take the empty places
    ended INTEGER NOT NULL DEFAULT 0
);
CREATE TABLE IF NOT EXISTS teams (
    game INTEGER NOT NULL REFERENCES games ON DELETE CASCADE,
    place INTEGER NOT NULL,
    seat INTEGER NOT NULL UNIQUE REFERENCES seats ON DELETE CASCADE,
    PRIMARY KEY (game, place)
);
CREATE TABLE IF NOT EXISTS rounds (
    game INTEGER NOT NULL REFERENCES games ON DELETE CASCADE,
    number INTEGER NOT NULL,
    places INTEGER NOT NULL,
    opened REAL NOT NULL,
    closed REAL,
    PRIMARY KEY (game, number)
);
CREATE TABLE IF NOT EXISTS bids (
    game INTEGER NOT NULL REFERENCES games ON DELETE CASCADE,
    round INTEGER NOT NULL,
    place INTEGER NOT NULL,
    seat INTEGER REFERENCES seats ON DELETE SET NULL,
    origin TEXT NOT NULL,                 -- sent, late, empty or simple
    offers TEXT NOT NULL,                 -- JSON: a price and MW for each plant
    score REAL,
    PRIMARY KEY (game, round, place)
);
"""

_FORMAT_2 = """
ALTER TABLE rooms ADD rehearsal INTEGER NOT NULL DEFAULT 0;
ALTER TABLE rooms ADD exercise TEXT;      -- the link to the one on the projector
ALTER TABLE rooms ADD asked REAL;         -- when the projector last put its question or exercise
UPDATE rooms SET rehearsal = 1 WHERE code IN (SELECT room FROM games WHERE rehearsal)
    AND (SELECT count(*) FROM seats WHERE room = code) <= 1;

CREATE TABLE answers_shown (
    seat INTEGER NOT NULL REFERENCES seats ON DELETE CASCADE,
    key TEXT NOT NULL,                    -- of a question or an exercise
    PRIMARY KEY (seat, key)
);
ALTER TABLE votes ADD shown_first INTEGER;  -- NULL in rows of format 1, which kept no record of it
ALTER TABLE hand_ins ADD shown_first INTEGER;

-- A room keeps all its games. SQLite can drop a UNIQUE only by copying the table.
CREATE TABLE new_games (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    room TEXT NOT NULL REFERENCES rooms ON DELETE CASCADE,
    source TEXT NOT NULL,
    rehearsal INTEGER NOT NULL,
    ended INTEGER NOT NULL DEFAULT 0
);
INSERT INTO sqlite_sequence SELECT 'new_games', seq FROM sqlite_sequence WHERE name = 'games';
INSERT INTO new_games SELECT * FROM games;
DROP TABLE games;
ALTER TABLE new_games RENAME TO games;
CREATE TABLE new_teams (
    game INTEGER NOT NULL REFERENCES games ON DELETE CASCADE,
    place INTEGER NOT NULL,
    seat INTEGER NOT NULL REFERENCES seats ON DELETE CASCADE,
    PRIMARY KEY (game, place),
    UNIQUE (seat, game)
);
INSERT INTO new_teams SELECT * FROM teams;
DROP TABLE teams;
ALTER TABLE new_teams RENAME TO teams;
"""

# A file takes the steps that it lacks, and a new one takes them all.
_STEPS = (_FORMAT_1, _FORMAT_2)


class StoreError(NordlossError):
    """The rooms' file cannot be read or written."""


class Store:
    """Safe to use from many threads. Nothing is written until the first room is opened."""

    def __init__(self, folder: Path) -> None:
        self.path = folder / FILE
        self._lock = threading.RLock()
        self._connection: sqlite3.Connection | None = None

    def rows(self, query: str, *values: Any) -> list[sqlite3.Row]:
        with self._lock, self._explained():
            if self._connection is None and not self.path.exists():
                return []
            return self._open().execute(query, values).fetchall()

    def row(self, query: str, *values: Any) -> sqlite3.Row | None:
        return next(iter(self.rows(query, *values)), None)

    def updated(self, query: str, *values: Any) -> bool:
        """Run an UPDATE within a change, and tell whether it met any row."""
        with self.change():
            return self._open().execute(query, values).rowcount > 0

    @contextmanager
    def change(self) -> Iterator[None]:
        """All that `rows` does inside it happens whole or not at all, with no other thread in between."""
        with self._lock, self._explained():
            connection = self._open()
            if connection.in_transaction:
                yield
                return
            connection.execute("BEGIN IMMEDIATE")
            with connection:
                yield

    def scrub(self) -> None:
        """Deleted rows are overwritten in the file, but the log holds them until it is emptied."""
        self.rows("PRAGMA wal_checkpoint(TRUNCATE)")

    def close(self) -> None:
        with self._lock:
            if self._connection:
                self._connection.close()
            self._connection = None

    def host_key(self) -> str:
        """Made on first use. It has a file of its own, so that deleting that file withdraws the old link."""
        file = self.path.with_name(KEY_FILE)
        with self._lock, self._explained():
            key = file.read_text("utf-8", "ignore").strip() if file.exists() else ""
            if len(key) < _SHORTEST_KEY:
                key = secrets.token_urlsafe(18)
                file.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
                with open(file, "w", opener=lambda path, flags: os.open(path, flags, 0o600)) as written:
                    written.write(f"{key}\n")
            return key

    def _open(self) -> sqlite3.Connection:
        if self._connection is None:
            self.path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            with closing(sqlite3.connect(self.path)) as first:
                found = first.execute("PRAGMA user_version").fetchone()[0]
                if found > FORMAT:
                    raise StoreError(
                        f"{self.path} has format {found}, and this nordloss reads up to {FORMAT}. "
                        "Update nordloss, or move that file away to start with no rooms."
                    )
                first.execute("PRAGMA journal_mode = WAL")
                if steps := "".join(_STEPS[found:]):
                    first.execute("PRAGMA foreign_keys = OFF")  # or a copied table would take its bids along
                    first.execute("PRAGMA secure_delete = ON")
                    first.executescript(f"BEGIN IMMEDIATE; {steps} PRAGMA user_version = {FORMAT}; COMMIT;")
            connection = sqlite3.connect(self.path, isolation_level=None, check_same_thread=False)
            connection.row_factory = sqlite3.Row
            for setting in ("synchronous = FULL", "foreign_keys = ON", "secure_delete = ON"):
                connection.execute(f"PRAGMA {setting}")
            self._connection = connection
        return self._connection

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except (sqlite3.Error, OSError) as error:
            kind = getattr(error, "sqlite_errorname", "")
            if kind.startswith("SQLITE_BUSY"):
                raise BusyError("Another program is using the rooms. Try again in a moment.") from None
            if kind.startswith(("SQLITE_CORRUPT", "SQLITE_NOTADB")):
                remedy = "Move that file away to start with no rooms."
            elif isinstance(error, OSError) or kind.startswith(_DISK_FAULTS):
                remedy = "Free some space, or set NORDLOSS_HOME to a folder that can be written."
            elif isinstance(error, sqlite3.OperationalError):
                remedy = (
                    "They need SQLite 3.34 or later, a local disk, and a file that nordloss wrote. "
                    f"This Python has SQLite {sqlite3.sqlite_version}."
                )
            else:
                raise
            reason = getattr(error, "strerror", None) or error
            raise StoreError(f"The rooms in {self.path} cannot be used: {reason}. {remedy}") from None
