"""From a name, a path, uploaded files or a Python object to a Grid."""

from pathlib import Path

from engine.bundled import load_case
from engine.grid import Grid
from engine.ids import BusList


def load(source: str | Path, *, zero_injection: BusList = "data") -> Grid:
    """The grid that `source` names: a bundled case or a MATPOWER file."""
    if Path(source).is_file():
        from engine.readers import matpower
        from engine.readers.source import Source

        grid = matpower.read(Source(Path(source).name, Path(source).read_bytes()))
    else:
        grid = load_case(str(source))
    return grid.with_zero_injection(zero_injection)
