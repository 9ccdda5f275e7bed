"""Calls the app's callbacks as the browser does, without one."""

import json
from urllib.request import ProxyHandler, Request, build_opener

fetch = build_opener(ProxyHandler({})).open


def request_body(dependencies, output, values):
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


def call(address, output, values, **headers):
    body = request_body(json.load(fetch(f"{address}_dash-dependencies")), output, values)
    headers["Content-Type"] = "application/json"
    return (
        fetch(Request(f"{address}_dash-update-component", json.dumps(body).encode(), headers)).read().decode()
    )
