"""The button, against a server on loopback that stands in for GitHub."""

import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from playwright.sync_api import expect

from model.files.authors import download


@pytest.fixture
def mirror(authors_folder):
    """Serves the authors' files, holding the last back until `release`, and then losing it if `broken`."""

    class Handler(SimpleHTTPRequestHandler):
        def do_GET(self):
            if self.path.endswith(list(download.PINNED)[-1]):
                server.release.wait(60)
                if server.broken:
                    return self.send_error(404)
            return super().do_GET()

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=authors_folder)) as server:
        server.release, server.broken = threading.Event(), True
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield server
        server.release.set()
        server.shutdown()


def test_the_button_shows_progress_survives_a_failure_and_opens_the_real_case(
    visit, serve, mirror, query, settle, tmp_path, monkeypatch
):
    monkeypatch.setenv("NORDLOSS_HOME", str(tmp_path))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(download, "BASE_URL", f"http://127.0.0.1:{mirror.server_port}")
    with serve(fetch=download.fetch) as address:
        page = visit(f"{address}/losses?hour=113")
        button = page.get_by_role("button", name="Download the 2017 data")
        button.click()
        expect(page.locator("#download-status")).to_contain_text("96%")
        mirror.release.set()
        expect(page.get_by_role("alert")).to_contain_text("nordloss import")
        assert not list(tmp_path.glob("cases/*"))

        mirror.broken = False
        button.click()
        expect(page.get_by_label("Case")).to_have_value("nordic-2017")
        expect(page.get_by_text("Synthetic data")).to_have_count(0)
        expect(page.locator("#download-status")).to_be_empty()
        assert query() == {"case": "nordic-2017", "hour": "113"}
        settle()

        page.get_by_label("Case").select_option("nordic-demo")
        expect(page.get_by_role("link", name="Use the 2017 data")).to_be_visible()
        settle()
        page.goto("about:blank")
