"""The jobs that wait, run or have just failed, and the rules for which runs next.

The board is one small document that all processes share. Nothing here does any input or output.
"""

import json
import secrets
from dataclasses import asdict, dataclass, field

import engine
from dashboard.hosting.config import Settings

ATTENTIVE_SECONDS = 5
"""A page that is open asks after its job more often than this."""
FAILURE_SECONDS = 60
"""How long a failure is remembered, so that its watchers hear of it."""

INTERRUPTED = "The solve was interrupted because the server restarted or lost its storage. Try again."
NO_WORKER = "No solver is answering. Try again in a moment."


@dataclass
class Entry:
    large: bool
    beat: float
    """When there was last a sign of life: from its runner, or for a waiting job from any runner."""
    watchers: dict[str, float] = field(default_factory=dict)
    """When each visitor last asked after it."""
    machine: str = ""
    ticket: str = ""
    """Names one run of the job, so that a runner given up for dead cannot disturb the next."""
    started: float = 0.0
    progress: list[float | None] | None = None
    cancelled_by: str = ""
    failure: str = ""

    @property
    def waiting(self) -> bool:
        return not self.ticket and not self.failure

    @property
    def running(self) -> bool:
        return bool(self.ticket) and not self.failure


class Board:
    def __init__(self, stored: bytes | None, now: float, settings: Settings) -> None:
        self.now, self._settings = now, settings
        self.entries = {key: Entry(**entry) for key, entry in json.loads(stored or b"{}").items()}
        self._age()

    def to_bytes(self) -> bytes:
        return json.dumps({key: asdict(entry) for key, entry in self.entries.items()}).encode()

    @property
    def queue(self) -> list[str]:
        return [key for key, entry in self.entries.items() if entry.waiting]

    def join(self, key: str, visitor: str, large: bool) -> None:
        """Queue a job unless it is under way, and watch it."""
        if key not in self.entries or self.entries[key].failure:
            self._check_room(large)
            self.entries.pop(key, None)
            self.entries[key] = Entry(large, self.now)
        self.watch(key, visitor)

    def watch(self, key: str, visitor: str) -> None:
        if key in self.entries:
            self.entries[key].watchers[visitor] = self.now

    def leave(self, key: str, visitor: str) -> bool:
        """Cancel for one visitor. True if that stops a running job, whose best so far will follow."""
        entry = self.entries.get(key)
        if not entry or entry.failure or entry.watchers.pop(visitor, None) is None:
            return False
        if self._watched(entry, ATTENTIVE_SECONDS):
            return False
        if entry.waiting:
            del self.entries[key]
            return False
        entry.cancelled_by = visitor
        self.watch(key, visitor)
        return True

    def forget_failure(self, key: str) -> None:
        if key in self.entries and self.entries[key].failure:
            del self.entries[key]

    def drop_under(self, case: str) -> None:
        self.entries = {key: entry for key, entry in self.entries.items() if not key.startswith(f"{case}/")}

    def claim(self, machine: str) -> tuple[str, str] | None:
        """Start the oldest job that this machine has room for. Returns its key and the run's ticket."""
        key = self.next_for(machine)
        if key is None:
            return None
        entry = self.entries[key]
        entry.machine, entry.ticket = machine, secrets.token_hex(8)
        entry.started = self.now
        self.beat(key, entry.ticket, None)
        return key, entry.ticket

    def next_for(self, machine: str) -> str | None:
        """The last place on each machine is kept for small grids, which then never wait for large ones."""
        here = [entry for entry in self.entries.values() if entry.running and entry.machine == machine]
        if len(here) >= self._settings.jobs:
            return None
        large_fits = sum(entry.large for entry in here) < max(1, self._settings.jobs - 1)
        return next((key for key in self.queue if large_fits or not self.entries[key].large), None)

    def beat(self, key: str, ticket: str, progress: engine.Progress | None) -> Entry | None:
        """Note that a run is alive. Returns its entry, or None if the run is no longer wanted."""
        entry = self._run(key, ticket)
        if entry is None:
            return None
        entry.progress = list(progress) if progress else None
        for other in self.entries.values():
            if other is entry or other.waiting:
                other.beat = self.now
        return entry

    def finish(self, key: str, ticket: str, failure: str = "") -> None:
        if entry := self._run(key, ticket):
            entry.failure, entry.beat = failure, self.now
            if not failure:
                del self.entries[key]

    def _run(self, key: str, ticket: str) -> Entry | None:
        entry = self.entries.get(key)
        return entry if entry and entry.running and entry.ticket == ticket else None

    def _check_room(self, large: bool) -> None:
        """Large grids may fill only part of the queue, for the same reason as in `next_for`."""
        most = self._settings.queue_length
        waiting = [self.entries[key] for key in self.queue]
        if len(waiting) >= most or (large and sum(entry.large for entry in waiting) >= max(1, most // 2)):
            raise engine.InputError(
                "The server is busy, and its queue of solves is full. Try again in a minute."
            )

    def _watched(self, entry: Entry, seconds: float) -> bool:
        return any(self.now - seen <= seconds for seen in entry.watchers.values())

    def _age(self) -> None:
        """Drop what nobody wants, sooner if others wait, and fail what has gone silent."""
        patience = self._settings.abandon_seconds
        if any(self._watched(self.entries[key], ATTENTIVE_SECONDS) for key in self.queue) and self._stuck():
            patience = min(patience, ATTENTIVE_SECONDS)
        for key, entry in list(self.entries.items()):
            silence = self.now - entry.beat
            if silence > FAILURE_SECONDS if entry.failure else not self._watched(entry, patience):
                del self.entries[key]
            elif not entry.failure and silence > self._settings.silence_seconds:
                entry.failure = INTERRUPTED if entry.running else NO_WORKER
                entry.beat += self._settings.silence_seconds

    def _stuck(self) -> bool:
        machines = {entry.machine for entry in self.entries.values() if entry.running}
        return bool(machines) and not any(self.next_for(machine) for machine in machines)
