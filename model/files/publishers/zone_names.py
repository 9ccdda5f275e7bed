"""Finds the zones that a column's title names, as the publishers spell them."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass, replace
from itertools import pairwise

from model.case.case import Case
from model.files.publishers import titles
from model.files.toml_values import bundled_toml
from model.files.vocabulary import WORDS

_ALIASES = bundled_toml("zone_names")


@dataclass(frozen=True)
class Named:
    """What a title names. `rest` is the title without it, which tells what is measured."""

    zones: tuple[str, ...] = ()  # as the case spells them, if it has them
    directed: bool = False  # from the first zone to the second
    line: str = ""
    rest: str = ""
    firm: bool = False  # an arrow or a word such as "from" gives the direction, and no mere dash
    unsure: str = ""  # why the direction may be the other


def fold(text: str) -> str:
    """Lower case, with nothing but letters and digits."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", text).casefold()))


class Spellings:
    def __init__(self, case: Case) -> None:
        own = {fold(zone): zone for zone in case.zones.index}
        spelled: dict[str, str] = {}
        for code, aliases in _ALIASES.items():
            zone = next((own[fold(name)] for name in (code, *aliases) if fold(name) in own), code)
            spelled |= dict.fromkeys(aliases if code == "NO" else (code, *aliases), zone)
        spelled |= {str(name): str(zone) for zone, name in case.zones["name"].items()}
        spelled |= {zone: zone for zone in case.zones.index}
        self._zones = {fold(spelling): zone for spelling, zone in spelled.items()}
        self._lines = {fold(line): line for line in case.lines.index}
        self._ends = {line: (a, b) for line, a, b in case.lines[["from", "to"]].itertuples()}
        self._zone_pattern = _any_of(list(spelled), WORDS.abroad.pattern)
        self._line_pattern = _any_of(list(case.lines.index))

    def read(self, title: str) -> Named:
        title = unicodedata.normalize("NFKC", title)
        found = list(self._zone_pattern.finditer(title))
        match = self._line_pattern.search(title)
        line = self._lines.get(fold(match[1]), "") if match else ""
        within = [z for z in found if match and match.start() < z.end() and z.start() < match.end()]
        if match and len(within) < 2:  # a name of its own, such as Skagerrak
            title = self._line_pattern.sub(" ", title)
            return self._on_named_line(title, line)
        named = self._between(title, found)
        zones = tuple(dict.fromkeys(map(self._zone, found)))
        # In "NO1 NO2->NO1", the first two words only look like the line NO1-NO2.
        if match and len(within) == len(found) and not (named and (named.firm or titles.trade(title))):
            rest = f"{title[: match.start()]} {title[max(match.end(), found[-1].end()) :]}"
            return Named(line=line, rest=_tidy(rest))
        if named:
            return replace(named, line=line if set(self._ends.get(line, ())) == set(named.zones) else "")
        if len(zones) > 1:  # "Denmark (DK1)" is DK1
            zones = tuple(a for a in zones if not any(b != a and b.startswith(a) for b in zones))
        return Named(zones, rest=_tidy(self._zone_pattern.sub(" ", title)))

    def exactly(self, place: str) -> Named:
        """A zone, a line or "A > B" as a form declares it. “NO2 NSL” is not NO2."""
        ends = [(end.strip(), self.read(end)) for end in place.split(">")]
        zones = tuple(
            named.zones[0] if len(named.zones) == 1 and not named.rest else end for end, named in ends
        )
        if len(zones) == 2:
            return Named(zones, directed=True, firm=True)
        return ends[0][1] if ends[0][1].line or ends[0][1].directed else Named(zones)

    def _on_named_line(self, title: str, line: str) -> Named:
        """One end and a word such as "import" or "to" give a direction, as both ends do."""
        ends = self._ends.get(line, ())
        zones = {self._zone(zone) for zone in self._zone_pattern.finditer(title)}
        whole = f"{title} ({''.join(set(ends) - zones)})" if len(zones) == 1 else title
        named = self._between(whole, list(self._zone_pattern.finditer(whole)))
        if named and set(named.zones) == set(ends):
            return replace(named, line=line)
        unsure = "Its title does not say whose trade it is." if titles.trade(title) else ""
        return Named(line=line, rest=_tidy(title), unsure=unsure)

    def _between(self, title: str, found: list[re.Match[str]]) -> Named | None:
        """The two zones of a border, from the one that a positive value leaves."""
        trade, zone = titles.trade(title), self._zone
        pairs = [(a, b, title[a.end() : b.start()]) for a, b in pairwise(found) if zone(a) != zone(b)]
        arrows = [(a, b, a, b) for a, b, mark in pairs if WORDS.arrow.fullmatch(mark)]
        arrows += [(a, b, b, a) for a, b, mark in pairs if WORDS.back_arrow.fullmatch(mark)]
        dashes = [(a, b) for a, b, mark in pairs if WORDS.dash.fullmatch(mark)]
        dashes = [(a, b) for a, b in dashes if not zone(b).startswith(zone(a))]
        pair = arrows[0][:2] if arrows else dashes[-1] if dashes else ()
        ends = tuple(dict.fromkeys(map(zone, arrows[0][2:] if arrows else pair or found)))
        if len(ends) != 2 or (not pair and (ends[0].startswith(ends[1]) or ends[1].startswith(ends[0]))):
            return None
        owner = next((zone(z) for z in found if pair and z not in pair and zone(z) in ends), "")
        senders = [zone(z) for z in found if WORDS.sender.search(title[: z.start()])]
        receivers = [zone(z) for z in found if WORDS.receiver.search(title[: z.start()])]
        senders += [end for receiver in receivers for end in ends if end != receiver]
        firm, unsure = bool(arrows or senders), ""
        if arrows:
            if owner and trade == ("import" if owner == ends[0] else "export"):
                unsure = f"Its arrow and the word “{trade}” disagree."
        elif senders:
            ends = ends if senders[0] == ends[0] else ends[::-1]
        elif trade in ("import", "export"):
            ends = ends if ((owner or ends[0]) == ends[0]) == (trade == "export") else ends[::-1]
            # "SE3-FI import" may be either's, whereas "FI SE3 import" is Finland's.
            led = not titles.trade(title[: found[0].start()])
            firm = bool(owner) or (led and not pair)
            if not firm and (trade == "import" or not pair):
                unsure = f"Its title does not say whose {trade} it is."
        elif not pair:
            return None
        if trade == "both" and not firm:
            unsure = "Its title has both import and export."
        rest = f"{title[: pair[0].start()]} {title[pair[1].end() :]}" if pair else title
        *parts, last = self._zone_pattern.split(rest)[::2]
        rest = " ".join([*(WORDS.receiver.sub("", WORDS.sender.sub("", part)) for part in parts), last])
        return Named(ends, True, rest=_tidy(titles.without_trade(rest)), firm=firm, unsure=unsure)

    def _zone(self, match: re.Match[str]) -> str:
        return self._zones.get(fold(match[1]), match[1])


def _any_of(names: list[str], *patterns: str) -> re.Pattern[str]:
    """Whole names, the longest first, in any letter case and with any mark between their parts."""
    parts = (re.findall(r"[^\W\d_]+|\d+", unicodedata.normalize("NFKC", name)) for name in names)
    loose = sorted((r"[\s_.-]*".join(each) for each in parts if each), key=len, reverse=True)
    # "FI 2" is no zone of the case, but "FI 2017" is FI.
    either = "|".join([*loose, *patterns]) or "(?!)"
    name = f"{WORDS.area_kind.pattern}({either})"
    return re.compile(rf"(?<![^\W_]){name}(?![^\W_])(?![ _-]\d\b)[?\ufffd]?", re.IGNORECASE)


def _tidy(text: str) -> str:
    text = re.sub(r"\(\s*\)|\[\s*\]", " ", text)
    return re.sub(r"\s+", " ", re.sub(r"·(\s*·)+", "·", text)).strip(" -_:,·|")
