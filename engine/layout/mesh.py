"""A small meshed grid on a lattice, with short lines, few crossings and no line through a bus."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

_MOVES = np.array([complex(dx, dy) for dx in range(-3, 4) for dy in range(-3, 4) if abs(dx) + abs(dy) < 5])
# What each blemish costs, against the square of a line's length in cells.
_CROSSING, _THROUGH_BUS, _SLANT, _CROWDING = 22.0, 130.0, 1.6, 0.5


def draw_mesh(
    around: list[list[int]], lines: list[tuple[int, int]], attempts: int
) -> list[tuple[float, float]]:
    """A lattice cell for each bus of one island: the best of so many attempts."""
    hops, rng = _hops(around), np.random.default_rng(0)
    sweeps = 8 if attempts == 1 else 40
    cells_a_hop = min(1.75, 1.2 * len(lines) / len(around))
    tries = [
        _Lattice(_by_stress(hops, rng, attempt) * cells_a_hop, around, lines) for attempt in range(attempts)
    ]
    for lattice in tries:
        for heat in [*np.geomspace(1.0 if attempts == 1 else 5.0, 0.2, sweeps), 0.0, 0.0]:
            lattice.sweep(heat, rng)
    best = min(tries, key=_Lattice.cost).points
    best = best * 1j if np.ptp(best.imag) > np.ptp(best.real) else best
    return [(point.real, point.imag) for point in best.tolist()]


def _hops(around: list[list[int]]) -> Array:
    rows = []
    for start in range(len(around)):
        hops, queue = {start: 0}, [start]
        for bus in queue:
            for other in around[bus]:
                if other not in hops:
                    hops[other] = hops[bus] + 1
                    queue.append(other)
        rows.append([hops[bus] for bus in range(len(around))])
    return np.array(rows, dtype=float)


def _by_stress(hops: Array, rng: np.random.Generator, attempt: int) -> Array:
    """Points, as complex numbers, whose distances follow the hop counts; the long axis lies level."""
    size = len(hops)
    squares = hops**2 - (hops**2).mean(0)
    left, strength, _ = np.linalg.svd(squares - squares.mean(1, keepdims=True))
    points = left[:, 0] * np.sqrt(strength[0] / 2) + 1j * left[:, 1] * np.sqrt(strength[1] / 2)
    points = points + (rng.normal(size=size) + 1j * rng.normal(size=size)) * (0.1 + attempt % 4)
    weights = 1 / (hops**2 + np.eye(size)) - np.eye(size)
    for _ in range(120):
        offsets = points[:, None] - points
        wanted = points + hops * offsets / (abs(offsets) + 1e-9)
        points = (weights * wanted).sum(1) / weights.sum(1)
    points = points - points.mean()
    points = points * np.exp(-0.5j * np.angle((points**2).sum()))
    # A long thin grid is squeezed, or its labels would be too small when it fits the screen.
    squeeze = np.clip(1.7 * np.ptp(points.imag) / np.ptp(points.real), 0.65, 1)
    return np.asarray(points.real * squeeze + 1j * points.imag)


def _cross(first: Array, second: Array) -> Array:
    return np.asarray(first.real * second.imag - first.imag * second.real)


def _grazes(start: Array, end: Array, point: Array) -> Array:
    """Whether the line from `start` to `end` runs over the symbol of a bus at `point`."""
    line = end - start
    seen = (point - start) * line.conj()
    length = line.real**2 + line.imag**2
    return np.asarray((seen.real > 0) & (seen.real < length) & (seen.imag**2 < 0.13 * length))


class _Lattice:
    def __init__(self, wanted: Array, around: list[list[int]], lines: list[tuple[int, int]]) -> None:
        self._around, self._lines = around, np.array(lines)
        self.points = np.full(len(wanted), 1e6 + 0j)
        near = np.array([complex(dx, dy) for dx in range(-11, 12) for dy in range(-11, 12)])
        for bus in np.argsort([-len(others) for others in around], kind="stable"):
            cells = np.round(wanted[bus]) + near
            cells = cells[~np.isin(cells, self.points)]
            self.points[bus] = cells[abs(cells - wanted[bus]).argmin()]

    def cost(self) -> float:
        return sum(float(self._costs(bus, self.points[bus : bus + 1])[0]) for bus in range(len(self.points)))

    def sweep(self, heat: float, rng: np.random.Generator) -> None:
        """Move each bus once: to a cheap cell near where it is, or near its neighbours."""
        for bus in rng.permutation(len(self.points)):
            centre = np.round(self.points[self._around[bus]].mean())
            cells = np.unique(np.concatenate([centre + _MOVES, self.points[bus] + _MOVES[abs(_MOVES) < 2]]))
            cells = cells[(cells[:, None] != np.delete(self.points, bus)).all(1)]
            self.points[bus] = cells[(self._costs(bus, cells) - heat * rng.gumbel(size=len(cells))).argmin()]

    def _costs(self, bus: int, cells: Array) -> Array:
        """What the picture pays for having `bus` at each of `cells`."""
        ends = self.points[self._around[bus]]
        starts, stops = self.points[self._lines[(self._lines != bus).all(1)]].T
        centre = cells.mean()
        reach = max(abs(cells - centre).max(), abs(ends - centre).max()) + 1.5
        close = abs((starts + stops) / 2 - centre) < reach + abs(stops - starts) / 2
        starts, stops, others = starts[close], stops[close], np.delete(self.points, bus)
        others = others[abs(others - centre) < reach]
        here, there = cells[:, None, None], ends[None, :, None]
        crossings = (_cross(there - here, starts - here) * _cross(there - here, stops - here) < 0) & (
            _cross(stops - starts, here - starts) * _cross(stops - starts, there - starts) < 0
        )
        grazes = _grazes(here, there, others).sum((1, 2)) + _grazes(starts, stops, cells[:, None]).sum(1)
        lines = ends - cells[:, None]
        slants = (lines.real * lines.imag != 0) * (1.0 + (abs(lines.real) != abs(lines.imag)))
        crowding = (abs(others - cells[:, None]) < 1.5).sum(1)
        own = (abs(lines) ** 1.7 + _SLANT * slants).sum(1)
        return np.asarray(
            own + _CROSSING * crossings.sum((1, 2)) + _THROUGH_BUS * grazes + _CROWDING * crowding
        )
