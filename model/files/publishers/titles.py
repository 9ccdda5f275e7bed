"""What a title says about its numbers: the quantity, the unit and the currency."""

from __future__ import annotations

import re

from model.files.publishers.options import ANSWERS, Kind

# In English, Danish and Finnish. The first that fits wins, so "wind capacity" is no line's capacity.
_QUANTITIES = (
    (Kind.PRICES, r"price|pris|hinta|(eur|dkk|nok|sek|€)\W*[mk]wh"),
    (Kind.WIND, r"wind|vind|tuuli"),
    (Kind.SOLAR, r"solar|solcelle|aurinko|\bpv\b"),
    (Kind.CAPACITIES, r"capacit|kapacitet|kapasiteetti|\b[an]tc\b"),
    (Kind.FLOWS, r"flow|exchange|transmission|udveksling|siirto"),
    (Kind.LOAD, r"(?<!down)(?<!up)load|consumption|demand|forbrug|kulutus"),
)
_PART = re.compile(r"o(n|ff)shore|(lt|ge)\d|selfcon", re.IGNORECASE)
_VERSION = re.compile(r"forecast|prognos|ennuste|day.?ahead|intraday|current|actual|total", re.IGNORECASE)
_UNITS = {unit.lower(): unit for unit in ANSWERS["unit"]}


def quantity(title: str) -> Kind | None:
    return next((kind for kind, words in _QUANTITIES if re.search(words, title, re.IGNORECASE)), None)


def fits(kind: Kind, said: Kind | None) -> bool:
    return said is kind or (kind is Kind.EXCHANGES and said is Kind.FLOWS)


def are_parts(titles: list[str]) -> bool:
    """Onshore and offshore wind add up to a whole. A forecast and an outcome do not."""
    versions = {tuple(_VERSION.findall(title.lower())) for title in titles}
    return len(versions) == 1 and all(_PART.search(title) for title in titles)


def power_unit(title: str) -> str:
    """The last one named: Energinet's OffshoreWindLt100MW_MWh is in MWh."""
    found = re.findall(
        r"(?:(?<![a-z])|(?-i:(?=[MG]W)))([kmg]w)(h(?!\s*/\s*h))?(?:h\s*/\s*h)?(?![a-z])", title, re.I
    )
    return _UNITS["".join(found[-1]).lower()] if found else ""


def currency(title: str) -> str:
    codes = "EUR|DKK|NOK|SEK|GBP|PLN|CHF|USD"
    found = re.search(rf"(?:{codes})(?![a-z])|(?i:(?:\b|(?<=price)|_)(?:{codes})\b)|€", title)
    return found[0].upper().strip("_").replace("€", "EUR") if found else ""


def per_kwh(title: str) -> float:
    """The factor that makes a price one for a MWh."""
    if re.search(r"(\bc|cent|snt|øre|öre)\s*/\s*kwh", title, re.IGNORECASE):
        return 10.0
    return 1000.0 if re.search(r"kwh", title, re.IGNORECASE) else 1.0


def step_words(seconds: float) -> str:
    names: dict[float, str] = {3600: "hour", 1800: "half-hour", 900: "quarter-hour"}
    return names.get(seconds, f"{seconds / 60:g}-minute step")
