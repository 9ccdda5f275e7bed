"""The teachers' guide and the format's page stay true."""

import re
from urllib.parse import parse_qsl

from dashboard.pages.learn.wording import amount
from model.teaching.lessons.lesson import KNOBS, PICTURES
from model.teaching.lessons.quantities import QUANTITIES
from model.teaching.lessons.reading import built_in
from model.teaching.lessons.search import SEARCHES
from model.teaching.lessons.text import read_reference


def test_every_answer_to_an_exercise_is_the_models(manual, trial):
    answers = re.findall(r'\[([^]]+)\]\(http://\S+/learn/([\w-]+)\??(\S*) "(.+?)"\)', manual("teaching.md"))
    assert {name for _, name, _, _ in answers} == {lesson.name for lesson in built_in()}
    for printed, name, query, quantity in answers:
        cleared = trial(name, **{key.removeprefix("set."): float(value) for key, value in parse_qsl(query)})
        assert all(at in cleared.lesson.sliders[key].stops for key, at in cleared.position.items())
        assert amount(cleared.value(read_reference(quantity))).replace("\u00a0", " ") == printed, (
            name,
            query,
        )


def test_the_plan_takes_90_minutes_and_has_every_lessons_right_prediction(manual, trial):
    rows = re.findall(r"^\| (\d+) \| (.+?) \|.*\|(.*)\|$", manual("teaching.md"), re.M)
    assert sum(int(minutes) for minutes, _, _ in rows) == 90
    planned = [(part.partition("]")[0], right.strip()) for _, part, right in rows if right.strip()]
    assert planned == [
        (f"[{i}. {each.title}", *each.question.choices[trial(each.name, **each.asked).right_choice - 1].text)
        for i, each in enumerate(built_in(), start=1)
    ]


def test_the_formats_page_names_the_whole_vocabulary(manual):
    page = manual("writing-lessons.md")
    assert [word for word in (*QUANTITIES, *KNOBS, *PICTURES, *SEARCHES) if f"`{word}`" not in page] == []
