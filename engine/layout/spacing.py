"""Keeping buses, and islands, off each other."""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import count

Point = tuple[float, float]

_GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))


def spread(points: Sequence[Point], gap: float) -> list[Point]:
    """Each point where it is or, if another is within `gap`, at a free spot on a spiral around it."""
    cells: dict[tuple[int, int], list[Point]] = defaultdict(list)
    turns: dict[tuple[int, int], int] = defaultdict(int)

    def cell(point: Point) -> tuple[int, int]:
        return int(point[0] // gap), int(point[1] // gap)

    def is_free(point: Point) -> bool:
        column, row = cell(point)
        near = (cells.get((column + dx, row + dy), ()) for dx in (0, -1, 1) for dy in (0, -1, 1))
        return all(math.dist(point, other) >= gap for others in near for other in others)

    def settle(x: float, y: float) -> Point:
        home, spot, turn = cell((x, y)), (x, y), turns[cell((x, y))]
        for tries in count():
            if is_free(spot):
                break
            # Resuming the spiral, and lengthening the stride, bounds the work in a crowd.
            turn += 1 + tries // 30 * (1 + turn // 50)
            radius, angle = 0.3 * gap * math.sqrt(turn), turn * _GOLDEN_ANGLE
            spot = x + radius * math.cos(angle), y + radius * math.sin(angle)
        turns[home] = turn * 3 // 4 if turn < 200 else turn - 50
        cells[cell(spot)].append(spot)
        return spot

    return [settle(x, y) for x, y in points]


def shelve(drawings: Sequence[dict[int, Point]], margin: float) -> dict[int, Point]:
    """The drawings in rows, in order, filling a frame that is wider than tall."""
    boxes = [
        [(min(axis), max(axis) - min(axis) + margin) for axis in zip(*each.values(), strict=True)]
        for each in drawings
    ]
    frame = 1.3 * math.sqrt(sum(across[1] * down[1] for across, down in boxes))
    frame = max(frame, *(across[1] for across, _ in boxes))
    placed: dict[int, Point] = {}
    x = y = bottom = 0.0
    for drawing, ((left, width), (top, height)) in zip(drawings, boxes, strict=True):
        if x and x + width > frame * 1.2:
            x, y = 0.0, bottom
        placed.update({bus: (x + px - left, y + py - top) for bus, (px, py) in drawing.items()})
        x, bottom = x + width, max(bottom, y + height)
    return placed
