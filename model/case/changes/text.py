"""The text form of a change, `KIND:NAME=VALUE`, which is the same in Python, in a shell and in a URL."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from urllib.parse import quote, unquote

from model.case.case import Case, Change
from model.case.changes.kind import Kind, Noun
from model.case.changes.kinds import KINDS
from model.case.names import loose, spelt_as_in
from model.errors import NordlossError, suggest
from model.words import number_or_nan

MAX_SCALE = 1000.0
MAX_JOINED = 50  # lines in one limit


def split(text: str) -> list[str]:
    """The changes in a text. `none` stands for no change."""
    if comma := re.search(r"=[^,=]*\d,\d[\d%]*(?=,|$)", text):
        raise NordlossError(
            f"Cannot read '{comma[0][1:]}'. Write decimals with a point: commas stand between changes."
        )
    return [part.strip() for part in text.split(",") if part.strip().lower() not in ("", "none")]


def read(text: str, case: Case) -> Change:
    try:
        return _read(text, case)
    except NordlossError as error:
        shown = text if len(text) <= 80 else f"{text[:80]}…"
        raise NordlossError(f"The change '{shown}' cannot be made. {error}") from None


def names_of(noun: Noun, case: Case) -> list[str]:
    if noun == "zone":
        return case.market_zones
    if noun == "zone or neighbour":
        return [*case.market_zones, *sorted(set(case.zones.index) - set(case.market_zones))]
    if noun == "line":
        return [*case.market_lines, *case.fixed_lines]
    if noun == "generator":
        return sorted(case.generators.index)
    kinds = set(case.generators["technology"])
    # A first word stands for all the kinds that begin with it, as Hydro does.
    return sorted(kinds | {kind.split()[0] for kind in kinds if kind.strip()})


def escape(name: str) -> str:
    """A name with `%` codes for the characters that have a meaning in a change."""
    return re.sub(r"[%,:=]|^\s|\s$|[^\S ]", lambda found: quote(found[0]), name)


def _read(text: str, case: Case) -> Change:
    head, equals, amount = text.partition("=")
    word, *given = (part.strip() for part in head.split(":"))
    word = word.lower()
    if word not in KINDS:
        near = suggest(word, KINDS)
        listed = f"The kinds are {', '.join(KINDS)}."
        raise NordlossError(
            f"Write KIND:NAME=VALUE, as in wind:DK1=x3. {near if near.endswith('?') else listed}"
        )
    kind = KINDS[word]
    if kind.needs_plants and not case.kind.has_plants:
        raise NordlossError(
            f"It does not apply to a {case.kind.label}, which has no plants, load or wind. "
            "Change a line, or the assumed slopes, as in slope=x4."
        )
    takes_value = kind.scales or kind.bounds is not None
    nouns = kind.nouns * len(given) if kind.many else kind.nouns
    if not kind.required <= len(given) <= len(nouns) or bool(equals) != takes_value:
        raise NordlossError(f"Write it as {kind.example}.")
    names = [_find(name, noun, case) for name, noun in zip(given, nouns, strict=False)]
    if kind.many:
        names = _each_once(names)
    value, scales = _value(amount.strip().lower(), kind) if takes_value else (0.0, False)
    spelt = [_spell(name, names_of(noun, case)) for name, noun in zip(names, nouns, strict=False)]
    written = ":".join([word, *spelt])
    if takes_value:
        written += f"={'x' * scales}{value:.12g}".replace("+", "")
    name, zone = (" + ".join(names), None) if kind.many else [*names, None, None][:2]
    made = Change(word, name, zone, value, scales, written, lines=tuple(names) if kind.many else ())
    return replace(made, label=kind.label(case, made))


def _each_once(lines: list[str]) -> list[str]:
    """In order of name, so that the same lines are the same change."""
    if len(lines) > MAX_JOINED:
        raise NordlossError(f"Name at most {MAX_JOINED} lines, or put the limit in the case's limits.csv.")
    if twice := [line for line in lines if lines.count(line) > 1]:
        raise NordlossError(f"{twice[0]} is named twice. Name each line once.")
    return sorted(lines)


def _value(text: str, kind: Kind) -> tuple[float, bool]:
    scales, percent = text.startswith(("x", "×")), text.endswith("%") and kind.percent
    number = number_or_nan(text[scales : len(text) - percent].replace("−", "-"))
    bounds = ((0, MAX_SCALE) if kind.scales and not percent else None) if scales else kind.bounds
    if bounds is None or not math.isfinite(number):
        raise NordlossError(f"Write it as {kind.example}.")
    number = float(f"{number / 100 if percent else number:.12g}") + 0.0
    low, high = bounds
    if not low <= number <= high:
        if kind.percent and not kind.scales:
            raise NordlossError(f"Give a factor from 0% to {high:.0%}, as in {kind.example}.")
        raise NordlossError(
            f"Give {'a multiple' if scales else 'a number'} from {low:,.10g} to {high:,.10g}."
        )
    return number, scales


def _find(text: str, noun: Noun, case: Case) -> str:
    known = names_of(noun, case)
    if (name := spelt_as_in(known, unquote(text))) in known:
        return name
    remedy = suggest(name.replace("_", " "), known)
    if noun == "zone" and spelt_as_in(case.zones.index, name) in case.zones.index:
        remedy = (
            "It is a neighbour, with no market here. Change its line, or let it answer to price with trade."
        )
    elif noun == "technology" and loose(name) in ("wind", "solar"):
        remedy = f"Use {loose(name)}=x0 to take it out, or wind-offer=-20 to set its price."
    elif noun == "technology" and loose(name) in map(loose, case.generators.index):
        remedy = f"It is a generator, which trip:{escape(name)} takes out."
    raise NordlossError(f"{case.name} has no {noun} '{name}' in its market. {remedy}")


def _spell(name: str, known: Sequence[str]) -> str:
    """With `_` for each space, so that a shell needs no quotes."""
    unique = " " in name and sum(loose(each) == loose(name) for each in known) == 1
    return escape(name).replace(" ", "_" if unique else "%20")
