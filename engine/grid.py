"""The grid: buses, branches and zero injection, with coordinates and impedances when known."""

from __future__ import annotations

import hashlib
import json
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from engine.errors import InputError, listing, unknown
from engine.ids import BusList, id_list, in_order

ZERO_INJECTION_RULES = ("data", "paper", "no-load", "none")
NONE_KNOWN = ", so no bus is taken as zero-injection. Name them to need fewer PMUs."
"""Ends a reader's warning that no longer applies once the user has named some."""


class Branch(NamedTuple):
    """An in-service line, transformer winding or closed switch, as a π section in per unit."""

    start: int
    """Position in `Grid.buses` of the end that carries the tap."""
    end: int
    impedance: complex | None = None
    """Series impedance: 0 for a switch, None when the file does not give it."""
    charging: complex = 0j
    """Total shunt admittance, half at each end."""
    tap: complex = 1 + 0j
    """Off-nominal ratio and phase shift."""


@dataclass(frozen=True, eq=False, repr=False)
class Grid:
    """A single-line model of a power grid. Get one from `engine.load`.

    `labels`, `shunts` and `coordinates` are empty, or run parallel to `buses`.
    """

    name: str
    buses: tuple[str, ...]
    branches: tuple[Branch, ...]
    zero_injection: frozenset[str] = frozenset()
    virtual: frozenset[str] = frozenset()
    """Buses that exist only in the model, such as a transformer's star point. They hold no PMU."""
    labels: tuple[str, ...] = ()
    shunts: tuple[complex, ...] = ()
    coordinates: tuple[tuple[float, float], ...] = ()
    """East and north, in any unit."""
    zero_injection_rule: str = "data"
    """What chose `zero_injection`: one of ZERO_INJECTION_RULES, or "list"."""
    rule_buses: Mapping[str, frozenset[str]] = field(default_factory=dict)
    """The buses that "data", "no-load" and "paper" choose, where the source tells."""
    source_format: str = ""
    credit: str = ""
    notes: tuple[str, ...] = ()
    """What was read, and how the data's zero-injection buses were decided."""
    source_warnings: tuple[str, ...] = ()
    """What was dropped or doubted while reading, and why."""

    def __post_init__(self) -> None:
        if not self.buses:
            raise InputError(f"{self.name} has no bus in service.")
        if len(self._position) != len(self.buses):
            twice = [bus for bus, times in Counter(self.buses).items() if times > 1]
            raise InputError(f"{self.name} lists bus {listing(twice)} more than once.")
        self._positions(self.zero_injection | self.virtual)
        rule_buses = {"data": self.zero_injection, **self.rule_buses}
        object.__setattr__(self, "rule_buses", rule_buses)

    def __repr__(self) -> str:
        return f"<Grid {self.name}: {len(self.buses)} buses, {len(self.zero_injection)} zero-injection>"

    @cached_property
    def pairs(self) -> tuple[tuple[str, str], ...]:
        """The distinct pairs of buses that a branch joins."""
        return tuple((self.buses[a], self.buses[b]) for a, b in self._circuits)

    @cached_property
    def islands(self) -> tuple[tuple[str, ...], ...]:
        """The groups of buses that branches connect."""
        return tuple(self._ids(island) for island in self._islands)

    @cached_property
    def has_impedances(self) -> bool:
        """Whether every branch's impedance is known, so that accuracy can be computed."""
        return all(branch.impedance is not None for branch in self.branches)

    @cached_property
    def fingerprint(self) -> str:
        """A digest of the buses and branches, whatever their order in the file."""
        lines = sorted(sorted((self.buses[b.start], self.buses[b.end])) for b in self.branches)
        content = json.dumps([sorted(self.buses), lines, sorted(self.virtual)])
        return hashlib.sha256(content.encode()).hexdigest()[:32]

    @property
    def warnings(self) -> tuple[str, ...]:
        """What a planner should know before trusting an answer on this grid."""
        injecting = in_order(self.zero_injection - self.rule_buses["data"])
        if not injecting:
            return self.source_warnings
        still_true = (warning for warning in self.source_warnings if not warning.endswith(NONE_KNOWN))
        caution = (
            f"The zero-injection choice {self.zero_injection_rule!r} includes buses that the data "
            f"does not show to inject nothing: {listing(injecting)}. If they inject, the plan is not sound."
        )
        return (*still_true, caution)

    def neighbours(self, bus: str) -> tuple[str, ...]:
        """The buses that a branch joins to `bus`."""
        return self._ids(self._neighbourhoods[self._positions([bus])[0]][1:])

    def with_zero_injection(self, choice: BusList) -> Grid:
        """This grid with other zero-injection buses: data, paper, no-load, none, or a list of ids."""
        if isinstance(choice, str) and choice in ZERO_INJECTION_RULES:
            return replace(self, zero_injection=self._chosen_by(choice), zero_injection_rule=choice)
        buses = id_list(choice)
        if isinstance(choice, str) and len(buses) == 1 and buses[0] not in self._position:
            raise unknown("zero-injection choice", choice, [*ZERO_INJECTION_RULES, *self.buses], self.name)
        return replace(self, zero_injection=frozenset(buses), zero_injection_rule="list")

    def _chosen_by(self, rule: str) -> frozenset[str]:
        if rule == "none":
            return frozenset()
        if rule == "no-load" and rule not in self.rule_buses:
            raise InputError(f"{self.name} does not say which buses have load, so 'no-load' cannot apply.")
        return self.rule_buses.get(rule, self.rule_buses["data"])

    # The engine works on positions in `buses`. What follows is its view, and is not public.

    @cached_property
    def _position(self) -> dict[str, int]:
        return {bus: position for position, bus in enumerate(self.buses)}

    def _positions(self, buses: Iterable[str]) -> list[int]:
        try:
            return [self._position[bus] for bus in buses]
        except KeyError as missing:
            raise unknown("bus", missing.args[0], self.buses, self.name) from None

    def _ids(self, positions: Iterable[int]) -> tuple[str, ...]:
        return tuple(map(self.buses.__getitem__, positions))

    @cached_property
    def _circuits(self) -> Counter[tuple[int, int]]:
        """How many branches join each pair, the lower position first."""
        return Counter((a, b) if a < b else (b, a) for a, b, _, _, _ in self.branches if a != b)

    @cached_property
    def _neighbourhoods(self) -> list[list[int]]:
        """N[v] for each bus v, with v first."""
        around = [[bus] for bus in range(len(self.buses))]
        for a, b in self._circuits:
            around[a].append(b)
            around[b].append(a)
        return around

    @cached_property
    def _incidences(self) -> dict[bool, object]:
        """Where `incidence_of` keeps its answers for this grid."""
        return {}

    @cached_property
    def _islands(self) -> list[list[int]]:
        around = self._neighbourhoods
        seen = [False] * len(around)
        islands = []
        for start in range(len(around)):
            if not seen[start]:
                seen[start] = True
                island = [start]
                for bus in island:
                    for other in around[bus]:
                        if not seen[other]:
                            seen[other] = True
                            island.append(other)
                islands.append(sorted(island))
        return islands

    def _without(self, lines: Iterable[BusList]) -> Grid:
        """This grid with one branch out for each pair in `lines`; of parallel circuits, the last."""
        branches = list(self.branches)
        for line in lines:
            ends = id_list(line)
            wanted = set(self._positions(ends))
            found = [at for at, branch in enumerate(branches) if {branch.start, branch.end} == wanted]
            if len(ends) != 2 or not found:
                raise InputError(f"{self.name} has no line in service between buses {listing(ends)}.")
            del branches[found[-1]]
        return self if len(branches) == len(self.branches) else replace(self, branches=tuple(branches))
