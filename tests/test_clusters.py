"""The cluster search against the paper's Algorithm 1, done literally on a matrix."""

import random

import numpy as np

import engine
from tests.grids import random_grid


def algorithm_1(grid):
    adjacency = np.eye(len(grid.buses), dtype=bool)
    for branch in grid.branches:
        adjacency[branch.start, branch.end] = adjacency[branch.end, branch.start] = True
    # A bus with no branch gives no equation.
    zins = [at for at, bus in enumerate(grid.buses) if bus in grid.zero_injection and adjacency[at].sum() > 1]
    rows = adjacency[zins]
    while (shared := np.flatnonzero(rows.sum(axis=0) >= 2)).size:
        overlapping = np.flatnonzero(rows[:, shared[0]])
        rows[overlapping[0]] = rows[overlapping].any(axis=0)
        rows[overlapping[1:]] = False
    return [tuple(grid.buses[at] for at in np.flatnonzero(row)) for row in rows if row.any()]


def test_clusters_are_those_of_algorithm_1():
    grids = [random_grid(random.Random(seed), 2, 40) for seed in range(200)]
    for grid in [*grids, engine.load("ieee300"), engine.load("pegase1354", zero_injection="paper")]:
        clusters = engine.find_clusters(grid)
        assert [cluster.buses for cluster in clusters] == algorithm_1(grid)
        for cluster in clusters:
            assert set(cluster.zero_injection) == grid.zero_injection.intersection(cluster.buses)
