"""The cheapest placement under a sound model: reduce, prove each part, break the ties."""

from collections.abc import Iterable

from engine.grid import Grid
from engine.placement.clock import Clock
from engine.placement.local_search import polish
from engine.placement.offer import Offer
from engine.placement.outcome import Outcome
from engine.placement.parts import split
from engine.placement.program import has_compact_form
from engine.placement.proof import Standing, prove
from engine.placement.reasons import impossible
from engine.placement.requirement import Cut, Requirement, requirement_of
from engine.placement.threads import side_by_side
from engine.placement.ties import break_ties
from engine.study import Study

TIE_SHARE = 0.5
"""Of the time that the proof leaves."""
QUICK_EFFORT = 1.5
"""For the first try at each part, in CP-SAT's deterministic seconds."""
MOST_QUICK_SITES = 5000
WORTH_A_THREAD = 200
"""A smaller part is solved in about the time that threads lose in waiting for the interpreter."""
WORTH_AN_LP = 600
"""The sites in a part from which cuts come sooner from the linear programme than from whole solves."""


def place(grid: Grid, study: Study, offer: Offer, clock: Clock, extra: Iterable[Cut] = ()) -> Outcome:
    """The best placement found in the time, which also satisfies the `extra` cuts."""
    requirement = requirement_of(grid, study, extra)
    if unmet := unmet_cuts(requirement, offer):
        return impossible(grid, study, offer, unmet)
    offer = offer.holding(offer.least)
    outcome = cheapest(requirement, offer, clock)
    if not (study.tie_break and outcome.proven and outcome.counts):
        return outcome
    counts, settled = break_ties(requirement, offer, outcome.counts, clock.share(TIE_SHARE))
    return Outcome(counts, outcome.bound, proven=True, details={"tie_break_proven": settled})


def unmet_cuts(requirement: Requirement, offer: Offer) -> list[Cut]:
    """What even a PMU on every allowed site leaves undone."""
    if min(offer.most) >= requirement.demand and not requirement.cuts:
        return []
    return requirement.violated(offer.fullest)


def cheapest(requirement: Requirement, offer: Offer, clock: Clock) -> Outcome:
    """The least cost of a requirement that `offer.fullest` meets."""
    counts, parts = split(requirement, offer)
    forced = offer.cost(counts)

    def report() -> None:
        if clock.listener:
            cost, bound = sum(each.leader.cost for each in standings), sum(each.bound for each in standings)
            clock.report(offer.shown(forced + cost), offer.shown(forced + bound))

    standings = [Standing(part, report) for part in parts]
    report()
    quick = [each for each in reversed(standings) if len(each.part.sites) <= MOST_QUICK_SITES]
    threads = clock.workers if len(quick) > 1 and len(quick[1].part.sites) >= WORTH_A_THREAD else 1
    side_by_side(lambda standing: _first_try(standing, clock.share(0.5)), quick, threads)
    if not clock.expired and (hard := [each for each in standings if not each.proven]):
        from engine.placement.race import race  # SciPy is slow to import, and few grids get this far.

        race(hard, clock)
    for standing in standings:
        counts |= standing.part.in_whole(standing.leader.counts)
    bound = forced + sum(standing.bound for standing in standings)
    return Outcome(counts, bound, proven=bound == offer.cost(counts))


def _first_try(standing: Standing, clock: Clock) -> None:
    if len(standing.part.sites) >= WORTH_AN_LP and not has_compact_form(standing.part.requirement):
        from engine.placement.relaxation import relax  # As above.

        relax(standing, clock.share(0.5))
    prove(standing, clock, QUICK_EFFORT, polish=polish)
