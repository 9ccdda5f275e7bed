"""The marks in a lesson's text: `{price:North}` for a number, `[rent]` for a term, and comparisons."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass

from model.errors import NordlossError
from model.explain.numbers import ROUNDS_AWAY
from model.words import number_or_nan

SLIDER = "set"  # `{set.load}` is a slider's value, as `set.load=500` is in a URL
START = "start"

_MARK = re.compile(r"(\{[^{}]*\}|\[[^\[\]]*\])")
_MOVE = r"(\w+)\((-?\d+(?:\.\d+)?)\)\."
_REFERENCE = re.compile(rf"({START}\.)?(?:(\w+)(?:-(\w+))?\.)?(\w+)(?::(.+))?")
_COMPARISON = re.compile(r"(.+?)\s*(<=|>=|<|>|=)\s*(.+)")


@dataclass(frozen=True)
class Reference:
    """`[SLIDER(VALUE).]...[start.][MARKET[-LESS].]QUANTITY[:NAME]`"""

    written: str
    at_start: bool
    market: str | None
    less: str | None
    quantity: str
    name: str | None
    moves: tuple[tuple[str, float], ...] = ()


@dataclass(frozen=True)
class Term:
    name: str
    words: str


@dataclass(frozen=True)
class Comparison:
    left: Reference | float
    sign: str
    right: Reference | float

    def holds(self, left: float, right: float) -> bool:
        return ("=" if abs(left - right) <= ROUNDS_AWAY else "<" if left < right else ">") in self.sign


Text = tuple[str | Term | Reference, ...]
Condition = tuple[Comparison, ...]  # all must hold


def read_reference(written: str) -> Reference:
    rest, moves = written.strip(), []
    while move := re.match(_MOVE, rest):
        moves.append((move[1], float(move[2])))
        rest = rest[move.end() :]
    match = _REFERENCE.fullmatch(rest)
    if not match:
        raise NordlossError(f"Cannot read “{written}”. Write a quantity and a name, as in price:North.")
    start, market, less, quantity, name = match.groups()
    return Reference(written, bool(start), market, less, quantity, name and name.strip(), tuple(moves))


def read_text(written: str) -> Text:
    """Line breaks are spaces."""
    written = " ".join(written.split())
    if stray := re.search(r"[{}\[\]].{0,20}", _MARK.sub("", written)):
        raise NordlossError(f"The bracket at “{stray.group()}” has no partner. Close it, or take it out.")
    return tuple(_part(piece) for piece in _MARK.split(written) if piece)


def _part(piece: str) -> str | Term | Reference:
    if piece.startswith("{"):
        return read_reference(piece[1:-1])
    if piece.startswith("["):
        words, _, name = piece[1:-1].partition("|")
        return Term(name or words, words)
    return piece


def read_comparison(written: str) -> Comparison:
    match = _COMPARISON.fullmatch(written.strip())
    if not match:
        raise NordlossError(f"Cannot read “{written}”. Compare two things, as in flow:Cable > 0.")
    return Comparison(_side(match[1]), match[2], _side(match[3]))


def _side(written: str) -> Reference | float:
    number = number_or_nan(written)
    return number if math.isfinite(number) else read_reference(written)
