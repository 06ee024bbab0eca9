"""The paper's test of observability, Proposition 3: as a check, and as constraints on the PMUs."""

from collections.abc import Iterator, Sequence

from ortools.sat.python import cp_model

from engine.grid import Grid
from engine.ids import id_list
from engine.observability.incidence import incidence_of
from engine.placement.sat import PmuVariables, total
from engine.published.groups import Group, groups_of
from engine.study import Study


class Count:
    """Each group needs as many useful equations as unmeasured buses; every other bus must be measured."""

    def __init__(self, grid: Grid, study: Study) -> None:
        self.grid = grid
        self.incidence = incidence_of(grid)
        self.groups = groups_of(grid, self.incidence, study.model)
        self.outside = [bus for bus, equations in enumerate(self.incidence.equations) if not equations]
        self.group_of = {bus: number for number, group in enumerate(self.groups) for bus in group.buses}
        """Clusters never overlap, so under the model published this is a bus's only group."""
        self.critical = grid._positions(id_list(study.sites.critical))

    def surplus(self, group: Group, cover: Sequence[int]) -> int:
        return group.surplus(self.incidence, cover)

    def broken(self, cover: Sequence[int]) -> list[Group]:
        return [group for group in self.groups if self.surplus(group, cover) < 0]

    def demands(self, outside: int) -> Iterator[tuple[int, int]]:
        """(bus, cover) for each bus that must be measured, with `outside` for those in no group."""
        yield from ((bus, outside) for bus in self.outside)
        yield from ((bus, 2) for bus in self.critical)

    def require(self, pmus: PmuVariables, outside: int = 1) -> list[cp_model.LinearExprT]:
        """Add (10) to (15), or with `outside` 2, (20) in the place of (10). Return each group's surplus."""
        for bus, demand in self.demands(outside):
            pmus.model.add(pmus.cover(self.incidence.sites[bus]) >= demand)
        measured = {bus: measured_flag(pmus, self.incidence.sites[bus]) for bus in self.group_of}
        return [self._require_count(pmus.model, group, measured) for group in self.groups]

    def _require_count(
        self, model: cp_model.CpModel, group: Group, measured: dict[int, cp_model.IntVar]
    ) -> cp_model.LinearExprT:
        """(11), which is (9)."""
        members = self.incidence.members
        useful = [_useful_flag(model, [measured[bus] for bus in members[zin]]) for zin in group.equations]
        surplus = total([measured[bus] for bus in group.buses]) + total(useful) - len(group.buses)
        model.add(surplus >= 0)
        return surplus


def measured_flag(pmus: PmuVariables, sites: Sequence[int]) -> cp_model.IntVar:
    """z of (12) and (13): 1 exactly when one of `sites` has a PMU. A row for each site stands in for M."""
    measured = pmus.model.new_bool_var("")
    pmus.model.add(measured <= pmus.cover(sites))
    for site in sites:
        pmus.model.add(pmus.at[site] <= pmus.offer.most[site] * measured)
    return measured


def _useful_flag(model: cp_model.CpModel, measured: list[cp_model.IntVar]) -> cp_model.IntVar:
    """t of (14) and (15): 1 exactly when a bus of the equation is unmeasured."""
    useful = model.new_bool_var("")
    model.add_bool_or([~useful, *(~flag for flag in measured)])
    for flag in measured:
        model.add_implication(~flag, useful)
    return useful
