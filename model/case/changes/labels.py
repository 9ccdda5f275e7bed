"""A change in plain words."""

from __future__ import annotations

from model.case.case import Case, Change
from model.case.changes.transfer_limits import directions

_COEFFICIENTS = {
    "loss-a": ("Quadratic loss a", " per MW"),
    "loss-b": ("Proportional loss b", ""),
    "loss-c": ("Stand-by loss c", " MW"),
}


def label(change: Change, case: Case) -> str:
    kind, name, value = change.kind, change.name, change.value
    line, where = name or "every line", f" in {change.zone}" if change.zone else ""

    def amount(unit: str) -> str:
        return f"× {_number(value)}" if change.scales else f"set to {_number(value)}{unit}"

    if kind in ("load", "wind", "solar"):
        return f"{kind.capitalize()} {amount('')} {f'in {name}' if name else 'everywhere'}"
    if kind == "capacity":
        return f"Capacity of {line} {amount(' MW')}"
    if kind in ("forward", "backward"):
        start, end = case.lines.loc[line, ["from", "to"] if kind == "forward" else ["to", "from"]]
        if value < 0:
            return f"At least {_number(-value)} MW forced from {end} to {start} on {line}"
        return f"Capacity of {line} from {start} to {end} {amount(' MW')}"
    if kind == "limit":
        flows = [f"{each} ({start} → {end})" for each, (start, end) in directions(case, change.lines).items()]
        return f"{' + '.join(flows)} at most {_number(value)} MW, either way"
    if kind in ("import", "export"):
        return f"Net {kind} {'to' if kind == 'import' else 'from'} {name} at most {_number(value)} MW"
    if kind == "cut":
        return f"{name} cut"
    if kind == "factor":
        return f"Linear factor of {_number(100 * value)}% on {line}, plus stand-by loss"
    if kind in _COEFFICIENTS:
        words, unit = _COEFFICIENTS[kind]
        return f"{words} of {line} {amount(unit)}"
    if kind in ("out", "trip"):
        return f"{name}{where} out of service"
    if kind == "plants":
        return f"Capacity of {name or 'every generator'}{where} {amount('')}"
    if kind == "line":
        return f"A new {_number(value)} MW cable from {name} to {change.zone}, with typical losses"
    if kind == "trade":
        return "Neighbours answer to price, by an assumed slope"
    if kind == "slope":
        return f"Assumed slope {f'of {name} ' if name else ''}{amount('% for each GW')}"
    if kind == "cost-shift":
        way = "cheaper" if value < 0 else "dearer"
        return f"{name or 'Every generator'}{where} {_number(abs(value))} €/MWh {way}"
    return f"Wind offers at {_number(value)} €/MWh"


def _number(value: float) -> str:
    return f"{value:,.10g}".replace("-", "−")
