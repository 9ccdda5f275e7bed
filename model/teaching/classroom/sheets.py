"""What a room has answered, as CSV for the lecturer."""

from __future__ import annotations

import csv
import io
import json
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime

from model.files.sheets.text import guarded
from model.teaching.classroom.rooms import Room

_VERDICTS = {None: "", 0: "no", 1: "yes"}


def hand_ins_csv(room: Room) -> bytes:
    rows = room.store.rows(
        "SELECT name, key, question, answer, correct, sentence, link, time, shown_first FROM hand_ins"
        " JOIN seats ON id = seat WHERE room = ? ORDER BY key, name",
        room.code,
    )
    return as_csv(
        ("nickname", "exercise", "question", "answer", "correct", "sentence", "link", "time", "shown_first"),
        (
            (*what, _VERDICTS[correct], sentence, link, _stamp(time), _VERDICTS[shown])
            for *what, correct, sentence, link, time, shown in rows
        ),
    )


def votes_csv(room: Room) -> bytes:
    rows = room.store.rows(
        "SELECT name, title, text, choices, choice, choice = right_choice, time, shown_first FROM votes"
        " JOIN seats ON id = seat JOIN questions USING (room, key) WHERE room = ? ORDER BY key, name",
        room.code,
    )
    return as_csv(
        ("nickname", "lesson", "question", "vote", "correct", "time", "shown_first"),
        (
            (*what, json.loads(choices)[choice - 1], _VERDICTS[correct], _stamp(time), _VERDICTS[shown])
            for *what, choices, choice, correct, time, shown in rows
        ),
    )


def as_csv(header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    """Text is quoted, and kept from being run as a formula. The byte order mark is for Excel."""
    text = io.StringIO()
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    for row in (header, *rows):
        writer.writerow([guarded(cell) if isinstance(cell, str) else cell for cell in row])
    return text.getvalue().encode("utf-8-sig")


def _stamp(seconds: float) -> str:
    return datetime.fromtimestamp(seconds, UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
