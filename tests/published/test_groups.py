import pytest

import engine
from tests.grids import grid_of

MODELS = ("single-zin", "partial-zic", "published")


def test_the_groups_of_fig_1_are_those_that_the_paper_describes():
    groups = {
        model: [" ".join(each.buses) for each in engine.zin_groups(engine.fig1_grid(), model)]
        for model in MODELS
    }
    assert groups == {
        "single-zin": ["2 3 4 7", "3 4 5 11", "7 8 9"],
        "partial-zic": ["2 3 4 5 7 11", "7 8 9"],
        "published": ["2 3 4 5 7 8 9 11"],
    }


@pytest.mark.parametrize(
    ("pmus", "accepted"),
    [("1,5,9", MODELS[2:]), ("2,6,8,10", MODELS[1:]), ("2,5,9", MODELS), ("1,6,10", ())],
)
def test_a_wider_grouping_accepts_more_placements_of_fig_1(pmus, accepted):
    groups = {model: engine.zin_groups(engine.fig1_grid(), model, pmus) for model in MODELS}
    assert tuple(model for model in MODELS if all(group.passes for group in groups[model])) == accepted


def test_an_equation_among_measured_buses_is_not_useful():
    (cluster,) = engine.zin_groups(grid_of("a-y y-b b-z z-c z-d", "y z"), "published", ["a", "b"])
    assert (cluster.useful, cluster.unmeasured, cluster.passes) == (("z",), ("c", "d"), False)


def test_a_model_with_no_grouping_is_refused():
    with pytest.raises(engine.InputError, match="Unknown grouping 'sequential'"):
        engine.zin_groups(engine.fig1_grid(), "sequential")
