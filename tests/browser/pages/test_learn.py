"""The lessons, as a student and a lecturer drive them."""

import re
import shutil

import pytest
from playwright.sync_api import expect

from dashboard.components.terms import TERMS
from model.teaching.lessons.cleared import ClearedLesson
from model.teaching.lessons.reading import BUILT_IN, built_in

LESSONS = built_in()


def fits(page):
    return page.locator(".learn-lesson").evaluate("it => it.getBoundingClientRect().bottom <= innerHeight")


def test_each_lesson_is_one_screen_that_follows_the_model_to_its_sliders_ends(visit, settle, engine, query):
    page = visit("/learn")
    page.locator(".learn-cards a").first.click()
    for lesson in LESSONS:
        expect(page.locator(".learn-story h2")).to_have_text(lesson.title)
        expect(page.locator(".learn-choices button")).to_have_count(len(lesson.question.choices))
        expect(page.locator("#learn-answer")).to_have_count(0)
        asked = ClearedLesson(engine, lesson, lesson.asked)
        page.locator(".learn-choices button").nth(asked.right_choice(lesson.question) - 1).click()
        expect(page.locator("#learn-answer")).to_have_text("Right. " + asked.said(lesson.question.answer))
        expect(page.locator("#learn-headline")).to_have_text(asked.said(asked.caption.headline))
        for key, end in (("Home", 0), ("End", -1)):
            for slider in page.locator(".learn-slider input").all():
                slider.press(key)
            cleared = ClearedLesson(
                engine, lesson, {name: each.stops[end] for name, each in lesson.sliders.items()}
            )
            expect(page.locator("#learn-caption")).to_have_text(cleared.said(cleared.caption.text))
            assert {name: float(query()[f"set.{name}"]) for name in lesson.sliders} == cleared.position
        expect(page.locator("#learn-example")).to_contain_text("In week (synthetic)")
        settle()
        assert page.locator(".learn-panels .scatterlayer:has(.trace)").count() >= len(lesson.markets)
        assert fits(page) and not page.locator(".messages .notice").count()
        page.locator("#learn-on").click()
    expect(page.locator(".learn-glossary dt")).to_have_count(len(TERMS))
    page.locator("#learn-on").click()
    typeset = page.locator(".learn-equation mjx-container > svg")
    expect(typeset).to_have_count(sum(len(lesson.equations) for lesson in LESSONS))
    assert not page.locator("[data-mml-node=merror]").count()


def test_a_presentation_has_large_type_and_runs_by_the_arrow_keys(visit, settle, axe, query):
    page = visit("/learn/merit-order")
    page.get_by_role("button", name="Present").click()
    expect(page.get_by_role("button", name="Leave")).to_be_visible()
    expect(page.locator("#learn-text p")).to_have_css("font-size", "20px")
    expect(page.locator("#header")).to_be_hidden()
    expect(page.locator("#learn-reveal")).to_be_visible()  # without which the arrow turns the page
    page.keyboard.press("ArrowRight")
    expect(page.locator("#learn-answer")).to_be_visible()
    expect(page.locator('[data-shows="set.coal"]')).to_have_text("60 €/MWh")
    page.keyboard.press("ArrowRight")
    expect(page.locator("#learn-headline")).to_contain_text("The cable is full")
    settle()
    assert query() == {"case": "week", "present": "yes"} and fits(page)
    expect(page.locator(".learn-key")).to_have_text(["1", "2", "3"])
    page.keyboard.press("1")
    expect(page.locator("#learn-answer")).to_contain_text("Not quite.")
    settle()
    assert axe() == []
    page.keyboard.press("ArrowLeft")
    expect(page.locator("#learn-reveal")).to_be_visible()
    page.keyboard.press("Escape")
    expect(page.locator("#header")).to_be_visible()


def test_the_keyboard_keeps_its_place_through_a_vote(visit, settle, axe):
    page = visit("/learn")
    expect(page.get_by_role("button", name="Previous")).to_be_disabled()
    page.locator("#learn-on").press("Enter")
    expect(page.locator(".learn-choices button")).to_have_count(3)
    settle()
    page.locator(".learn-choices button").last.press("Enter")
    expect(page.locator("#learn-answer")).to_be_focused()
    settle()
    assert axe() == []
    page.locator("#learn-again").press("Enter")
    expect(page.locator(".learn-choices button").first).to_be_focused()


def test_exercises_are_checked_against_the_model_as_one_answers(visit, settle, axe, query):
    page = visit("/learn/who-pays?set.load=100")
    verdict, box = page.locator("#learn-answer"), page.get_by_label("Your answer")
    expect(box).to_be_hidden()
    page.get_by_role("button", name="Exercise 1").click()
    for typed, said in (
        ("much", "Write one number, in €."),
        ("202", "too low"),
        ("404 €", "Right. Twice the flow"),
    ):
        box.fill(typed)
        page.click("#learn-check")
        expect(verdict).to_contain_text(said)
    settle()
    assert axe() == [] and not page.locator(".learn-form, .room-badge").count()
    page.click("#learn-reveal")
    expect(page.locator('[data-shows="set.load"]')).to_have_text("500 MW")
    settle()
    page.get_by_role("button", name="Exercise 2").click()
    page.get_by_role("button", name="Check my sliders").click()
    expect(verdict).to_contain_text("Not yet.")
    page.locator(".learn-slider input").last.press("Home")
    expect(verdict).to_contain_text("Right. With gas at 40.5")
    assert query() == {"case": "week", "exercise": "2", "answer": "sliders", "set.gas": "40.5"}


@pytest.mark.parametrize(("name", "path"), [("coupling", "/?"), ("flow-based", "/compare?")])
def test_the_link_opens_the_hour_whatever_the_visitor_had_set(visit, settle, query, name, path):
    page = visit(f"/learn/{name}?scenario=all-linear&change=load%3Dx2&set.south=7&guess=shown")
    expect(page.locator("#notices")).to_contain_text("in steps of 50")
    link = page.locator("#learn-example a").first
    expect(page.locator("#learn-example a")).to_have_count(1 + (name == "flow-based"))
    figures = re.findall(r"[\d,.]+(?=\sk?€)", page.inner_text("#learn-example").partition("See ")[0])
    day = link.inner_text().removeprefix("See ").partition(",")[0]
    link.click()
    expect(page.locator("#page")).to_contain_text(f"{day} 2017")
    settle()
    assert figures and [each for each in figures if each not in page.inner_text("#page")] == []
    assert path in page.url and "change" not in query() and query().get("scenario") != "all-linear"
    assert not page.locator(".messages .notice").count()


def test_a_lecturers_lesson_gets_a_page_where_html_stays_text(tmp_path, serve, visit):
    file = shutil.copytree(BUILT_IN / "1-merit-order", tmp_path / "9-mine") / "lesson.toml"
    file.write_text(file.read_text("utf-8").replace("Each plant", "<i>Each</i> plant"), "utf-8")
    with serve(lessons=[tmp_path]) as address:
        page = visit(f"{address}/learn/mine")
        expect(page.locator("#learn-text")).to_contain_text("<i>Each</i> plant")
        expect(page.locator(".learn-numbers [aria-current]")).to_have_text(str(len(LESSONS) + 1))
        expect(page.locator("#learn-example a")).to_be_attached()
        expect(page.locator("#learn-example")).to_be_hidden()  # it would give the prediction away
        page.click("#learn-reveal")
        expect(page.locator("#learn-example a")).to_be_visible()
        page.goto("about:blank")
