"""TOML files: those in data/, and what is wrong with a value in a case, a form, a lesson or a game."""

from __future__ import annotations

import re
import tomllib
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from model.errors import CaseError
from model.home import bundled

_NEEDS_NO_QUOTES: dict[type, str] = {float: r"[+-]?\d+(\.\d+)?", bool: "true|false"}


def bundled_toml(name: str) -> dict[str, Any]:
    return tomllib.loads((bundled("data") / f"{name}.toml").read_text("utf-8"))


def read_toml(file: str, text: str, remedy: str) -> dict[str, Any]:
    try:
        with suppress(tomllib.TOMLDecodeError):
            return tomllib.loads(text)
        return tomllib.loads(re.sub("[“”„]", '"', text))  # a word processor curls the quotation marks
    except (ValueError, RecursionError) as error:
        line = re.search(r"at line (\d+)", str(error))
        row = int(line[1]) if line else len(text.splitlines())
        raise CaseError.at(file, f"This is not valid TOML: {error}.", remedy, row) from error


def quotes_hint(value: object, wanted: type) -> str:
    """The end of a remedy, where only its quotation marks keep `value` from being what is wanted."""
    pattern = _NEEDS_NO_QUOTES.get(wanted)
    quoted = pattern and isinstance(value, str) and re.fullmatch(pattern, value.strip())
    return ", without quotation marks" if quoted else ""


def format_fault(found: object, newest: int) -> tuple[str, str]:
    """The message and the remedy for a `format` that cannot be read. `found` is None if there is none."""
    if found is None:
        return "It does not name its format.", f"Begin it with format = {newest}."
    if type(found) is int and found > newest:
        return f"It is in format {found}, and this nordloss reads up to {newest}.", "Upgrade nordloss."
    if type(found) is int:
        return f"There is no format {found}.", f"Write format = {newest}."
    meant = next((each for each in range(1, newest) if str(found).strip() == str(each)), newest)
    written = f"the text “{found}”" if isinstance(found, str) else str(found).lower()
    return (
        f"Its format is {written}, and must be a whole number.",
        f"Write format = {meant}{quotes_hint(found, float)}.",
    )


def line_of(text: str, path: Sequence[str | int]) -> int | None:
    """TOML's reader keeps no places, so the keys of a path are sought one below the other."""
    lines, at = text.split("\n"), None
    for key, after in zip(path, [*path[1:], None], strict=True):
        named = re.compile(rf"""(^|[{{,])[\s\["']*{re.escape(str(key))}[\s"']*[=.\]]""", re.IGNORECASE)
        found = [row for row, line in enumerate(lines, 1) if row >= (at or 1) and named.search(line)]
        found.sort(key=lambda row: len(path) == 1 and not named.match(lines[row - 1]))
        at = next(iter(found[after if isinstance(after, int) else 0 :] or found), at)
    return at
