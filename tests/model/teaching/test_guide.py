"""The teachers' guide and the format's page stay true."""

import re

from model.teaching.lessons.lesson import KNOBS, PICTURES
from model.teaching.lessons.quantities import QUANTITIES
from model.teaching.lessons.reading import built_in
from model.teaching.lessons.search import SEARCHES


def test_each_class_takes_90_minutes_and_together_they_have_every_right_prediction(manual, cleared):
    plans = [
        re.findall(r"^\| (\d+) \| (.+?) \|.*\|(.*)\|$", part, re.M)
        for part in manual("how-to/teaching.md").split("\n#")
    ]
    assert [sum(int(minutes) for minutes, _, _ in rows) for rows in plans if rows] == [90, 90]
    planned = {part: right.strip() for rows in plans for _, part, right in rows if right.strip()}
    assert planned == {
        f"[{i}. {each.title}](http://127.0.0.1:8050/learn/{each.name})": each.question.choices[
            cleared(each.name).right_choice(each.question) - 1
        ].text[0]
        for i, each in enumerate(built_in(), start=1)
    }


def test_the_formats_page_names_the_whole_vocabulary(manual):
    page = manual("reference/lesson-format.md")
    assert [word for word in (*QUANTITIES, *KNOBS, *PICTURES, *SEARCHES) if f"`{word}`" not in page] == []
