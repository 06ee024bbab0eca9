"""The sequential rule: equations with one unknown left, applied in turn."""

from collections import Counter
from collections.abc import Iterable

from engine.observability.incidence import Table


def propagate(members: Table, equations: Table, unknown: Iterable[int]) -> tuple[dict[int, int], set[int]]:
    """The equation that gives each bus reached, in the order found, and the buses never reached."""
    order = list(unknown)
    left = set(order)
    unknowns_in = Counter(equation for bus in order for equation in equations[bus])
    ready = [equation for equation, unknowns in unknowns_in.items() if unknowns == 1]
    given_by = {}
    for equation in ready:
        if unknowns_in[equation] == 1:
            bus = next(bus for bus in members[equation] if bus in left and equation in equations[bus])
            left.remove(bus)
            given_by[bus] = equation
            for other in equations[bus]:
                unknowns_in[other] -= 1
                if unknowns_in[other] == 1:
                    ready.append(other)
    return given_by, left
