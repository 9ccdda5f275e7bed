"""The order in which a real server on loopback takes up its requests."""

import json
import socket
import threading
from http.client import HTTPConnection

import pytest
from flask import Flask, request
from waitress.wasyncore import close_all

from dashboard.app import create_app
from dashboard.components import Waiting, Watch
from dashboard.hosting import request_queue
from dashboard.hosting.connections import Server
from model.runs.runner import Run
from tests.commands import until


class Hall:
    """Its first request keeps the turn until `answers` is called, so the others stand in the queue."""

    def __init__(self, listener):
        self.served, self._sent, self._go_on = [], [], threading.Event()
        app, self._port = Flask(__name__), listener.getsockname()[1]

        @app.post("/<path:_>")
        def answer(_):
            self.served.append(name := request.args["name"])
            if name == "first":
                self._go_on.wait(30)
            while name == "waits" and not self._go_on.is_set():
                Run(str).wait(0.01)
            return name

        self.server = Server(app, listener, 100)

    def send(self, name, cause="", output="map", call="", path="/_dash-update-component"):
        connection = HTTPConnection("127.0.0.1", self._port, timeout=30)
        body = json.dumps({"changedPropIds": [cause], "outputs": output})
        connection.request("POST", f"{path}?name={name}", body, {"X-Nordloss-Call": call})
        self._sent.append(connection)
        until(lambda: len(self.served) + len(self.server._requests._queue) == len(self._sent))

    def answers(self):
        self._go_on.set()
        return [connection.getresponse().status for connection in self._sent]


@pytest.fixture
def hall(monkeypatch):
    monkeypatch.setattr(request_queue, "_TURN_S", 60)
    monkeypatch.setattr(request_queue, "_HEAD_START_S", 60)
    monkeypatch.setattr("dashboard.hosting.connections._THREADS", 3)
    hall = Hall(socket.create_server(("127.0.0.1", 0)))
    (loop := threading.Thread(target=hall.server.run, daemon=True)).start()
    yield hall
    hall.server.trigger.pull_trigger(lambda: close_all(hall.server._map))
    loop.join()
    hall.server.task_dispatcher.shutdown()


def test_a_view_is_dropped_only_for_a_newer_one_of_the_same_part_of_the_same_page(hall):
    hall.send("first")
    hall.send("old", "route.data", call="a 1")
    hall.send("others", "route.data", call="b 2")
    hall.send("beside", "route.data", "notices", call="a 3")
    hall.send("new", "route.data", call="a 10")
    hall.send("overtaken", "route.data", call="a 9")
    assert hall.answers() == [200, 204, 200, 200, 200, 204]
    assert hall.served == ["first", "others", "beside", "new"]


def test_the_views_that_the_queue_knows_by_name_are_those_of_the_real_app(monkeypatch):
    views = [str(Waiting("any").drawn)]
    monkeypatch.setattr(Watch, "register", lambda watch, app: views.append(str(watch.input)))
    server = create_app().server
    callbacks = server.test_client().get("/_dash-dependencies").json
    on_server = (each for each in callbacks if not each["clientside_function"])
    causes = {"{id}.{property}".format(**cause) for each in on_server for cause in each["inputs"]}
    assert [end for end in request_queue._VIEWS if not any(cause.endswith(end) for cause in causes)] == []
    assert request_queue._STEP in causes
    assert any(rule.rule.endswith(request_queue._AHEAD) for rule in server.url_map.iter_rules())
    assert len(views) > 5 and [each for each in views if not each.endswith(request_queue._VIEWS)] == []


def test_no_press_of_a_button_is_dropped(hall):
    hall.send("first")
    for number in (1, 2):
        hall.send(f"save{number}", "save.n_clicks", call=f"a {number}")
    assert hall.answers() == [200] * 3


def test_a_step_goes_before_a_page_and_a_busy_server_does_not_work_ahead(hall):
    hall.send("first")
    hall.send("page", "route.data")
    hall.send("step", "hour-request.data")
    hall.send("ahead", path="/hour/ahead")
    assert hall.answers() == [200, 200, 200, 204]
    assert hall.served == ["first", "step", "page"]


def test_polls_are_spaced_out_and_a_click_does_not_wait_for_them(hall, monkeypatch):
    monkeypatch.setattr(request_queue, "_POLLS_APART_S", 60)
    monkeypatch.setattr(request_queue, "_LONGEST_HOLD_S", 1)
    hall.send("first", "a-poll.n_intervals")
    hall.send("poll", "b-poll.n_intervals")
    hall.send("click", "route.data")
    assert hall.answers() == [200] * 3 and hall.served == ["first", "click", "poll"]


def test_a_request_that_waits_for_a_run_gives_up_its_turn(hall):
    hall.send("waits")
    hall.send("next")
    until(lambda: hall.served == ["waits", "next"])
    assert hall.answers() == [200] * 2


def test_while_a_crowd_waits_for_runs_a_step_is_let_in_and_a_new_page_is_not(hall, monkeypatch):
    monkeypatch.setattr(request_queue, "_CROWD", 1)
    hall.send("waits")
    hall.send("page", "route.data")
    hall.send("step", "hour-request.data")
    until(lambda: hall.served == ["waits", "step"])
    assert hall.answers() == [200] * 3
