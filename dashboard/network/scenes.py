"""What a view shows at one moment: each bus's state, the losses, and what absorbs them."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import engine
from dashboard.state import State

Scene = dict[str, Any]


def scene(
    state: State,
    grid: engine.Grid,
    pmus: Sequence[str] | None,
    *,
    lost: Sequence[str] = (),
    outages: Sequence[Sequence[str]] = (),
    explanation: engine.Explanation | None = None,
    marked: Iterable[str] = (),
) -> Scene:
    """With `pmus` None, the bare grid. The `marked` buses get a ring."""
    selected = state.bus if state.bus in grid.buses else None
    bare = {
        "case": state.case,
        "name": grid.name,
        "zins": [bus for bus in grid.buses if bus in grid.zero_injection],
        "groups": [cluster.buses for cluster in engine.find_clusters(grid)],
        "marked": list(marked),
        "outages": outages,
        "bus": selected,
        **{key: getattr(state, key) for key in ("region", "existing", "forbidden", "critical")},
    }
    if pmus is None:
        return bare
    explanation = explanation or engine.explain(grid, pmus, lost=lost, outages=outages)
    return {**bare, "pmus": pmus, "lost": lost, **_known(grid, explanation, selected)}


def _known(grid: engine.Grid, explanation: engine.Explanation, selected: str | None) -> Scene:
    sites, equations = explanation.behind(selected) if selected else ((), ())
    return {
        # One letter a bus keeps a click's answer small on a large grid.
        "how": "".join(explanation.buses[bus].how[0] for bus in grid.buses),
        "unmeasured": explanation.unmeasured,
        "steps": [(step.bus, step.equation) for chain in explanation.chains for step in chain],
        "behind": [*sites, *equations],
    }


def lost_among(pmus: Iterable[str] | None, lost: Iterable[str]) -> tuple[str, ...]:
    """Those of the `lost` PMUs that this placement has."""
    return tuple((Counter(lost) & Counter(pmus or ())).elements())


def paint(values: Mapping[str, float | None], *, title: str, log: bool = False) -> dict[str, Any]:
    """Colour buses by a value. Each gets its shade from 0 to 1; one without a value keeps its own look."""
    known = {bus: value for bus, value in values.items() if value is not None}
    usable = [value for value in known.values() if value > 0 or not log] or [1.0]
    low, high = min(usable), max(usable)

    def level(value: float) -> float:
        return math.log(max(value, low)) if log else value

    span = level(high) - level(low) or 1.0
    shades = [
        (bus, round((level(value) - level(low)) / span, 2), f"{value:.3g}") for bus, value in known.items()
    ]
    return {"title": title, "low": f"{low:.3g}", "high": f"{high:.3g}", "buses": shades}
