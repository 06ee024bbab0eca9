"""Every search against trying all placements, on small random grids under random mixes of options."""

import os
import random
from collections import Counter
from dataclasses import replace
from fractions import Fraction

import pytest

import engine
from tests.grids import random_grid, random_study
from tests.oracle import Oracle

ROUNDS = int(os.environ.get("PROPERTY_ROUNDS", "40"))
"""Grids in each batch. Raise it for a longer hunt."""
batches = pytest.mark.parametrize("batch", range(4))


def problems(batch, most, **fixed):
    for seed in range(batch * ROUNDS, (batch + 1) * ROUNDS):
        rng = random.Random(seed)
        two_a_bus = rng.random() < 0.5
        grid = random_grid(rng, 2, most - 3 * two_a_bus)
        yield rng, grid, random_study(rng, grid, max_per_bus=1 + two_a_bus, **fixed)


def check_against_oracle(grid, study):
    oracle = Oracle(grid, study)
    best, plan = oracle.best(), engine.solve(grid, study, check_accuracy=False)
    if best is None:
        assert plan.status == "infeasible"
        assert plan.reason.startswith("No placement exists")
        return
    assert plan.status == "optimal"
    assert oracle.holds(plan.pmus)
    assert plan.pmus in set(oracle.placements())
    assert plan.cost == pytest.approx(float(oracle.cost(best)))
    assert plan.lower_bound == (plan.cost if study.sites.priced else plan.count)
    if study.tie_break:
        assert oracle.merits(plan.pmus) == oracle.merits(best)


@batches
def test_solve_finds_the_best_placement_and_breaks_ties_in_order(batch):
    for rng, grid, study in problems(batch, 9):
        check_against_oracle(grid, replace(study, tie_break=rng.random() < 0.7))


def test_no_sharing_is_two_measurements_or_an_equation_for_good():
    for _, grid, study in problems(0, 9, model="full-zic", contingency="pmu", sharing=False):
        check_against_oracle(grid, study)


def test_min_cover_holds_after_each_loss():
    for _, grid, study in problems(0, 8, model="basic", min_cover=2):
        check_against_oracle(grid, study)


@batches
def test_optima_are_exactly_the_cheapest_placements(batch):
    for rng, grid, study in problems(batch, 8):
        if study.model == "full-zic" and study.contingency == "pmu" and rng.random() < 0.3:
            study = replace(study, sharing=False)
        oracle = Oracle(grid, study)
        valid = {pmus: oracle.merits(pmus)[:2] for pmus in oracle.placements() if oracle.holds(pmus)}
        found = engine.optima(grid, study)
        assert sorted(found.placements) == sorted(p for p in valid if valid[p] == min(valid.values()))
        assert found.complete


def useful(oracle):
    """A second PMU on a bus is bought only where some bus must be seen twice."""
    study, existing = oracle.study, Counter(oracle.sites.existing)
    near_critical = {site for bus in study.sites.critical for site in oracle.near[()][bus]}
    for pmus in oracle.placements():
        doubled = {bus for bus, count in Counter(pmus).items() if count > max(1, existing[bus])}
        if "pmu" in study.contingency or doubled <= near_critical:
            yield pmus


def some_budget(rng, study):
    return rng.choice([0, 1, 1.5, 2.25, 4]) if study.sites.priced else rng.randint(0, 3)


@batches
def test_a_budget_buys_the_most_observable_buses_then_the_most_cover(batch):
    for rng, grid, study in problems(batch, 8):
        study = replace(study, budget=some_budget(rng, study))
        oracle = Oracle(grid, study)
        worth = {
            pmus: (len(grid.buses) - len(oracle.at_risk(pmus)), oracle.cover(pmus).total())
            for pmus in useful(oracle)
            if oracle.cost(pmus) <= Fraction(str(study.budget)) and oracle.serves_critical(pmus)
        }
        plan = engine.solve(grid, study, check_accuracy=False)
        assert plan.status == ("optimal" if worth else "infeasible")
        if worth:
            assert worth[plan.pmus] == max(worth.values())
        if worth and study.model == "full-zic":
            assert plan.observed == plan.observed_bound == worth[plan.pmus][0]


@batches
def test_stages_end_complete_if_they_can_and_observe_the_most_on_the_way(batch):
    for rng, grid, study in problems(batch, 7):
        budgets = [some_budget(rng, study) for _ in range(rng.randint(2, 3))]
        oracle = Oracle(grid, study)
        seen = {pmus: len(grid.buses) - len(oracle.at_risk(pmus)) for pmus in oracle.placements()}
        cost, held = {pmus: oracle.cost(pmus) for pmus in seen}, {pmus: Counter(pmus) for pmus in seen}
        sums = {min(seen, key=len): 0}
        for budget in budgets:
            before, sums = sums, {}
            for old, so_far in before.items():
                for new in seen:
                    if 0 <= cost[new] - cost[old] <= budget and held[old] <= held[new]:
                        sums[new] = max(sums.get(new, 0), so_far + seen[new])
        ends = [(seen[p] == len(grid.buses), sums[p], -cost[p]) for p in sums if oracle.serves_critical(p)]
        plan = engine.plan_stages(grid, budgets, study)
        assert plan.status == ("optimal" if ends else "infeasible")
        if ends:
            observed = sum(seen[stage.pmus] for stage in plan.stages)
            assert (seen[plan.pmus] == len(grid.buses), observed, -cost[plan.pmus]) == max(ends)
            assert all(stage.cost <= stage.budget for stage in plan.stages)
            assert Counter(bus for stage in plan.stages for bus in stage.added) == Counter(plan.new)
