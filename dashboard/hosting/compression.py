"""Smaller answers over a network. Dash's large scripts are compressed once, and not for each student."""

from __future__ import annotations

from flask import Flask
from flask_compress import Compress

_LEVEL = 2
_SCRIPTS = "/_dash-component-suites/"
_MOST_KEPT = 100


class _Scripts(dict[str, bytes]):
    """Flask-Compress offers it every answer, under "algorithm;path"."""

    def set(self, key: str, value: bytes) -> None:
        if key.partition(";")[2].startswith(_SCRIPTS) and len(self) < _MOST_KEPT:
            self[key] = value


def compress_answers(server: Flask) -> None:
    server.config.update(
        COMPRESS_ALGORITHM="gzip",
        COMPRESS_LEVEL=_LEVEL,
        COMPRESS_CACHE_BACKEND=_Scripts,
        COMPRESS_CACHE_KEY=lambda request: request.path,
    )
    Compress(server)
