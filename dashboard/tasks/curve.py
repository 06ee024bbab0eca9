"""Observability against budget. The one option is "study"; the result has a point for each budget."""

from collections.abc import Callable, Mapping
from threading import Event
from typing import Any

import engine


def run(
    grid: engine.Grid, options: Mapping[str, Any], progress: Callable[[engine.Progress], None], stop: Event
) -> list[dict[str, Any]]:
    # Without `progress`, whose count of budgets the page would show as a best value and a bound.
    plans = engine.budget_curve(grid, engine.study_from_dict(options["study"]), stop=stop)
    return [
        {"budget": plan.study.budget, "observed": plan.observed, "proven": plan.status == "optimal"}
        for plan in plans
        if plan.holds
    ]
