"""What a server answers, on its own machine and when shared. Every request here goes to loopback."""

import os
import signal
import socket
from types import SimpleNamespace

import psutil
import pytest

from dashboard.app import create_app
from dashboard.cli.serving import invitation
from dashboard.hosting import Site, network
from dashboard.services import Catalogue
from model.files.cases.library import install
from model.files.cases.storage import write_case
from scripts.benchmark.callbacks import Visitor, request_body
from tests.commands import finish, heed_ctrl_c, start
from tests.markets import market
from tests.proxy import BASE, free_port, nginx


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
        assert "--allow-changes" in str(answer["download-status"])
    finally:
        process.send_signal(signal.SIGINT if os.name == "posix" else signal.SIGTERM)
    run = finish(process)
    assert "Traceback" not in run.stderr and (run.returncode == 0 or os.name != "posix")


def test_the_invitation_has_the_address_and_its_qr_code():
    text = invitation(Site(on_network=True, network_origins=("http://lecturer.test:8050",)))
    assert "open http://lecturer.test:8050/" in text and "cannot change" in text
    assert sum("█" in line for line in text.splitlines()) > 12


WINDOWS = {"VMware Network Adapter VMnet8": "10.0.8.1", "vEthernet (WSL)": "10.0.7.1", "Wi-Fi": "10.0.0.5"}


@pytest.mark.parametrize(
    ("adapters", "routed", "first"),
    [
        ({"Ethernet 2": "10.0.56.1"} | WINDOWS, "10.0.0.5", "10.0.0.5"),
        (WINDOWS | {"vEthernet (External)": "10.0.1.9"}, "10.0.1.9", "10.0.1.9"),
        (WINDOWS, None, "10.0.0.5"),
        ({"utun3": "10.8.0.2", "en0": "10.0.0.5"}, "10.8.0.2", "10.0.0.5"),
    ],
)
def test_the_qr_code_follows_the_default_route_but_no_vpn(monkeypatch, adapters, routed, first):
    entries = {name: [SimpleNamespace(family=socket.AF_INET, address=at)] for name, at in adapters.items()}
    monkeypatch.setattr(psutil, "net_if_addrs", lambda: entries)
    monkeypatch.setattr(psutil, "net_if_stats", lambda: dict.fromkeys(adapters, SimpleNamespace(isup=True)))
    monkeypatch.setattr(network, "source_address", lambda *_: routed)
    site = Site().at(SimpleNamespace(family=socket.AF_INET, getsockname=lambda: ("0.0.0.0", 8050)))
    assert site.address("/join") == f"http://{first}:8050/join"
    assert len(site.network_origins) == len(adapters)


def test_the_system_tells_our_address_on_a_route():
    assert network.source_address("127.0.0.1", socket.AF_INET) == "127.0.0.1"


@pytest.mark.parametrize("base", ["", "/course"])
def test_a_route_with_a_last_slash_or_a_capital_leads_to_the_route(base):
    client = create_app(site=Site.of(base)).server.test_client()
    for typed, meant in (
        ("/join/", "/join"),
        ("/Join//?room=BCDFG", "/join?room=BCDFG"),
        ("/class/host/?key=aB_c", "/class/host?key=aB_c"),
        ("/class/votes.csv/?room=BCDFG", "/class/votes.csv?room=BCDFG"),
        ("/data/download/", "/data/download"),
    ):
        assert client.get(base + typed).location == base + meant
    assert client.post(f"{base}/join/enter/").location == f"{base}/join/enter"
    assert "Join the class" in client.get(f"{base}/join/", follow_redirects=True).text
    for path in ("/", "/learn/", "/assets/fonts/OFL.txt"):
        assert client.get(base + path).status_code == 200


def test_nginx_names_the_host_of_a_request_without_a_host_header(tmp_path):
    """As under HTTP/3, where the name comes with the address and `$http_host` is empty."""
    port, upstream = free_port(), free_port()
    with (
        socket.create_server(("127.0.0.1", upstream)) as app,
        nginx(tmp_path, port, f"http://127.0.0.1:{upstream}"),
        socket.create_connection(("127.0.0.1", port)) as visitor,
    ):
        visitor.sendall(f"GET http://localhost{BASE}/healthz HTTP/1.0\r\n\r\n".encode())
        app.settimeout(30)
        with app.accept()[0] as passed_on:
            assert b"\r\nHost: localhost\r\n" in passed_on.recv(4096)


def test_a_catalogue_looks_at_the_disk_again_once_its_trust_has_run_out(tmp_path, monkeypatch):
    monkeypatch.setenv("NORDLOSS_HOME", str(tmp_path))
    trusting, wary = Catalogue(trust_s=600), Catalogue()
    assert trusting.names() == wary.names() == ["nordic-demo"]
    install(market([("A", 5, 1)], {"A": 1}))
    assert (trusting.names(), wary.names()) == (["nordic-demo"], ["small", "nordic-demo"])
