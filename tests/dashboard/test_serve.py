import socket
from urllib.request import ProxyHandler, build_opener

from scripts.screenshots import serving
from tests.commands import nordloss

fetch = build_opener(ProxyHandler({})).open


def test_serve_answers_on_loopback_with_its_page_font_and_health():
    with serving() as address:
        assert address.startswith("http://127.0.0.1:")
        assert fetch(f"{address}/healthz").read() == b"OK"
        assert b"<title>nordloss</title>" in fetch(f"{address}/year").read()
        assert fetch(f"{address}/assets/fonts/nordloss-sans.woff2").read(4) == b"wOF2"


def test_a_port_in_use_is_named_with_a_way_out():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        run = nordloss("serve", "--no-browser", "--port", str(port))
    assert run.returncode == 2
    assert f"Port {port} is in use" in run.stderr
    assert "--port" in run.stderr
    assert "Traceback" not in run.stderr


def test_an_unknown_case_is_named_before_anything_is_served():
    run = nordloss("serve", "--no-browser", "--port", "0", "--case", "nordic-dmeo")
    assert (run.returncode, run.stdout) == (2, "")
    assert "nordic-dmeo" in run.stderr
    assert "Traceback" not in run.stderr
