import pytest

from model.errors import CaseError
from model.teaching.game.market import clear, market_of
from model.teaching.game.reading import read_game
from model.teaching.game.reasons import reason
from tests.games import GAME, ZONAL
from tests.manual.blocks import left_to


def test_each_round_of_the_built_in_game_changes_one_rule():
    def rules(each):
        clearing = each.settings.scenario, each.settings.coupling, each.pay_as_bid
        return each.apart, each.capacity, *clearing, each.load, each.wind

    for before, after in zip(GAME.rounds, GAME.rounds[1:], strict=False):
        assert sum(a != b for a, b in zip(rules(before), rules(after), strict=True)) == 1


def test_the_manuals_example_plays(engine):
    (example,) = left_to(__file__)
    game = read_game(example.text)
    markets = [market_of(game, game.places_for(5), number, number) for number in (1, 2)]
    calm, windy = (clear(engine, market, market.at_cost) for market in markets)
    assert calm.price["South"] > windy.price["South"] > windy.price["North"]
    assert "Cable was full" in reason(calm, 1, 0).elsewhere


def test_one_zone_and_no_lines_is_a_game(engine):
    game = read_game(
        'format = 1\ntitle = "One"\nrounds = [{ title = "Only" }]\n'
        'zones = [{ name = "Isle", load = 30, plants = [{ name = "Gas", mw = 100, cheapest = 9 }] }]'
    )
    market = market_of(game, game.places_for(100), 1, 1)
    outcome = clear(engine, market, market.at_cost)
    assert outcome.accounts.sellers == 0 and "99 equal bids" in reason(outcome, 0, 0).text


@pytest.mark.parametrize(
    ("right", "wrong", "told"),
    [
        ("format = 1", "format = 3", "mine.toml: It is in format 3, and this nordloss reads up to 2"),
        ("format = 1", 'format = "1"', "the text “1”.*Write format = ., without quotation marks"),
        ("format = 1", "format = 1.5", "Its format is 1.5, and must be a whole number"),
        ("format = 1", "", "Begin it with format = 2"),
        ("load = 2300", 'load = "2300"', "Write a number, without quotation marks"),
        ("price_cap = 150", "price_cap = ", "row 9: This is not valid TOML"),
        ("load = 2300", "lod = 2300", r"zones\[1\].lod: There is no such key. Did you mean load"),
        ("load = 2300", "load = nan", r"zones\[1\].load: It has the wrong form"),
        ('name = "DK1"', 'name = "NO2"', r"zones\[2\].name: The name NO2 is taken"),
        ("dearest = 24", "dearest = 2", r"zones\[1\].plants\[1\].dearest: .* from 10 to 150"),
        ('from = "NO1"', 'from = "N01"', r"lines\[2\].from: “N01” is unknown. Did you mean NO1"),
        ('to = "DK1"', 'to = "NO2"', r"lines\[1\].to: Both ends are in NO2"),
        ("a = 5e-5", "a = 5e-4", "Skagerrak would lose over half"),
        ("NO1-NO5 = 400", "NO1-N05 = 400", r"rounds\[3\].capacity.NO1-N05: There is no such key"),
        ('"hvdc-linear"', '"Skagerak=linear"', r"rounds\[4\].scenario: .* Did you mean Skagerrak"),
        ('"hvdc-linear"', '"Skagerak=2%"', r"rounds\[4\].scenario: .* Did you mean Skagerrak"),
        ('kind = "ac"', 'kind = "hvdc"', r"rounds\[6\].coupling: Flow-based coupling needs AC lines"),
        ("apart = true", "pay_as_bid = true", r"rounds\[1\].pay_as_bid: .*Begin the file with format = 2"),
        ("format = 1", "format = 2\nsame_plants = true", "Each team would own 12 plants. Give 6 at most"),
        ("format = 1", "format = 2\nsame_plants = true", r"plants\[1\].dearest: .* Leave dearest out"),
        ("[[rounds]]", "[[round]]", "rounds: Give 1 or more tables"),
        ("[[zones]]", "[[zone]]", "zones: Give 1 or more tables"),
    ],
)
def test_a_fault_is_named_with_its_place_and_remedy(right, wrong, told):
    assert right in ZONAL.source
    with pytest.raises(CaseError, match=told):
        read_game(ZONAL.source.replace(right, wrong), "mine.toml")
