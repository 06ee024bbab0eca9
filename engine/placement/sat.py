"""CP-SAT as every model here uses it: PMU variables, and a repeatable solve that obeys the clock."""

import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from threading import Event, Thread
from typing import Any

from ortools.sat.python import cp_model

from engine.observability.incidence import Counts
from engine.placement.clock import Clock
from engine.placement.offer import Offer

total = cp_model.LinearExpr.sum


@dataclass(frozen=True)
class Answer:
    solver: cp_model.CpSolver
    found: bool
    proven: bool
    """Optimal if `found`, infeasible if not."""

    @property
    def lower_bound(self) -> int:
        """Of an objective that is minimised and never negative."""
        return max(0, math.ceil(self.solver.best_objective_bound - 1e-6))


def run(
    model: cp_model.CpModel,
    clock: Clock,
    callback: cp_model.CpSolverSolutionCallback | None = None,
    **parameters: Any,
) -> Answer:
    """Solve on one thread, so that the same model always gives the same answer."""
    solver = cp_model.CpSolver()
    settings = {
        "num_workers": 1,
        "linearization_level": 2,  # The default leaves covering clauses out of the LP, and proves slowly.
        "catch_sigint_signal": False,
        "max_time_in_seconds": clock.remaining,
    }
    for name, value in (settings | parameters).items():
        setattr(solver.parameters, name, value)
    with _stopping(solver, clock):
        status = solver.solve(model, callback)
    if status == cp_model.MODEL_INVALID:
        raise RuntimeError(f"CP-SAT refused the model: {model.validate()}")
    found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return Answer(solver, found, status in (cp_model.OPTIMAL, cp_model.INFEASIBLE))


def clear_hints(model: cp_model.CpModel) -> None:
    model.clear_hints()  # type: ignore[no-untyped-call]


@contextmanager
def _stopping(solver: cp_model.CpSolver, clock: Clock) -> Iterator[None]:
    """Pass the clock's stop signal on to a running solver."""
    done = Event()

    def watch() -> None:
        while not done.wait(0.05):
            if clock.expired:
                solver.stop_search()

    if clock.stop:
        Thread(target=watch, daemon=True).start()
    try:
        yield
    finally:
        done.set()


class PmuVariables:
    """x: the PMUs at each site, existing ones included, within what the offer allows."""

    def __init__(self, model: cp_model.CpModel, offer: Offer) -> None:
        self.model, self.offer = model, offer
        self.at = [
            model.new_int_var(low, high, "") for low, high in zip(offer.least, offer.most, strict=True)
        ]

    def cover(self, sites: Iterable[int]) -> cp_model.LinearExpr:
        return total([self.at[site] for site in sites])

    def cost(self) -> cp_model.LinearExprT:
        """`Offer.cost` as an expression. Call it once: it adds the substations' variables."""
        offer = self.offer
        sunk = sum(price * count for price, count in zip(offer.price, offer.least, strict=True))
        devices = cp_model.LinearExpr.weighted_sum(self.at, offer.price) - sunk
        return devices + offer.opening_price * total(self._opened())

    def _opened(self) -> list[cp_model.IntVar]:
        """For each substation, a variable that is 1 exactly when it gets a PMU."""
        sites_of: dict[int, list[int]] = {}
        for site, substation in enumerate(self.offer.substation):
            if substation is not None:
                sites_of.setdefault(substation, []).append(site)
        opened = [self.model.new_bool_var("") for _ in sites_of]
        for is_open, sites in zip(opened, sites_of.values(), strict=True):
            self.model.add(is_open <= self.cover(sites))
            for site in sites:
                self.model.add(self.at[site] <= self.offer.most[site] * is_open)
        return opened

    def hint(self, counts: Counts) -> None:
        for site, variable in enumerate(self.at):
            self.model.add_hint(variable, counts.get(site, 0))

    def counts(self, solution: cp_model.CpSolver | cp_model.CpSolverSolutionCallback) -> dict[int, int]:
        return {site: count for site, variable in enumerate(self.at) if (count := solution.value(variable))}
