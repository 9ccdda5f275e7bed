"""A lecturer's own lessons."""

import json
import shutil

import pytest

from dashboard.figures.lessons import panels
from dashboard.pages.learn import read_course
from model.errors import CaseError, NordlossError
from model.teaching.lessons.cleared import ClearedLesson
from model.teaching.lessons.quantities import QUANTITIES
from model.teaching.lessons.reading import BUILT_IN, built_in
from tests.commands import nordloss


def edit(file, old, new):
    text = file.read_text("utf-8")
    assert old in text
    file.write_text(text.replace(old, new, 1), "utf-8")


def test_the_manuals_lesson_follows_the_built_in_ones_and_the_model_marks_it(own_lesson, engine):
    *first, lesson = read_course([own_lesson.parent], engine).lessons
    assert tuple(first) == built_in() and lesson.name == "wind"
    asked = ClearedLesson(engine, lesson, lesson.asked)
    assert asked.right_choice(lesson.question) == 1 and asked.caption is lesson.captions[1]
    (panel,) = panels(asked)
    assert next(trace for trace in panel.data if trace.get("name") == "Price")["y"] == [70] * 11 + [20] * 10


def test_a_copy_of_a_built_in_lesson_takes_its_place(tmp_path, engine):
    folder = shutil.copytree(BUILT_IN / "2-coupling", tmp_path / "coupling")
    file = folder / "lesson.toml"
    edit(file, "Two zones and a cable", "To områder og et kabel")
    file.write_text(file.read_text("utf-8"), "utf-8-sig", newline="\r\n")  # as Notepad saves it
    titles = [lesson.title for lesson in read_course([folder], engine).lessons]
    assert len(titles) == len(built_in()) and titles[1] == "To områder og et kabel"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("format = 2", "format = 3", "in format 3, and this nordloss reads up to 2. Upgrade"),
        ("format = 2", "format = 1", "exercises: It uses what format 1 lacks"),
        ("format = 2", 'format = "2"', "a whole number. Write format = 2, without quotation marks"),
        ("format = 2", "format = 0", "There is no format 0"),
        ("format = 2", "", "Begin it with format = 2"),
        ("step = 20", "step = ", "line 16"),
        ("summary", "sumary", "sumary: There is no such key. Did you mean summary?"),
        ("step = 20", "step = 0", "sliders.wind.step: It does not fit"),
        ("to = 400", "to = nan", "sliders.wind.to: It has the wrong form. Write a number"),
        ("from = 0", "from = -20", "Give 0 or more"),
        ("start = 100", "start = 110", "from 0 to 400, in steps of 20"),
        ('of = "Town"', 'of = "town"', "no zone “town”. Did you mean Town?"),
        ('sets = "wind"', 'sets = "offer"', "offer cannot be swept"),
        ("[markets.town]", '[markets.town]\nscenario = "lin"', "Unknown scenario 'lin'"),
        ("[markets.town]", '[markets.town]\ncoupling = "flow-based"', "no PTDF"),
        ("{load}", "{lode}", "no quantity “lode”. Did you mean load?"),
        ("{load}", "{price}", "price has no total. Name a zone"),
        ("{load}", "{b.load}", "no market “b”"),
        ("{load}", "{load + 1}", "Cannot read “load + 1”"),
        ("{load}", "{load", "has no partner"),
        ("[merit order]", "[merit]", "not in the glossary"),
        ("output:Gas > 0", "next_offer:Town > 0", "is a name"),
        ("output:Gas > 0", "output:Gas", "Compare two things"),
        ('text = "Buyers', 'when = "load > 0"\ntext = "Buyers', "End with one that has none"),
        (">= start", "<= start", "2 choices hold"),
        ('asks = "bill"', "", "exercises[1].asks: An exercise has one of asks, choices and goal"),
        ('asks = "bill"', 'asks = "next_offer:Town"', "exercises[1].asks: “next_offer:Town” is a name"),
        ("within = 50", "within = -1", "Give 0 or more, beside asks"),
        ("{wind(0).bill}", "{wind(5).bill}", "wind has no such stop"),
        ("{wind(0).bill}", "{sun(0).bill}", "no slider “sun”"),
        ('"output:Gas = 0"', '"output:Gas < 0"', "exercises[2].goal: It does not hold at `move`"),
        ('"output:Gas = 0"', '"output:Gas >= 0"', "It holds before a slider has moved"),
        ("[markets.town]", '[markets.town]\nauction = "explicit"', 'Add a slider with sets = "forecast"'),
        ("wind = 300", "sun = 300", "question.move.sun: There is no such key"),
        ('"curves"\nsweep = "wind"\nshow = { "Price" = "price:Town" }', '"domains"', "Give 3"),
    ],
)
def test_a_fault_names_the_file_and_the_remedy(own_lesson, engine, old, new, message):
    edit(own_lesson / "lesson.toml", old, new)
    with pytest.raises(NordlossError) as caught:
        read_course([own_lesson], engine)
    assert str(own_lesson / "lesson.toml") in str(caught.value) and message in str(caught.value)


@pytest.mark.parametrize(
    ("edits", "keys"),
    [
        (
            {"summary": "sumary", "wind = 300": "wind = 301", "within = 50": 'within = "50"'},
            ["sumary", "question.move.wind", "exercises[1].within"],
        ),
        (
            {"[merit order]": "[merit]", "output:Gas > 0": "output:Gaz > 0", "{wind(0).bill}": "{bil}"},
            ["text", "captions[1].when", "exercises[1].text"],
        ),
    ],
)
def test_faults_in_several_tables_come_at_once_each_under_its_key(own_lesson, engine, edits, keys):
    for old, new in edits.items():
        edit(own_lesson / "lesson.toml", old, new)
    with pytest.raises(CaseError) as caught:
        read_course([own_lesson], engine)
    assert [each.file.rpartition(", ")[2] for each in caught.value.problems] == keys


def test_any_line_left_out_or_mistyped_gives_a_lesson_or_a_named_error(own_lesson, engine):
    file = own_lesson / "lesson.toml"
    lines, refused = file.read_text("utf-8").splitlines(), 0
    for i, line in enumerate(lines):
        key = line.partition(" = ")[0]
        for wrong in ("", f"{key} = 7", f"{key} = []", f"{key} = {{}}", f'{key} = ""') if line else ():
            file.write_text("\n".join([*lines[:i], wrong, *lines[i + 1 :]]), "utf-8")
            try:
                read_course([own_lesson], engine)
            except NordlossError as error:
                refused += 1
                assert "lesson.toml" in str(error)
    assert refused > 100


def test_a_fault_in_the_case_names_its_file_and_row(own_lesson, engine):
    edit(own_lesson / "case" / "generators.csv", "Gas,Town", "Gas,Twon")
    with pytest.raises(NordlossError, match=r"1-wind.case.generators\.csv, row 3"):
        read_course([own_lesson], engine)


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("lesson.toml", '"Homes", ', "", "The case has 4 rows in orders.csv"),
        ("lesson.toml", '"Homes"', '"Offices"', "Give each a name of its own"),
        ("lesson.toml", '"crossing"', '"merit-order"', "It draws a case without bids"),
        ("lesson.toml", 'of = "Smelter"', 'of = "Smeltr"', "no bid “Smeltr”. Did you mean Smelter?"),
        ("case/orders.csv", "buy", "sell", "Move them to generators.csv"),
    ],
)
def test_a_fault_in_a_lessons_bids_is_named(tmp_path, engine, file, old, new, message):
    folder = shutil.copytree(BUILT_IN / "9-bids", tmp_path / "bids")
    edit(folder / file, old, new)
    with pytest.raises(NordlossError, match=message):
        read_course([folder], engine)


def test_a_lesson_cannot_take_another_pages_address(own_lesson, engine):
    with pytest.raises(NordlossError, match="both named wind"):
        read_course([own_lesson, own_lesson.parent], engine)
    with pytest.raises(NordlossError, match="Rename the folder"):
        read_course([own_lesson.rename(own_lesson.with_name("sandbox"))], engine)


def test_serve_refuses_a_folder_without_lessons(tmp_path):
    run = nordloss("serve", "--no-browser", "--port", "0", "--lessons", tmp_path)
    assert run.returncode == 2 and "There is no lesson here" in run.stderr and "Traceback" not in run.stderr


@pytest.mark.parametrize("name", ["merit-order", "parallel-cables", "flow-based", "bids"])
def test_every_quantity_has_a_value_in_any_market(name, cleared):
    results = cleared(name).results()
    for quantity in QUANTITIES.values():
        table = quantity.table(results)
        assert len(table) == 1 and json.dumps(table.to_numpy().tolist(), allow_nan=False)
