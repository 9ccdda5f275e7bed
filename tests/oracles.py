"""The market written again for other solvers, sharing no code with the model."""

import clarabel
import numpy as np
import pandas as pd
from scipy import sparse
from scipy.optimize import LinearConstraint, linprog, milp


def _hour(case, row):
    zones = case.market_zones
    series = {name: case.values(name, zones)[row] for name in ("load", "wind", "solar")}
    need = dict(zip(zones, series["load"] - series["wind"] - series["solar"], strict=True))
    for name in case.fixed_lines:
        for end, sign in (("from", 1), ("to", -1)):
            if case.lines[end][name] in need:
                need[case.lines[end][name]] += sign * case.exchanges[name].iloc[row]
    limits = {
        name: (-case.values("backward", [name])[row, 0], case.values("forward", [name])[row, 0])
        for name in case.market_lines
    }
    return need, limits, series


def limits_in(case, row):
    """Each limit of a step by name: its weights on the market's lines, and what is left of its max."""
    if case.limits is None:
        return {}
    rows = case.limits.to_dict("records")
    timeless = {each["limit"]: each for each in rows if pd.isna(each["time"])}
    found = {}
    for name, each in (timeless | {r["limit"]: r for r in rows if r["time"] == case.times[row]}).items():
        weights = {
            line: each.get(line, 0) + each.get(start, 0) - each.get(end, 0)
            for line, start, end in case.lines[["from", "to"]].itertuples()
        }
        fixed = sum(weights.pop(line) * case.exchanges[line].iloc[row] for line in case.fixed_lines)
        found[name] = weights, each["max"] - fixed
    return found


def linear_market(case, row):
    """With linear factors and no stand-by loss: the cost, prices and shadow prices, or None if infeasible."""
    need, capacities, series = _hour(case, row)
    zones, offers, lines = np.array(list(need))[:, None], case.generators, case.lines.loc[list(capacities)]
    assert not lines["c"].any()
    arrives, leaves = ((zones == lines[end].to_numpy()) * 1.0 for end in ("to", "from"))
    half_loss, own = (arrives + leaves) * lines["alpha"].to_numpy() / 2, np.eye(len(zones))
    parts = [  # the columns in the balances, the costs and the upper bounds
        (arrives - leaves - half_loss, 0, [upper for _, upper in capacities.values()]),
        (leaves - arrives - half_loss, 0, [-lower for lower, _ in capacities.values()]),
        (zones == offers["zone"].to_numpy(), offers["cost"], offers["capacity"]),
        (own, case.price_cap, series["load"]),
        (-own, -case.price_floor, series["wind"]),
    ]
    balance, limits = np.hstack([part[0] for part in parts]), limits_in(case, row)
    weights = np.zeros((len(limits), balance.shape[1]))
    for at, (by_line, _) in zip(weights, limits.values(), strict=True):
        at[: 2 * len(lines)] = [sign * by_line[line] for sign in (1, -1) for line in lines.index]
    found = linprog(
        np.concatenate([np.broadcast_to(cost, len(upper)) for _, cost, upper in parts]),
        weights,
        [most for _, most in limits.values()],
        balance,
        list(need.values()),
        [(0, most) for *_, upper in parts for most in upper],
    )
    if found.success:
        return found.fun, found.eqlin.marginals, dict(zip(limits, -found.ineqlin.marginals, strict=True))


def quadratic_cost(case, row):
    """The least cost with the true losses `a f² + c`, as a cone program."""
    need, limits, _ = _hour(case, row)
    zones, offers, lines = list(need), case.generators, case.lines.loc[list(limits)]
    assert not lines["b"].any()
    g, n = len(offers), len(lines)
    pick = np.eye(g + 2 * n)
    output, flow, loss = pick[:g], pick[g : g + n], pick[g + n :]
    start, end = (np.array(zones)[:, None] == lines[side].to_numpy() for side in ("from", "to"))
    balance = (np.array(zones)[:, None] == offers["zone"].to_numpy()) @ output
    balance += (end * 1.0 - start) @ flow - (end | start) @ loss / 2
    lower, upper = np.array(list(limits.values())).T
    rows = [balance, output, -output, flow, -flow]
    sides = [list(need.values()), offers["capacity"], np.zeros(g), upper, -lower]
    for i, (a, c) in enumerate(lines[["a", "c"]].to_numpy()):
        # a f² ≤ y, for y = loss - c, is |(2 √a f, y - 1)| ≤ y + 1.
        rows.append(-np.array([loss[i], 2 * a**0.5 * flow[i], loss[i]]))
        sides.append([1 - c, 0, -1 - c])
    cones = [clarabel.ZeroConeT(len(zones)), clarabel.NonnegativeConeT(2 * g + 2 * n)]
    options = clarabel.DefaultSettings()
    options.verbose = False
    solution = clarabel.DefaultSolver(
        sparse.csc_matrix(pick.shape),
        offers["cost"].to_numpy() @ output,
        sparse.csc_matrix(np.vstack(rows)),
        np.concatenate(sides),
        cones + [clarabel.SecondOrderConeT(3)] * n,
        options,
    ).solve()
    assert "Solved" in str(solution.status)
    return solution.obj_val


def papers_milp_cost(case, row, segment_mw):
    """The paper's (1), (3) and (4) in HiGHS: the whole flow lies in one chosen segment of one direction."""
    need, limits, series = _hour(case, row)
    supplied = {*case.generators["zone"], *(z for z, wind in zip(need, series["wind"], strict=True) if wind)}
    supplied |= {case.lines[end][name] for name in limits if any(limits[name]) for end in ("from", "to")}
    variables, rows, flows = [], [], {}
    balance = {zone: {} for zone in need}

    def variable(cost, upper, whole=False):
        variables.append((cost, upper, whole))
        return len(variables) - 1

    for offer in case.generators.itertuples():
        balance[offer.zone][variable(offer.cost, offer.capacity)] = 1
    sheddable, spare = (
        dict(zip(need, series["load"], strict=True)),
        dict(zip(need, series["wind"], strict=True)),
    )
    idle_loss = dict.fromkeys(need, 0.0)
    for name, (lower, upper) in limits.items():
        line, flow, chosen = case.lines.loc[name], {}, {}
        if not {line["from"], line["to"]} <= supplied:
            continue
        largest = max(case.values(way, [name]).max() for way in ("forward", "backward"))
        length = min(segment_mw, largest) or 1e-3
        for sign, reach in ((1, upper), (-1, -lower)):
            for k in range(max(1, int(np.ceil(reach / length)))):
                x = (k + 0.5 + np.polynomial.legendre.leggauss(2)[0] / 2) * length
                alpha, beta = np.polyfit(x, line.a * x**2 + line.b * x + line.c, 1)  # least squares, exactly
                if k == 0 and beta < 0:
                    alpha, beta = alpha + beta / length, 0.0
                f, u = variable(0, np.inf), variable(0, 1, whole=True)
                rows += [
                    ({f: 1, u: -k * length}, 0, np.inf),
                    ({f: 1, u: -(k + 1) * length}, -np.inf, 0),
                ]
                flow[f], chosen[u] = sign, 1
                for zone, arriving in ((line["from"], -sign), (line["to"], sign)):
                    balance[zone] |= {f: arriving - alpha / 2, u: -beta / 2}
                    idle_loss[zone] += beta / 2 * (k == 0 and sign == 1)
        rows += [(flow, lower, upper), (chosen, 1, 1)]
        flows[name] = flow
    for weights, most in limits_in(case, row).values():
        terms = {f: sign * weights[name] for name, flow in flows.items() for f, sign in flow.items()}
        rows.append((terms, -np.inf, most))
    for zone, terms in balance.items():
        terms[variable(case.price_cap, sheddable[zone] + idle_loss[zone])] = 1
        terms[variable(-case.price_floor, spare[zone])] = -1
        rows.append((terms, need[zone], need[zone]))
    matrix = np.zeros((len(rows), len(variables)))
    for i, (terms, _, _) in enumerate(rows):
        matrix[i, list(terms)] = list(terms.values())
    cost, upper, whole = np.array(variables, float).T
    constraints = LinearConstraint(matrix, [r[1] for r in rows], [r[2] for r in rows])
    options = {"mip_rel_gap": 0, "presolve": False}
    return milp(cost, constraints=constraints, integrality=whole, bounds=(0, upper), options=options).fun
