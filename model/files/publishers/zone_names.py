"""Finds the zones that a column's title names, as the publishers spell them."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass
from itertools import pairwise

from model.case.case import Case

# Nord Pool's towns, Energinet's and Fingrid's words, and ENTSO-E's area codes (EIC).
_ALIASES = {
    "NO1": ("Oslo", "10YNO-1--------2"),
    "NO2": ("Kr.sand", "Kristiansand", "10YNO-2--------T"),
    "NO3": ("Tr.heim", "Trondheim", "Molde", "10YNO-3--------J"),
    "NO4": ("Tromsø", "Tromso", "Tromsoe", "Troms", "10YNO-4--------9"),
    "NO5": ("Bergen", "10Y1001A1001A48H"),
    "SE1": ("Luleå", "10Y1001A1001A44P"),
    "SE2": ("Sundsvall", "10Y1001A1001A45N"),
    "SE3": ("Stockholm", "10Y1001A1001A46L"),
    "SE4": ("Malmö", "10Y1001A1001A47J"),
    "DK1": ("DK West", "DKW", "10YDK-1--------W"),
    "DK2": ("DK East", "DKE", "10YDK-2--------M"),
    "FI": ("Finland", "Finnish", "Suomi", "Suomen", "Suomessa", "10YFI-1--------U"),
    "DE": ("DE-LU", "DE-AT-LU", "GER", "Germany", "10Y1001A1001A82H", "10Y1001A1001A63L"),
    "EE": ("Estonia", "10Y1001A1001A39I"),
    "LV": ("Latvia", "10YLV-1001A00074"),
    "LT": ("Lithuania", "10YLT-1001A0008Q"),
    "NL": ("Netherlands", "10YNL----------L"),
    "PL": ("Poland", "10YPL-AREA-----S"),
    "RU": ("Russia",),
    "DK": ("Denmark",),
    "NO": ("Norway",),
    "SE": ("Sweden",),
    "SYS": ("System price", "System"),
}
# Known only so that a column can be said to lie outside the case. Capitals tell them from words.
_ABROAD = "AT|BE|BG|CH|CZ|DK|ES|FI|FR|GB|GR|HR|HU|IE|IT|LU|NO|PL|PT|RO|SE|SI|SK|UK"
_OTHER = rf"(?-i:(?:{_ABROAD})(?:[ _-]?\d)?A?)"
_PREFIX = r"(?:(?:BZN|CTA|CTY|MBA|SCA)\s*\|\s*)?"
_ARROW = re.compile(r"[\s_]*(?:[-=]*>|→|to|[-–])[\s_]*", re.IGNORECASE)


@dataclass(frozen=True)
class Named:
    """What a title names. `rest` is the title without it, which tells what is measured."""

    zones: tuple[str, ...] = ()  # as the case spells them, if it has them
    directed: bool = False  # from the first zone to the second
    line: str = ""
    rest: str = ""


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
        self._zone_pattern = _any_of(list(spelled), _OTHER)
        self._line_pattern = _any_of(list(case.lines.index))

    def read(self, title: str) -> Named:
        title = unicodedata.normalize("NFKC", title)
        found = list(self._zone_pattern.finditer(title))
        rest = _tidy(self._zone_pattern.sub(" ", title))
        line = self._line_pattern.search(title)
        for start, end in pairwise(found):
            if not line and _ARROW.fullmatch(title[start.end() : end.start()]):
                rest = _tidy(self._zone_pattern.sub(" ", f"{title[: start.start()]} {title[end.end() :]}"))
                return Named((self._zone(start), self._zone(end)), True, rest=rest)
        if line:
            name = self._lines.get(fold(line[1]), "")
            return Named(line=name, rest=_tidy(self._line_pattern.sub(" ", title)))
        zones = tuple(dict.fromkeys(map(self._zone, found)))
        if len(zones) == 2 and (trade := re.search("(im|ex)port", rest, re.IGNORECASE)):
            inward = trade[1].lower() == "im"
            return Named(zones[::-1] if inward else zones, True, rest=_tidy(rest.replace(trade[0], " ")))
        if len(zones) > 1:  # "Denmark (DK1)" is DK1
            zones = tuple(a for a in zones if not any(b != a and b.startswith(a) for b in zones))
        return Named(zones, rest=rest)

    def _zone(self, match: re.Match[str]) -> str:
        return self._zones.get(fold(match[1]), match[1])


def _any_of(names: list[str], *patterns: str) -> re.Pattern[str]:
    """Whole names, the longest first, in any letter case and with any mark between their parts."""
    parts = (re.findall(r"[^\W\d_]+|\d+", unicodedata.normalize("NFKC", name)) for name in names)
    loose = sorted((r"[\s_.-]*".join(each) for each in parts if each), key=len, reverse=True)
    # "FI 2" is no zone of the case, but "FI 2017" is FI.
    either = "|".join([*loose, *patterns]) or "(?!)"
    return re.compile(rf"(?<![^\W_]){_PREFIX}({either})(?![^\W_])(?![ _-]\d\b)[?\ufffd]?", re.IGNORECASE)


def _tidy(text: str) -> str:
    text = re.sub(r"\(\s*\)|\[\s*\]", " ", text)
    return re.sub(r"\s+", " ", re.sub(r"·(\s*·)+", "·", text)).strip(" -_:,·|")
