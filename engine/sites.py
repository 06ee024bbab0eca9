"""What a planner knows of each site: PMUs in place, restrictions and prices."""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from numbers import Real

from engine.errors import InputError
from engine.ids import BusList, id_list, in_order

MOST_MONEY = 1e12


def amount(what: str, value: object) -> float:
    """`value` as a finite number of zero or more."""
    if isinstance(value, bool) or not isinstance(value, Real) or value < 0 or not value < math.inf:
        raise InputError(f"{what} must be a number, zero or more, not {value!r}.")
    if not value <= MOST_MONEY:
        raise InputError(f"{what} must be at most {MOST_MONEY:g}, not {value!r:.30}.")
    return float(value)


@dataclass(frozen=True, kw_only=True)
class Sites:
    """Where PMUs stand, may stand and what they cost. Bus lists are kept as sorted tuples of ids.

    A new PMU costs `costs[bus]` (1 where not given) plus `channel_cost` for each branch at the bus.
    `substation_cost` is paid once for each substation that gets its first PMU; a bus that
    `substations` does not name is a substation of its own.
    """

    existing: BusList = ()
    """PMUs already installed: kept, and free. A bus with two stands twice."""
    forbidden: BusList = ()
    """Buses that may get no new PMU."""
    critical: BusList = ()
    """Buses that must stay measured after any one PMU is lost."""
    costs: Mapping[str, float] = field(default_factory=dict)
    substations: Mapping[str, str] = field(default_factory=dict)
    channel_cost: float = 0.0
    substation_cost: float = 0.0

    def __post_init__(self) -> None:
        for name in ("costs", "substations"):
            if not isinstance(getattr(self, name), Mapping):
                raise InputError(f"The {name} must be given by bus id, not as {getattr(self, name)!r}.")
        existing = id_list(self.existing)
        for bus, times in Counter(existing).items():
            if times > 2:
                raise InputError(f"Bus {bus} has {times} existing PMUs; a bus holds two at most.")
        settled = {
            "existing": tuple(in_order(existing)),
            "forbidden": tuple(in_order(set(id_list(self.forbidden)))),
            "critical": tuple(in_order(set(id_list(self.critical)))),
            "costs": {str(bus): amount(f"The cost of bus {bus}", cost) for bus, cost in self.costs.items()},
            "substations": {str(bus): str(name) for bus, name in self.substations.items()},
            "channel_cost": amount("The channel cost", self.channel_cost),
            "substation_cost": amount("The substation cost", self.substation_cost),
        }
        for name, value in settled.items():
            object.__setattr__(self, name, value)

    def __hash__(self) -> int:
        return hash((self.existing, self.forbidden, self.critical, frozenset(self.costs.items())))

    @property
    def priced(self) -> bool:
        """Whether money is minimised, rather than the number of new PMUs."""
        return bool(self.costs or self.channel_cost or self.substation_cost)
