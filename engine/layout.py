"""Positions for drawing a grid."""

import math

from engine.grid import Grid


def positions(grid: Grid) -> dict[str, tuple[float, float]]:
    """Where to draw each bus, in pixels with y downwards."""
    side = math.ceil(math.sqrt(len(grid.buses)))
    return {bus: (60.0 * (at % side), 60.0 * (at // side)) for at, bus in enumerate(grid.buses)}
