"""`--base-path` and `--public-url`. Every request here goes to loopback, whatever name it bears."""

import flask
import pytest
import requests

from dashboard.app import create_app
from dashboard.cli.serving import invitation
from dashboard.hosting import Site, prefix
from model.errors import NordlossError
from scripts.screenshots import serving
from tests.proxy import BASE, UNIT_WORDS, free_port, nginx

PUBLIC = "https://example.edu/course/power/"


@pytest.mark.parametrize(
    ("base_path", "public_url", "address"),
    [
        ("", PUBLIC, PUBLIC),
        ("course/power/", "https://Example.edu/", PUBLIC),
        (BASE, PUBLIC[:-1], PUBLIC),
        ("/", "http://[::1]:8080", "http://[::1]:8080/"),
        ("", "https://tromsø.test", "https://xn--troms-zua.test/"),
        (BASE, "", "http://127.0.0.1:8050/course/power/"),
    ],
)
def test_either_flag_gives_the_path_and_makes_the_server_shared(base_path, public_url, address):
    site = Site.of(base_path, public_url)
    assert site.address() == address and site.shared and site.read_only
    assert not Site.of(base_path, public_url, allow_changes=True).read_only
    assert (address if public_url else "Add --public-url") in invitation(site)


@pytest.mark.parametrize(
    ("base_path", "public_url", "words"),
    [
        ("/other", PUBLIC, "Make them agree"),
        *(
            (path, "", "such as /course/power")
            for path in ("/a b", "/a/../b", '/"', PUBLIC, "/kraftmarked-ø")
        ),
        *(
            ("", url, "such as https://")
            for url in ("example.edu", "ftp://a.test", "http://a.test:x", "http://")
        ),
        *(("", url, "such as https://") for url in (f"{PUBLIC}?case=a", "http://me@a.test", "http://[a")),
    ],
)
def test_a_wrong_flag_is_named_with_an_example(base_path, public_url, words):
    with pytest.raises(NordlossError, match=words):
        Site.of(base_path, public_url)


LAPTOP = Site(on_network=True, network_origins=("http://lecturer.test:8050",))


@pytest.mark.parametrize(
    ("site", "headers", "origin"),
    [
        (LAPTOP, {"Host": "localhost:8050"}, "http://lecturer.test:8050"),
        (LAPTOP, {"Host": "other.test:8050"}, "http://other.test:8050"),
        (Site(), {"Host": "localhost:9000", "Origin": "null"}, "http://localhost:9000"),
        (Site(), {"Host": "127.0.0.1:8050", "Origin": "https://proxy.test"}, "https://proxy.test"),
        (Site.of("", "https://example.edu"), {"Origin": "https://other.test"}, "https://example.edu"),
    ],
)
def test_an_address_for_others_is_one_that_they_can_open(site, headers, origin):
    with flask.Flask(__name__).test_request_context(headers=headers):
        assert site.address("/year?hour=1") == f"{origin}/year?hour=1"


def ask(address, name="example.edu", method="GET"):
    with requests.Session() as session:
        session.trust_env = False  # no other proxy
        headers = {"Host": name, "X-Nordloss": "1"}
        return session.request(method, address, headers=headers, allow_redirects=False, timeout=60)


def test_a_proxy_that_no_flag_told_of_cannot_change_the_cases(tmp_path):
    port = free_port()
    with serving() as own, nginx(tmp_path, port, f"{own}/"):  # which cuts off the path
        assert "No file arrived" in ask(f"{own}/data/upload", "localhost", "POST").text
        answer = ask(f"http://127.0.0.1:{port}{BASE}/data/upload", "localhost", "POST")
    assert answer.status_code == 403 and "--allow-changes" in answer.text


def test_a_seat_behind_https_gets_a_secure_cookie_for_the_base_path_only():
    client = create_app(site=Site.of(BASE)).server.test_client()
    for scheme in ("http", "https"):
        cookie = client.get(f"{BASE}/join", headers={"X-Forwarded-Proto": scheme}).headers["Set-Cookie"]
        assert ("Secure" in cookie) == (scheme == "https") and f"Path={BASE};" in cookie


def test_a_new_route_gets_the_base_without_knowing_of_it():
    """The base is one of the app's own paths here, so nothing can tell by the look of a path."""
    server = flask.Flask(__name__)
    prefix.mount(server, "/data")
    layout = {"href": "/data/x", "a": {"src": "//a.test"}, "b": {"href": "#top"}, "text": '"href":"/x"'}
    server.add_url_rule("/_dash-layout", "layout", lambda: layout)
    server.add_url_rule("/plain", "plain", lambda: '<a href="/data"><img src="icon.svg">')

    @server.get("/data/go/")
    def go():
        answer = flask.redirect("/data")
        answer.set_cookie("all", "1")
        answer.set_cookie("some", "1", path="/join")
        return answer

    client = server.test_client()
    assert client.get("/data/_dash-layout").json == layout | {"href": "/data/data/x"}
    assert client.get("/data/plain").text == '<a href="/data/data"><img src="icon.svg">'
    assert client.get("/data/data/go").location == "/data/data/go/"
    answer = client.get("/data/data/go/")
    assert answer.location == "/data/data"
    assert answer.headers.getlist("Set-Cookie") == ["all=1; Path=/data", "some=1; Path=/data/join"]
    assert [client.get(path).status_code for path in ("/", "/_dash-layout", "/database/go/")] == [404] * 3


def test_the_documented_service_behind_nginx_is_read_only_and_answers_only_to_its_names(tmp_path):
    port = free_port()
    assert UNIT_WORDS[0] == "serve"
    with serving([*UNIT_WORDS[1:], "--port", "0"]) as own, nginx(tmp_path, port, own):
        public = f"http://127.0.0.1:{port}{BASE}"
        assert 'data-origin="https://example.edu"' in ask(f"{public}/year").text
        assert ask(f"{public}/healthz").text == ask(f"{own}{BASE}/healthz", "localhost").text == "OK"
        refused = ask(f"{public}/", "other.test")
        assert refused.status_code == 400 and "--public-url" in refused.text
        for address in (public, own + BASE):
            assert ask(f"{address}/data/upload", "localhost", "POST").status_code == 403
        outside = ask(f"{own}/year")
        assert outside.status_code == 404 and BASE in outside.text
