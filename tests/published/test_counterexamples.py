"""The two counter-examples of docs/mathematics.md."""

import engine
from engine import Study
from tests.grids import grid_of
from tests.oracle import graph_of, undetermined
from tests.published.by_the_letter import Paper

SEVEN = grid_of("1-2 1-3 1-4 2-5 3-5 4-6 4-7", zero_injection="2 3 4")


def test_proposition_3_accepts_a_placement_whose_equations_lack_rank():
    (cluster,) = engine.zin_groups(SEVEN, "published", ["1"])
    assert (cluster.unmeasured, cluster.useful) == (("5", "6", "7"), ("2", "3", "4"))
    assert cluster.passes
    assert undetermined(graph_of(SEVEN), SEVEN.zero_injection, cluster.unmeasured) == {"6", "7"}


def test_p2_returns_it_and_the_plan_names_the_dark_buses_and_the_witness():
    plan = engine.solve(SEVEN, Study(model="published"))
    assert (plan.pmus, plan.status, plan.holds) == (("1",), "optimal", False)
    assert plan.verdict.unobserved == {"6", "7"}
    (witness,) = engine.explain(SEVEN, plan.pmus).witnesses
    assert (witness.buses, witness.equations) == (("6", "7"), ("4",))


def test_one_more_pmu_makes_it_sound():
    repaired = engine.solve(SEVEN, Study(model="published", repair=True))
    assert repaired.holds
    assert repaired.count == engine.solve(SEVEN).count == 2


def test_inequality_17_refuses_a_placement_that_survives_every_loss():
    """Bus 1 and its neighbours 2, 4 and 7 are measured 1 + 2 + 1 + 1 = 5 times, and (17) asks for 6."""
    grid = grid_of("1-2 2-3 1-4 4-5 5-6 1-7 7-8 8-9", zero_injection="1")
    pmus = ("2", "3", "5", "6", "8", "9")
    study = Study(contingency="pmu")
    paper = Paper(grid, study)
    assert paper.holds(pmus)
    assert [paper.cover(pmus)[bus] for bus in "1247"] == [1, 2, 1, 1]
    assert not paper.p3(pmus)
