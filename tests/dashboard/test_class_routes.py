"""Who may do what in a room, on a shared server whose cases are read-only."""

import csv
import io
import re
from urllib.parse import urlsplit

import pytest

from dashboard.app import create_app
from dashboard.hosting import Site
from dashboard.room import host_link
from model.runs.engine import Engine
from model.teaching.classroom import limits
from model.teaching.classroom.rooms import shared_rooms
from model.teaching.game.play import Play
from model.teaching.game.reading import built_in

SITE = Site(on_network=True)
BID = {"round": 1} | {
    f"{what}-{n}": text for what, text in (("price", "77.77"), ("mw", "9")) for n in (1, 2, 3, 4)
}


@pytest.fixture(scope="module")
def app(home):
    with Engine(workers=1) as engine:
        yield create_app(engine=engine, site=SITE).server


@pytest.fixture
def host(app):
    client = app.test_client()
    link = urlsplit(host_link(SITE))
    assert client.get(link.path, query_string=link.query).location == "/class"
    return client


@pytest.fixture
def code(host):
    code = host.post("/class/do", json={"do": "open"}).json["room"]
    yield code
    host.post("/class/do", json={"do": "delete", "room": code})


@pytest.fixture
def join(app, code):
    def join(name):
        phone = app.test_client()
        phone.get("/join")
        assert phone.post("/join/enter", json={"code": code, "name": name}).json["room"] == code
        return phone

    return join


def start(host, code):
    assert host.post("/class/do", json={"do": "start", "room": code}).status_code == 200
    return {"room": code, "game": Play.of(shared_rooms().get(code), None).id}


def draw(client, output, inputs):
    body = {
        "output": f"{output}.children",
        "outputs": {"id": output, "property": "children"},
        "inputs": [{"id": name, "property": "data", "value": value} for name, value in inputs.items()],
    }
    return client.post("/_dash-update-component", json=body).text


def projector(client, code, **query):
    url = {"path": "/class", "query": {"room": code, "show": "game", **query}}
    return draw(
        client, "class-stage", {"class-screen": {"width": 1230, "height": 680, "rem": 18}, "url": url}
    )


def test_only_the_holder_of_the_link_is_the_host(host, code, join):
    phone = join("Ada")
    named = start(host, code) | {"round": 1, "seat": shared_rooms().get(code).players()[0].id, "text": "x"}
    before = shared_rooms().get(code).status()
    assert phone.get("/class/host?key=guess").status_code == phone.get("/class/host").status_code == 403
    for key in ("", "ø", "guess"):
        phone.set_cookie("nordloss-host", key)
        for action in ("open", "rehearse", "delete", "lock", "rename", "remove", "start", "close", "end"):
            assert phone.post("/class/do", json={"do": action, **named}).status_code == 403
    for path in ("pulse", "hand-ins.csv", "votes.csv", "bids.csv"):
        assert [each.get(f"/class/{path}?room={code}").status_code for each in (phone, host)] == [403, 200]
    assert "class-close" in projector(host, code) and "class-close" not in projector(phone, code)
    assert shared_rooms().get(code).status() == before


def test_a_form_from_another_site_cannot_act(host, code):
    body = f'{{"do": "delete", "room": "{code}"}}'
    assert host.post("/class/do", data=body, content_type="text/plain").status_code == 415
    assert shared_rooms().find(code)


def test_a_bid_is_its_senders_own_and_secret_until_the_close(app, host, code, join):
    ada, bo = join("Ada"), join("Bo")
    named, ids = start(host, code), [seat.id for seat in shared_rooms().get(code).players()]
    assert app.test_client().post("/join/bid", json=named | BID).status_code == 403
    assert "Your bid is in" in ada.post("/join/bid", json=named | BID | {"seat": ids[1]}).json["html"]
    assert "77.77" in ada.get("/join").text

    def shown():
        pages = [bo.get(f"/join/state?room={code}"), host.get(f"/class/bids.csv?room={code}")]
        return [*(page.text for page in pages), projector(host, code, round="1", rule="2")]

    assert not any("77.77" in text for text in shown())
    assert "no result yet" in bo.post("/join/try", json=named | BID).json["error"]
    host.post("/class/do", json=named | {"do": "close", "round": 1})
    assert re.findall(r'"(\w+)","sent"', shown()[1]) == ["Ada"] * 4
    assert bo.post("/join/bid", json=named | BID).json["error"].startswith("Too late")


def test_a_nickname_stays_text_in_the_page_and_its_script(code, join):
    page = join("</script><b>\"'").get("/join").text
    assert page.count("</script>") == 2 and "\\u0026lt;/script\\u0026gt;\\u0026lt;b" in page


def test_an_unchanged_screen_is_not_sent_again(host, code, join):
    ada = join("Ada")
    path = f"/join/state?room={code}&version={ada.get(f'/join/state?room={code}').json['version']}"
    join("Bo")
    assert ada.get(path).status_code == 204
    start(host, code)
    assert "Bid your plants" in ada.get(path).json["html"]
    host.post("/class/do", json={"do": "delete", "room": code})
    assert "no longer in that room" in ada.get(path).json["error"]


@pytest.mark.parametrize(
    ("change", "status", "told"),
    [
        ({"price-2": "much"}, 400, "give a price from 0 to 150"),
        ({"mw-3": None}, 400, "could not be read"),
        ({"round": 10**30}, 400, "could not be read"),
        ({"round": 2}, 400, "no plants in that round"),
        ({"round": 0}, 400, "no plants in that round"),
        ({"game": -1}, 400, "That game is over"),
        ({"room": "\ud83d"}, 400, "could not be read"),
        ({"padding": "x" * 100_000}, 413, "limit is 100 kB"),
    ],
)
def test_a_bad_bid_is_refused_in_words_and_not_kept(host, code, join, change, status, told):
    ada = join("Ada")
    answer = ada.post("/join/bid", json=start(host, code) | BID | change)
    assert answer.status_code == status and told in answer.json["error"]
    assert host.get(f"/class/pulse?room={code}").json["bids"] == 0


@pytest.mark.parametrize(
    ("change", "offer"),
    [
        ({"price-1": "30.555"}, "9 MW at 30.55 €/MWh"),
        ({"price-1": "1e1"}, "9 MW at 10.00 €/MWh"),
        ({"mw-1": "1,000"}, "1 MW at 77.77 €/MWh"),
        ({"price-1": "30,5"}, None),
    ],
)
def test_a_bid_that_is_not_stored_as_typed_says_what_was_stored(host, code, join, change, offer):
    html = join("Ada").post("/join/bid", json=start(host, code) | BID | change).json["html"]
    assert "Your bid is in" in html
    assert re.findall(r"As stored, .+ offers (.+?MWh)", html) == ([offer] if offer else [])


@pytest.mark.parametrize(
    ("change", "told"),
    [
        ({"room": "OTHER"}, "no longer in a room"),
        ({"path": "/learn/nothing"}, "could not be read"),
        ({"query": {"exercise": "9"}}, "could not be read"),
        ({"query": {"exercise": 1}}, "could not be read"),
        ({"query": {"exercise": "1"}}, "Write one number"),
        ({"sentence": "x" * 501}, "Shorten it to 500"),
    ],
)
def test_a_bad_hand_in_is_refused_in_words_and_the_earlier_one_stays(code, join, change, told):
    ada, query = join("Ada"), {"exercise": "1", "answer": "5"}
    good = {"room": code, "path": "/learn/merit-order", "query": query, "sentence": "First"}
    assert ada.post("/learn/hand-in", json=good).json == {"said": "Ada has handed in: 5 €"}
    assert told in ada.post("/learn/hand-in", json=good | {"sentence": "Second"} | change).json["error"]
    assert shared_rooms().get(code).players()[0].hand_ins()["merit-order 1"].sentence == "First"


def test_a_phone_that_floods_is_slowed_and_the_others_are_not(host, code, join):
    ada, bo = join("Ada"), join("Bo")
    answers = [ada.get(f"/join/state?room={code}").status_code for _ in range(10 * limits.PHONE_RATE[1])]
    assert set(answers[: limits.PHONE_RATE[1]]) == {200} and 429 in answers
    assert bo.get(f"/join/state?room={code}").status_code == 200


def play_a_round(host, code, phone):
    named = {"room": code, "game": shared_rooms().get(code).games()[-1], "round": 1}
    boxes = re.findall(r'name="((?:price|mw)-\d+)"', phone.get(f"/join/state?room={code}").json["html"])
    bid = {name: "77.77" if "price" in name else "9" for name in boxes}
    assert phone.post("/join/bid", json=named | bid).status_code == 200
    for action in ("close", "end"):
        assert host.post("/class/do", json=named | {"do": action}).status_code == 200
    return named["game"]


def test_phones_follow_the_projector_out_of_an_open_round_and_back(host, code, join):
    ada, room, path = join("Ada"), shared_rooms().get(code), f"/join/state?room={code}"
    start(host, code)
    bidding = ada.get(path).json
    assert 0 < bidding["left"] <= 60 * built_in().round(1).minutes
    room.set_exercise("/learn/coupling?exercise=2")
    assert 'href="./learn/coupling?exercise=2"' in ada.get(path).json["html"]
    assert ada.get(f"/join/cue?room={code}").json["cue"] != bidding["cue"]
    host.post("/class/do", json={"do": "withdraw", "room": code})
    assert ada.get(path).json["html"] == bidding["html"]


def test_a_debrief_holds_its_own_players_bids_only(app, host, code, join):
    ada, bo, path = join("Ada"), join("<b>Bo"), f"/join/debrief.html?room={code}"
    start(host, code)
    assert "first round has closed" in ada.get(path).json["error"]
    play_a_round(host, code, ada)
    assert "<td>77.77</td>" in ada.get(path).text.partition('id="own"')[2]
    own = bo.get(path).text.partition('id="own"')[2]
    assert "&lt;b&gt;Bo" in own and "<td>77.77</td>" not in own
    assert "no bids in this game" in join("Late").get(path).text
    assert app.test_client().get(path).status_code == 403
    assert [each.get(f"/class/debrief.html?room={code}").status_code for each in (ada, host)] == [403, 200]
    assert "no such game" in ada.get(f"{path}&game={10**30}").json["error"]


def test_a_new_game_keeps_the_bids_of_the_last_whose_scores_can_be_summed(host, code, join):
    ada = join("Ada")
    start(host, code)
    first = play_a_round(host, code, ada)
    saved = host.get(f"/class/bids.csv?room={code}").data
    rows = [row for row in csv.DictReader(io.StringIO(saved.decode("utf-8-sig"))) if row["nickname"]]
    (standing,) = Play.of(shared_rooms().get(code), None).ranking(1)
    assert sum(float(row["score_eur"]) for row in rows) == standing.total != 0

    assert "class-own" in projector(host, code)
    mine = built_in().source.replace("Zones apart", "My own round")
    host.post("/class/do", json={"do": "start", "room": code, "file": "mine.toml", "text": mine})
    play_a_round(host, code, ada)
    host.post("/class/do", json={"do": "start", "room": code, "again": True})
    assert "My own round" in projector(host, code)
    assert host.get(f"/class/bids.csv?room={code}&game={first}").data == saved


def test_a_rehearsal_keeps_its_bidders_and_leaves_the_class_its_room(host, code):
    host.get(f"/class/pulse?room={code}")
    alone = shared_rooms().get(host.post("/class/do", json={"do": "rehearse"}).json["room"])
    host.get(f"/class/pulse?room={alone.code}")
    assert host.get_cookie("nordloss-room").value == code
    host.post("/class/do", json={"do": "end", "room": alone.code, "game": alone.games()[-1]})
    start(host, alone.code)
    assert Play.of(alone, None).rehearsal
    alone.delete()


def test_a_lecturers_own_file_is_checked_and_then_played(host, code):
    own = {"do": "start", "room": code, "file": "mine.toml"}
    source = host.get("/class/game.toml").text
    assert source == built_in().source
    refused = host.post("/class/do", json=own | {"text": source.replace("load = 3300", "load = -1")})
    assert refused.json["error"].startswith("mine.toml, zones[1].load: -1 cannot be used.")
    assert "class-start" in projector(host, code)
    host.post("/class/do", json=own | {"text": source.replace("Zones apart", "My own round")})
    assert "Round 1: My own round" in projector(host, code)
