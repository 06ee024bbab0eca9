"""A large grid laid out by springs and repulsion, from a coarse copy to the full one.

Repulsion between all pairs is a convolution on a mesh, so a step takes near-linear time.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

_EXACT_UP_TO = 250
_FINEST_MESH = 384
_FALL_OFF = 2.6
"""Repulsion falls as distance to the power 1 − this. Above 2, the rim does not crush the middle."""


def draw_large(size: int, lines: list[tuple[int, int]]) -> list[tuple[float, float]]:
    """A point for each bus of one island, in any unit."""
    points = _draw(np.ones(size), np.array(lines), np.random.default_rng(0))
    points = points - points.mean()
    points = points * np.exp(-0.5j * np.angle((points**2).sum()))
    return [(point.real, point.imag) for point in points.tolist()]


def _draw(masses: Array, lines: Array, rng: np.random.Generator) -> Array:
    size = len(masses)
    points = rng.normal(size=size) + 1j * rng.normal(size=size)
    if size > 8:
        group = _groups(masses, lines, rng)
        merged = np.unique(np.sort(group[lines], axis=1), axis=0)
        coarse = _draw(np.bincount(group, masses), merged[merged[:, 0] != merged[:, 1]], rng)
        points = coarse[group] * math.sqrt(size / len(coarse)) + 0.1 * points
    return _relax(points, lines) if len(lines) else points


def _groups(masses: Array, lines: Array, rng: np.random.Generator) -> Array:
    """Pair buses along lines, the lightest first; one left over joins a neighbour's pair."""
    ordered = lines[np.argsort(masses[lines].sum(1) + rng.random(len(lines)), kind="stable")].tolist()
    group, count = [-1] * len(masses), 0
    for a, b in ordered:
        if group[a] < 0 and group[b] < 0:
            group[a] = group[b] = count
            count += 1
    for a, b in ordered:
        if min(group[a], group[b]) < 0:
            group[a] = group[b] = max(group[a], group[b])
    return np.array(group)


def _relax(points: Array, lines: Array) -> Array:
    size = len(points)
    starts, ends = lines.T
    degree = np.bincount(lines.ravel(), minlength=size)
    # Lines inside a dense knot pull less, or the knot would shrink to a dot.
    stiffness = 1 / np.sqrt(np.minimum(degree[starts], degree[ends]))
    push = _exact_repulsion if size <= _EXACT_UP_TO else _MeshRepulsion(size)
    drift = np.zeros(size, complex)
    for stride in np.geomspace(1.0, 0.03, 250 if size < 3_000 else 150 if size < 20_000 else 60):
        spans = points[ends] - points[starts]
        pull = spans * abs(spans) * stiffness
        force = 0.4 * push(points) + _summed(starts, pull, size) - _summed(ends, pull, size)
        drift = 0.6 * drift + force / (abs(force) + 1e-9)
        points = points + stride * drift / 2
    return points


def _summed(at: Array, values: Array, size: int) -> Array:
    return np.bincount(at, values.real, size) + 1j * np.bincount(at, values.imag, size)


def _exact_repulsion(points: Array) -> Array:
    offsets = points[:, None] - points
    return np.asarray((offsets / (abs(offsets) + 1e-3) ** _FALL_OFF).sum(1))


class _MeshRepulsion:
    def __init__(self, size: int) -> None:
        self._side = min(32 * math.ceil(math.sqrt(size) / 12), _FINEST_MESH)
        steps = np.fft.fftfreq(2 * self._side, 1 / (2 * self._side))
        offsets = steps[:, None] + 1j * steps
        self._kernel = np.fft.fft2((offsets / np.maximum(abs(offsets), 1) ** _FALL_OFF).astype(np.complex64))

    def __call__(self, points: Array) -> Array:
        side = self._side
        cell = max(np.ptp(points.real), np.ptp(points.imag)) / (side - 2) + 1e-9
        (dx, x), (dy, y) = (np.modf((axis - axis.min()) / cell) for axis in (points.real, points.imag))
        corners = (x * side + y).astype(int) + np.array([[0], [1], [side], [side + 1]])
        shares = np.array([(1 - dx) * (1 - dy), (1 - dx) * dy, dx * (1 - dy), dx * dy])
        density = np.bincount(corners.ravel(), shares.ravel(), side * side).astype(np.float32)
        spectrum = np.fft.fft2(density.reshape(side, side), self._kernel.shape) * self._kernel
        field = np.fft.ifft2(spectrum)[:side, :side].ravel()
        return np.asarray((field[corners] * shares).sum(0) / cell ** (_FALL_OFF - 1))
