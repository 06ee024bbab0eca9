"""The options are those of `engine.expected_errors`, or with a "seed", those of `engine.reconstruct`."""

from collections.abc import Callable, Mapping
from threading import Event
from typing import Any

import engine


def run(
    grid: engine.Grid, options: Mapping[str, Any], progress: Callable[[engine.Progress], None], stop: Event
) -> dict[str, Any]:
    return compute(grid, options)


def compute(grid: engine.Grid, options: Mapping[str, Any]) -> dict[str, Any]:
    result = (engine.reconstruct if "seed" in options else engine.expected_errors)(grid, **options)
    return result.to_dict()
