"""Brings a download's numbers to MW and €/MWh."""

from __future__ import annotations

from model.errors import CaseError
from model.files.publishers import titles
from model.files.publishers.options import Choice, Options, SeriesKind, choice
from model.files.publishers.roles import Role
from model.words import listed

_TO_MEGA = {"k": 1e-3, "M": 1.0, "G": 1e3}


def convert(roles: list[Role], kind: SeriesKind, options: Options) -> tuple[str, list[Choice]]:
    """Set each role's factor, and say in words what was done."""
    return _prices(roles, options) if kind is SeriesKind.PRICES else _power(roles, options)


def _power(roles: list[Role], options: Options) -> tuple[str, list[Choice]]:
    stated = [next(filter(None, map(titles.power_unit, role.words)), "") for role in roles]
    units = [options.unit or unit or "MW" for unit in stated]
    for role, unit in zip(roles, units, strict=True):
        role.factor, role.energy = _TO_MEGA[unit[0]], unit.endswith("h")
    words = listed([f"{unit} in each step" if "h" in unit else unit for unit in dict.fromkeys(units)])
    if options.unit:
        words += ", as asked"
    elif not all(stated):
        words += ", assumed where a file names no unit" if any(stated) else ", assumed because none is named"
    if set(units) != {"MW"}:
        words += "; turned into MW"
    asks = options.unit or not all(stated)
    return f"{words}.", [choice("unit", "Unit", options.unit or "MW")] if asks else []


def currency_of(role: Role) -> str:
    return next(filter(None, map(titles.currency, role.words)), "")


def is_foreign(role: Role) -> bool:
    return currency_of(role) not in ("EUR", "")


def _prices(roles: list[Role], options: Options) -> tuple[str, list[Choice]]:
    stated = set(map(currency_of, roles))
    foreign = sorted(stated - {"EUR", ""})
    if len(foreign) > 1:
        message = f"The prices are in {listed(foreign)}, and one rate cannot serve them all."
        remedy = "Download them in euros, or take in one currency at a time."
        raise CaseError.at(roles[0].column.file, message, remedy)
    scales = [titles.price_scale(*role.words) for role in roles]
    for role, scale in zip(roles, scales, strict=True):
        own = currency_of(role) in foreign if foreign else not currency_of(role)
        role.factor = scale / (options.rate if own and options.rate else 1.0)
    times = listed([f"{scale:g}" for scale in sorted(set(scales) - {1.0})])
    ending = f", times {times} for whole money and a MWh." if times else "."
    if stated == {"EUR"}:
        return f"€/MWh{ending}", []
    money = listed(foreign) or "the file's currency"
    question = f"The prices are in {money}, and a case is in euros." if foreign else ""
    ask = Choice("rate", f"One euro in {money}", {}, (f"{options.rate:g}",) if options.rate else (), question)
    if options.rate:
        return f"€/MWh, at {options.rate:g} {money if foreign else 'units'} to the euro{ending}", [ask]
    return f"{money}." if foreign else f"€/MWh, assumed because the file names no currency{ending}", [ask]
