"""Brings a download's numbers to MW and €/MWh."""

from __future__ import annotations

from model.files.publishers import titles
from model.files.publishers.options import Choice, Kind, Options, choice
from model.files.publishers.roles import Role
from model.words import listed

_TO_MEGA = {"k": 1e-3, "M": 1.0, "G": 1e3}


def convert(roles: list[Role], kind: Kind, options: Options) -> tuple[str, list[Choice]]:
    """Set each role's factor, and say in words what was done."""
    return _prices(roles, options) if kind is Kind.PRICES else _power(roles, options)


def _power(roles: list[Role], options: Options) -> tuple[str, list[Choice]]:
    stated = [titles.power_unit(role.column.title) or titles.power_unit(role.context) for role in roles]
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


def _prices(roles: list[Role], options: Options) -> tuple[str, list[Choice]]:
    stated = {titles.currency(role.column.title) or titles.currency(role.context) for role in roles}
    foreign = sorted(stated - {"EUR", ""})
    rate = options.rate or 1.0
    for role in roles:
        euros = (titles.currency(role.column.title) or titles.currency(role.context)) == "EUR"
        role.factor = titles.per_kwh(f"{role.column.title} {role.context}") / (1.0 if euros else rate)
    scaled = any(titles.per_kwh(f"{role.column.title} {role.context}") != 1 for role in roles)
    ending = ", from prices for a kWh." if scaled else "."
    if stated == {"EUR"}:
        return f"€/MWh{ending}", []
    money = listed(foreign) or "the file's currency"
    question = f"The prices are in {money}, and a case is in euros." if foreign else ""
    ask = Choice("rate", f"One euro in {money}", {}, (f"{rate:g}",) if options.rate else (), question)
    if options.rate:
        return f"€/MWh, at {rate:g} {money if foreign else 'units'} to the euro{ending}", [ask]
    return f"{money}." if foreign else f"€/MWh, assumed because the file names no currency{ending}", [ask]
