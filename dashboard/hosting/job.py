"""A piece of background work, and how it stands."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from pathlib import Path
from typing import Any, Literal, Self

import engine
from dashboard import tasks

Status = Literal["queued", "running", "done", "failed", "cancelled"]


@dataclass(frozen=True)
class Job:
    """Run `dashboard/tasks/<kind>.py` on a grid. Equal jobs are computed once."""

    kind: str
    case: str
    zero_injection: str | Sequence[str] = "data"
    options: Mapping[str, Any] = field(default_factory=dict)

    @cached_property
    def id(self) -> str:
        # 60.0 comes back from a browser as 60, and must name the same job.
        settled = json.dumps(json.loads(self.to_bytes(), parse_int=float))
        return hashlib.sha256(_code_digest() + settled.encode()).hexdigest()[:32]

    @property
    def key(self) -> str:
        """Where the result is filed: under its grid, so that it goes when the grid goes."""
        return f"{self.case}/{self.id}"

    def to_bytes(self) -> bytes:
        parts = [self.kind, self.case, self.zero_injection, dict(self.options)]
        return json.dumps(parts, sort_keys=True).encode()

    @classmethod
    def from_bytes(cls, stored: bytes) -> Self:
        return cls(*json.loads(stored))


@dataclass(frozen=True)
class JobState:
    status: Status
    progress: engine.Progress | None = None
    result: Any = None
    """What the task returned; for a cancelled job, the best so far if there was one."""
    message: str = ""
    """A sentence for the visitor, where there is something to say."""
    seconds: float = 0.0
    """How long the job has been running."""

    @property
    def finished(self) -> bool:
        return self.status not in ("queued", "running")

    def to_bytes(self) -> bytes:
        return json.dumps([self.status, self.result, self.message, self.seconds]).encode()

    @classmethod
    def from_bytes(cls, stored: bytes) -> Self:
        status, result, message, seconds = json.loads(stored)
        return cls(status, None, result, message, seconds)


@cache
def _code_digest() -> bytes:
    """Part of each job's identity, so that no result outlives the code that computed it."""
    folders = (Path(package.__path__[0]) for package in (engine, tasks))
    sources = (path.read_bytes() for folder in folders for path in sorted(folder.rglob("*.py")))
    return hashlib.sha256(b"".join(sources)).digest()
