"""A whole class: a vote, an exercise, a game and the debrief, from the phones to the saved files."""

import csv
import io
import re

from playwright.sync_api import expect

from model.teaching.classroom.rooms import shared_rooms
from scripts.screenshots import settle


def saved(host, name):
    with host.expect_download() as download:
        host.locator(f"a[href*='{name}.csv']").click()
    return list(csv.DictReader(io.StringIO(download.value.path().read_text("utf-8-sig"))))


def test_a_phone_follows_the_projector_from_a_vote_to_its_saved_debrief(device, axe, tmp_path):
    """Once she has joined, Ada opens no address and follows no link. Bo wanders off, and peeks."""
    host, ada, bo = device(1280, 720), device(390, 844), device(390, 844)
    host.goto("/class")
    with host.expect_response("**/class/pulse*"):
        host.click("#class-open")
    code = host.inner_text("#class-code")
    for phone, name in ((ada, "Ada"), (bo, "=Bo")):
        phone.goto(f"/join?room={code}")
        phone.fill("[name=name]", name)
        phone.press("[name=name]", "Enter")

    host.goto("/learn/merit-order?present=yes")
    ada.click("#choice-2")
    bo.click("#choice-1")
    expect(host.locator("#learn-room")).to_have_text("2 of 2 voted")
    expect(host.locator(".room-code")).to_have_text(code)
    assert not host.locator(".learn-votes").count()

    bo.goto("/learn/merit-order?guess=shown")
    expect(bo.locator(".learn-waiting")).to_have_count(3)
    expect(bo.locator("#learn-answer, #learn-reveal")).to_have_count(0)
    host.keyboard.press("ArrowRight")
    expect(host.locator(".learn-votes")).to_have_text(["1 vote", "1 vote", "0 votes"])
    expect(bo.locator("#verdict")).to_contain_text("Coal still runs flat out")
    settle(host)
    assert axe(host) == []
    host.keyboard.press("ArrowLeft")  # which must not cost the class its votes
    expect(host.locator("#learn-reopen")).to_be_visible()

    host.keyboard.press("e")
    bo.get_by_role("textbox", name="Why?").fill("I looked")
    bo.get_by_role("button", name="Show the answer").click()
    expect(bo.locator("#learn-answer")).to_be_visible()
    bo.get_by_label("Your answer").fill("49500")
    bo.click("#learn-hand-in")
    sentence = ada.get_by_role("textbox", name="Why?")
    sentence.fill("=Gas stops, <b>so</b> all pay less")
    ada.click("#learn-hand-in")
    expect(ada.locator("#learn-handed")).to_have_text("Not handed in. Write one number, in €.")
    ada.locator(".learn-slider input").nth(1).press("End")
    ada.get_by_label("Your answer").fill("49 500")
    ada.click("#learn-check")
    expect(ada.locator("#learn-answer")).to_contain_text("Right. Hand in your own reason")
    expect(ada.locator("#learn-reveal")).to_have_count(0)
    ada.click("#learn-hand-in")
    expect(ada.locator("#learn-handed")).to_have_text("Ada has handed in: 49500 €")
    expect(ada.locator("#learn-answer")).to_contain_text("Right. Gas stops at")
    settle(ada)
    assert axe(ada) == []
    ada.reload()
    expect(sentence).to_have_value("=Gas stops, <b>so</b> all pay less")

    host.get_by_role("link", name="2 of 2 handed in").click()
    expect(host.locator(".room-sentences li")).to_contain_text(["<b>so</b> all pay less", "I looked"])
    assert not re.search("Ada|Bo", host.inner_text(".room-hand-ins"))
    assert axe(host) == []
    host.get_by_role("button", name="Close").click()

    sentence.fill("Half a thought")
    host.get_by_role("link", name="To the game").click()
    host.click("#class-start")
    expect(ada.locator("#clock")).to_have_text(re.compile(r"\d:\d\d left"))
    ada.fill(".bid [name=price-1]", "33.21")
    ada.click("#send")
    expect(host.locator("#class-bids")).to_have_text("1 of 2")
    host.click("#class-close")
    host.wait_for_selector("#class-advance")
    host.once("dialog", lambda dialog: dialog.accept())
    host.get_by_role("button", name="End the game").click()
    host.click("#class-to-debrief")
    headlines = host.frame_locator(".class-debrief iframe").locator("figure h2")
    expect(headlines).to_have_count(4)
    with ada.expect_download() as download:
        ada.get_by_role("link", name="Save your debrief").click()
    download.value.save_as(tmp_path / "debrief.html")
    home, fetched = device(390, 844), []
    home.on("request", lambda request: fetched.append(request.url))
    home.goto((tmp_path / "debrief.html").as_uri())
    expect(home.locator("figure h2")).to_have_text(headlines.all_inner_texts())
    expect(home.locator("#own")).to_contain_text(re.compile("Ada.*Round 1.*33.21", re.S))
    assert [url for url in fetched if not url.startswith("data:")] == [home.url]
    assert axe(home) == []

    host.click("#class-show-players")
    votes, (peeked, handed) = saved(host, "votes"), saved(host, "hand-ins")
    assert [each["shown_first"] for each in (*votes, peeked, handed)] == ["no", "no", "yes", "no"]
    assert [(each["nickname"], each["vote"], each["correct"]) for each in votes] == [
        ("'=Bo", "It rises", "no"),
        ("Ada", "It stays the same", "yes"),
    ]
    assert (handed["nickname"], handed["answer"], handed["correct"]) == ("Ada", "49500 €", "yes")
    assert handed["sentence"] == "'=Gas stops, <b>so</b> all pay less"
    host.goto(handed["link"])
    expect(host.locator('[data-shows="set.wind"]')).to_have_text("400 MW")
    expect(host.locator("#learn-answer")).to_contain_text("Right.")
    expect(sentence).to_have_value("Half a thought")

    host.get_by_role("button", name="Predict").click()
    settle(host)
    asked = []
    host.on(
        "dialog",
        lambda dialog: (asked.append(dialog.message), dialog.accept() if asked[1:] else dialog.dismiss()),
    )
    host.click("#learn-reopen")
    assert asked == ["Delete 2 votes and ask the class again? This cannot be undone."]
    assert shared_rooms().get(code).tally("merit-order") == [1, 1, 0]
    host.click("#learn-reopen")
    expect(host.locator("#learn-room")).to_have_text("0 of 2 voted")
    expect(ada.locator("#choice-1")).to_be_enabled()
    shared_rooms().get(code).delete()
