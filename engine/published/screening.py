"""The constraints of P2 or P3, and the placements that meet them one move apart."""

from collections import Counter
from collections.abc import Iterator

from engine.observability.incidence import Counts, transposed
from engine.placement.offer import Offer
from engine.placement.sat import PmuVariables, total
from engine.published.counting import Count
from engine.published.groups import Group, groups_of


class Screen:
    """P2's constraints. For P3, (20) outside the clusters, and (17) in each group of adjacent ZINs too."""

    def __init__(self, count: Count, p3: bool) -> None:
        size = len(count.grid.buses)
        self.count, self.outside = count, 1 + p3
        self.groups = groups_of(count.grid, count.incidence, "partial-zic") if p3 else []
        self._groups_of = transposed((group.buses for group in self.groups), size)
        self._counted_in = transposed((group.buses for group in count.groups), size)
        self._demand = dict(count.demands(self.outside))

    def require(self, pmus: PmuVariables) -> None:
        self.count.require(pmus, self.outside)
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
        flipped = (bus for bus in change if bool(cover[bus]) != bool(before[bus]))
        recounted = {at for bus in flipped for at in self._counted_in[bus]}
        return (
            all(cover[bus] >= self._demand.get(bus, 0) for bus in change)
            and all(sum(cover[bus] for bus in group.buses) >= _needed(group) for group in groups)
            and all(count.surplus(count.groups[at], cover) >= 0 for at in recounted)
        )


def _needed(group: Group) -> int:
    """The right-hand side of (17)."""
    return 2 * (len(group.buses) - len(group.equations))
