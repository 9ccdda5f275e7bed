"""What a class's plain routes share. They cost a fraction of a Dash callback."""

from __future__ import annotations

import logging
from typing import Any, TypeVar

from flask import Blueprint, Response, jsonify, request
from werkzeug.exceptions import HTTPException

from model.errors import BusyError, NordlossError

T = TypeVar("T")

LARGEST_BODY = 100_000  # bytes

UNREADABLE = "That request could not be read. Reload the page and try again."


class RefusedError(NordlossError):
    """The browser is not who it must be for this."""


def blueprint(name: str) -> Blueprint:
    """Its errors go out as JSON, and nothing of it is cached."""
    routes = Blueprint(name, __name__)

    @routes.before_request
    def bound() -> None:
        request.max_content_length = LARGEST_BODY

    @routes.after_request
    def fresh(response: Response) -> Response:
        response.headers["Cache-Control"] = "no-store"
        return response

    @routes.errorhandler(Exception)
    def explain(error: Exception) -> tuple[Response, int]:
        if isinstance(error, NordlossError):
            status = 429 if isinstance(error, BusyError) else 403 if isinstance(error, RefusedError) else 400
            return jsonify(error=str(error)), status
        if isinstance(error, HTTPException):
            too_large = f"That is too much to send. The limit is {LARGEST_BODY // 1000} kB."
            return jsonify(error=too_large if error.code == 413 else UNREADABLE), error.code or 400
        logging.getLogger(__name__).error("A room's request failed", exc_info=error)
        return jsonify(error="Something went wrong inside nordloss. Its terminal has the details."), 500

    return routes


def given(name: str, kind: type[T]) -> T:
    """A value of the request's body. That must be JSON, which no other site can make a browser send."""
    body: Any = request.get_json()
    value = body.get(name) if isinstance(body, dict) else None
    if type(value) is not kind or (isinstance(value, int) and abs(value) > 2**53):
        raise NordlossError(UNREADABLE)
    if isinstance(value, str) and value.encode(errors="ignore").decode() != value:  # half an emoji
        raise NordlossError(UNREADABLE)
    return value
