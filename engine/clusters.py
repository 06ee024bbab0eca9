"""The full zero-injection clusters: the result of the paper's Algorithm 1, by one graph search."""

from dataclasses import dataclass

from engine.bulk import in_bulk
from engine.grid import Grid


@dataclass(frozen=True)
class Cluster:
    """A full ZIC: the neighbourhoods of zero-injection buses, merged wherever two overlap."""

    buses: tuple[str, ...]
    zero_injection: tuple[str, ...]


@in_bulk()
def find_clusters(grid: Grid) -> tuple[Cluster, ...]:
    """Every full ZIC, in the order of its first zero-injection bus.

    Two buses share a cluster when branches with a zero-injection bus at one end or both lead from
    one to the other. A bus with no branch gives no equation, and so no cluster.
    """
    around = grid._neighbourhoods
    zins = set(grid._positions(grid.zero_injection))
    seen: set[int] = set()
    clusters = []
    for start in sorted(zins):
        if start in seen or len(around[start]) == 1:
            continue
        seen.add(start)
        members = [start]
        for bus in members:
            for other in around[bus]:
                if other not in seen and (bus in zins or other in zins):
                    seen.add(other)
                    members.append(other)
        members.sort()
        clusters.append(Cluster(grid._ids(members), grid._ids(bus for bus in members if bus in zins)))
    return tuple(clusters)
