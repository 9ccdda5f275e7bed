import gzip
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from model.errors import NordlossError
from model.files.authors import download
from model.files.authors.download import fetch
from model.files.cases.library import open_case


@pytest.fixture
def mirror(authors_folder, library_home, monkeypatch):
    """Serves the authors' files on loopback. Its `fault` spoils the second file."""
    released = threading.Event()

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            server.requests += 1
            fault = server.fault if "TimeSeries" in self.path else None
            body = (authors_folder / self.path.lstrip("/")).read_bytes()
            if fault == "missing":
                return self.send_error(404)
            if fault == "silent":
                return released.wait()
            body = {"altered": body.replace(b"4", b"5", 1), "longer": body + b"1"}.get(fault, body)
            body = gzip.compress(body, 1)
            self.send_response(200)
            self.send_header("Content-Encoding", "gzip")
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body[: len(body) // 2] if fault == "cut" else body)

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.fault, server.requests = None, 0
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setattr(download, "BASE_URL", f"http://127.0.0.1:{server.server_port}")
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        released.set()
        server.shutdown()


def test_a_download_installs_the_2017_case_and_reports_its_progress(mirror, nordic):
    seen = []
    case = fetch(lambda done, total: seen.append(done / total))
    assert case.fingerprint == open_case("nordic-2017").fingerprint == nordic.fingerprint
    assert (seen[0], seen[-1]) == (0, 1)
    assert seen == sorted(seen)
    assert len(seen) > 20


@pytest.mark.parametrize(
    ("fault", "reason"),
    [("missing", "404"), ("altered", "checksum"), ("longer", "checksum"), ("cut", "broke off")],
)
def test_a_failed_download_leaves_nothing_and_says_how_to_import(mirror, library_home, fault, reason):
    mirror.fault = fault
    with pytest.raises(NordlossError, match=rf"(?s)NE_TimeSeriesParameters\.m.*{reason}.*nordloss import"):
        fetch()
    assert not library_home.exists()


def test_a_silent_server_is_given_up_on(mirror, monkeypatch):
    mirror.fault = "silent"
    monkeypatch.setattr(download, "TIMEOUT_S", 0.5)
    with pytest.raises(NordlossError, match="did not answer"):
        fetch()


def test_the_fetch_command_downloads_once(mirror, run):
    code, out, err = run("fetch")
    assert code == 0
    assert "390 generators" in out
    assert "5.2/5.2 MB" in err
    code, out, _ = run("fetch")
    assert (code, mirror.requests) == (0, len(download.PINNED))
    assert "already installed" in out


def test_the_fetch_command_fails_cleanly_when_the_server_is_gone(mirror, run, library_home):
    mirror.shutdown()
    mirror.server_close()
    code, out, err = run("fetch")
    assert (code, out) == (2, "")
    assert "could not be reached" in err
    assert not library_home.exists()
