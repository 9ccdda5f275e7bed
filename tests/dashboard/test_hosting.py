"""What a server answers, on its own machine and when shared. Every request here goes to loopback."""

import os
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from flask import Flask, request

from dashboard.app import create_app
from dashboard.cli.serving import invitation
from dashboard.hosting import Site
from dashboard.hosting.turns import take_turns
from dashboard.services import Catalogue
from model.files.cases.library import install
from model.files.cases.storage import write_case
from scripts.benchmark.callbacks import Visitor, request_body
from tests.commands import finish, heed_ctrl_c, start, until
from tests.markets import market


@pytest.fixture(scope="module")
def app():
    return create_app()


@pytest.mark.parametrize(
    ("host", "status"),
    [
        ("127.0.0.1:8050", 200),
        ("LocalHost", 200),
        ("[::1]:8050", 200),
        ("other.test", 400),
        ("localhost.test:80", 400),
    ],
)
def test_on_loopback_foreign_host_headers_are_refused(app, host, status):
    client = app.server.test_client()
    for path in ("/", "/healthz", "/_dash-layout", "/assets/styles/base.css"):
        assert client.get(path, headers={"Host": host}).status_code == status


def test_a_case_name_in_a_url_is_never_a_path(app, tmp_path):
    write_case(market([("Secret", 5, 1)], {"Secret": 1}), tmp_path / "case")
    client, url = app.server.test_client(), {"path": "/", "query": {"case": str(tmp_path / "case")}}
    body = request_body(client.get("/_dash-dependencies").json, "notices", {"unchecked": url})
    answer = client.post("/_dash-update-component", json=body).json
    assert answer["response"]["checked"]["data"]["rejected"] == ["case"]

    body["inputs"][0]["value"] = "no address"
    for broken in (body, {"output": "nothing"}):
        text = client.post("/_dash-update-component", json=broken).text
        assert "Traceback" not in text and ".py" not in text


def test_a_shared_server_answers_any_name_and_refuses_the_download(tmp_path):
    # The download is pointed at a closed port on loopback, should the refusal ever fail.
    process = start(
        "serve",
        "--host",
        "0.0.0.0",
        "--port",
        0,
        "--no-browser",
        home=tmp_path,
        download_from="http://127.0.0.1:1",
        preexec_fn=heed_ctrl_c if os.name == "posix" else None,
    )
    try:
        address = process.stdout.readline().split()[3]
        assert address.startswith("http://127.0.0.1:")
        answer = Visitor(address, Host="lecturer.test").call("download-status", {"download-asked": 1})
        assert "--allow-changes" in str(answer["failure"])
    finally:
        process.send_signal(signal.SIGINT if os.name == "posix" else signal.SIGTERM)
    run = finish(process)
    assert "Traceback" not in run.stderr and (run.returncode == 0 or os.name != "posix")


def test_the_invitation_has_the_address_and_its_qr_code():
    text = invitation(Site(on_network=True, network_origins=("http://lecturer.test:8050",)))
    assert "open http://lecturer.test:8050/" in text and "cannot change" in text
    assert sum("█" in line for line in text.splitlines()) > 12


def test_polls_take_turns_and_a_click_does_not_wait_for_them():
    server, entered, go_on = Flask(__name__), [], threading.Event()
    take_turns(server)

    @server.post("/_dash-update-component")
    def answer():
        entered.append(cause := request.json["changedPropIds"][0])
        return "" if "poll" not in cause or go_on.wait(30) else "never"

    def call(cause):
        return server.test_client().post("/_dash-update-component", json={"changedPropIds": [cause]})

    with ThreadPoolExecutor(2) as others:
        others.submit(call, "a-poll.n_intervals")
        until(lambda: entered)
        others.submit(call, "b-poll.n_intervals")
        time.sleep(0.1)
        call("hour-request.data")
        go_on.set()
    assert entered == ["a-poll.n_intervals", "hour-request.data", "b-poll.n_intervals"]


def test_a_catalogue_looks_at_the_disk_again_once_its_trust_has_run_out(tmp_path, monkeypatch):
    monkeypatch.setenv("NORDLOSS_HOME", str(tmp_path))
    trusting, wary = Catalogue(trust_s=600), Catalogue()
    assert trusting.names() == wary.names() == ["nordic-demo"]
    install(market([("A", 5, 1)], {"A": 1}))
    assert (trusting.names(), wary.names()) == (["nordic-demo"], ["small", "nordic-demo"])
