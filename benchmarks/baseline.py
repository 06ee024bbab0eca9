"""The textbook alternative: the compact model on SciPy's HiGHS, with the y continuous and no gap."""

import math

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

import engine


def solve(grid: engine.Grid, time_limit: float) -> tuple[list[str] | None, int | None]:
    """The best placement found for normal operation, and its lower bound."""
    size = len(grid.buses)
    ends = np.array([branch[:2] for branch in grid.branches]).T
    joined = sparse.coo_array((np.ones(ends.shape[1]), tuple(ends)), shape=(size, size))
    near = ((joined + joined.T + sparse.eye_array(size)) > 0).tocsr().astype(float)
    zins = [at for at, bus in enumerate(grid.buses) if bus in grid.zero_injection]
    equation, bus = near[zins].nonzero()
    ones, share = np.ones(len(bus)), np.arange(len(bus))
    given = sparse.coo_array((ones, (bus, share)), shape=(size, len(bus)))
    spent = sparse.coo_array((ones, (equation, size + share)), shape=(len(zins), size + len(bus)))
    is_pmu = np.concatenate([np.ones(size), np.zeros(len(bus))])
    result = milp(
        is_pmu,
        integrality=is_pmu,
        bounds=Bounds(0, 1),
        constraints=[LinearConstraint(sparse.hstack([near, given]), lb=1), LinearConstraint(spent, ub=1)],
        options={"mip_rel_gap": 0, "time_limit": time_limit},
    )
    if result.x is None:
        return None, None
    pmus = [grid.buses[at] for at in np.flatnonzero(result.x[:size] > 0.5)]
    return pmus, math.ceil(result.mip_dual_bound - 1e-6)
