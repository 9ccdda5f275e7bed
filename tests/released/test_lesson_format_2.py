"""A stored lesson that uses all that format 2 added. Its figures can be worked out by hand."""

from dashboard.pages.learn import read_course
from model.runs.engine import shared_engine
from model.teaching.lessons.cleared import ClearedLesson
from model.teaching.lessons.marking import mark


def test_a_lesson_in_format_2_opens_whole_and_is_marked_as_it_was(stored):
    lesson = read_course([stored / "lessons-format-2"], shared_engine()).lessons[-1]
    start = ClearedLesson(shared_engine(), lesson, {})
    asked, (amount, choice, goal) = start.at(lesson.asked), lesson.exercises
    said = [start.at(each.move).said(each.answer) for each in (lesson.question, *lesson.exercises)]
    assert [text.replace("\u00a0", " ") for text in (asked.said(asked.caption.headline), *said)] == [
        "200 MW runs against the price, and welfare is 5,000 € short",
        "The town's price goes from 70.00 €/MWh to 0.00 €/MWh.",
        "2,000 €, and 5,000 € in a gale at its old bid.",
        "Pump, with 40 MW.",
        "It gets 50 MW.",
    ]
    assert start.right_choice(lesson.question) == 2
    assert [mark(amount, typed, start).right for typed in ("2025", "2026")] == [True, False]
    assert [mark(choice, number, start).right for number in "12"] == [True, False]
    assert [mark(goal, "", start.at({"wind": mw})).right for mw in (0, 100, 200)] == [False, True, False]
