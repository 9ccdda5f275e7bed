"""The game in real browsers: a projector and three phones, and a lecturer who rehearses alone."""

import csv
import io
import re

import pytest
from playwright.sync_api import expect

from model.teaching.classroom.rooms import shared_rooms
from scripts import screenshots
from tests import commands
from tests.proxy import free_port

NAMES = ("Ada", "<b class=injected>", "=Cy")


class Server:
    """`nordloss serve` in a process of its own. A public address makes it shared, and its cases read-only."""

    def __init__(self, home):
        self._home, self._port = home, free_port()
        self.address = f"http://127.0.0.1:{self._port}"

    def start(self):
        words = "serve", "--no-browser", "--port", self._port, "--public-url", self.address
        self._process = commands.start(*words, home=self._home)
        return next(line.strip() for line in self._process.stdout if "/class/host?key=" in line)

    def kill(self):
        self._process.kill()
        self._process.communicate()


@pytest.fixture
def lecture(tmp_path):
    server = Server(tmp_path)
    yield server
    server.kill()


def bid(phone, price):
    phone.fill(".bid [name=price-2]", price)
    phone.click("#send")


def euros(text):
    return float(re.search(r"[−+]?[\d,]+(?=\s€)", text)[0].replace(",", "").replace("−", "-"))


def test_three_phones_play_a_whole_game_through_a_killed_server(lecture, device, axe):
    def accessible(*tabs):
        screenshots.settle(host)
        assert [fault for tab in tabs for fault in axe(tab)] == []

    link, host = lecture.start(), device(1280, 720)
    ada, bo, cy = phones = [device(390, 844) for _ in NAMES]
    host.on("dialog", lambda dialog: dialog.accept("Cy"))
    host.goto(link)
    assert "key" not in host.url
    host.click("#class-open")
    code = host.inner_text("#class-code")
    for phone, name in zip(phones, NAMES, strict=True):
        phone.goto(f"{lecture.address}/join?room={code}")
        phone.fill("[name=name]", name)
        if phone is ada:
            accessible(ada)
        phone.press("[name=name]", "Enter")
        expect(phone.locator("#top b")).to_have_text(name)
    expect(host.locator(".class-names li")).to_have_text(NAMES[::-1])
    accessible(host, ada)
    host.click("#class-show-game")
    host.wait_for_selector("#class-start")
    accessible(host)
    host.click("#class-start")

    earned = {}
    for number in range(1, 8):
        for phone in phones:
            expect(phone.locator(".kicker")).to_contain_text(f"Round {number} of 7")
        ada.fill(".bid [name=price-2]", "41,5")
        ada.dblclick("#send")
        expect(ada.locator(".sent")).to_be_visible()
        if number == 3:
            expect(host.locator("#class-bids")).to_have_text("1 of 3")
            lecture.kill()
            bid(bo, "140")
            expect(bo.locator("#problem")).to_contain_text("Not sent yet")
            expect(host.locator("#class-problem")).to_contain_text("not answering")
            cy.fill(".bid [name=price-2]", "12.34")
            assert lecture.start() == link
            expect(bo.locator(".sent")).to_be_visible()
            expect(host.locator("#class-problem")).to_be_empty()
            expect(cy.locator("#problem")).to_be_empty()
            ada.reload()
            expect(ada.locator(".bid [name=price-2]")).to_have_value("41.50")
            expect(ada.locator(".sent")).to_be_visible()
            cy.click("#send")
        else:
            bid(bo, "140")
        expect(host.locator("#class-bids")).to_have_text("3 of 3" if number == 3 else "2 of 3")
        if number == 2:
            accessible(host, ada)
            cy.route("**/join/state*", lambda route: route.abort())  # so that it misses the close
        host.dblclick("#class-close")

        expect(host.locator("#class-ranking tbody tr")).to_have_count(3)
        if number == 2:
            bid(cy, "1")
            expect(cy.locator("#problem")).to_contain_text("Too late: round 2 had closed")
            cy.unroute("**/join/state*")
            expect(cy.locator("#result")).to_contain_text("No bid came in time")
            expect(cy.locator("#problem")).to_contain_text("Too late: round 2 had closed")
        expect(bo.locator(".sale").nth(1)).to_contain_text(
            re.compile(r"Not sold.*Your 140.00 was above", re.S)
        )
        earned[number] = euros(ada.locator("#result h1").inner_text())
        if number == 3:
            expect(host.locator("#class-point")).to_contain_text(re.compile(r"a rent of [\d,]{6}"))
        if number == 7:
            expect(ada.locator(".sale").nth(1)).to_contain_text("sold below its cost of 52.00")
        if number == 4:
            expect(ada.locator(".sale").nth(1)).to_contain_text("The loss factor on Skagerrak")
            expect(bo.locator(".score")).not_to_contain_text("…")
            score, cost = euros(bo.inner_text(".score dd")), bo.locator(".offer span b").nth(1).text_content()
            bo.get_by_text("Try another bid").click()
            bo.fill("details [name=price-2]", cost)
            bo.get_by_role("button", name="Clear the market again").click()
            assert euros(bo.inner_text(".would")) == euros(bo.inner_text("h1")) - score
            accessible(host, bo)
            host.click("#class-rule-1")
            expect(host.locator("#class-headline")).to_contain_text(re.compile("Under “Zones apart”.* less"))
            accessible(host)
            expect(host.locator(".class-compare .js-plotly-plot")).to_have_count(2)
        host.click("#class-advance")

    expect(ada.locator(".kicker")).to_have_text("The game is over")
    with host.expect_download() as download:
        host.get_by_role("link", name="All bids").click()
    rows = list(csv.DictReader(io.StringIO(download.value.path().read_text("utf-8-sig"))))
    second = {(row["nickname"], int(row["round"])): float(row["bid"]) for row in rows[1::4]}
    assert [second[name, 3] for name in ("Ada", NAMES[1], "'=Cy")] == [41.5, 140, 12.34]
    for number, shown in earned.items():
        own = [
            float(row["earned_eur"])
            for row in rows
            if (row["nickname"], row["round"]) == ("Ada", str(number))
        ]
        assert abs(sum(own)) == pytest.approx(shown, abs=0.51)
    assert not any(tab.locator(".injected").count() for tab in (host, *phones))
    accessible(host, ada)

    host.click("#class-show-players")
    host.locator(".class-players li").nth(2).get_by_role("button", name="Rename").click()
    expect(cy.locator("#top b")).to_have_text("Cy")
    accessible(host)
    host.locator(".class-players li").nth(1).get_by_role("button", name="Remove").click()
    expect(bo.locator("h1")).to_have_text("Join the class")
    host.get_by_role("button", name="Delete the room").click()
    expect(ada.locator("#problem")).to_contain_text("deleted")
    expect(host.locator("#class-open")).to_be_visible()


def test_a_lecturer_rehearses_alone(device):
    host = device(1440, 900)
    host.on("dialog", lambda dialog: dialog.accept())
    host.goto("/class")
    host.click("#class-rehearse")
    host.get_by_role("button", name="End the game").click()  # which must cost it neither phone nor bidders
    host.wait_for_selector("#class-start")
    host.reload()
    host.click("#class-start")
    phone = host.frame_locator("#class-phone")
    phone.get_by_role("button", name="Reservoir: raise the €/MWh").click()
    phone.get_by_role("button", name="Reservoir: lower the MW").click()
    phone.locator("#send").click()
    expect(host.locator("#class-bids")).to_have_text("1 of 1")
    host.click("#class-close")
    expect(phone.locator(".sale").first).to_contain_text(re.compile("Your 56.50 .* held back 16 MW"))
    expect(host.locator("#class-ranking tbody tr")).to_have_count(16)
    expect(host.locator("#class-curves .annotation-text").filter(has_text=re.compile("NO|DK"))).to_have_count(
        4
    )
    host.get_by_role("button", name="End the game").click()
    expect(phone.locator(".kicker")).to_have_text("The game is over")
    shared_rooms().get(host.get_attribute("[data-room]", "data-room")).delete()
