"""What a title says about its numbers: the quantity, the unit and the currency."""

from __future__ import annotations

import re
import unicodedata

from model.files.publishers.options import ANSWERS, Kind

# In English, Danish and Finnish. The first that fits wins, so "wind capacity" is no line's capacity.
_QUANTITIES = (
    (Kind.PRICES, r"price|pris|preis|hinta|(eur|dkk|nok|sek|€|[öø]re|\bkr|cent|snt|\bct?)(\W|_|per)*[mk]wh"),
    (Kind.WIND, r"wind|vind|tuuli"),
    (Kind.SOLAR, r"solar|solcelle|aurinko|\bpv\b"),
    (Kind.CAPACITIES, r"capacit|kapa[cs]ite|\b[an]tc\b"),
    (Kind.FLOWS, r"flow|exchange|transmission|u[dt]veksling|utbyte|siirto"),
    (Kind.LOAD, r"(?<!down)(?<!up)load|consumption|demand|f[oö]rbr|kulutus"),
)
_INSTALLED = r"install|asennettu|capacit|kapa[cs]ite|kapazit|nameplate|\brated|\bmax|potential|\b[kmg]wp\b"
_NOT_OUTPUT = {
    "installed capacity": _INSTALLED,
    "the plants' own consumption": r"(?<!self)(?<!self.)consumption|f[oö]rbru[gk]|kulutus",
    "curtailed or unavailable power": r"curtail|availab|outage",
    "weather": r"speed|hastighe|nopeus|m/s|radia|w/m",
    "a share or an error": r"%|share|percent|error",
}
# What passes for each quantity by a word in its title, and is something else.
_LOOK_ALIKES = {
    **dict.fromkeys((Kind.WIND, Kind.SOLAR), _NOT_OUTPUT),
    Kind.CAPACITIES: {"what the auction left for intraday trade": r"intraday|elbas"},
    Kind.LOAD: {
        "the consumption of one kind of plant": r"pump|storage|hydro|fossil|nuclear|biomass|waste",
        "a part of the load": r"residual|shed|unserved",
        "a share or an error": r"%|share|percent|factor|error",
    },
    Kind.PRICES: {
        "the price of another market": r"intraday|balanc|regul|\b[am]?f(cr|rr)\b|futures",
        "a retail price": r"(incl|inkl|with|med|sis)\w*\.? (vat|moms|mva|alv|tax)|tariff",
    },
}
_OUTCOME = re.compile(r"generat|produ[ck]|tuotanto|output|actual|day.?ahead|spot", re.IGNORECASE)
_PART = re.compile(r"o(n|ff).?shore|(lt|ge)\d+([km]w)?|selfcon", re.IGNORECASE)
_TRADES = {
    "import": re.compile(r"(?:(?<![a-z])|(?-i:(?=I)))(import(s|ed)?|tuonti)(?!(?-i:[a-z]))", re.IGNORECASE),
    "export": re.compile(
        r"(?:(?<![a-z])|(?-i:(?=E)))(e(x|ks)port(s|ed)?|vienti)(?!(?-i:[a-z]))", re.IGNORECASE
    ),
}
_CODES = "EUR|DKK|NOK|SEK|ISK|GBP|PLN|CHF|USD|CZK|HUF|RON|BGN|RUB|UAH"
_CODE = re.compile(rf"(?:{_CODES})(?![a-z])|(?i:(?:\b|(?<=price)|(?<=_))(?:{_CODES})(?![a-z]))")
# Money by its sign or name: the currency that a rate is asked for, and whether it is a hundredth of that.
_MONEY = (
    (r"(?:[öøo?\ufffd]|oe|ã[¶¸])re?r?(?=[\W_]*(?:per[\W_]*)?[kmg]wh)|[öø]re|(?<=[(\[])ore", "kroner", True),
    (r"kr(?![\W_]*sand)|kron(?:a|e|or|er)|[dns]kr", "kroner", False),
    (r"pence|gbx|p(?= ?/ ?[km]wh)", "GBP", True),
    (r"groszy?|gr(?= ?/ ?[km]wh)", "PLN", True),
    (r"rappen|rp(?=\.? ?/ ?[km]wh)", "CHF", True),
    (r"£", "GBP", False),
    (r"zł|zloty", "PLN", False),
    (r"(?:us)?\$", "USD", False),
    (r"(?:euro?|€)? ?(?:cents?|snt|senttiä?|¢|ct?(?=\.?[\W_]*(?:per[\W_]*)?[km]wh))", "EUR", True),
    (r"euros?|euroa|€|e(?= ?/ ?[km]wh)", "EUR", False),
)
_PER_ENERGY = re.compile(r"([^\s(\[/_]+) ?/ ?[kmg]wh", re.IGNORECASE)
_HUNDREDTH = re.compile(
    rf"(?:{_CODES}|€|kr\.?) ?0[.,]01 ?(?:/|per) ?[km]wh|(?<![\d.,])0[.,]01 ?(?:{_CODES}|€|kr\b)",
    re.IGNORECASE,
)
_UNITS = {unit.lower(): unit for unit in ANSWERS["unit"]}


def quantity(title: str) -> Kind | None:
    return next((kind for kind, words in _QUANTITIES if re.search(words, title, re.IGNORECASE)), None)


def names(kind: Kind, title: str) -> bool:
    """Whatever else it names."""
    return bool(re.search(dict(_QUANTITIES)[kind], title, re.IGNORECASE))


def fits(kind: Kind, said: Kind | None) -> bool:
    return said is kind or (kind is Kind.EXCHANGES and said is Kind.FLOWS)


def look_alike(kind: Kind, title: str) -> str:
    """What a title holds instead, if it only seems to be of this kind."""
    patterns = _LOOK_ALIKES.get(kind, {})
    return next((what for what, words in patterns.items() if re.search(words, title, re.IGNORECASE)), "")


def says_outcome(kind: Kind, title: str) -> bool:
    return bool(_OUTCOME.search(title)) or (kind is Kind.LOAD and quantity(title) is kind)


def are_parts(titles: list[str]) -> bool:
    """Onshore and offshore wind add up to a whole. A forecast and an outcome do not."""
    rests = {"".join(filter(str.isalnum, _PART.sub("", title).lower())) for title in titles}
    return len(rests) == 1 and all(_PART.search(title) for title in titles)


def trade(title: str) -> str:
    """“import” or “export”, “both” for a title with both words, or else nothing."""
    found = [word for word, pattern in _TRADES.items() if pattern.search(title)]
    return "both" if len(found) > 1 else "".join(found)


def without_trade(title: str) -> str:
    return _TRADES["export"].sub(" ", _TRADES["import"].sub(" ", title))


def power_unit(title: str) -> str:
    """The last one named: “Wind above 100 MW (MWh)” is in MWh."""
    found = re.findall(
        r"(?:(?<![a-z])|(?-i:(?=[KMG][Ww]|kW))|(?=[kmg]wh))([kmg]w)(h(?!\s*/\s*h))?(?:h\s*/\s*h)?(?![a-z])",
        title,
        re.I,
    )
    return _UNITS["".join(found[-1]).lower()] if found else ""


def is_unit(title: str) -> bool:
    return re.fullmatch(rf"(?i)\W*([kmg]wh?(/h)?|{_CODES}|€)\W*", title) is not None


def _money(title: str) -> tuple[str, bool]:
    title = unicodedata.normalize("NFC", title)
    for words, money, hundredth in _MONEY:
        if re.search(rf"(?<![^\W\d_])(?:{words})(?![^\W\d_])", title, re.IGNORECASE):
            return money, hundredth
    return "", False


def currency(title: str) -> str:
    """Whatever stands before /MWh is money, even if it is not known here."""
    if code := _CODE.search(title):
        return code[0].upper()
    unknown = _PER_ENERGY.search(title)
    return _money(title)[0] or (unknown[1] if unknown and not quantity(unknown[1]) else "")


def price_scale(*titles: str) -> float:
    """The factor that makes a price one in whole money for a MWh. The first title to tell counts."""
    energy = next((found[1] for title in titles if (found := re.search(r"([kmg])wh", title.lower()))), "")
    hundredth = next((_money(title)[1] for title in titles if currency(title)), False)
    hundredth = hundredth or any(map(_HUNDREDTH.search, titles))
    per_mwh = {"k": 1e3, "m": 1.0, "g": 1e-3}[energy or ("k" if hundredth else "m")]
    return per_mwh / 100 if hundredth else per_mwh


def step_words(seconds: float) -> str:
    names: dict[float, str] = {3600: "hour", 1800: "half-hour", 900: "quarter-hour"}
    return names.get(seconds, f"{seconds / 60:g}-minute step")
