"""Local search for parts too hard to prove at once: place one region anew while the rest stands."""

from collections.abc import Callable, Iterator
from copy import copy
from dataclasses import replace
from random import Random
from threading import Lock

from engine.observability.incidence import Counts, Incidence, transposed
from engine.placement.clock import Clock
from engine.placement.parts import Part, split
from engine.placement.proof import Standing, prove
from engine.placement.requirement import Cut

FIRST_SIZE, LEAST_SIZE = 150, 30
EFFORT = 0.05
"""For one region, in CP-SAT's deterministic seconds."""
MOST_POLISHED = 10
WORTH_POLISHING = 2 * FIRST_SIZE
"""The sites in a part from which a region is much quicker to solve than the whole."""


def polish(standing: Standing, repaired: Counts, added: list[int], clock: Clock) -> Counts:
    """Win back the few PMUs that a repair added, which often spares the last rounds of a proof."""
    if (
        len(added) > MOST_POLISHED
        or len(standing.part.sites) < WORTH_POLISHING
        or not standing.part.requirement.reducible
    ):
        return repaired
    trial = copy(standing)
    trial.counts, trial.cost = repaired, standing.part.offer.cost(repaired)
    search = RegionSearch(trial)
    for site in added:
        if not (trial.proven or clock.expired):
            search.step(clock, site)
    return trial.counts


class RegionSearch:
    """Each `step` re-solves one region. Regions grow while they are proven quickly, and shrink if not.

    Several threads may step at once.
    """

    def __init__(self, standing: Standing) -> None:
        self.standing, self.part = standing, standing.part
        self.shuffle, self.size = Random(0), float(FIRST_SIZE)
        self.cuts_at = transposed((cut.sites for cut in self.part.requirement.cuts), len(self.part.sites))
        self.unvisited: set[int] = set()
        self.centres, self.lock = self._centres(), Lock()

    def _centres(self) -> Iterator[int]:
        """Sweep after sweep, each reaching every site."""
        sites = list(range(len(self.part.sites)))
        while True:
            self.unvisited = set(sites)
            self.shuffle.shuffle(sites)
            yield from (site for site in sites if site in self.unvisited)

    def step(self, clock: Clock, centre: int | None = None) -> None:
        with self.lock:
            before, seed = self.standing.counts, self.shuffle.randrange(2**30)
            free = self._around(next(self.centres) if centre is None else centre)
            self.unvisited.difference_update(free[: len(free) * 2 // 3 + 1])
        region, consulted = self._region(before, set(free))
        counts, parts = split(region.requirement, region.offer)
        standings = list(map(Standing, parts))
        for standing in standings:
            prove(standing, clock, EFFORT, seed)
            counts |= standing.part.in_whole(standing.counts)
        with self.lock:
            growth = 1.02 if all(standing.proven for standing in standings) else 0.85
            self.size = min(max(self.size * growth, LEAST_SIZE), len(self.part.sites))
            now = self.standing.counts
            # Another thread's move may have taken away a PMU on which this one relies.
            if all(now.get(site) == before.get(site) for site in consulted):
                after = dict(now)
                for site in free:
                    after.pop(site, None)
                self.standing.keep_if_no_worse(after | region.in_whole(counts))

    def _around(self, centre: int) -> list[int]:
        """The sites nearest to `centre`."""
        incidence = self.part.requirement.incidence
        sites, seen = [centre], {centre}
        for site in sites:
            if len(sites) >= self.size:
                break
            for bus in incidence.measures[site]:
                tied = (other for shared in incidence.equations[bus] for other in incidence.members[shared])
                found = {near for other in (bus, *tied) for near in incidence.sites[other]} - seen
                seen |= found
                sites += found
        return sites

    def _region(self, counts: Counts, free: set[int]) -> tuple[Part, set[int]]:
        """What is left to decide when every PMU outside `free` stays, and the sites on which that rests."""
        requirement, offer = self.part.requirement, self.part.offer
        incidence = requirement.incidence

        def held(site: int) -> int:
            return offer.least[site] if site in free else counts.get(site, 0)

        buses, equations, consulted = self._needy(free, held)
        cuts = [requirement.cuts[at] for at in sorted({at for site in free for at in self.cuts_at[site]})]
        tables = [*(incidence.sites[bus] for bus in buses), *(cut.sites for cut in cuts)]
        sites = sorted(free.union(site for table in tables for site in table if site in counts))
        site_at = {site: at for at, site in enumerate(sites)}
        seen_from = [[site_at[site] for site in table if site in site_at] for table in tables]
        own = [[equations[equation] for equation in incidence.equations[bus]] for bus in buses]
        of_buses, of_cuts = seen_from[: len(buses)], seen_from[len(buses) :]
        local = replace(
            requirement,
            incidence=Incidence(
                transposed(of_buses, len(sites)), of_buses, transposed(own, len(equations)), own
            ),
            cuts=[Cut(tuple(table), cut.demand) for table, cut in zip(of_cuts, cuts, strict=True)],
        )
        most = [offer.most[site] if site in free else counts[site] for site in sites]
        local_offer = replace(offer.at(sites), most=most).holding(list(map(held, sites)))
        return Part(local, local_offer, sites), consulted.union(free, *tables)

    def _needy(
        self, free: set[int], held: Callable[[int], int]
    ) -> tuple[list[int], dict[int, int], set[int]]:
        """The buses that depend on the region, the equations that tie them, and the sites looked at."""
        incidence, demand = self.part.requirement.incidence, self.part.requirement.demand
        queue = sorted({bus for site in free for bus in incidence.measures[site]})
        seen, buses = set(queue), []
        equations: dict[int, int] = {}
        for bus in queue:
            if sum(map(held, incidence.sites[bus])) < demand:
                buses.append(bus)
                for equation in incidence.equations[bus]:
                    if equation not in equations:
                        equations[equation] = len(equations)
                        queue += [other for other in incidence.members[equation] if other not in seen]
                        seen.update(incidence.members[equation])
        return buses, equations, {site for bus in queue for site in incidence.sites[bus]}
