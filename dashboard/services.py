"""What all visitors share: the cases, the solver and the download. Nothing here belongs to one visitor."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, TypeVar, cast

from dashboard.hosting import Site
from dashboard.state import Query, Url, View, read_view
from model.case.case import Case
from model.errors import NordlossError, suggest
from model.files.cases import library
from model.results.assumptions import OtherCase
from model.runs.engine import Engine

Fetch = Callable[[Callable[[int, int], None]], Case]
T = TypeVar("T")


class Catalogue:
    """The cases on offer: those given to `serve`, of which the first is the default, then the installed.

    What the disk said is trusted for `trust_s` seconds. A class's requests would otherwise queue to read it.
    """

    def __init__(self, given: Iterable[Case] = (), trust_s: float = 0) -> None:
        self._trust_s = trust_s
        self._seen: dict[tuple[Any, ...], tuple[float, Any]] = {}
        self._given: dict[str, Case] = {}
        for case in given:
            name, copy = case.name, 1
            while name in self._given:
                copy += 1
                name = f"{case.name}-{copy}"
            self._given[name] = case

    def names(self) -> list[str]:
        return list(dict.fromkeys([*self._given, *self._recent(library.case_names)]))

    def replay_names(self, but: str) -> list[str]:
        """It opens every case, so a page that polls asks only once."""
        return [each.name for each in self.replays(set(self.names()) - {but})]

    def replays(self, names: Iterable[str]) -> tuple[OtherCase, ...]:
        found = []
        for name in sorted(names):
            with suppress(NordlossError):  # the page Data tells of a case that does not open
                if (case := self.open(name)).kind.from_observed:
                    found.append(OtherCase(name, case.fingerprint, case))
        return tuple(found)

    def is_given(self, name: str) -> bool:
        return name in self._given

    def default_name(self) -> str:
        return next(iter(self._given), None) or self._recent(library.default_case_name)

    def open(self, name: str) -> Case:
        """A name from a URL is looked up, and never read as a path."""
        if name in self._given:
            return self._given[name]
        if name not in self.names():
            raise NordlossError(suggest(name, self.names()))
        return self._recent(library.open_case, name)

    def _recent(self, read: Callable[..., T], *names: str) -> T:
        key, now = (read, *names), time.monotonic()
        if (seen := self._seen.get(key)) and now < seen[0]:
            return cast(T, seen[1])
        answer = read(*names)
        fresh = {other: each for other, each in self._seen.items() if now < each[0]}
        self._seen = fresh | {key: (time.monotonic() + self._trust_s, answer)}
        return answer


@dataclass(frozen=True)
class Services:
    engine: Engine
    cases: Catalogue
    fetch: Fetch  # downloads the authors' data
    queries: Mapping[str, Query]  # what each page reads, by its path
    site: Site
    locked: bool = False  # against changes, wherever it runs

    @property
    def read_only(self) -> bool:
        return self.locked or self.site.read_only

    def require_writable(self) -> None:
        """Call it first in every callback that uploads, downloads, replaces or deletes."""
        if self.read_only:
            raise NordlossError(
                "This server is shared, so its cases cannot be changed from here. "
                "Its host can allow that with --allow-changes."
            )

    def view(self, url: Url) -> View:
        return read_view(url, self.cases, *self.queries.get(url["path"], ()))
