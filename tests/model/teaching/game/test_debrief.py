import pytest

from model.runs.engine import Engine
from model.teaching.classroom.rooms import Rooms
from model.teaching.game.bids import PlantOffer
from model.teaching.game.debrief import debrief
from model.teaching.game.play import Play
from model.teaching.game.reading import read_game

TWO_ZONES = """
format = 1
title = "Two zones"
zones = [
    { name = "North", load = 100, plants = [{ name = "Hydro", mw = 400, cheapest = 10 }] },
    { name = "South", load = 250, plants = [{ name = "Gas", mw = 400, cheapest = 50 }] },
]
lines = [{ name = "Cable", from = "North", to = "South", kind = "hvdc", capacity = 100 }]
rounds = [{ title = "Apart", apart = true }, { title = "Coupled", load = { North = 250 } }]
"""


def test_the_debrief_tells_the_rules_from_the_bids_and_from_a_change_in_load(home, tmp_path):
    rooms = Rooms(tmp_path)
    room = rooms.open()
    ada = room.join("token", "Ada")
    with Engine(workers=1) as engine:
        play = Play.start(room, engine, read_game(TWO_ZONES))
        play.close(1)
        play.advance(1)
        play.bid(ada, 2, (PlantOffer(30, 100),))  # North needs 350 MW, so her quarter of it sets its price
        play.now().close(2)
        apart, coupled = debrief(play.now())
    rooms.store.close()

    assert (apart.as_bid.rent, apart.mark_up, apart.welfare_by_rules) == (0, 0, 0)
    assert (coupled.at_cost.mean_price, coupled.as_bid.mean_price) == pytest.approx((30, 40))
    assert (coupled.at_cost.rent, coupled.as_bid.rent) == pytest.approx((100 * 40, 100 * 20))
    assert coupled.mark_up == 20  # the empty places do not dilute it
    assert (coupled.welfare_by_rules, coupled.welfare_by_bids) == (100 * 40, 0)
