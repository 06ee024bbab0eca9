"""Solve for the comparison page. The options are `study`, and a `model` unless sharing is contrasted."""

from collections.abc import Callable, Mapping
from statistics import median
from threading import Event
from typing import Any

import engine

POOR_ERROR = 0.01


def run(
    grid: engine.Grid, options: Mapping[str, Any], progress: Callable[[engine.Progress], None], stop: Event
) -> dict[str, Any]:
    study = engine.study_from_dict(options["study"])
    how: dict[str, Any] = {"progress": progress, "stop": stop, "check_accuracy": False}
    if "model" in options:
        plans = engine.compare(grid, study, models=[options["model"]], **how)
    else:
        plans = engine.compare_sharing(grid, study, **how)
    return {name: _answer(plan) for name, plan in plans.items()}


def _answer(plan: engine.Plan) -> dict[str, Any]:
    """Only what the page shows: it reads every model's answer again on each click."""
    found = plan.status in ("optimal", "feasible")
    return {
        "pmus": plan.pmus if found else None,
        "status": plan.status,
        "bound": plan.lower_bound,
        "cost": plan.cost if plan.study.sites.priced else None,
        "sound": plan.holds,
        "dark": [bus for bus in plan.grid.buses if bus in plan.verdict.unobserved],
        "failing": [failure.lost for failure in plan.verdict.failures],
        "remarks": [*plan.details.get("summary", ()), *filter(None, [plan.reason])],
        "accuracy": _accuracy(plan) if found and plan.pmus and plan.grid.has_impedances else None,
    }


def _accuracy(plan: engine.Plan) -> dict[str, Any] | None:
    study = plan.study
    accuracy = engine.expected_errors(plan.grid, plan.pmus, sigma_v=study.sigma_v, sigma_i=study.sigma_i)
    if accuracy.worst_error is None:
        return None
    return {
        "worst": accuracy.worst_error,
        "worst_bus": accuracy.worst_bus,
        "median": median(error for error in accuracy.error.values() if error is not None),
        "poor": len(accuracy.above(POOR_ERROR)) + len(accuracy.undetermined),
    }
