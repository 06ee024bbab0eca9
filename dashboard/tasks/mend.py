"""Add the fewest PMUs to a placement. The options are a study's fields, `pmus`, `lost` and `outages`."""

from collections.abc import Callable, Mapping
from threading import Event
from typing import Any

import engine


def run(
    grid: engine.Grid, options: Mapping[str, Any], progress: Callable[[engine.Progress], None], stop: Event
) -> dict[str, Any]:
    fields = dict(options)
    pmus, lost, outages = (fields.pop(name) for name in ("pmus", "lost", "outages"))
    study = engine.study_from_dict(fields)
    plan = engine.mend(grid, pmus, study, lost=lost, outages=outages, progress=progress, stop=stop)
    return plan.to_dict()
