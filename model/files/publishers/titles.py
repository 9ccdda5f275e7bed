"""What a title says about its numbers: the quantity, the unit and the currency."""

from __future__ import annotations

import re
import unicodedata

from model.files.publishers.options import ANSWERS, SeriesKind
from model.files.vocabulary import LISTS, WORDS

_CODES = LISTS["currencies"]
_CODE = re.compile(rf"(?:{_CODES})(?![a-z])|(?i:(?:\b|(?<=price)|(?<=_))(?:{_CODES})(?![a-z]))")
_PER_ENERGY = re.compile(r"([^\s(\[/_]+) ?/ ?[kmg]wh", re.IGNORECASE)
_HUNDREDTH = re.compile(
    rf"(?:{_CODES}|€|kr\.?) ?0[.,]01 ?(?:/|per) ?[km]wh|(?<![\d.,])0[.,]01 ?(?:{_CODES}|€|kr\b)",
    re.IGNORECASE,
)
_UNITS = {unit.lower(): unit for unit in ANSWERS["unit"]}


def quantity(title: str) -> SeriesKind | None:
    return next((kind for kind in map(SeriesKind, LISTS["quantities"]) if names(kind, title)), None)


def names(kind: SeriesKind, title: str) -> bool:
    """Whatever else it names."""
    return bool(re.search(LISTS["quantities"][kind], title, re.IGNORECASE))


def fits(kind: SeriesKind, said: SeriesKind | None) -> bool:
    return said is kind or (kind is SeriesKind.EXCHANGES and said is SeriesKind.FLOWS)


def look_alike(kind: SeriesKind, title: str) -> str:
    """What a title holds instead, if it only seems to be of this kind."""
    patterns = LISTS["look_alikes"].get(SeriesKind.WIND if kind is SeriesKind.SOLAR else kind, {})
    return next((what for what, words in patterns.items() if re.search(words, title, re.IGNORECASE)), "")


def says_outcome(kind: SeriesKind, title: str) -> bool:
    return bool(WORDS.outcome.search(title)) or (kind is SeriesKind.LOAD and quantity(title) is kind)


def are_parts(titles: list[str]) -> bool:
    """Onshore and offshore wind add up to a whole. A forecast and an outcome do not."""
    rests = {"".join(filter(str.isalnum, WORDS.part.sub("", title).lower())) for title in titles}
    return len(rests) == 1 and all(WORDS.part.search(title) for title in titles)


def trade(title: str) -> str:
    """“import” or “export”, “both” for a title with both words, or else nothing."""
    imports, exports = WORDS.imports.search(title), WORDS.exports.search(title)
    return "both" if imports and exports else "import" if imports else "export" if exports else ""


def without_trade(title: str) -> str:
    return WORDS.exports.sub(" ", WORDS.imports.sub(" ", title))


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
    for words, money, hundredth in LISTS["money"]:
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
