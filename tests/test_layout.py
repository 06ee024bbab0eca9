import math
import random
from dataclasses import replace
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from scipy.spatial import KDTree

import engine
from tests.grids import grid_of, random_grid


def least_gap(points):
    points = list(points.values())
    return KDTree(points).query(points, k=2)[0][:, 1].min()


def crossings(grid, points):
    def side(a, b, c):
        (ax, ay), (bx, by), (cx, cy) = points[a], points[b], points[c]
        return (bx - ax) * (cy - ay) - (by - ay) * (cx - ax)

    return sum(
        side(a, b, c) * side(a, b, d) < 0 and side(c, d, a) * side(c, d, b) < 0
        for (a, b), (c, d) in combinations(grid.pairs, 2)
    )


def runs_over_a_bus(grid, points):
    return any(
        math.dist(points[a], point) + math.dist(point, points[b]) < math.dist(points[a], points[b]) + 1e-6
        for a, b in grid.pairs
        for bus, point in points.items()
        if bus not in (a, b)
    )


@pytest.mark.parametrize("name", [case.name for case in engine.list_cases()])
def test_bundled_buses_leave_room_for_labels(name):
    grid = engine.load(name)
    points = engine.positions(grid)
    assert least_gap(points) >= 50
    if len(grid.buses) <= 123:
        assert not runs_over_a_bus(grid, points)


@pytest.mark.parametrize("seed", range(30))
def test_a_feeder_is_drawn_without_crossings(seed):
    rng = random.Random(seed)
    reach = rng.choice([2, 5, 50])
    grid = grid_of(" ".join(f"{rng.randrange(max(0, bus - reach), bus)}-{bus}" for bus in range(1, 70)))
    points = engine.positions(grid)
    assert least_gap(points) >= 50
    assert crossings(grid, points) == 0
    assert not runs_over_a_bus(grid, points)


def test_a_feeder_has_square_corners():
    grid = engine.load("ieee69")
    points = engine.positions(replace(grid, coordinates=()))
    assert all(points[a][0] == points[b][0] or points[a][1] == points[b][1] for a, b in grid.pairs)


@pytest.mark.parametrize("seed", range(15))
def test_islands_meshes_and_lone_buses_keep_apart(seed):
    grid = random_grid(random.Random(seed), most=16)
    points = engine.positions(grid)
    assert tuple(points) == grid.buses
    assert least_gap(points) >= 50
    assert points == engine.positions(grid)


def test_a_small_mesh_has_few_crossings():
    grid = replace(engine.load("ieee30"), coordinates=())
    assert crossings(grid, engine.positions(grid)) <= 5


def test_a_large_mesh_is_unfolded():
    """In a square lattice, distance on the page should follow the true distance."""
    graph = nx.grid_2d_graph(25, 25)
    points = engine.positions(engine.load(graph))
    sample = list(combinations(list(graph)[::7], 2))
    drawn = [math.dist(points[str(a)], points[str(b)]) for a, b in sample]
    assert np.corrcoef(drawn, [math.dist(a, b) for a, b in sample])[0, 1] > 0.95
    assert least_gap(points) >= 50


def test_coordinates_keep_north_up_and_stacked_buses_apart():
    grid = grid_of("sw-ne ne-twin", coordinates=((7.0, 48.0), (7.1, 48.1), (7.1, 48.1)))
    points = engine.positions(grid)
    assert points["ne"][0] > points["sw"][0]
    assert points["ne"][1] < points["sw"][1]
    assert least_gap(points) >= 50
