"""The app under a base path, behind nginx. A request outside that path, or refused, fails any test here."""

import io
import re
import zipfile
from contextlib import ExitStack
from dataclasses import replace

import pytest
from playwright.sync_api import expect

from dashboard.hosting import Site
from dashboard.pages import all_pages, learn
from dashboard.pages.learn.course import Course
from dashboard.room import host_link
from model.files.cases import library
from model.files.cases.library import template
from model.files.cases.storage import write_case
from model.home import bundled
from model.teaching.classroom.rooms import shared_rooms
from model.teaching.lessons.reading import built_in
from scripts import screenshots
from tests.odd_names import odd_case
from tests.proxy import BASE, free_port, nginx

LINKS = """() => [...document.querySelectorAll("a[href], [src], form[action], link[href]")]
    .map((each) => ["href", "src", "action"].map((name) => each.getAttribute(name)).find(Boolean))
    .map((text) => new URL(text, location))
    .filter((url) => url.origin === location.origin).map((url) => url.pathname)"""


@pytest.fixture(scope="module")
def proxy(serve, tmp_path_factory):
    port = free_port()
    site = Site.of(BASE, f"http://127.0.0.1:{port}", allow_changes=True)
    with (
        serve([replace(odd_case(), name="odd")], site=site, compress=True) as upstream,
        nginx(tmp_path_factory.mktemp("nginx"), port, upstream) as asked,
    ):
        yield site, upstream, asked


@pytest.fixture
def public(proxy):
    """The app's address at the proxy, without a last slash."""
    site, _, asked = proxy
    earlier = len(asked())
    yield site.address("")
    requests = asked()[earlier:]
    assert [path for path, _ in requests if not f"{path}/".startswith(f"{BASE}/")] == []
    # 499 is how nginx logs a tab that was closed before its answer came.
    assert [(path, status) for path, status in requests if "400" <= status < "499"] == []


def saved(page, button):
    with page.expect_download() as started:
        button.click()
    return started.value.path().read_bytes()


def test_every_page_draws_and_links_only_within_the_base_path(public, visit, settle):
    page = visit(public)
    for shown in [*all_pages(), learn.pages_of(Course(built_in()))[1]]:
        page.evaluate("path => nordloss.url.go(path)", shown.path)
        expect(page).to_have_title(f"{shown.title} · nordloss")
        settle()
        assert page.url.partition("?")[0] == public + shown.path
        assert page.locator("#failure .notice, #notices .notice").count() == 0
        links = page.evaluate(LINKS)
        assert len(links) > 10 and [link for link in links if not link.startswith(f"{BASE}/")] == []
    assert page.evaluate("[...document.images].every((image) => image.naturalWidth > 0)")


def test_the_next_hour_is_fetched_ahead_under_the_base_path(public, visit, monkeypatch):
    monkeypatch.setattr("dashboard.pages.hour.days._PATIENCE_S", 60)  # a late day is not fetched ahead
    page = visit(f"{public}/?case=nordic-demo&hour=0")
    with page.expect_response("**/hour/ahead") as ahead:
        page.keyboard.press("ArrowRight")
    assert (ahead.value.url, ahead.value.ok) == (f"{public}/hour/ahead", True)


def test_links_are_followed_copied_and_opened_again(public, proxy, visit, settle):
    page = visit(f"{public}/losses?segment=300")
    title = page.title()
    page.locator("#header a.brand").click()
    expect(page).to_have_url(f"{public}/?case=odd&segment=300")
    settle()
    page.go_back()
    expect(page).to_have_title(title)
    settle()

    visit(f"{proxy[1]}{BASE}/losses?segment=300")  # past the proxy, as the host may
    page.evaluate("navigator.clipboard.writeText = async (text) => { window.copied = text; }; 0")
    page.click("#copy-link")
    expect(page.locator("#copy-status")).to_contain_text("Link copied")
    assert page.evaluate("copied") == f"{public}/losses?case=odd&segment=300"


def test_charts_reports_and_cases_are_saved(public, visit):
    page = visit(f"{public}/year")
    assert b"<title>" in saved(page, page.locator("#takeaway-html"))
    page.locator("#page .save-menu summary").first.click()
    assert b"data:font/woff2;base64,d09GMg" in saved(page, page.locator("#page [data-save=svg]").first)
    visit(f"{public}/data")
    packed = saved(page, page.get_by_role("link", name="ZIP of CSV files").first)
    assert "case.toml" in "".join(zipfile.ZipFile(io.BytesIO(packed)).namelist())


def test_an_upload_above_the_usual_limit_of_nginx_is_installed(public, visit, tmp_path, monkeypatch):
    monkeypatch.setenv("NORDLOSS_HOME", str(tmp_path / "home"))
    file = write_case(template(), tmp_path / "mine.zip")
    with zipfile.ZipFile(file, "a") as archive:
        archive.writestr(".padding", bytes(2_000_000))
    page = visit(f"{public}/data")
    page.set_input_files("#data-files", file)
    page.fill("#data-name", "mine")
    page.get_by_role("button", name="Save", exact=True).click()
    page.get_by_role("link", name="See it on the map").click()
    expect(page).to_have_url(f"{public}/?case=mine")
    assert "mine" in library.case_names()


def test_only_the_hosts_link_opens_a_room_which_a_phone_joins(public, proxy, context):
    with context.browser.new_context() as lecturer, context.browser.new_context() as student:
        host, phone = lecturer.new_page(), student.new_page()
        host.goto(f"{public}/class")
        expect(host.locator("#page")).to_contain_text("only its host")
        host.goto(host_link(proxy[0]))
        with host.expect_response("**/class/pulse*"):
            host.click("#class-open")
        code = host.inner_text("#class-code")
        expect(host.locator(".class-join-screen")).to_contain_text(f"{public.removeprefix('http://')}/join")

        phone.goto(f"{public}/join?room={code}")
        phone.fill("[name=name]", "Ada")
        phone.press("[name=name]", "Enter")
        expect(host.locator(".class-names")).to_have_text("Ada")
        host.evaluate("nordloss.url.go('/learn/merit-order', {present: 'yes'})")
        phone.click("#choice-2")
        expect(host.locator("#learn-room")).to_have_text("1 of 1 voted")
        phone.reload()
        expect(phone.locator("#top")).to_contain_text("Ada")
        assert [link for link in phone.evaluate(LINKS) if not link.startswith(f"{BASE}/")] == []
        assert {each["path"] for each in lecturer.cookies() + student.cookies()} == {BASE}

        host.goto(f"{public}/class?room={code}&show=game")
        host.click("#class-start")
        phone.click("#send")
        expect(host.locator("#class-bids")).to_have_text("1 of 1")
        host.click("#class-close")
        expect(phone.locator("h1")).to_contain_text("You earned")
        expect(host.locator("#class-ranking")).to_contain_text("Ada")

        host.goto(f"{public}/class?room={code}&show=players")
        assert b"Ada" in saved(host, host.locator("a[href*='votes.csv']"))
    shared_rooms().get(code).delete()


def test_a_server_that_has_gone_behind_its_proxy_is_noticed(serve, cases, context, tmp_path):
    port = free_port()
    with context.new_page() as page, ExitStack() as running:
        upstream = running.enter_context(serve([cases["autumn"]], site=Site.of(BASE)))
        with nginx(tmp_path, port, upstream):
            page.goto(f"http://127.0.0.1:{port}{BASE}/learn")
            screenshots.settle(page)
            running.close()
            page.evaluate("nordloss.url.go('/data')")
            expect(page.locator("#failure")).to_contain_text("not answering")


def test_scripts_ask_url_js_which_page_is_open():
    """`location.pathname` has the base before it, so it equals no page's path."""
    wrong = re.compile(r"location\.pathname(\.\w+\(| ?[!=]==? ?[\"'`])")
    scripts = [file for file in bundled("assets").rglob("*.js") if file.name != "url.js"]
    assert [file.name for file in scripts if wrong.search(file.read_text("utf-8"))] == []
