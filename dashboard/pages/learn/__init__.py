"""`/learn`: the list of lessons, and under it a page for each lesson, the glossary and the equations."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from pathlib import Path

from dashboard.components.terms import TERMS
from dashboard.page import Page
from dashboard.pages.learn import address, overview, screen
from dashboard.pages.learn.course import EQUATIONS, GLOSSARY, HOME, PRESENT, SANDBOX, Course, path_of
from model.errors import NordlossError
from model.runs.engine import Engine
from model.teaching.lessons.checks import check
from model.teaching.lessons.lesson import Lesson
from model.teaching.lessons.reading import built_in, read_lessons


def read_course(folders: Iterable[str | Path], engine: Engine) -> Course:
    """The built-in lessons, then those in `folders`. One with a built-in lesson's name takes its place."""
    own: dict[str, Lesson] = {}
    for lesson in (lesson for folder in folders for lesson in read_lessons(folder)):
        if not lesson.name or path_of(lesson) in (GLOSSARY, EQUATIONS, SANDBOX):
            raise NordlossError(f"{lesson.folder}: a lesson cannot have this name. Rename the folder.")
        if lesson.name in own:
            raise NordlossError(
                f"{own[lesson.name].folder} and {lesson.folder} are both named {lesson.name}. Rename one."
            )
        check(lesson, engine, TERMS)
        own[lesson.name] = lesson
    return Course(tuple(({lesson.name: lesson for lesson in built_in()} | own).values()))


def pages_of(course: Course) -> list[Page]:
    """The first is the menu's entry, and registers the callbacks of them all."""
    page = partial(
        Page, controls=(), toolbar=course.toolbar, rebuild_on=("case", PRESENT.name), own_market=True
    )
    under = partial(page, register=lambda app, services: None, parameters=(PRESENT,), under=HOME)
    return [
        page(HOME, "Learn", partial(overview.contents, course), partial(screen.register, course), (PRESENT,)),
        *(
            under(
                path_of(each), each.title, partial(screen.layout, each), parameters=address.parameters(each)
            )
            for each in course.lessons
        ),
        under(GLOSSARY, "Glossary", overview.glossary),
        under(EQUATIONS, "Equations", partial(overview.equations, course)),
    ]


PAGE = pages_of(Course(built_in()))[0]
