"""The game on the projector: before it, while teams bid, a round's result, another rule, and the end."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd
from dash import html

from dashboard import room as visitor
from dashboard.components import sets
from dashboard.components.about import about
from dashboard.components.blocks import Column, chart, table
from dashboard.components.links import attributes
from dashboard.figures import game as figures
from dashboard.pages.classroom import wording
from dashboard.pages.classroom.parts import plan
from dashboard.room import action
from model.explain.zone_words import price_headline
from model.teaching.game.debrief import debrief
from model.teaching.game.game import Game
from model.teaching.game.market import Outcome
from model.teaching.game.play import Play, Standing
from model.teaching.game.reading import built_in
from model.words import count, number

SCORING = (
    "A team’s score is its profit, less what bidding its costs would have earned against the same rivals."
)

_WIDE_REM = 46  # a narrower scene is one column, as in class.css

# The unseen words serve a saved picture and a screen reader.
_KEY = [
    html.Span([words, html.Span(look, className="unseen")], className=f"class-key class-key-{name}")
    for name, words, look in (
        ("bids", "Bids", " are blue. "),
        ("costs", "Costs", " are grey. "),
        ("load", "Net load", " is dotted. "),
    )
] + ["€/MWh against MW"]


@dataclass(frozen=True)
class Screen:
    """The room for the scene in pixels, and the size of its text."""

    width: float
    height: float
    rem: float

    def box(self, share: float, spare_rem: float) -> tuple[float, float]:
        """A figure that takes a `share` of the width, and all but `spare_rem` of the height."""
        if self.width < _WIDE_REM * self.rem:
            return self.width, 24 * self.rem
        return share * (self.width - 2.4 * self.rem), max(self.height - spare_rem * self.rem, 16 * self.rem)


def scene(play: Play | None, screen: Screen, asked: int, rule: int) -> html.Div:
    """`asked` is an earlier round to look back on, and `rule` another round's to clear it under, or 0."""
    if play is None:
        return html.Div(_before(built_in()), className="class-scene")
    number = asked if 0 < asked <= play.closed else play.number
    if number > play.closed:
        parts = _bidding(play, screen)
    elif play.ended and number != asked:
        parts = _end(play)
    elif rule != number and 0 < rule <= len(play.game.rounds):
        parts = _other_rule(play, number, rule, screen)
    else:
        parts = _result(play, number, screen)
    stamp = about(play.market(number).case, f"Round {number}: {play.game.round(number).title}.")
    return html.Div(parts, className="class-scene", **attributes(about=stamp))


def _starters(played: Game | None) -> list[Any]:
    own = action("Play your own file", "start", "class-quiet", id="class-own", file=True)
    built = html.A("Save this game’s file", href=f"{visitor.HOME}/game.toml", className="class-quiet")
    if played:
        back = [] if played.source == built_in().source else [action("Built-in game", "start", "class-quiet")]
        return [*back, own, action("Play again", "start", id="class-start", again=True)]
    return [built, own, action("Start the game", "start", "button primary", id="class-start")]


def _before(game: Game) -> list[Any]:
    return [
        _top(html.P("The market game", className="class-kicker"), game.title, _starters(None)),
        html.P(f"{game.text} {SCORING}", className="class-intro"),
        plan(game),
    ]


def _top(above: Any, headline: str, buttons: Sequence[Any]) -> html.Header:
    words = html.Div([above, html.H2(headline, id="class-headline")])
    return html.Header([words, html.Div(list(buttons), className="class-buttons")], className="class-top")


def _steps(play: Play, shown: int | None) -> html.Nav:
    """A closed round can be looked at again."""

    def step(number: int) -> Any:
        title = play.game.round(number).title
        if number == shown:
            return html.B(f"Round {number}: {title}")
        if number > play.number:
            return html.Span(str(number), title=title)
        back = None if number == play.number and not play.ended else number
        return html.A(str(number), title=title, **sets(round=back, rule=None))

    last = play.number if play.ended else len(play.game.rounds)
    return html.Nav(
        list(map(step, range(1, last + 1))), className="class-steps", **attributes("aria", label="Rounds")
    )


def _onward(play: Play, shown: int) -> list[Any]:
    if shown != play.number or play.ended:
        return [html.Button("Back to the game", className="button", **sets(round=None, rule=None))]
    last = shown == len(play.game.rounds)
    label = "Final ranking" if last else f"Open round {shown + 1}"
    main = action(label, "advance", "button primary", id="class-advance", game=play.id, round=shown)
    return [main] if last else [_stop(play), main]


def _stop(play: Play) -> html.Button:
    question = "End the game here?" + " This round’s bids are dropped." * play.bidding
    return action("End the game", "end", "class-quiet", game=play.id, confirm=question)


def _map(
    id: str, title: str, outcome: Outcome, beside: Sequence[Outcome], screen: Screen, *box: float
) -> Any:
    size = screen.box(*box)
    figure = figures.round_map(outcome, figures.price_scale(beside), size, screen.rem)
    return chart(id, title, "€/MWh and MW. Red is full.", figure, height=f"{size[1]:.0f}px")


def _bidding(play: Play, screen: Screen) -> list[Any]:
    now, forecast = play.game.round(play.number), play.at_cost(play.number)
    close = action(
        "Close the round", "close", "button primary", id="class-close", game=play.id, round=play.number
    )
    zones = pd.DataFrame({"load": now.load, "wind": now.wind, "price": forecast.price}, play.game.zones)
    columns = [Column("index", "Zone"), Column("load", "Load", "MW"), Column("wind", "Wind", "MW")]
    columns.append(Column("price", "Price at cost", "€/MWh", 2))
    meters = [
        html.P([html.B(id="class-clock"), "left to bid"]),
        html.P([html.B(id="class-bids"), "have bid"]),
        html.Progress(id="class-progress", **attributes("aria", label="Teams that have bid")),
    ]
    unmanned = wording.by_themselves(play.game, play.empty_places(), play.places[-1], play.rehearsal)
    story = [
        html.P(f"{now.text} {wording.weight(now)}".strip(), className="class-rule"),
        html.Div(meters, className="class-meters"),
        table("class-forecast", "The forecast", None, zones, columns, note=unmanned),
    ]
    picture = _map("class-map", "If every plant bids its cost", forecast, [forecast], screen, 0.42, 8.2)
    return [
        _top(_steps(play, play.number), "Bid your plants on your phone", [_stop(play), close]),
        html.Div([html.Div(story, className="class-story"), picture], className="class-bidding"),
    ]


def _result(play: Play, shown: int, screen: Screen) -> list[Any]:
    outcome, at_cost = play.outcome(shown), play.at_cost(shown)
    point = wording.point(outcome, at_cost, play.at_cost(shown, max(shown - 1, 1)), play.bidders(shown))
    spare = 13.8 if point else 12.3
    size = screen.box(0.42, spare)
    height = f"{size[1]:.0f}px"
    panels = [
        _map("class-map", "Prices and flows", outcome, [outcome], screen, 0.28, spare),
        chart(
            "class-curves",
            "Each zone’s bids",
            _KEY,
            figures.bid_curves(outcome, size[0], screen.rem),
            height=height,
        ),
        html.Div(
            [_welfare(outcome, at_cost), _ranking(play.ranking(shown), play.game)], className="class-side"
        ),
    ]
    question = " ".join(filter(None, [wording.shortage(outcome), play.game.round(shown).question]))
    return [
        _top(_steps(play, shown), price_headline(outcome.price), _onward(play, shown)),
        html.P(
            [html.B([point, html.Br()], id="class-point") if point else None, question],
            className="class-question",
        ),
        html.Div(panels, className="class-result", style={"--figures": height}),
        _rules(play, shown, shown),
    ]


def _welfare(outcome: Outcome, at_cost: Outcome) -> html.Section:
    gained = outcome.accounts.gain_over(at_cost.accounts)
    gains = {"Buyers": gained.buyers, "Sellers": gained.sellers, "The grid": gained.grid}
    changes = [
        html.Div([html.Dt(who), html.Dd(wording.euros(gain, signed=True))]) for who, gain in gains.items()
    ]
    headline = html.H2(wording.welfare(outcome, at_cost), id="class-welfare", className="headline")
    why = wording.why_above_cost(outcome, at_cost)
    return html.Section(
        [headline, html.P(why, className="note") if why else None, html.Dl(changes)],
        className="class-welfare",
    )


def _ranking(ranking: list[Standing] | None, game: Game, *, final: bool = False) -> Any:
    if ranking is None:
        return html.P("Working out the scores…", className="class-scoring")
    frame = pd.DataFrame(ranking, columns=list(Standing._fields))
    frame["team"] = [f"{wording.rank(each)}. {each.name}{' *' * each.behind}" for each in ranking]
    columns = [
        Column("team", "Team"),
        *([] if game.same_plants else [Column("zone", "Zone")]),
        *([] if final else [Column("last", "Round", signed=True)]),
        Column("total", "Total", signed=True),
    ]
    subtitle = "Gain over bidding one’s costs, €"
    if any(each.behind for each in ranking):
        subtitle += ". * Bid in too few rounds."
    return table("class-ranking", "Ranking", subtitle, frame, columns)


def _rules(play: Play, shown: int, rule: int) -> html.Div:
    def chip(number: int) -> html.Button:
        pressed = attributes("aria", pressed=number == rule)
        target = sets(rule=None if number == shown else number)
        return html.Button(play.game.round(number).title, id=f"class-rule-{number}", **target, **pressed)

    chips = [chip(number) for number in range(1, len(play.game.rounds) + 1)]
    return html.Div([html.B("The same bids under"), *chips], className="chips class-rules")


def _other_rule(play: Play, shown: int, rule: int, screen: Screen) -> list[Any]:
    both = play.outcome(shown), play.outcome(shown, rule)
    titles = [play.game.round(each).title for each in (shown, rule)]

    def figures_of(outcome: Outcome) -> dict[str, float]:
        return {
            "Buyers pay": outcome.bill,
            "Sellers gain": outcome.accounts.sellers,
            "The grid gains": outcome.accounts.grid,
            "True cost": outcome.balanced_cost,
            "Losses, MW": outcome.loss_mw,
        }

    frame = pd.DataFrame({"played": figures_of(both[0]), "other": figures_of(both[1])}).round()
    frame["change"] = frame["other"] - frame["played"]
    columns = [
        Column("index", "In €"),
        Column("played", "As played"),
        Column("change", "Change", signed=True),
    ]
    note = (
        "The grid gains its rents, less the losses that it buys. The true cost is what the plants cost to "
        "run, for the load and all losses, with unserved load at the price cap. Welfare rises as it falls. "
        "Teams might have bid otherwise under this rule."
    )
    panels = [
        _map("class-map", f"As played: {titles[0]}", both[0], both, screen, 0.33, 10.4),
        _map("class-other", titles[1], both[1], both, screen, 0.33, 10.4),
        table("class-change", "What the other rule changes", None, frame, columns, note=note),
    ]
    return [
        _top(_steps(play, shown), wording.other_rule(*both, titles[1]), _onward(play, shown)),
        html.Div(panels, className="class-compare"),
        _rules(play, shown, rule),
    ]


def _end(play: Play) -> list[Any]:
    ranking, frame = play.ranking(play.closed), pd.DataFrame(debrief(play))
    frame["round"] = [f"{each}. {title}" for each, title in enumerate(frame["title"], 1)]
    columns = [
        Column("round", "Round"),
        Column("welfare_by_rules", "Welfare at cost", "against round 1’s rules", signed=True),
        Column("welfare_by_bids", "Welfare as bid", "against at cost", signed=True),
        Column("buyers_paid", "Buyers paid", "against at cost", signed=True),
    ]
    lost = frame["welfare_by_bids"].sum()
    verb = "lowered" if lost < 0 else "raised"
    summary = f"Over {count(play.closed, 'round')}, the bids {verb} welfare by {number(abs(lost))} €"
    if not lost:
        summary = "In all, the bids did not change welfare"
    subtitle = "The rules decide the first column, and the class the other two. All in €."
    if frame["welfare_by_bids"].max() > 0:
        subtitle += " Bids gain where they happen to cut losses that the auction does not count exactly."
    rounds = table("class-rounds", summary, subtitle, frame, columns)
    podium = [
        html.Li(
            [html.I(wording.rank(each)), html.B(names), html.Span(wording.euros(each.total, signed=True))],
            className="class-first" if each.rank == 1 else "",
        )
        for each, names in wording.podium(ranking or [])
    ]
    save = html.A(
        "All bids", href=f"{visitor.HOME}/bids.csv?room={play.room.code}", className="button with-icon"
    )
    onward = html.Button(
        "The debrief", id="class-to-debrief", className="button primary", **sets(show="debrief")
    )
    left = html.Div([html.Ol(podium, className="class-podium"), rounds])
    return [
        _top(_steps(play, None), wording.winners(ranking or []), [*_starters(play.game), save, onward]),
        html.Div([left, _ranking(ranking, play.game, final=True)], className="class-end"),
    ]
