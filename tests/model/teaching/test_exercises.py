"""Answers are marked against the model, and the built-in exercises say what is so."""

from dataclasses import replace

import pytest
from pytest import approx

from model.errors import NordlossError
from model.teaching.lessons.marking import mark
from model.teaching.lessons.reading import built_in
from model.teaching.lessons.text import read_reference


@pytest.fixture
def answer(cleared):
    def answer(name, number, text="", **position):
        now = cleared(name, **position)
        return mark(now.lesson.exercises[number - 1], text, now)

    return answer


@pytest.fixture
def n(cleared):
    return lambda name, text, **position: cleared(name, **position).value(read_reference(text)).amount


@pytest.mark.parametrize(
    "typed",
    ["49500", "49,500", "49 500 €", "49.500", "49500,00", "49,500.0 EUR", "49500.", "€49,500", "~49500"],
)
def test_an_amount_is_read_however_a_class_writes_it(answer, typed):
    marked = answer("merit-order", 1, typed, wind=0)  # the student's own sliders play no part
    assert marked.right and marked.given == "49500 €"


@pytest.mark.parametrize("typed", ["", "lots", "nan", "1e400", "49500 MW", "4,9,5", "49500 or 77000", "²"])
def test_what_is_no_amount_is_not_marked(answer, typed):
    with pytest.raises(NordlossError, match="Write one number, in €"):
        answer("merit-order", 1, typed)


def test_a_near_miss_is_wrong_and_gets_a_hint(answer):
    assert answer("linear-factor", 1, "53,09").right and answer("negative-prices", 1, "−21.24 €/MWh").right
    assert answer("linear-factor", 1, "53").hint == "That is too low."  # the factor on one end's price
    assert answer("linear-factor", 1, "53.19").hint == "That is too high."  # the whole loss at one end
    assert answer("negative-prices", 1, "21.24").hint == "Look at the sign."


@pytest.mark.parametrize(
    ("name", "number", "by_hand"),
    [
        ("who-pays", 1, 4 * 101),
        ("linear-factor", 1, 50 * 1.03 / 0.97),
        ("linear-factor", 2, 50 - 50 * 0.98 / 1.02),
        ("parallel-cables", 1, 11.7 / 2),
        ("detour", 2, 700 * 4 / 7),
        ("negative-prices", 1, -20 * 1.03 / 0.97),
        ("bids", 1, (60 - 45) * 230),
        ("flow-based", 1, 650 * 2 / 3),
    ],
)
def test_the_sum_that_a_student_does_by_hand_is_marked_right(answer, name, number, by_hand):
    assert answer(name, number, f"{by_hand:.2f}").right


def test_a_gap_or_a_flow_is_right_with_the_sign_that_the_picture_gives_it(answer):
    assert [answer("linear-factor", 2, typed).right for typed in ("−1.96", "–1,96", "1.96")] == [True] * 3
    assert answer("linear-factor", 2, "-2.04").hint == "That is too high."
    assert answer("detour", 2, "-404").right and not answer("bids", 1, "-3450").right


@pytest.mark.parametrize("lesson", built_in(), ids=lambda lesson: lesson.name)
def test_the_figure_that_the_page_prints_is_right_however_strict_the_exercise(cleared, lesson):
    now = cleared(lesson.name)
    for exercise in (each for each in lesson.exercises if each.asks):
        printed = str(now.at(exercise.move).value(exercise.asks))
        assert mark(replace(exercise, within=0), printed, now).right


def test_gas_stops_where_the_first_lesson_says_so(cleared, n):
    asked = cleared("merit-order", wind=225)
    assert asked.said(asked.lesson.exercises[0].answer).startswith("Gas stops at 200\u00a0MW")
    assert n("merit-order", "wind(175).output:Gas") > 0 == n("merit-order", "wind(200).output:Gas")


def test_a_choice_is_marked_by_the_model(answer):
    assert [answer("coupling", 1, choice).right for choice in "123"] == [False, True, False]
    assert answer("coupling", 2, "2").given == "Sellers in South"
    with pytest.raises(NordlossError, match="Pick one"):
        answer("coupling", 1, "4")


def test_a_goal_takes_any_position_that_meets_it_with_the_other_sliders_at_rest(answer):
    marks = {mw: answer("parallel-cables", 2, segment=mw) for mw in (60, 480, 540, 600)}
    assert [each.right for each in marks.values()] == [False, False, True, True]
    assert marks[540].given == "Segment length: 540\u00a0MW"
    dodged = answer("parallel-cables", 2, load=25)
    assert not dodged.right and "Load in South: 500" in dodged.hint


def test_where_an_exercise_says_first_no_earlier_stop_will_do(n):
    assert n("merit-order", "wind(200).price:Island") == 70 > n("merit-order", "wind(225).price:Island")
    assert n("auctions", "wind(250).explicit.wrong_way") == 0 < n("auctions", "wind(300).explicit.wrong_way")


def test_a_goals_worked_answer_is_true_of_every_right_position(cleared, answer, n):
    def right(name, number, slider, **held):
        stops = cleared(name).lesson.sliders[slider].stops
        found = [at for at in ({slider: stop, **held} for stop in stops) if answer(name, number, **at).right]
        assert found
        return found

    for at in right("negative-prices", 2, "wind", offer=-20):
        assert (
            n("negative-prices", "relaxed.curtailed", **at)
            == approx(0)
            == n("negative-prices", "relaxed.price:North", **at)
        )
    for at in right("parallel-cables", 2, "segment"):
        assert n("parallel-cables", "piecewise-linear.factor:East", **at) > 0
        assert n("parallel-cables", "piecewise-linear.flow", **at) > 0
    for at in right("bids", 2, "wind"):
        assert n("bids", "output:Coal", **at) == 0 < n("bids", "accepted:Boilers", **at) < 150
    for at in right("auctions", 2, "forecast"):
        assert n("auctions", "explicit.flow", **at) < 300 == approx(n("auctions", "implicit.flow", **at))


def test_every_built_in_lesson_has_exercises():
    assert min(len(lesson.exercises) for lesson in built_in()) >= 2
