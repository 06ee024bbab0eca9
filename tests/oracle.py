"""The definitions, written the slow and obvious way, with nothing shared with the engine."""

import random
from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import product

import networkx as nx

PRIME = 2**61 - 1


def graph_of(grid):
    graph = nx.MultiGraph()
    graph.add_nodes_from(grid.buses)
    graph.add_edges_from((grid.buses[branch.start], grid.buses[branch.end]) for branch in grid.branches)
    return graph


def undetermined(graph, zins, unknown):
    """The unknown voltages that the current balances leave free, by elimination with random admittances."""
    rng, columns = random.Random(1), sorted(unknown)
    balance = {zin: Counter() for zin in zins}
    for a, b in graph.edges():
        admittance = rng.randrange(1, PRIME)
        for here, there in ((a, b), (b, a)):
            if here in balance:
                balance[here][here] += admittance
                balance[here][there] -= admittance
    rows = [[row[bus] % PRIME for bus in columns] for row in balance.values()]
    pivots = []
    for column in range(len(columns)):
        pivot = next((row for row in rows if row[column] and all(row is not p for p in pivots)), None)
        if pivot is not None:
            pivots.append(pivot)
            inverse = pow(pivot[column], -1, PRIME)
            for row in rows:
                if row is not pivot and (factor := row[column] * inverse):
                    row[:] = [(x - factor * y) % PRIME for x, y in zip(row, pivot, strict=True)]
    supports = [[bus for bus, x in zip(columns, row, strict=True) if x] for row in rows]
    return set(columns) - {support[0] for support in supports if len(support) == 1}


class Oracle:
    """One study on one grid, judged from first principles."""

    def __init__(self, grid, study):
        self.grid, self.study, self.sites = grid, study, study.sites
        self.graphs = {(): graph_of(grid)}
        islands = nx.number_connected_components(self.graphs[()])
        for line in set(self.graphs[()].edges()) if "line" in study.contingency else ():
            graph = graph_of(grid)
            graph.remove_edge(*line)
            if nx.number_connected_components(graph) == islands:
                self.graphs[line] = graph
        self.near = {line: {bus: {bus, *graph[bus]} for bus in graph} for line, graph in self.graphs.items()}
        self.dark = cache(self._dark)

    def _equations(self, line):
        """An island of zero-injection buses alone has one balance too many; the engine drops the first."""
        zins = set(self.grid.zero_injection)
        for island in nx.connected_components(self.graphs[line]):
            if island <= zins:
                zins.remove(min(island, key=self.grid.buses.index))
        return [self.near[line][zin] for zin in zins]

    def _dark(self, line, unmeasured):
        model, left = self.study.model, set(unmeasured)
        if model == "full-zic":
            return undetermined(self.graphs[line], self.grid.zero_injection, left)
        equations = [] if model == "basic" else self._equations(line)
        if model == "single-zin":
            return {bus for bus in left if {len(eq & left) for eq in equations if bus in eq} != {1}}
        while solved := {bus for eq in equations if len(eq & left) == 1 for bus in eq & left}:
            left -= solved
        return left

    def cover(self, pmus, line=()):
        return Counter(bus for site in pmus for bus in self.near[line][site])

    def scenarios(self, pmus):
        yield from ((line, pmus) for line in self.graphs)
        if "pmu" in self.study.contingency:
            yield from (((), pmus[:at] + pmus[at + 1 :]) for at in range(len(pmus)))

    def dark_in(self, line, pmus):
        cover = self.cover(pmus, line)
        return self.dark(line, frozenset(bus for bus in self.grid.buses if cover[bus] < self.study.min_cover))

    def at_risk(self, pmus):
        return set().union(*(self.dark_in(*scenario) for scenario in self.scenarios(pmus)))

    def serves_critical(self, pmus):
        cover = self.cover(pmus)
        return all(cover[bus] >= 2 for bus in self.sites.critical)

    def holds(self, pmus):
        if not self.serves_critical(pmus):
            return False
        if not self.study.sharing:
            cover = self.cover(pmus)
            return not self.dark((), frozenset(bus for bus in self.grid.buses if cover[bus] < 2))
        return not any(self.dark_in(*scenario) for scenario in self.scenarios(pmus))

    def cost(self, pmus):
        sites, new = self.sites, list((Counter(pmus) - Counter(self.sites.existing)).elements())
        if not sites.priced:
            return len(new)

        def substations(buses):
            return {sites.substations.get(bus, (bus,)) for bus in buses}

        devices = sum(Fraction(str(sites.costs.get(bus, 1))) for bus in new)
        channels = sum(self.graphs[()].degree(bus) for bus in new) * Fraction(str(sites.channel_cost))
        opened = len(substations(new) - substations(sites.existing)) * Fraction(str(sites.substation_cost))
        return devices + channels + opened

    def merits(self, pmus):
        """The cost, then the tie-breaks. Less is better."""
        return self.cost(pmus), len(pmus), len(pmus) - len(set(pmus)), -self.cover(pmus).total()

    def placements(self):
        """Every placement that the sites allow."""
        existing, barred = Counter(self.sites.existing), {*self.sites.forbidden, *self.grid.virtual}
        choices = [
            range(existing[bus], max(existing[bus], 0 if bus in barred else self.study.max_per_bus) + 1)
            for bus in self.grid.buses
        ]
        for counts in product(*choices):
            yield tuple(bus for bus, count in zip(self.grid.buses, counts, strict=True) for _ in range(count))

    def best(self):
        """The valid placement with the best merits, or None."""
        return next(filter(self.holds, sorted(self.placements(), key=self.merits)), None)
