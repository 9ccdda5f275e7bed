"""A lesson in a room: votes and a hand-in, from the phone to the lecturer's CSV."""

import csv
import io

from playwright.sync_api import expect

from model.teaching.classroom.rooms import shared_rooms
from scripts.screenshots import settle


def saved(host, name):
    with host.expect_download() as download:
        host.locator(f"a[href*='{name}']").click()
    return list(csv.DictReader(io.StringIO(download.value.path().read_text("utf-8-sig"))))


def test_votes_and_a_hand_in_go_from_the_phones_to_the_csv(device, axe):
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

    ada.goto("/learn/merit-order")
    expect(ada.locator(".learn-choices button").first).to_be_disabled()
    ada.get_by_role("link", name="Vote with your class").click()
    host.keyboard.press("ArrowRight")
    expect(host.locator(".learn-votes")).to_have_text(["1 vote", "1 vote", "0 votes"])
    expect(bo.locator("body")).to_contain_text("Coal still runs flat out")
    settle(host)
    assert axe(host) == []
    host.keyboard.press("ArrowLeft")  # which must not cost the class its votes
    expect(host.locator("#learn-reopen")).to_be_visible()

    host.keyboard.press("e")
    ada.locator("a[href*='/learn/merit-order']").click()
    ada.get_by_role("button", name="Exercise 1").click()
    sentence = ada.get_by_role("textbox", name="Why?")
    sentence.fill("=Gas stops, <b>so</b> all pay less")
    ada.click("#learn-hand-in")
    expect(ada.locator("#learn-handed")).to_have_text("Not handed in. Write one number, in €.")
    ada.locator(".learn-slider input").nth(1).press("End")
    ada.get_by_label("Your answer").fill("49 500")
    ada.click("#learn-hand-in")
    expect(ada.locator("#learn-handed")).to_have_text("Ada has handed in: 49500 €")
    settle(ada)
    assert axe(ada) == []
    ada.reload()
    expect(sentence).to_have_value("=Gas stops, <b>so</b> all pay less")

    host.get_by_role("link", name="1 of 2 handed in").click()
    votes, (handed,) = saved(host, "votes"), saved(host, "hand-ins")
    assert [(each["nickname"], each["vote"], each["correct"]) for each in votes] == [
        ("'=Bo", "It rises", "no"),
        ("Ada", "It stays the same", "yes"),
    ]
    assert (handed["nickname"], handed["answer"], handed["correct"]) == ("Ada", "49500 €", "yes")
    assert handed["sentence"] == "'=Gas stops, <b>so</b> all pay less"
    host.goto(handed["link"])
    expect(host.locator('[data-shows="set.wind"]')).to_have_text("400 MW")
    expect(host.locator("#learn-answer")).to_contain_text("Right.")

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
    shared_rooms().get(code).delete()
