"""A radial grid drawn as planners draw one: a straight trunk, with laterals at right angles."""

from dataclasses import dataclass, field

Cell = tuple[int, int]


@dataclass
class _Drawing:
    """A subtree whose trunk runs along y = 0 from x = 0."""

    cells: dict[int, Cell] = field(default_factory=dict)
    outline: dict[int, Cell] = field(default_factory=dict)
    """For each x, the least and greatest y that a bus or a line takes."""

    def cover(self, x: int, y: int) -> None:
        low, high = self.outline.get(x, (y, y))
        self.outline[x] = min(low, y), max(high, y)


def draw_tree(around: list[list[int]]) -> list[Cell]:
    """A lattice cell for each bus of one island. In a tree, no lines cross."""
    nearest_first = list(_children(around, 0))
    root = next((bus for bus in nearest_first if len(around[bus]) == 1), 0)
    children = _children(around, root)
    size: dict[int, int] = {}
    for bus in reversed(children):
        size[bus] = 1 + sum(size[child] for child in children[bus])
        # The trunk follows the largest child, which keeps the recursion logarithmic.
        children[bus].sort(key=size.__getitem__, reverse=True)
    cells = _draw(root, children).cells
    return [cells[bus] for bus in range(len(around))]


def _children(around: list[list[int]], root: int) -> dict[int, list[int]]:
    """A breadth-first spanning tree, nearest buses first."""
    children: dict[int, list[int]] = {root: []}
    queue = [root]
    for bus in queue:
        children[bus] = [other for other in around[bus] if other not in children]
        children.update({child: [] for child in children[bus]})
        queue += children[bus]
    return children


def _draw(bus: int, children: dict[int, list[int]]) -> _Drawing:
    drawing = _Drawing()
    taken: dict[int, int] = {}  # for each y, the greatest x in use
    x = 0
    while True:
        laterals = [_bent(_draw(child, children)) for child in children[bus][1:]]
        for at, lateral in enumerate(laterals):
            options = [
                (_clear_from(lateral, side, flip, taken, x), side, flip)
                for side in (-1, 1)
                for flip in (1, -1)
            ]
            foot, side, flip = min(options)
            # The bus moves along to stand square under its first lateral, unless it is the first bus.
            if at == 0 and drawing.cells:
                x = foot
            reached = taken.get(side, -1)
            _attach(drawing, lateral, foot, side, flip, taken)
            for along in range(max(x, reached) + 1, foot):
                drawing.cover(along, side)
        drawing.cells[bus] = x, 0
        if not children[bus]:
            break
        bus, x = children[bus][0], x + 1
    for along in range(x + 1):
        drawing.cover(along, 0)
    return drawing


def _bent(lateral: _Drawing) -> _Drawing:
    """A long lateral with no branches of its own turns a corner, to keep the picture low."""
    if len(lateral.cells) < 7 or any(y for _, y in lateral.cells.values()):
        return lateral
    corner, bent = len(lateral.cells) // 3, _Drawing()
    for bus, (x, _) in lateral.cells.items():
        bent.cells[bus] = min(x, corner), -max(x - corner, 0)
        bent.cover(*bent.cells[bus])
    return bent


def _rows(lateral: _Drawing, side: int, flip: int) -> list[tuple[int, int, int]]:
    """The lateral turned to stand on the trunk: each y, with the least and greatest x there."""
    return [
        (side * (along + 1), *((low, high) if flip > 0 else (-high, -low)))
        for along, (low, high) in lateral.outline.items()
    ]


def _clear_from(lateral: _Drawing, side: int, flip: int, taken: dict[int, int], least: int) -> int:
    return max([least, *(taken.get(y, -1) + 1 - low for y, low, _ in _rows(lateral, side, flip))])


def _attach(
    drawing: _Drawing, lateral: _Drawing, foot: int, side: int, flip: int, taken: dict[int, int]
) -> None:
    drawing.cells.update({bus: (foot + flip * y, side * (x + 1)) for bus, (x, y) in lateral.cells.items()})
    for y, low, high in _rows(lateral, side, flip):
        taken[y] = foot + high
        for x in range(foot + low, foot + high + 1):
            drawing.cover(x, y)
