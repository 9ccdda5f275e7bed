"""What is wrong with a value in the TOML file of a case, a lesson or a game."""

from __future__ import annotations

import re

_NEEDS_NO_QUOTES: dict[type, str] = {float: r"[+-]?\d+(\.\d+)?", bool: "true|false"}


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
