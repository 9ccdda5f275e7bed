import csv
import io
from concurrent.futures import ThreadPoolExecutor

import pytest

from model.errors import NordlossError
from model.teaching.classroom.rooms import Rooms
from model.teaching.game.bids import PlantOffer
from model.teaching.game.play import Play
from tests.commands import until
from tests.games import GAME


@pytest.fixture
def room(tmp_path):
    room = Rooms(tmp_path).open()
    yield room
    room.store.close()


@pytest.fixture
def started(room, engine):
    def started(players, **options):
        seats = [room.join(str(number), f"Team {number}") for number in range(players)]
        return Play.start(room, engine, GAME, **options), *seats

    return started


def dearer(play, seat, by=5.0):
    return tuple(
        PlantOffer(price + by, mw) for price, mw in play.market(play.number).at_cost[play.place(seat)]
    )


def test_late_and_empty_places_bid_their_costs_and_score_nothing(started):
    play, ada, bo = started(2)
    play.close(1)
    play = play.now()
    assert play.outcome(1).bids == play.market(1).at_cost
    assert [play.entry(seat, 1).origin for seat in (ada, bo)] == ["late", "late"]
    assert [(each.rank, each.total) for each in play.ranking(1)] == [(1, 0), (1, 0)]


def test_a_late_joiner_who_scored_nothing_ranks_behind_teams_that_lost(started, room):
    play, *seats = started(2)
    for number in (1, 2, 3):
        if number == 3:
            late = room.join("late", "Late")
            play.deal()
            play.bid(late, 3, dearer(play, late, 0))
        for seat in seats:
            play.bid(seat, number, dearer(play, seat, 80))
        play.close(number)
        play.advance(number)
        play = play.now()
    play.score()
    first, second, last = play.ranking(3)
    assert first.total == second.total < last.total == 0
    assert [(each.rank, each.tied, each.behind) for each in (first, second, last)] == [
        *[(1, True, False)] * 2,
        (3, False, True),
    ]
    assert play.empty_places() == list(range(3, 16))


def test_under_pay_as_bid_a_team_gets_its_own_price_and_scores_a_share_of_it(started):
    play, ada = started(1)
    for number in range(1, 7):
        play.now().close(number)
        play.advance(number)
    play = play.now()
    play.bid(ada, 7, dearer(play, ada, 10))  # only its river of 160 MW still sells, and its coal of 100
    play.close(7)
    play.now().score()
    assert (play.now().outcome(7).profit(0), play.entry(ada, 7).score) == (2600, 260)


def test_the_last_bid_counts_once_and_a_late_one_is_told_so(started):
    play, ada, bo = started(2)
    first, last = dearer(play, ada, 1), dearer(play, ada, 2)
    for bid in (first, last, last):
        play.bid(ada, 1, bid)
    assert play.progress() == (1, 2)
    with pytest.raises(NordlossError, match="no result yet"):
        play.outcome(1)
    play.close(1)

    play.bid(ada, 1, last)  # sent again, as its answer was lost
    with pytest.raises(NordlossError, match=r"Too late: round 1 .* Your earlier bid counted"):
        play.bid(ada, 1, first)
    play.advance(1)
    with pytest.raises(NordlossError, match=r"Too late: round 1 .* bid their costs"):
        play.bid(bo, 1, dearer(play, bo))
    assert play.now().outcome(1).bids[play.place(ada)] == last
    assert play.now().progress() == (0, 2)


def test_a_bid_that_races_the_close_either_counts_or_is_refused(started):
    play, *seats = started(16)

    def send(seat):
        if seat is None:
            return play.close(1)
        try:
            play.bid(seat, 1, dearer(play, seat))
        except NordlossError:
            return False
        return True

    with ThreadPoolExecutor(4) as phones:
        told = [each for each in phones.map(send, [*seats[:8], None, *seats[8:]]) if each is not None]
    bids = play.now().outcome(1).bids
    assert told == [bids[play.place(seat)] == dearer(play, seat) for seat in seats]


def test_the_hosts_second_click_does_nothing(started, room, engine):
    play, _ = started(1)
    assert Play.start(room, engine, GAME).id == play.id
    play.advance(1)
    assert play.now().bidding
    for _ in range(2):
        play.close(1)
        play.advance(1)
    assert (play.now().number, play.now().bidding) == (2, True)


def test_newcomers_take_empty_places_and_the_market_grows_at_the_next_round(started, room):
    play, *seats = started(15)
    before = [play.place(seat) for seat in seats]
    soon = room.join("soon", "Soon")
    play.deal()
    later = room.join("later", "Later")
    play.deal()
    assert (sorted(before), play.place(soon), play.place(later)) == (list(range(15)), 15, None)
    play.close(1)
    play.advance(1)
    play = play.now()
    assert (play.places, play.place(later)) == ((16, 20), 16)
    assert [play.place(seat) for seat in seats] == before


def test_a_removed_players_open_bid_goes_and_a_closed_round_stays(started, room):
    play, ada, bo = started(2)
    place, first = play.place(ada), dearer(play, ada)
    play.bid(ada, 1, first)
    play.close(1)
    play.advance(1)
    play.now().bid(ada, 2, first)
    room.remove(ada.id)
    heir = room.join("heir", "Heir")
    play.deal()
    assert (play.place(heir), play.entry(heir, 1), play.entry(heir, 2)) == (place, None, None)
    play.now().close(2)
    play = play.now()
    play.score()
    assert [play.outcome(number).bids[place] for number in (1, 2)] == [first, play.market(2).at_cost[place]]
    assert {each.name for each in play.ranking(2)} == {bo.name, "Heir"}


def test_one_person_plays_against_simple_bidders_and_a_trial_changes_nothing(started):
    play, me = started(1, rehearsal=True)
    play.bid(me, 1, dearer(play, me, 89))
    play.close(1)
    play = play.now()
    ranking = until(lambda: play.ranking(1))
    played, honest = play.outcome(1), play.attempt(1, 0, play.market(1).at_cost[0])
    assert played.bids[1:] == honest.bids[1:] != play.market(1).at_cost[1:]
    assert len(ranking) == 16 and ranking[-1][:2] == (16, me.id)
    assert ranking[-1].total == played.gain_over(honest, 0) < 0

    rows = list(csv.DictReader(io.StringIO(play.csv().decode("utf-8-sig"))))
    assert len(rows) == 64 and [float(row["sold_mw"]) for row in rows[:4]] == [0, 0, 0, 0]
    assert [row["zone"] for row in rows[:4]] == GAME.zones
    assert (rows[0]["nickname"], float(rows[0]["team_score_eur"])) == (me.name, ranking[-1].total)


def test_the_same_bids_clear_under_another_rule(started):
    play, ada = started(1)
    play.bid(ada, 1, dearer(play, ada))
    play.close(1)
    apart, coupled = play.now().outcome(1), play.now().outcome(1, rule=2)
    assert apart.bids == coupled.bids
    assert (len(set(apart.price.values())), len(set(coupled.price.values()))) == (4, 1)


def test_ending_drops_the_open_round_and_makes_way_for_a_new_game(started, room, engine):
    play, ada = started(1)
    play.close(1)
    play.advance(1)
    play.now().bid(ada, 2, dearer(play, ada))
    play.end()
    assert (play.now().ended, play.now().number, play.entry(ada, 2)) == (True, 1, None)
    again = Play.start(room, engine, GAME)
    with pytest.raises(NordlossError, match="That game is over"):
        play.bid(ada, 1, dearer(again, ada))
    room.delete()
    tables = ("seats", "games", "teams", "rounds", "bids")
    assert [room.store.rows(f"SELECT * FROM {table}") for table in tables] == [[]] * 5
