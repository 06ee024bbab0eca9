"""P3, the screen for the loss of one PMU, and the optima of it that lie one move apart."""

from collections import Counter
from collections.abc import Iterator

from engine.observability.incidence import Counts, transposed
from engine.placement.offer import Offer
from engine.placement.sat import PmuVariables, total
from engine.published.counting import Count
from engine.published.groups import Group, groups_of


class Screen:
    """(20) outside the clusters, the count (9) in each, and (17) in each group of adjacent ZINs."""

    def __init__(self, count: Count) -> None:
        self.count = count
        self.groups = groups_of(count.grid, count.incidence, "partial-zic")
        self._groups_of = transposed((group.buses for group in self.groups), len(count.grid.buses))
        self._demand = dict(count.demands(outside=2))

    def require(self, pmus: PmuVariables) -> None:
        self.count.require(pmus, outside=2)
        for group in self.groups:
            degrees = total([pmus.cover(self.count.incidence.sites[bus]) for bus in group.buses])
            pmus.model.add(degrees >= _needed(group))

    def moves(self, offer: Offer, counts: Counts, site: int) -> Iterator[Counter[int]]:
        """The placements that pass at the same cost with one PMU taken from `site` to a site nearby."""
        if counts.get(site, 0) <= offer.least[site]:
            return
        incidence = self.count.incidence
        cover = incidence.cover(counts)
        for target in sorted({near for bus in incidence.measures[site] for near in incidence.sites[bus]}):
            if target != site and counts.get(target, 0) < offer.most[target]:
                change = Counter(incidence.measures[target])
                change.subtract(incidence.measures[site])
                if self._passes(cover, change):
                    moved = Counter(counts) + Counter([target]) - Counter([site])
                    if offer.cost(moved) == offer.cost(counts):
                        yield moved

    def _passes(self, before: list[int], change: Counter[int]) -> bool:
        """Whether a cover that passed still does with `change` added."""
        count, cover = self.count, before.copy()
        for bus, step in change.items():
            cover[bus] += step
        groups = (self.groups[number] for number in {at for bus in change for at in self._groups_of[bus]})
        clusters = {count.group_of.get(bus) for bus in change if bool(cover[bus]) != bool(before[bus])}
        return (
            all(cover[bus] >= self._demand.get(bus, 0) for bus in change)
            and all(sum(cover[bus] for bus in group.buses) >= _needed(group) for group in groups)
            and all(count.surplus(count.groups[at], cover) >= 0 for at in clusters if at is not None)
        )


def _needed(group: Group) -> int:
    """The right-hand side of (17)."""
    return 2 * (len(group.buses) - len(group.equations))
