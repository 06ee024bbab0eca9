"""The paper's two steps for the loss of one PMU: P3 screens, and Algorithm 2 completes its optima."""

from collections import Counter
from dataclasses import replace
from typing import Any

from ortools.sat.python import cp_model

from engine.errors import listing
from engine.observability.incidence import Counts, pmu_ids
from engine.placement.clock import Clock
from engine.placement.outcome import Outcome
from engine.placement.sat import run, total
from engine.published.extras import completed
from engine.published.groups import groups_of
from engine.published.programme import Programme, Watcher

MOST_CANDIDATES = 2500
"""Above the longest list that the paper walks to its end."""
EFFORT = 3.0
"""For the listing, in CP-SAT's deterministic seconds, so that the same study always explores as far."""

ENDINGS = {
    "complete": "that is all of them",
    "stopped early": "it stopped, as printed, at one that needs nothing added",
    "count limit": "the list was cut short at that count, so a better one may exist",
    "time limit": "the list was cut short for time, so a better one may exist",
}


def require_p3(programme: Programme) -> None:
    """(20), the count, and (17): 2 (buses − equations) measurements in each group of adjacent ZINs."""
    count, pmus = programme.count, programme.pmus
    count.require(pmus, outside=2)
    for group in groups_of(count.grid, count.incidence, "partial-zic"):
        degrees = total([pmus.cover(count.incidence.sites[bus]) for bus in group.buses])
        programme.model.add(degrees >= 2 * (len(group.buses) - len(group.equations)))


def two_steps(programme: Programme, clock: Clock) -> Outcome:
    require_p3(programme)
    p3 = programme.cheapest(clock.share(0.8))
    if p3.counts is None:
        return p3
    walk = Walk(programme, p3, clock)
    ending = walk.explore(p3.counts)
    details = _details(walk, ending)
    if walk.best is None:
        reason = (
            "Algorithm 2 found no room for the extra PMUs of any optimum of P3 that it explored. "
            "Allow more sites or two PMUs a bus, or use the model full-zic."
        )
        return replace(p3, counts=None, proven=False, reason=reason, details=details)
    proven = p3.proven and not walk.excess
    return replace(p3, counts=walk.best, proven=proven, details=details)


class Walk:
    """Algorithm 2, taking each optimum of P3 as the solver lists it."""

    def __init__(self, programme: Programme, p3: Outcome, clock: Clock) -> None:
        self.programme, self.p3, self.clock = programme, p3, clock
        self.explored = 0
        self.best: Counter[int] | None = None
        self.extra: Counter[int] = Counter()
        self.excess = float("inf")
        """What the extra PMUs of the best candidate cost."""

    def explore(self, first: Counts) -> str:
        """Walk the list from `first`, and return a key of ENDINGS."""
        self._consider(first)
        if not self.excess:
            return "stopped early"

        def visit(solution: cp_model.CpSolverSolutionCallback) -> None:
            if not self._ending() and (candidate := self.programme.pmus.counts(solution)) != first:
                self._consider(candidate)
            if self._ending():
                solution.stop_search()

        self.programme.begin_at(first)
        limits = {"enumerate_all_solutions": True, "max_deterministic_time": EFFORT}
        answer = run(self.programme.model, self.clock, Watcher(visit), **limits)
        return self._ending() or ("complete" if answer.proven else "time limit")

    def _ending(self) -> str:
        if not self.excess:
            return "stopped early"
        return "count limit" if self.explored >= MOST_CANDIDATES else ""

    def _consider(self, candidate: Counts) -> None:
        """Lines 13 to 21."""
        offer = self.programme.offer
        self.explored += 1
        counts = completed(self.programme.count, offer, candidate)
        if counts is not None and (excess := offer.cost(counts) - offer.cost(candidate)) < self.excess:
            self.best, self.extra, self.excess = counts, counts - Counter(candidate), excess
            self.clock.report(offer.shown(offer.cost(counts)), offer.shown(self.p3.bound or 0))


def _details(walk: Walk, ending: str) -> dict[str, Any]:
    offer, proven = walk.programme.offer, walk.p3.proven
    bound = offer.shown(walk.p3.bound or 0)
    added = pmu_ids(walk.programme.count.grid, walk.extra)
    screened = f"P3's optimum is {bound:,}" if proven else f"P3 was cut short with a bound of {bound:,}"
    listed = "P3's optima" if proven else "the placements as good as P3's best"
    return {
        "summary": [
            f"{screened}. It bounds the placements that meet the paper's inequality (17), "
            "which a sound placement need not meet.",
            f"Algorithm 2 explored {walk.explored:,} of {listed}; {ENDINGS[ending]}.",
            f"It added {len(added):,} PMU{'s' * (len(added) > 1)}, at {listing(added)}."
            if added
            else "It added no PMU.",
        ],
        "p3_bound": bound,
        "p3_proven": proven,
        "candidates_explored": walk.explored,
        "enumeration": ending,
        "pmus_added": added,
    }
