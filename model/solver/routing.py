"""Re-spreads the flows on lines without a factor, with net positions and all other flows held."""

from __future__ import annotations

from collections.abc import Iterator

import daqp
import numpy as np

from model.arrays import Floats
from model.errors import SolverError
from model.solver.block import Hours, Market
from model.solver.limited import limit_sums

# Under least-loss routing, lines without resistance still share evenly among themselves.
_LEAST_WEIGHT = 1e-7
_TOLERANCE_MW = 1e-8


def null_space(matrix: Floats) -> Floats:
    """Orthonormal columns that span the solutions of `matrix @ x == 0`."""
    _, singular, rows = np.linalg.svd(matrix)
    basis = rows[int((singular > 1e-9).sum()) :].T
    return np.where(np.abs(basis) < 1e-12, 0.0, basis)


class Router:
    """A small QP in the loop flows: min Σ f² for `even`, or min Σ a f² + b |f| for `least-loss`.

    A replay stays near what was observed: min Σ (f - observed)². Capacities and limits hold.
    """

    def __init__(self, market: Market) -> None:
        self._market, free = market, np.flatnonzero(market.free)
        loops = null_space(market.network[:, free]) if len(free) else np.zeros((0, 0))
        self._lines, self._loops = free[loops.any(1)], loops[loops.any(1)]
        a, b = np.ones(len(self._lines)), np.zeros(len(self._lines))
        if market.least_loss:
            a, b = market.physical[:2, self._lines]
            scale = max(a.max(initial=0), b.max(initial=0) / 1e3) or 1.0
            a, b = np.maximum(a / scale, _LEAST_WEIGHT), b / scale

        # A line with b > 0 gets a variable t ≥ |f|, and its loss is written as a f²/2 + a t²/2 + b t.
        self._sized = np.flatnonzero(b > 0)
        self._b = b[self._sized]
        self._a = np.where(b > 0, a / 2, a)
        loop_count, sized = self._loops.shape[1], np.eye(len(self._sized))
        self._hessian = np.diag(np.concatenate([np.zeros(loop_count), 2 * self._a[self._sized]]))
        self._hessian[:loop_count, :loop_count] = 2 * (self._loops.T * self._a) @ self._loops
        self._constraints = np.block(
            [
                [self._loops, np.zeros((len(self._lines), len(sized)))],
                [-self._loops[self._sized], sized],
                [self._loops[self._sized], sized],
            ]
        )

    def route(self, flow: Floats, hours: Hours, limited: Floats) -> Floats:
        """`limited` is what the limits weigh, before routing."""
        if not len(self._lines):
            return flow
        lower, upper = hours.lower[:, self._lines], hours.upper[:, self._lines]
        start = flow[:, self._lines].clip(lower, upper)
        sized = start[:, self._sized]
        away = start - hours.observed[:, self._lines] if hours.observed.size else start
        gradient = np.hstack([2 * (away * self._a) @ self._loops, np.tile(self._b, (len(flow), 1))])
        least = np.hstack([lower - start, sized, -sized])
        most = np.hstack([upper - start, np.full((len(flow), 2 * len(self._sized)), 1e30)])
        problems = list(zip(*map(np.ascontiguousarray, (gradient, least, most)), strict=True))
        shifts = np.array(list(self._solve_in_turn(problems)))
        if self._market.limit_count:
            self._meet_limits(shifts, problems, hours, limited)
        shifts = shifts[:, : self._loops.shape[1]]
        routed = flow.copy()
        routed[:, self._lines] = (start + shifts @ self._loops.T).clip(lower, upper)
        return routed

    def _meet_limits(
        self, shifts: Floats, problems: list[tuple[Floats, ...]], hours: Hours, limited: Floats
    ) -> None:
        """Where `shifts` break a limit, they are found again with the limits that a shift can change."""
        table = self._market.limit_weights
        effect = (table[:, self._lines] @ self._constraints[: len(self._lines)]).round(12)
        if not effect.any():  # as when all weights are on net exports
            return
        room = np.maximum(hours.limit_max - limit_sums(table, hours, limited), 0)
        for hour in np.flatnonzero((limit_sums(effect, hours, shifts) > room + 1e-8).any(1)).tolist():
            gradient, least, most = problems[hour]
            rows = effect[hours.limits[hour]]
            felt = rows.any(1)
            least, most = np.append(least, np.full(felt.sum(), -1e30)), np.append(most, room[hour, felt])
            shifts[hour] = self._solve(np.vstack([self._constraints, rows[felt]]), gradient, least, most)

    def _solve_in_turn(self, problems: list[tuple[Floats, ...]]) -> Iterator[Floats]:
        """Each starts from the lines that were full in the last, which halves the time."""
        warm = None
        for gradient, least, most in problems:
            if warm is None:
                warm = daqp.Model()
                warm.settings = {"primal_tol": _TOLERANCE_MW}
                ready = warm.setup(self._hessian, gradient, self._constraints, most, least)[0]
            else:
                ready = warm.update(f=gradient, bupper=most, blower=least)
            shift, _, status, _ = warm.solve() if ready >= 0 else (gradient, 0, ready, 0)
            if status != 1:
                warm, shift = None, self._solve(self._constraints, gradient, least, most)
            yield shift

    def _solve(self, constraints: Floats, gradient: Floats, least: Floats, most: Floats) -> Floats:
        # Full lines often leave a single point, which rounding can make look infeasible.
        for slack in (0.0, 1e-7, 1e-5):
            bounds = (most + slack, least - slack) if slack else (most, least)
            shift, _, status, _ = daqp.solve(
                self._hessian, gradient, constraints, *bounds, primal_tol=_TOLERANCE_MW
            )
            if status == 1:
                return shift
        raise SolverError(f"Routing failed with status {status}. Look for extreme numbers in the case.")
