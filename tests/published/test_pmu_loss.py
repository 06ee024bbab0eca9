"""P3 and Algorithm 2, against a literal copy that lists every placement."""

import random

import engine
from engine import Sites, Study
from engine.published import pmu_loss
from tests.grids import grid_of, random_grid, random_sites
from tests.published.by_the_letter import Paper

TWO_STEPS = Study(model="published", contingency="pmu")


def test_the_result_is_the_best_that_the_printed_steps_give():
    endings = set()
    for seed in range(70):
        grid = random_grid(random.Random(seed), 4, 7)
        paper, plan = Paper(grid, TWO_STEPS), engine.solve(grid, TWO_STEPS, check_accuracy=False)
        candidates = paper.optima(paper.p3)
        completed = [sorted(pmus + paper.extra(pmus)) for pmus in candidates]
        assert sorted(plan.pmus) in completed, seed
        assert plan.count == min(map(len, completed)), seed
        assert plan.lower_bound == plan.details["p3_bound"] == len(candidates[0]), seed
        assert len(plan.details["pmus_added"]) == plan.count - plan.lower_bound, seed
        assert (plan.status == "optimal") == (plan.count == plan.lower_bound), seed
        endings.add(ending := plan.details["enumeration"])
        assert ending != "complete" or plan.details["candidates_explored"] == len(candidates), seed
    assert endings == {"complete", "stopped early"}


def test_under_any_sites_the_result_is_allowed_and_passes_the_count_after_each_loss():
    statuses = set()
    for seed in range(70):
        rng = random.Random(seed)
        grid = random_grid(rng, 3, 6)
        study = Study(
            model="published",
            contingency="pmu",
            max_per_bus=rng.choice([1, 2]),
            sites=random_sites(rng, grid),
        )
        paper, plan = Paper(grid, study), engine.solve(grid, study, check_accuracy=False)
        candidates = paper.optima(paper.p3)
        statuses.add(plan.status)
        assert (plan.status == "infeasible") == (not candidates), seed
        if plan.status in ("optimal", "feasible"):
            assert plan.pmus in set(paper.placements()), seed
            assert paper.p3(plan.pmus), seed
            assert not paper.extra(plan.pmus), seed
            assert (plan.status == "optimal") == (paper.cost(plan.pmus) == paper.cost(candidates[0])), seed
        else:
            assert plan.reason, seed
    assert statuses >= {"optimal", "feasible", "infeasible"}


def test_with_no_room_for_an_extra_pmu_nothing_is_claimed():
    """The hub's one PMU meets (17) when every bus is a ZIN but one, and nothing can back it up."""
    grid = grid_of("hub-a hub-b", "hub a")
    sites = Sites(forbidden="a,b")
    plan = engine.solve(grid, Study(model="published", contingency="pmu", max_per_bus=1, sites=sites))
    assert plan.status == "unknown"
    assert "no room" in plan.reason


def test_a_list_cut_short_by_count_says_so(monkeypatch):
    monkeypatch.setattr(pmu_loss, "MOST_CANDIDATES", 20)
    plan = engine.solve(engine.load("ieee34"), TWO_STEPS)
    assert (plan.details["candidates_explored"], plan.details["enumeration"]) == (20, "count limit")
    assert "cut short" in plan.details["summary"][1]
    assert plan.status == "feasible"


def test_a_list_cut_short_by_time_says_so(monkeypatch):
    """With no effort allowed, only the optima within reach of single moves are found, not all 186."""
    monkeypatch.setattr(pmu_loss, "EFFORT", 0.0)
    details = engine.solve(engine.load("ieee37"), TWO_STEPS).details
    assert details["enumeration"] == "time limit"
    assert details["candidates_explored"] < 186
    assert "cut short for time" in details["summary"][1]


def test_progress_never_offers_a_placement_of_p3_as_an_answer():
    reports = []
    plan = engine.solve(engine.load("ieee39", zero_injection="paper"), TWO_STEPS, progress=reports.append)
    assert min(report.best for report in reports if report.best) == plan.count > plan.lower_bound
