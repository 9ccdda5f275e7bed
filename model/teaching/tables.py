"""Reads the TOML file of a lesson or a game, and notes every fault on the way.

A reader names each key once, where it asks for its value. Any key that it never asks for is unknown.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from typing import Any, Self

from model.errors import CaseError, NordlossError, Problem, suggest
from model.files.toml_values import format_fault, quotes_hint, read_toml

Faults = Iterator[tuple[str, str]]  # a key of the file, and what is wrong with it followed by the remedy

REQUIRED: Any = object()
_WANTED = {str: "text in quotation marks", float: "a number", bool: "true or false", dict: "a table"}


def raise_faults(file: object, faults: Iterable[tuple[str, str]]) -> None:
    problems = []
    for key, words in dict.fromkeys(faults):
        message, stop, remedy = words.partition(". ")
        problems.append(Problem(f"{file}, {key}", message + stop.strip(), remedy))
    if problems:
        raise CaseError(problems)


class TomlTable:
    """A table of the file. A faulty value is noted and read as None, so that reading goes on."""

    def __init__(self, values: Mapping[str, Any], place: str = "") -> None:
        self.values, self._place = values, place
        self._known: list[str] = []
        self._faults: list[tuple[str, str]] = []
        self._tables: list[TomlTable] = []

    @classmethod
    def of_file(cls, file: str, text: str, newest_format: int, syntax_remedy: str) -> Self:
        top = cls(read_toml(file, text.removeprefix("\ufeff"), syntax_remedy))
        if not top.among(["format"]) or top.values["format"] not in range(1, newest_format + 1):
            raise CaseError.at(file, *format_fault(top.values.get("format"), newest_format))
        return top

    def fault(self, key: str, message: str) -> None:
        self._faults.append((self._place + key, message))

    def faults(self) -> Faults:
        """Of this table and those in it, once all is read. A misspelt key comes before what it causes."""
        for key in self.values:
            if key not in self._known:
                yield self._place + key, f"There is no such key. {suggest(key, self._known)}"
        yield from self._faults
        for table in self._tables:
            yield from table.faults()

    def among(self, keys: Collection[str]) -> list[str]:
        """Allows `keys`, and gives those that the table has, in its own order."""
        self._known += keys
        return [key for key in self.values if key in keys]

    def get(self, key: str, kind: type, default: Any = REQUIRED, parse: Callable | None = None) -> Any:
        if not self.among([key]):
            if default is not REQUIRED:
                return self.parsed(key, parse, default)
            return self.fault(key, f"It is missing. Add it, as {_WANTED[kind]}.")
        value = self.values[key]
        if kind is float and type(value) in (int, float) and abs(value) < 1e9:
            return self.parsed(key, parse, float(value))
        if kind is not float and isinstance(value, kind):
            return self.parsed(key, parse, value)
        return self.fault(key, f"It has the wrong form. Write {_WANTED[kind]}{quotes_hint(value, kind)}.")

    def parsed(self, key: str, parse: Callable | None, value: Any) -> Any:
        try:
            return parse(value) if parse and value is not None else value
        except NordlossError as error:
            return self.fault(key, str(error))

    def word(self, key: str, choices: Collection[str], default: Any = REQUIRED) -> Any:
        word = self.get(key, str, default)
        if word is None or word in choices:
            return word
        return self.fault(key, f"“{word}” is unknown. {suggest(word, choices)}")

    def table(self, key: str, default: Any = REQUIRED) -> Self:
        values = self.get(key, dict, default)
        table = type(self)(values or {}, f"{self._place}{key}.")
        if values is not None:  # what a missing table lacks is not worth listing
            self._tables.append(table)
        return table

    def listed(self, key: str, least: int, most: int | None = None) -> list[Self]:
        values = self.values[key] if self.among([key]) else []
        if not isinstance(values, list) or len(values) < least or any(type(v) is not dict for v in values):
            self.fault(key, f"Give {least or 1} or more tables, each under [[{self._place}{key}]].")
            return []
        if most and len(values) > most:
            self.fault(key, f"There are {len(values)}. Give {most} at most.")
        tables = [type(self)(v, f"{self._place}{key}[{i}].") for i, v in enumerate(values[:most], 1)]
        self._tables += tables
        return tables
