"""A phone with a touch screen, a slow finger and a network that drops."""

import pytest
from playwright.sync_api import expect

from model.teaching.classroom.rooms import shared_rooms
from model.teaching.game.play import Play
from model.teaching.game.reading import built_in
from scripts.screenshots import settle


@pytest.fixture
def room(home):
    room = shared_rooms().open()
    yield room
    room.delete()


@pytest.fixture
def phone(device, room):
    phone = device(390, 844)
    phone.goto(f"/join?room={room.code}")
    phone.fill("[name=name]", "Ada")
    phone.press("[name=name]", "Enter")
    expect(phone.locator("h1")).to_have_text("You are in")
    return phone


@pytest.fixture
def exercise(phone):
    phone.goto("/learn/merit-order?exercise=1")
    settle(phone)
    return phone


def stored(room):
    return [(each.answer, each.sentence) for each in room.players()[0].hand_ins().values()]


def press_slowly(phone, selector, pointer, meanwhile=lambda: None):
    """It gives how far the button moved while it was held."""
    button = phone.locator(selector)
    button.evaluate("button => button.scrollIntoView({block: 'center'})")
    box = button.bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    if pointer == "touch":
        screen = phone.context.new_cdp_session(phone)
        screen.send("Input.dispatchTouchEvent", {"type": "touchStart", "touchPoints": [{"x": x, "y": y}]})
    else:
        phone.mouse.move(x, y)
        phone.mouse.down()
    meanwhile()
    phone.wait_for_timeout(350)
    moved = button.bounding_box()["y"] - box["y"]
    if pointer == "touch":
        screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    else:
        phone.mouse.up()
    return moved


def test_a_slow_press_counts_though_the_mark_moves_the_button(exercise, room):
    phone, status = exercise, exercise.locator("#learn-handed")
    answer, verdict = phone.get_by_label("Your answer"), phone.locator("#learn-answer")
    phone.get_by_role("textbox", name="Why?").fill("Gas stops")
    answer.fill("49500")
    moved = press_slowly(phone, "#learn-hand-in", "mouse", lambda: expect(verdict).to_contain_text("Right."))
    expect(status).to_have_text("Ada has handed in: 49500 €")
    assert moved > 20 and stored(room) == [("49500 €", "Gas stops")]
    expect(phone.locator("#learn-reveal")).to_be_visible()

    answer.fill("7")
    press_slowly(phone, "#learn-reveal", "mouse", lambda: expect(verdict).to_contain_text("Not quite."))
    expect(phone.locator("#learn-again")).to_be_visible()


def test_a_slow_finger_hands_in_what_is_typed(exercise, room):
    phone, status = exercise, exercise.locator("#learn-handed")
    answer, verdict = phone.get_by_label("Your answer"), phone.locator("#learn-answer")
    answer.fill("7")
    press_slowly(phone, "#learn-hand-in", "touch")
    expect(status).to_have_text("Ada has handed in: 7 €")
    expect(verdict).to_contain_text("Not quite.")

    def mark_arrives():
        answer.press("Enter")
        expect(verdict).to_contain_text("Right.")

    answer.fill("49500")
    assert press_slowly(phone, "#learn-hand-in", "touch", mark_arrives) > 20
    expect(status).to_have_text("Ada has handed in: 49500 €")
    assert stored(room) == [("49500 €", "")]


def test_a_hand_in_without_a_network_says_so_and_goes_through_later(exercise, room):
    phone, status = exercise, exercise.locator("#learn-handed")
    answer, sentence = phone.get_by_label("Your answer"), phone.get_by_role("textbox", name="Why?")
    answer.fill("7")
    sentence.fill("A guess")
    phone.click("#learn-hand-in")
    expect(status).to_have_text("Ada has handed in: 7 €")
    settle(phone)

    phone.context.set_offline(True)
    for words in ("Second thoughts", "Gas stops"):
        sentence.fill(words)
        expect(status).to_contain_text("you changed your sentence")
        answer.fill("49500")
        phone.click("#learn-hand-in")
        expect(status).to_contain_text("Not sent yet: no connection")
    expect(phone.locator("#failure")).to_be_hidden()  # its advice to reload would lose the sentence
    expect(phone.locator("#learn-answer")).to_be_hidden()
    assert stored(room) == [("7 €", "A guess")]

    phone.context.set_offline(False)
    expect(status).to_have_text("Ada has handed in: 49500 €")
    expect(phone.locator("#learn-answer")).to_contain_text("Right.")
    expect(phone.locator("#failure")).to_be_empty()
    assert stored(room) == [("49500 €", "Gas stops")]


def test_a_bid_outlasts_a_dropped_network_and_shows_the_price_that_was_stored(phone, room, engine):
    play = Play.start(room, engine, built_in())
    phone.fill("[name=price-1]", "30.555")
    phone.context.set_offline(True)
    press_slowly(phone, "#send", "mouse")
    expect(phone.locator("#problem")).to_contain_text("Not sent yet")
    phone.context.set_offline(False)
    expect(phone.locator(".sent")).to_be_visible()
    expect(phone.locator(".sent")).to_contain_text("at 30.55 €/MWh")
    expect(phone.locator("[name=price-1]")).to_have_value("30.55")
    assert play.entry(room.players()[0], 1).bid[0].price == 30.55
