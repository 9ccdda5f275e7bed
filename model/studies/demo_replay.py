"""A replay of the demo's own results, which shows how replays work when no real data is at hand."""

from __future__ import annotations

from model.case.case import Case
from model.case.replay import replay_of
from model.case.scenario import Scenario, Settings
from model.files.demo import demo_case
from model.runs.engine import Engine

NAME = "demo-replay"


def demo_replay(engine: Engine) -> Case:
    """Its prices and flows are those of the year without loss factors, rounded as an exchange would."""
    demo = demo_case()
    results = engine.start(demo, Settings(Scenario.of("none"))).results()
    flows = results.flow.join(demo.exchanges).round(1)
    prices = results.price.round(2)
    return replay_of(
        demo, prices, flows, demo.forward, demo.backward, name=NAME, credit=demo.credit, synthetic=True
    )
