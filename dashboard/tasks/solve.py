"""Find a placement. The one option is "study"; the result is the plan."""

from collections.abc import Callable, Mapping
from threading import Event
from typing import Any

import engine


def run(
    grid: engine.Grid, options: Mapping[str, Any], progress: Callable[[engine.Progress], None], stop: Event
) -> dict[str, Any]:
    study = engine.study_from_dict(options.get("study", {}))
    return engine.solve(grid, study, progress=progress, stop=stop).to_dict()
