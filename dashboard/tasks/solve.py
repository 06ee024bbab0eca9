"""Find a placement. The options are a study's fields; the result is the plan."""

from collections.abc import Callable, Mapping
from threading import Event
from typing import Any

import engine


def run(
    grid: engine.Grid, options: Mapping[str, Any], progress: Callable[[engine.Progress], None], stop: Event
) -> dict[str, Any]:
    return engine.solve(grid, engine.study_from_dict(options), progress=progress, stop=stop).to_dict()
