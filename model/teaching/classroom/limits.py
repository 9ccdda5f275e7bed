"""How much a room takes, and the checks that hold it there. docs/reference/rooms.md states the numbers."""

from __future__ import annotations

import threading
import time
import unicodedata
from collections import OrderedDict
from collections.abc import Callable, Hashable

from model.errors import BusyError, NordlossError

MOST_ROOMS = 20
MOST_PLAYERS = 100
MOST_HAND_INS = 200  # for each player
LONGEST_NAME = 20
LONGEST_ANSWER = 200
LONGEST_SENTENCE = 500
LONGEST_LINK = 8000

# Requests a second, and at once. None goes by address, which a whole campus may share.
PHONE_RATE = 5, 30
TRIAL_RATE = 0.5, 8  # of one phone's bids against a closed round, each of which is a clearing
JOIN_RATE = 10, 400  # of all phones together
HOST_RATE = 40, 200

_JOINER = "\u200d"  # holds an emoji together
_BLANKS = "\u115f\u1160\u2800\u3164\uffa0"  # letters and signs that print as nothing
_KEPT_BUCKETS = 10_000


def one_line(text: str, what: str, longest: int) -> str:
    """Text without line breaks, or the invisible characters that could disguise it."""
    spaced = " ".join(unicodedata.normalize("NFC", text).split())
    hidden = ("Cc", "Cf", "Cs")
    kept = (c for c in spaced if c == _JOINER or not (unicodedata.category(c) in hidden or c in _BLANKS))
    line = " ".join("".join(kept).split()).strip(f" {_JOINER}")
    if len(line) > longest:
        raise NordlossError(f"The {what} has {len(line):,} characters. Shorten it to {longest:,}.")
    return line


class Rate:
    """Lets each key act `burst` times at once, and then `per_second` times a second."""

    def __init__(self, per_second: float, burst: int, clock: Callable[[], float] = time.monotonic) -> None:
        self._per_second, self._burst, self._clock = per_second, burst, clock
        self._buckets: OrderedDict[Hashable, tuple[float, float]] = OrderedDict()
        self._lock = threading.Lock()

    def spend(self, key: Hashable) -> None:
        with self._lock:
            now = self._clock()
            left, then = self._buckets.pop(key, (self._burst, now))
            left = min(self._burst, left + (now - then) * self._per_second)
            self._buckets[key] = (left - (left >= 1), now)
            if len(self._buckets) > _KEPT_BUCKETS:
                self._buckets.popitem(last=False)
        if left < 1:
            raise BusyError("That was too many requests at once. Wait a few seconds, then try again.")
