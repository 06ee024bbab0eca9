"""The paper's conditions, written out from its equations with nothing shared with the engine."""

import networkx as nx

from tests.oracle import Oracle


class Paper(Oracle):
    def __init__(self, grid, study):
        super().__init__(grid, study)
        graph, self.around = self.graphs[()], self.near[()]
        zins = set(grid.zero_injection)
        for island in nx.connected_components(graph):
            if island <= zins:  # One balance of such an island follows from the others.
                zins.remove(min(island, key=grid.buses.index))
        overlapping = nx.Graph((a, b) for a in zins for b in zins if self.around[a] & self.around[b])
        self.clusters = list(nx.connected_components(overlapping))
        self.adjacent = list(nx.connected_components(graph.subgraph(zins)))
        self.outside = set(grid.buses) - self.buses_of(zins)

    def buses_of(self, zins):
        return set().union(*(self.around[zin] for zin in zins))

    def surplus(self, zins, cover):
        """The left side of (9) less the right."""
        z = sum(cover[bus] >= 1 for bus in self.buses_of(zins))
        t = sum(any(cover[bus] == 0 for bus in self.around[zin]) for zin in zins)
        return z - (len(self.buses_of(zins)) - t)

    def passes_count(self, pmus):
        cover = self.cover(pmus)
        groups = self.adjacent if self.study.model == "partial-zic" else self.clusters
        return all(cover[bus] for bus in self.outside) and all(
            self.surplus(zins, cover) >= 0 for zins in groups
        )

    def p2(self, pmus):
        return self.serves_critical(pmus) and self.passes_count(pmus)

    def p3(self, pmus):
        cover = self.cover(pmus)
        return (
            self.p2(pmus)
            and all(cover[bus] >= 2 for bus in self.outside)
            and all(
                sum(cover[bus] for bus in self.buses_of(zins)) >= 2 * len(self.buses_of(zins)) - 2 * len(zins)
                for zins in self.adjacent
            )
        )

    def extra(self, pmus):
        """Lines 3 to 12 of Algorithm 2."""
        return tuple(bus for at, bus in enumerate(pmus) if not self.passes_count(pmus[:at] + pmus[at + 1 :]))

    def degree(self, pmus):
        cover = self.cover(pmus)
        return sum(cover[bus] for bus in self.outside) + sum(
            1 + self.surplus(zins, cover) for zins in self.clusters
        )

    def optima(self, rule):
        """The placements of least cost that `rule` accepts."""
        found = []
        for pmus in sorted(self.placements(), key=self.cost):
            if found and self.cost(pmus) > self.cost(found[0]):
                break
            if rule(pmus):
                found.append(pmus)
        return found
