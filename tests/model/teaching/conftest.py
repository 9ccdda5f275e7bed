from pathlib import Path

import pytest

from model.runs.engine import Engine
from model.teaching.lessons.cleared import ClearedLesson
from model.teaching.lessons.reading import built_in
from tests.manual.blocks import blocks_in


@pytest.fixture(scope="package")
def engine(home):
    with Engine(workers=1) as engine:
        yield engine


@pytest.fixture(scope="package")
def cleared(engine):
    """`cleared("coupling", capacity=500)` clears a built-in lesson."""
    lessons = {lesson.name: lesson for lesson in built_in()}
    return lambda name, **position: ClearedLesson(engine, lessons[name], position)


@pytest.fixture(scope="package")
def manual():
    return lambda name: (Path(__file__).parents[3] / "docs" / name).read_text("utf-8")


@pytest.fixture
def own_lesson(manual, tmp_path):
    """The folder of the manual's example."""
    for block in blocks_in(manual("how-to/writing-lessons.md")):
        if block.file and block.file.startswith("my-lessons/"):
            (tmp_path / block.file).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / block.file).write_text(block.text, "utf-8")
    return tmp_path / "my-lessons" / "1-wind"
