"""Calls the app's callbacks as a browser does, without one."""

from __future__ import annotations

from http.client import HTTPConnection
from typing import Any
from urllib.parse import urlsplit

import requests


def request_body(dependencies: list[dict[str, Any]], output: str, values: dict[str, Any]) -> dict[str, Any]:
    """The call of the callback that writes to the id `output`. The first of `values` is what changed."""
    callback = next(each for each in dependencies if f".{output}." in f".{each['output']}")
    body = {
        part: [each | {"value": values.get(each["id"])} for each in callback[part]]
        for part in ("inputs", "state")
    }
    outputs = [each.rpartition(".") for each in callback["output"][2:-2].split("...")]
    changed = next(each for each in body["inputs"] if each["id"] == next(iter(values)))
    return body | {
        "output": callback["output"],
        "outputs": [{"id": id, "property": name} for id, _, name in outputs],
        "changedPropIds": [f"{changed['id']}.{changed['property']}"],
    }


class Visitor:
    def __init__(self, address: str, **headers: str) -> None:
        self._address, self._session = address.rstrip("/"), requests.Session()
        self._session.trust_env = False  # no proxy
        self._session.headers.update(headers)
        self._dependencies = self._session.get(f"{self._address}/_dash-dependencies", timeout=120).json()

    def hold_connections(self, count: int = 5) -> None:
        """A browser fetches a page's parts over six connections, and then leaves them open."""
        address = urlsplit(self._address)
        self._held = [HTTPConnection(address.netloc, timeout=120) for _ in range(count)]
        for connection in self._held:
            connection.request("GET", f"{address.path}/assets/icon.svg")
            connection.getresponse().read()

    def call(self, output: str, values: dict[str, Any]) -> dict[str, Any]:
        """Each id that the answer sets, with its properties."""
        body = request_body(self._dependencies, output, values)
        answer = self._session.post(f"{self._address}/_dash-update-component", json=body, timeout=120)
        answer.raise_for_status()
        content = answer.json() if answer.content else {}
        return content.get("response", {}) | content.get("sideUpdate", {})
