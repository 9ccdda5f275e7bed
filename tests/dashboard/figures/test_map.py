import itertools
import json
import re
from dataclasses import replace

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import pytest

from dashboard.figures.map import ColourScale, Item, Trail, WidthScale, draw, hour_picture, lay_out
from dashboard.figures.map.nordic import ZONES, magnify, outlines
from dashboard.figures.map.reading import Reading
from dashboard.figures.map.scales import CAPPED, NEGATIVE
from dashboard.figures.map.traces import next_frame
from dashboard.pages.hour import panel, story
from model.case.case import Case
from model.case.changes import change
from model.case.scenario import Settings
from model.errors import NordlossError
from model.files.demo import demo_case
from model.runs.engine import Engine
from tests import markets
from tests.markets import first_days

LOSSLESS = Settings(scope="none")


@pytest.fixture(scope="module")
def clear():
    engine = Engine(workers=1, cache=False)
    yield lambda case, settings=LOSSLESS, rows=(0,): engine.clear(case, settings, list(rows))
    engine.close()


def market(costs, links=(), *, limits=(100, 20), wind=0, **places):
    """Each zone has 500 MW of load and 1,000 MW at its cost. The first has the wind."""
    zones, time = list(costs), pd.date_range("2017-01-01", periods=1, tz="UTC")
    lines = [(f"L{i}", a, b, "hvdc", *limits, 1e-4) for i, (a, b) in enumerate(links)]
    return Case(
        name="small",
        zones=pd.DataFrame({"zone": zones, **places}),
        lines=pd.DataFrame(lines, columns=["line", "from", "to", "kind", "forward", "backward", "a"]),
        generators=pd.DataFrame(
            {"generator": zones, "zone": zones, "capacity": 1000, "cost": costs.values()}
        ),
        load=pd.DataFrame(500.0, time, zones),
        wind=pd.DataFrame(float(wind), time, zones[:1]),
    )


def named(figure):
    return {trace["name"]: trace for trace in figure["data"]}


def overlapping(boxes):
    return [
        (a, b)
        for a, b in itertools.combinations(boxes, 2)
        if abs((a.centre - b.centre).real) < (a.width + b.width) / 2
        and abs((a.centre - b.centre).imag) < (a.height + b.height) / 2
    ]


@pytest.mark.parametrize(
    ("costs", "source", "sink", "mw"),
    [({"A": 10, "B": 50}, "A", "B", "100"), ({"A": 50, "B": 10}, "B", "A", "20")],
)
def test_the_arrow_agrees_with_the_table_on_direction_and_limit(clear, costs, source, sink, mw):
    results = clear(market(costs, ["AB"]))
    geometry = lay_out(results.case, 600, 400, legend=False)
    traces = named(draw(hour_picture(results, 0), geometry))
    tip, wall = (complex(traces[ink]["x"][0], traces[ink]["y"][0]) for ink in ("hvdc", "limits"))
    assert abs(tip - geometry.boxes[sink].centre) < abs(tip - geometry.boxes[source].centre) / 3
    assert wall.real == pytest.approx(tip.real, abs=1)
    assert traces["flows"]["text"] == [mw]
    assert f"{source} to {sink}: <b>{mw} MW</b><br>Capacity: <b>{mw} MW</b>" in traces["targets"]["meta"][0]
    row = re.sub("<[^>]*>", "|", panel.flows(Reading(results, 0)).split("<tbody>")[1])
    assert list(filter(None, row.split("|"))) == ["L0", f"{source} → {sink}", mw, mw, "congested"]
    assert results.lines["flow"].item() == pytest.approx(100 if source == "A" else -20)


@pytest.mark.parametrize(
    ("costs", "limits", "words", "ink"),
    [
        ({"A": 10, "B": 50}, (900, 900), "not congested", "hvdc"),
        ({"A": 10, "B": 50}, (-30, 80), "forced", "hvdc"),
        ({"A": 10, "B": 50}, (0, 0), "closed", "hvdc idle"),
    ],
)
def test_only_a_congested_line_is_marked_red(clear, costs, limits, words, ink):
    results = clear(market(costs, ["AB"], limits=limits))
    traces = named(draw(hour_picture(results, 0), lay_out(results.case, 600, 400, legend=False)))
    assert words in traces["targets"]["meta"][0]
    assert traces[ink]["x"]
    assert not traces["limits"]["x"]


def test_equal_prices_share_a_colour_and_a_cent_barely_changes_it():
    assert ColourScale.of_prices([30, 30], 3000).high > 30
    scale = ColourScale.of_prices([30, 30.01], 3000)
    assert scale.colour(30) == scale.colour(30.01)


def test_negative_and_capped_prices_do_not_flatten_the_ramp():
    scale = ColourScale.of_prices([-500, 21, 38, 2950, 3000], 3000)
    assert (scale.low, scale.high) == (20, 40)
    assert [scale.colour(price) for price in (-500, 2950, 3000)] == [NEGATIVE, CAPPED, CAPPED]
    assert ColourScale.of_prices([3000], 3000).colour(3000) == CAPPED


def test_a_dearer_zone_is_always_darker():
    scale = ColourScale.of_prices([0, 100], 3000)
    lightness = [
        np.dot(list(bytes.fromhex(scale.colour(p)[1:])), [0.21, 0.72, 0.07]) for p in range(0, 101, 5)
    ]
    assert (np.diff(lightness) < 0).all()


def test_a_difference_of_zero_is_in_the_middle_of_its_scale():
    scale = ColourScale.of_differences([-0.4, 2.6], "Change")
    assert scale.low == -scale.high <= -2.6
    assert scale.colour(0) == scale.ramp[1]


def test_shared_scales_draw_equal_values_alike(clear):
    shared = {"colours": ColourScale.of_prices([10, 200], 3000), "widths": WidthScale(1000)}
    one, two = (
        named(draw(hour_picture(r, 0, **shared), lay_out(r.case, 500, 400)))
        for r in (
            clear(market({"A": 20, "B": 50}, ["AB"])),
            clear(market({"A": 20, "B": 200}, ["AB"], limits=(100, 700))),
        )
    )
    assert one["A"]["fillcolor"] == two["A"]["fillcolor"]
    assert one["B"]["fillcolor"] != two["B"]["fillcolor"]
    assert one["hvdc"]["y"] == two["hvdc"]["y"]


def test_a_frame_turns_any_hour_into_any_other(clear):
    results = clear(demo_case(), Settings("all-piecewise"), [3, 4000])
    geometry = lay_out(results.case, 1000, 700)
    marks = {"highlight": [Item("zone", "DK1")], "trail": Trail("NO2", ("Skagerrak",), "Path")}
    figure, after = draw(hour_picture(results, 3, **marks), geometry), hour_picture(results, 4000)
    assert named(figure)["trail"]["x"] and named(figure)["faded"]["x"]
    update = next_frame(after, geometry)
    for index, properties in update.items():
        figure["data"][index] |= properties
    assert figure == draw(after, geometry)
    assert len(json.dumps(update)) < len(json.dumps(figure)) / 4
    go.Figure(figure)  # Plotly refuses any unknown property


def test_an_hour_that_was_not_cleared_is_refused(clear):
    with pytest.raises(NordlossError, match="hour 7"):
        hour_picture(clear(demo_case()), 7)


@pytest.mark.parametrize("size", [(1400, 900), (1000, 700), (860, 520), (500, 560), (375, 560)])
def test_every_nordic_line_has_a_label_at_every_size(size):
    geometry = lay_out(demo_case(), *size)
    assert set(geometry.labels) == set(geometry.case.lines.index)
    assert not geometry.cards
    assert not overlapping([*geometry.boxes.values(), geometry.legend])


def test_places_lie_in_their_own_zones():
    def zones_at(place):
        point = magnify([place])[0]
        return [
            zone
            for zone, rings in outlines()[0].items()
            if any(abs(np.angle((ring[1:] - point) / (ring[:-1] - point)).sum()) > 3 for ring in rings)
        ]

    assert {zone: zones_at(place) for zone, place in ZONES.items()} == {zone: [zone] for zone in ZONES}
    assert zones_at((14.92, 55.12)) == ["DK2"]  # Bornholm


@pytest.mark.parametrize("size", [(860, 520), (375, 560)])
@pytest.mark.parametrize("count", [1, 2, 3, 40])
def test_zones_without_a_place_get_cards_that_fit_and_do_not_overlap(clear, count, size):
    zones = [f"Z{i}" for i in range(count)]
    links = [(zones[i], zones[i // 2]) for i in range(1, count - 1)] + list(
        zip(zones[::7], zones[1::7], strict=False)
    )
    results = clear(market({zone: 10 + i for i, zone in enumerate(zones)}, links))
    geometry = lay_out(results.case, *size)
    assert not overlapping([*geometry.boxes.values(), geometry.legend])
    assert all(geometry.frame.holds(box.ring()).all() for box in geometry.boxes.values())
    assert sorted(named(draw(hour_picture(results, 0), geometry))["zone names"]["text"]) == sorted(zones)


def test_parallel_lines_are_kept_apart():
    geometry = lay_out(market({"A": 1, "B": 2}, ["AB", "BA", "AB"]), 700, 400)
    assert len(geometry.labels) == 3
    for one, other in itertools.combinations(geometry.routes.values(), 2):
        assert abs(one.every(2)[:, None] - other.every(2)).min() > geometry.widest


def test_coordinates_place_a_zone_even_if_its_name_is_nordic():
    case = market({"FI": 1, "N": 2, "E": 3}, [("FI", "N")], lon=[178, 178, -175], lat=[-18, -12, -18])
    geometry = lay_out(case, 800, 600)
    fiji, north, east = (geometry.boxes[zone].centre for zone in ("FI", "N", "E"))
    assert geometry.cards == {"FI", "N", "E"}
    assert np.angle([north - fiji, east - fiji], deg=True) == pytest.approx([90, 0], abs=5)


def test_a_new_zone_joins_the_nordic_outlines_as_a_card():
    geometry = lay_out(market({"DK1": 1, "DK2": 2, "Hub": 3}, [("Hub", "DK1"), ("DK1", "DK2")]), 800, 600)
    assert geometry.cards == {"Hub"}
    assert len(geometry.labels) == 2
    assert not overlapping(geometry.boxes.values())


def test_html_in_a_name_stays_text(clear):
    results = clear(market({"<b>A": 10, "<a href=x>": 50}, [("<b>A", "<a href=x>")]))
    traces = named(draw(hour_picture(results, 0), lay_out(results.case, 960, 640)))
    shown = json.dumps([traces["targets"]["meta"], *(trace.get("text") for trace in traces.values())])
    assert "&lt;a href" in shown
    assert "<a href" not in shown
    assert "<b>A" not in shown


def test_the_headline_states_the_prices(clear):
    def headline(costs, links):
        return story.headline(Reading(clear(market(costs, links)), 0))

    assert headline({"A": 10, "B": 50}, ["AB"]) == "Prices run from 10.00 €/MWh in A to 50.00 in B"
    assert headline({"A": 10, "B": 10, "C": 10}, []) == "Power costs 10.00 €/MWh in all 3 zones"


def test_shedding_curtailment_and_binaries_are_said_plainly(clear):
    case = market({"A": 10, "B": 50}, ["AB"])
    assert story.remarks(Reading(clear(case), 0)) == []
    short = Reading(clear(replace(case, load=case.load.assign(B=1250.0))), 0)
    assert story.headline(short) == "Supply falls short: 150 MW of load is shed in B"
    assert "150 MW in B" in story.remarks(short)[0]
    windy = market({"A": 10, "B": 50}, ["AB"], limits=(900, 900), wind=2000)
    curtailed, below, binaries = story.remarks(Reading(clear(windy, Settings("all-piecewise")), 0))
    assert "curtailed" in curtailed
    assert "floor" in below
    assert "binary variables" in binaries


def test_the_map_warns_of_capacity_to_a_neighbour_that_no_price_draws_on(clear):
    case = change(first_days(demo_case(), 1), "trade", "capacity:NorNed=x2")
    assert "NL has no observed price" in story.remarks(Reading(clear(case), 0))[-1]


def test_an_inset_shows_the_markets_zones_in_their_order_and_no_neighbour():
    lines = [("Cable", "West", "East", 50), ("Abroad", "West", "N", 500)]
    case = markets.market(
        [("West", 300, 20)], {"West": 100, "East": 10}, lines, neighbours=["N"], exchanges={"Abroad": 5}
    )
    inset = lay_out(case, 340, 70, legend=False, geographic=False, type_px=14)
    assert list(inset.routes) == ["Cable"]
    assert sorted(inset.boxes, key=lambda zone: inset.boxes[zone].centre.real) == [
        zone for zone in case.zones.index if zone != "N"
    ]
