"""A python-mip model as an LP file. CBC's own writer rounds to five decimals, which changes the cost."""

from __future__ import annotations

import textwrap

import mip

_SENSES = {mip.LESS_OR_EQUAL: "<=", mip.GREATER_OR_EQUAL: ">=", mip.EQUAL: "="}


def lp_text(model: mip.Model, title: str) -> str:
    costs = {variable: variable.obj for variable in model.vars if variable.obj}
    constant = f" {model.objective_const:+}" if model.objective_const else ""
    parts = [
        f"\\ {ascii(title)[1:-1]}",
        "Minimize",
        _wrapped(f"cost: {_sum(model, costs)}{constant}"),
        "Subject To",
    ]
    for row in model.constrs:
        terms = row.expr
        parts.append(
            _wrapped(f"{row.name}: {_sum(model, terms.expr)} {_SENSES[terms.sense]} {row.rhs + 0.0}")
        )
    parts += ["Bounds", *(f" {_bound(each.lb)} <= {each.name} <= {_bound(each.ub)}" for each in model.vars)]
    if binaries := [each.name for each in model.vars if each.var_type != mip.CONTINUOUS]:
        parts += ["Binaries", _wrapped(" ".join(binaries))]
    return "\n".join([*parts, "End", ""])


def _sum(model: mip.Model, terms: dict[mip.Var, float]) -> str:
    """The format has no empty sum."""
    return " ".join(f"{weight:+} {each.name}" for each, weight in (terms or {model.vars[0]: 0.0}).items())


def _bound(value: float) -> str:
    return str(value + 0.0) if abs(value) < 1e30 else "-inf" if value < 0 else "+inf"


def _wrapped(text: str) -> str:
    return " " + "\n   ".join(textwrap.wrap(text, 106, break_long_words=False, break_on_hyphens=False))
