from dashboard.pages.hour import drawing
from dashboard.services import Catalogue
from dashboard.state import read_view
from model.runs.engine import shared_engine
from tests.markets import market


def test_colours_hold_over_midnight_only_while_playing():
    case = market([("A", 100, 20)], {"A": [50, 60]})
    view = read_view({"path": "/", "query": {}}, Catalogue([case]))
    day = shared_engine().start(case, view.settings)

    def colours(playing):
        request = {"size": (600, 400), "playing": playing, "shown": {"colours": (10, 80)}}
        return drawing.draw(request, view, day.results(), day, None, "prices").shown["colours"]

    assert (colours(True), colours(False)) == ((10, 80), (20, 30))
