import re
from pathlib import Path

import pytest

from model.runs.engine import Engine
from model.teaching.lessons.reading import built_in
from model.teaching.lessons.trial import Trial


@pytest.fixture(scope="package")
def engine(home):
    with Engine(workers=1) as engine:
        yield engine


@pytest.fixture(scope="package")
def trial(engine):
    """`trial("coupling", capacity=500)` clears a built-in lesson."""
    lessons = {lesson.name: lesson for lesson in built_in()}
    return lambda name, **position: Trial(engine, lessons[name], position)


@pytest.fixture(scope="package")
def manual():
    return lambda name: (Path(__file__).parents[3] / "docs" / name).read_text("utf-8")


@pytest.fixture
def own_lesson(manual, tmp_path):
    """The folder of the manual's example."""
    for name, text in re.findall(
        r"`(my-lessons/\S+)`\n\n```\w+\n(.*?)```", manual("writing-lessons.md"), re.S
    ):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text, "utf-8")
    return tmp_path / "my-lessons" / "1-wind"
