"""Values and the few operations allowed on them."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from engine.readers.limits import MOST_CELLS

Matrix = NDArray[np.float64]
Value = Matrix | str | list[Any]
"""A matrix (a number is 1 × 1), a string, or a cell array row by row. A mask is a matrix of bools."""

FUNCTIONS: dict[str, Callable[[Matrix], Any]] = {
    **{
        name: getattr(np, name)
        for name in ("sqrt", "sin", "cos", "tan", "exp", "log", "abs", "isinf", "isnan")
    },
    "asin": np.arcsin,
    "acos": np.arccos,
    "atan": np.arctan,
    "find": lambda mask: np.flatnonzero(mask.T).reshape(-1, 1) + 1.0,
}
OPERATORS: dict[str, Callable[[Any, Any], Any]] = {
    "|": np.logical_or, "&": np.logical_and,
    "==": np.equal, "~=": np.not_equal,
    "<": np.less, "<=": np.less_equal, ">": np.greater, ">=": np.greater_equal,
    "+": np.add, "-": np.subtract, "*": np.multiply, ".*": np.multiply, "/": np.divide, "./": np.divide,
    "^": np.power, ".^": np.power,
}  # fmt: skip


class Unreadable(Exception):
    """Something that only running the file could work out. The argument says what."""


def scalar(number: float) -> Matrix:
    return np.array([[number]], dtype=float)


def numeric(value: Value) -> Matrix:
    if not isinstance(value, np.ndarray):
        raise Unreadable("text stands where a number should")
    return value


def bounded(cells: float) -> None:
    if not cells <= MOST_CELLS:
        raise Unreadable(f"a matrix has more than {MOST_CELLS:,} cells, which is the limit")


def combine(operator: str, first: Value, second: Value) -> Matrix:
    left, right = numeric(first).astype(float), numeric(second).astype(float)
    scalars = {"*": 1 in (left.size, right.size), "/": right.size == 1, "^": left.size == right.size == 1}
    if not scalars.get(operator, left.shape == right.shape or 1 in (left.size, right.size)):
        raise Unreadable(f"'{operator}' is applied to matrices of sizes {left.shape} and {right.shape}")
    return np.asarray(OPERATORS[operator](left, right))


def span(bounds: Sequence[Value]) -> Matrix:
    """first:last, or first:step:last."""
    if len(bounds) > 3 or any(numeric(bound).size != 1 for bound in bounds):
        raise Unreadable("a range is not made of plain numbers")
    first, *step, last = (np.float64(numeric(bound).item()) for bound in bounds)
    stride = step[0] if step else 1.0
    count = np.floor((last - first) / stride + 1e-10) + 1
    bounded(abs(count))
    return np.asarray(first + stride * np.arange(max(int(count), 0))).reshape(1, -1)


def join(parts: Sequence[Value], axis: int) -> Matrix:
    if len(parts) == 1:
        return numeric(parts[0])
    filled = [numeric(part) for part in parts if numeric(part).size]
    if len({part.shape[1 - axis] for part in filled}) > 1:
        raise Unreadable("the parts of a matrix differ in size")
    bounded(sum(part.size for part in filled))
    return np.concatenate(filled, axis) if filled else np.empty((0, 0))


def indices(subscript: Value, most: int) -> NDArray[np.intp]:
    """Zero-based positions from a subscript or a mask."""
    given = numeric(subscript).T.ravel()
    wanted = np.flatnonzero(given) + 1.0 if given.dtype == bool else given
    if not np.all((wanted >= 1) & (wanted <= most) & (wanted == np.floor(wanted))):
        raise Unreadable("an index lies outside its matrix")
    return wanted.astype(np.intp) - 1


def select(value: Value, subscripts: Sequence[Value]) -> Matrix:
    matrix = numeric(value)
    if len(subscripts) == 1:
        picked = matrix.T.ravel()[indices(subscripts[0], matrix.size)]
        return picked.reshape((1, -1) if len(matrix) == 1 else (-1, 1))
    if len(subscripts) != 2:
        raise Unreadable("a matrix takes one or two indices")
    rows, columns = map(indices, subscripts, matrix.shape)
    bounded(len(rows) * len(columns))
    return matrix[np.ix_(rows, columns)]


def assigned(old: Value, subscripts: Sequence[Value], new: Value) -> Matrix:
    """`old` after old(rows, columns) = new, which may add rows or columns, or delete rows."""
    matrix, cells = numeric(old), numeric(new)
    if len(subscripts) != 2:
        raise Unreadable("a table is assigned to by one index")
    rows, columns = (indices(subscript, MOST_CELLS) for subscript in subscripts)
    if cells.shape == (0, 0):
        if len(columns) != matrix.shape[1]:
            raise Unreadable("columns are deleted")
        return np.delete(matrix, indices(subscripts[0], len(matrix)), axis=0)
    shape = [
        max(size, int(at.max(initial=-1)) + 1) for size, at in zip(matrix.shape, (rows, columns), strict=True)
    ]
    bounded(max(shape[0] * shape[1], len(rows) * len(columns)))
    wanted = (len(rows), len(columns))
    if cells.size != 1 and cells.shape != wanted and not (1 in wanted and cells.shape == wanted[::-1]):
        raise Unreadable("the two sides of an assignment differ in size")
    grown = np.zeros(shape)
    grown[: matrix.shape[0], : matrix.shape[1]] = matrix
    grown[np.ix_(rows, columns)] = cells if cells.size == 1 else cells.reshape(wanted)
    return grown


def call(name: str, arguments: Sequence[Value]) -> Matrix:
    given = [numeric(argument).astype(float) for argument in arguments]
    if name in FUNCTIONS and len(given) == 1:
        return np.asarray(FUNCTIONS[name](given[0]))
    if name == "size" and len(given) == 2 and given[1].size == 1:
        return scalar(given[0].shape[indices(given[1], 2)[0]])
    if name in ("zeros", "ones") and [side.size for side in given] == [1, 1]:
        height, width = (int(indices(side + 1, MOST_CELLS)[0]) for side in given)
        bounded(height * width)
        return np.full((height, width), float(name == "ones"))
    raise Unreadable(f"this use of {name} is not understood")
