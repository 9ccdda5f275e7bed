"""Work in the background is shared, taken in order, and stopped when nobody asks for it."""

import threading
import time

import pytest

from model.errors import BusyError, CancelledError, NordlossError, SolverError
from model.runs.runner import Run, Runner, wait_for
from tests.commands import until


def endless(run):
    run.publish("so far")
    while True:
        run.report(0.5)
        time.sleep(0.005)


def test_work_that_nobody_asks_for_stops_and_keeps_its_partial_result():
    runner = Runner()
    run = runner.request("a", lambda: Run(endless))
    assert runner.request("a", lambda: Run(endless)) is run
    until(lambda: run.progress == 0.5)
    run.renew(0)
    until(lambda: run.ended)
    assert isinstance(run.error, CancelledError)
    gate = threading.Event()
    again = runner.request("a", lambda: Run(lambda _: gate.wait(30) and "all"))
    assert (again.value, again.edition, again.ended) == ("so far", run.edition, False)
    gate.set()
    wait_for([again])
    assert again.value == "all" and again.edition > run.edition


def test_pressing_work_overtakes_and_the_other_begins_again():
    runner, begun = Runner(in_turn=True), []

    def noted(name, work):
        return lambda run: begun.append(name) or work(run)

    slow = runner.request("slow", lambda: Run(noted("slow", endless), priority=2))
    until(lambda: begun)
    last = runner.request("last", lambda: Run(noted("last", str), priority=3))
    runner.request("first", lambda: Run(noted("first", str), priority=1))
    until(lambda: len(begun) == 3)
    slow.cancel()
    wait_for([last])
    assert begun == ["slow", "first", "slow", "last"]


def test_a_full_runner_refuses_only_new_work():
    runner = Runner()
    run = runner.request("a", lambda: Run(endless), limit=1)
    with pytest.raises(BusyError, match="Later"):
        runner.request("b", lambda: Run(endless), limit=1, busy="Later.")
    assert runner.request("a", lambda: Run(endless), limit=1) is run
    run.cancel()


@pytest.mark.parametrize(("raised", "told"), [(NordlossError, NordlossError), (KeyError, SolverError)])
def test_a_failure_stands_until_it_is_retried(raised, told):
    def failing(_):
        raise raised("No.")

    runner = Runner()
    run = runner.request("a", lambda: Run(failing))
    with pytest.raises(told, match="No"):
        wait_for([run])
    assert runner.request("a", lambda: Run(str)) is run
    assert runner.request("a", lambda: Run(str), retry=True) is not run
