"""The market written again for other solvers, sharing no code with the model."""

import clarabel
import numpy as np
from scipy import sparse
from scipy.optimize import LinearConstraint, milp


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
    variables, rows = [], []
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
