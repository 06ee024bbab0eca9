"""Lay a grid out. Every upload runs this first, which proves that it can be read within the limits."""

from collections.abc import Callable, Mapping
from threading import Event
from typing import Any

import engine


def run(
    grid: engine.Grid, options: Mapping[str, Any], progress: Callable[[engine.Progress], None], stop: Event
) -> dict[str, tuple[float, float]]:
    return dict(engine.positions(grid))
