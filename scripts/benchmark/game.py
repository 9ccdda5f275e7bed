"""A full room plays the whole game: a hundred phones bid within five seconds, beside a projector."""

from __future__ import annotations

import csv
import gzip
import io
import json
import random
import re
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from html import unescape
from http.client import HTTPConnection
from http.cookies import SimpleCookie
from typing import Any
from urllib.parse import urlsplit

from model.teaching.classroom.rooms import shared_rooms
from model.teaching.game.reading import built_in
from scripts.benchmark.processes import empty_cache, server, watching
from scripts.benchmark.solving import Rows

_PHONE_POLL_S, _HOST_POLL_S = 0.8, 0.5  # as in phone.js and class.js
_PAGE_PARTS = ("/assets/styles/base.css", "/assets/icon.svg", "/assets/fonts/nordloss-sans.woff2")
_PATIENCE_S = 60


class Browser:
    """It keeps its cookies, and holds a connection open for the page and for each of its parts."""

    def __init__(self, address: str) -> None:
        self._cookies = SimpleCookie()
        self._held = [HTTPConnection(urlsplit(address).netloc, timeout=_PATIENCE_S) for _ in range(4)]
        for connection, path in zip(self._held, ("/join", *_PAGE_PARTS), strict=True):
            self.fetch(path, over=connection)

    def fetch(self, path: str, body: Any = None, over: HTTPConnection | None = None) -> bytes:
        connection = over or self._held[0]
        cookies = "; ".join(f"{name}={each.value}" for name, each in self._cookies.items())
        headers = {"Cookie": cookies, "Content-Type": "application/json", "Accept-Encoding": "gzip"}
        connection.request("POST" if body else "GET", path, body and json.dumps(body).encode(), headers)
        answer = connection.getresponse()
        content = answer.read()
        self._cookies.load(answer.getheader("Set-Cookie", ""))
        if answer.status >= 400:
            raise SystemExit(f"{path} was answered with {answer.status}: {content[:200]!r}")
        return gzip.decompress(content) if answer.getheader("Content-Encoding") else content

    def ask(self, path: str, body: Any = None) -> dict[str, Any]:
        return json.loads(self.fetch(path, body) or "{}")


class Player(Browser):
    def __init__(self, address: str, room: str, seed: int) -> None:
        super().__init__(address)
        self.name, self._room, self._chance = f"Team {seed}", room, random.Random(seed)
        self._screen = self.ask("/join/enter", {"code": room, "name": self.name})
        self.bids: dict[
            int, list[float]
        ] = {}  # by round, as are the times at which the phone showed each thing
        self.results: dict[int, float] = {}
        self.scores: dict[int, float] = {}
        self.waits: list[float] = []  # for each bid's confirmation

    def play(self, within_s: float, over: threading.Event) -> None:
        poll, due = time.monotonic() + self._chance.uniform(0, _PHONE_POLL_S), None
        while not over.wait(min(poll, due or poll) - time.monotonic()):
            if due and due <= time.monotonic():
                self._bid()
                due = None
                continue
            self._screen |= self.ask(f"/join/state?room={self._room}&version={self._screen['version']}")
            page, now = self._screen["html"], time.monotonic()
            poll = now + _PHONE_POLL_S
            if "Send the bid" in page:
                due = due or now + self._chance.uniform(0, within_s - _PHONE_POLL_S)
            elif found := re.search(r'id="result">\s*<p class="kicker">Round (\d+)', page):
                self.results.setdefault(int(found[1]), now)
                if "…" not in page:
                    self.scores.setdefault(int(found[1]), now)

    def _bid(self) -> None:
        form = self._screen["html"].partition('data-send="bid"')[2].partition("</form>")[0]
        named = json.loads(unescape(re.findall(r"data-with='(.*?)'", form)[0]))
        fields = dict(re.findall(r'name="([\w-]+)" value="(.*?)"', form))
        prices = [name for name in fields if name.startswith("price")]
        for name in prices:  # students like round numbers, which tie
            fields[name] = str(
                round(float(fields[name]) * self._chance.uniform(1, 1.2), self._chance.randrange(3))
            )
        sent = time.monotonic()
        self._screen |= self.ask("/join/bid", {"room": self._room, **named, **fields})
        self.waits.append(time.monotonic() - sent)
        if "Your bid is in" in self._screen["html"]:
            self.bids[named["round"]] = [float(fields[name]) for name in prices]


class Projector(Browser):
    def __init__(self, address: str) -> None:
        super().__init__(address)
        self.fetch(f"/class/host?key={shared_rooms().store.host_key()}")
        self.room, self._stage = self.ask("/class/do", {"do": "open"})["room"], None

    def do(self, action: str, **values: int) -> None:
        self.ask("/class/do", {"do": action, "room": self.room, **values})

    def watch(self, players: list[Player], what: str, number: int) -> None:
        """Draw the game, until every phone has the `what` of round `number`."""
        end = time.monotonic() + _PATIENCE_S
        while not all(number in getattr(player, what) for player in players):
            if time.monotonic() > end:
                raise SystemExit(f"Some phones never had their {what} of round {number}.")
            if (stage := self.ask(f"/class/pulse?room={self.room}")["stage"]) != self._stage:
                self._stage = stage
                self._draw()
            time.sleep(_HOST_POLL_S)

    def _draw(self) -> None:
        values = {
            "class-screen": {"width": 1230, "height": 680, "rem": 18},
            "url": {"path": "/class", "query": {"room": self.room, "show": "game"}},
        }
        call = {
            "output": "class-stage.children",
            "outputs": {"id": "class-stage", "property": "children"},
            "inputs": [{"id": name, "property": "data", "value": value} for name, value in values.items()],
            "changedPropIds": ["class-screen.data"],
        }
        if b"class-headline" not in self.fetch("/_dash-update-component", call):
            raise SystemExit("The projector did not draw the game.")


def game(count: int = 100, within_s: float = 5) -> Rows:
    empty_cache()
    rounds, closes, over = range(1, len(built_in().rounds) + 1), {}, threading.Event()
    with (
        server("--public-url", "http://127.0.0.1") as (address, pid),
        watching(pid) as usage,
        ThreadPoolExecutor(count) as phones,
    ):
        host = Projector(address)
        players = list(phones.map(lambda seed: Player(address, host.room, seed), range(count)))
        playing = [phones.submit(player.play, within_s, over) for player in players]
        try:
            host.do("start")
            played = shared_rooms().store.rows("SELECT id FROM games WHERE room = ?", host.room)[0]["id"]
            for number in rounds:
                host.watch(players, "bids", number)
                closes[number] = time.monotonic()
                host.do("close", game=played, round=number)
                host.watch(players, "scores", number)
                host.do("advance", game=played, round=number)
        finally:
            over.set()
            for each in playing:
                each.result()
        saved = host.fetch(f"/class/bids.csv?room={host.room}").decode("utf-8-sig")

    cleared: dict[tuple[str, int], list[float]] = {}
    for row in csv.DictReader(io.StringIO(saved)):
        cleared.setdefault((row["nickname"], int(row["round"])), []).append(float(row["bid"]))
    if lost := sum(cleared[player.name, n] != player.bids[n] for player in players for n in rounds):
        raise SystemExit(f"{lost} bids were lost.")
    result, score = (
        max(getattr(player, what)[n] - closes[n] for player in players for n in rounds)
        for what in ("results", "scores")
    )
    slowest = max(wait for player in players for wait in player.waits)
    yield (
        f"{count} players bid within {within_s:g} s, in {len(rounds)} rounds",
        f"{count * len(rounds)} bids, none lost, each confirmed within {slowest:.2f} s; "
        f"{usage.megabytes:,.0f} MB",
    )
    yield "From a round's close to the last phone", f"its result {result:.2f} s, its rank {score:.2f} s"
