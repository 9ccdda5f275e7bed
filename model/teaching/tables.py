"""Reads the tables of a TOML file that a lecturer wrote, and notes every fault on the way."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import Any, Self, TypeVar

from model.errors import NordlossError, suggest
from model.files.toml_values import quotes_hint

T = TypeVar("T")

REQUIRED: Any = object()
_WANTED = {
    str: "text in quotation marks",
    float: "a number",
    bool: "true or false",
    list: "a list",
    dict: "a table",
}


class Table:
    """A table of the file. A faulty value is noted and read as None, so that reading goes on."""

    def __init__(self, values: Mapping[str, Any], place: str, faults: list[tuple[str, str]]) -> None:
        self.values, self._place, self._faults = values, place, faults

    def fault(self, key: str, message: str) -> None:
        self._faults.append((self._place + key, message))

    def only(self, *keys: str) -> Self:
        for key in self.values:
            if key not in keys:
                self.fault(key, f"There is no such key. {suggest(key, keys)}")
        return self

    def get(self, key: str, kind: type, default: Any = REQUIRED) -> Any:
        if key not in self.values:
            if default is not REQUIRED:
                return default
            return self.fault(key, f"It is missing. Add it, as {_WANTED[kind]}.")
        value = self.values[key]
        if kind is float and type(value) in (int, float) and abs(value) < 1e9:
            return float(value)
        if kind is not float and isinstance(value, kind):
            return value
        return self.fault(key, f"It has the wrong form. Write {_WANTED[kind]}{quotes_hint(value, kind)}.")

    def read(self, key: str, parse: Callable[[Any], T], value: Any) -> T | Any:
        try:
            return None if value is None else parse(value)
        except NordlossError as error:
            self.fault(key, str(error))
            return None

    def word(self, key: str, choices: Iterable[str], default: Any = REQUIRED) -> Any:
        word = self.get(key, str, default)
        if word is None or word in choices:
            return word
        return self.fault(key, f"“{word}” is unknown. {suggest(word, choices)}")

    def words(self, key: str, default: Any = REQUIRED) -> tuple[str, ...]:
        """One text or a list of them."""
        value = self.values.get(key)
        if isinstance(value, list) and value and all(isinstance(each, str) for each in value):
            return tuple(value)
        word = self.get(key, str, default)
        return () if word is None else (word,)

    def table(self, key: str, default: Any = REQUIRED) -> Self:
        values = self.get(key, dict, default)
        # What a missing table lacks is not worth listing.
        return type(self)(values or {}, f"{self._place}{key}.", [] if values is None else self._faults)

    def listed(self, key: str, least: int) -> list[Self]:
        values = self.values.get(key, [])
        if not isinstance(values, list) or len(values) < least or any(type(v) is not dict for v in values):
            self.fault(key, f"Give {least or 1} or more tables, each under [[{self._place}{key}]].")
            return []
        return [type(self)(v, f"{self._place}{key}[{i}].", self._faults) for i, v in enumerate(values, 1)]
