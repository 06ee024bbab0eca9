"""Small grids for tests: written out, or drawn at random."""

import random

from engine.grid import Branch, Grid


def grid_of(lines, zero_injection="", **fields):
    """A grid from text such as "a-b b-c lone"."""
    ends = [line.split("-") for line in lines.split()]
    buses = tuple(dict.fromkeys(bus for line in ends for bus in line))
    branches = tuple(Branch(buses.index(line[0]), buses.index(line[1])) for line in ends if len(line) == 2)
    return Grid("test", buses, branches, frozenset(zero_injection.split()), **fields)


def random_grid(rng: random.Random, least=2, most=8):
    """Trees, meshes, islands, lone buses and parallel circuits, with random impedances."""
    size = rng.randint(least, most)
    pairs = [(rng.randrange(max(0, bus - 4), bus), bus) for bus in range(1, size) if rng.random() < 0.92]
    pairs += [tuple(rng.sample(range(size), 2)) for _ in range(rng.randint(0, size // 2 + 1))]
    branches = tuple(Branch(a, b, complex(rng.uniform(0.1, 1), rng.uniform(0.1, 1))) for a, b in pairs)
    buses = tuple(str(bus + 1) for bus in range(size))
    share = rng.choice([0.2, 0.4, 0.6, 0.9])
    return Grid("random", buses, branches, frozenset(bus for bus in buses if rng.random() < share))
