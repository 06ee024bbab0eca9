"""The order of elimination: a tree of small dense fronts, by minimum degree."""

import heapq
from collections.abc import Collection, Iterable
from typing import NamedTuple

FRONT_WIDTH = 40
"""Fronts are merged up to this many columns, below which a step costs the same whatever its size."""


class Front(NamedTuple):
    own: list[int]
    """The unknowns that are eliminated here."""
    boundary: list[int]
    """The later unknowns that they are tied to. All are in the parent front."""
    parent: int | None


def fronts_of(unknowns: int, rows: Iterable[Collection[int]]) -> list[Front]:
    """Fronts for a matrix whose `rows` hold these unknowns, children before their parents."""
    boundaries = _minimum_degree(_graph(unknowns, rows))
    rank = {unknown: at for at, unknown in enumerate(boundaries)}
    own = {unknown: [unknown] for unknown in boundaries}
    for unknown, boundary in boundaries.items():
        if boundary:
            parent = min(boundary, key=rank.__getitem__)
            width = len(own[parent]) + len(boundaries[parent])
            if width + len(own[unknown]) <= FRONT_WIDTH or width - len(boundary) <= width // 8:
                own[parent] = own.pop(unknown) + own[parent]
    home = {unknown: at for at, members in enumerate(own.values()) for unknown in members}
    return [
        Front(members, sorted(boundaries[last]), min(map(home.__getitem__, boundaries[last]), default=None))
        for last, members in own.items()
    ]


def _graph(unknowns: int, rows: Iterable[Collection[int]]) -> list[set[int]]:
    """For each unknown, the others that share a row with it."""
    tied: list[set[int]] = [set() for _ in range(unknowns)]
    for row in rows:
        for unknown in row:
            tied[unknown].update(row)
    return [others - {unknown} for unknown, others in enumerate(tied)]


def _minimum_degree(tied: list[set[int]]) -> dict[int, set[int]]:
    """Each unknown in its turn, with those that it is tied to by then."""
    queue = sorted((len(others), unknown) for unknown, others in enumerate(tied))
    boundaries: dict[int, set[int]] = {}
    while queue:
        degree, unknown = heapq.heappop(queue)
        if unknown in boundaries or degree != len(tied[unknown]):
            continue
        boundary = boundaries[unknown] = tied[unknown]
        for other in boundary:
            tied[other] |= boundary
            tied[other] -= {other, unknown}
            heapq.heappush(queue, (len(tied[other]), other))
    return boundaries
