"""Among the cheapest placements: the fewest PMUs, then the fewest doubled buses, then the most cover."""

from collections.abc import Sequence

from ortools.sat.python import cp_model

from engine.observability.incidence import Counts
from engine.placement.clock import Clock
from engine.placement.greedy import repair
from engine.placement.offer import Offer
from engine.placement.parts import Part, split
from engine.placement.program import Program
from engine.placement.reduction import Preference
from engine.placement.requirement import Requirement
from engine.placement.sat import run, total
from engine.placement.threads import side_by_side

EFFORT = 2.0
"""For one aim in one part, in CP-SAT's deterministic seconds, so that the result is repeatable."""
MOST_ROUNDS = 60


def break_ties(requirement: Requirement, offer: Offer, counts: Counts, clock: Clock) -> tuple[Counts, bool]:
    """A placement no dearer than the optimal `counts`, and whether it is proven the best of them."""
    reach = [len(buses) for buses in requirement.incidence.measures]
    span = max(reach) + 1
    rank = [price * span - buses for price, buses in zip(offer.price, reach, strict=True)]
    forced, parts = split(requirement, offer, Preference(rank, [min(most, 1) for most in offer.most], counts))
    ties = [_Tie(part, part.share_of(counts), [reach[site] for site in part.sites]) for part in parts]
    settled = side_by_side(lambda tie: tie.settle(clock), ties, clock.workers)
    for tie in ties:
        forced |= tie.part.in_whole(tie.counts)
    return forced, all(settled)


class _Tie:
    def __init__(self, part: Part, counts: Counts, reach: Sequence[int]) -> None:
        self.part, self.counts, self.reach = part, counts, reach

    def merits(self, counts: Counts) -> tuple[int, int, int, int]:
        """The cost and the three aims. Less is better."""
        doubled = sum(count > 1 for count in counts.values())
        cover = sum(self.reach[site] * count for site, count in counts.items())
        return self.part.offer.cost(counts), sum(counts.values()), doubled, -cover

    def settle(self, clock: Clock) -> bool:
        if clock.expired:
            return False
        requirement, offer = self.part.requirement, self.part.offer
        program = Program(requirement, offer).tightened(requirement)
        program.model.add(program.cost <= offer.cost(self.counts))
        proven = True
        for place, aim in self._aims(program):
            proven &= self._pursue(program, place, aim, clock)
            program.model.add(aim <= self.merits(self.counts)[place])
        return proven

    def _aims(self, program: Program) -> list[tuple[int, cp_model.LinearExpr]]:
        """Those that can differ here, each with its place in `merits`."""
        offer, model, at = self.part.offer, program.model, program.pmus.at
        aims = [(1, total(at))] if offer.priced else []
        if roomy := [site for site, most in enumerate(offer.most) if most > 1]:
            doubled = [model.new_bool_var("") for _ in roomy]
            for site, is_doubled in zip(roomy, doubled, strict=True):
                model.add(at[site] <= 1 + is_doubled)
            aims.append((2, total(doubled)))
        return [*aims, (3, cp_model.LinearExpr.weighted_sum(at, [-buses for buses in self.reach]))]

    def _pursue(self, program: Program, place: int, aim: cp_model.LinearExpr, clock: Clock) -> bool:
        program.model.minimize(aim)
        effort = EFFORT
        for _ in range(MOST_ROUNDS):
            if effort <= 0 or clock.expired:
                break
            program.model.clear_hints()
            program.pmus.hint(self.counts)
            answer = run(program.model, clock, max_deterministic_time=effort, **program.settings)
            effort -= answer.solver.deterministic_time
            if answer.found:
                counts, cuts = repair(
                    self.part.requirement, self.part.offer, program.pmus.counts(answer.solver)
                )
                program.add(cuts)
                self.counts = min(self.counts, counts, key=self.merits)
                if self.merits(self.counts)[place] <= answer.solver.best_objective_bound + 1e-6:
                    return True
        return False
