"""The dashboard's back end: grids, uploads and background jobs, shared by all web workers.

Pages use only the names here. What goes wrong raises `engine.InputError` with a message fit to show,
except in jobs, where it comes back as a failed `JobState`.
"""

from collections.abc import Mapping, Sequence
from datetime import UTC, datetime
from functools import cache

import engine
from dashboard.hosting import visitor
from dashboard.hosting.backend import Backend
from dashboard.hosting.config import Settings
from dashboard.hosting.job import Job, JobState
from dashboard.hosting.uploads import Positions, is_upload

__all__ = [
    "Job",
    "JobState",
    "cancel",
    "delete_upload",
    "get_grid",
    "get_positions",
    "is_upload",
    "owns_upload",
    "poll",
    "put_upload",
    "retry",
    "settings",
    "upload_expiry",
]


@cache
def current_backend() -> Backend:
    """This process's connection to the shared store. What visitors do is kept there, not here."""
    return Backend(Settings.from_environment())


def settings() -> Settings:
    return current_backend().shared.settings


def get_grid(case: str, zero_injection: str | Sequence[str] = "data") -> engine.Grid:
    """The bundled case of this name, or the upload with this key. Never a path."""
    return current_backend().grids.grid(case, zero_injection)


def get_positions(case: str) -> Positions:
    return current_backend().grids.positions(case)


def put_upload(files: Mapping[str, bytes]) -> str:
    """Read and keep a visitor's grid files. Returns the key that serves as their `case`."""
    return current_backend().put_upload(dict(files), visitor.owner())


def owns_upload(case: str) -> bool:
    return current_backend().shared.uploads.owned_by(case, visitor.owner())


def upload_expiry(case: str) -> datetime:
    return datetime.fromtimestamp(current_backend().shared.uploads.receipt(case).expires, UTC)


def delete_upload(case: str) -> None:
    """Delete an upload and all that was computed from it, if this visitor uploaded it."""
    current_backend().delete_upload(case, visitor.owner())


def poll(job: Job, wait: float = 0.0) -> JobState:
    """How a job stands, starting it if need be and waiting up to `wait` seconds for its end.

    Ask at least every second or two until it is finished: a job that nobody asks after is ended.
    """
    return current_backend().jobs.poll(job, visitor.watcher(), wait)


def cancel(job: Job) -> None:
    """Cancel a job for this visitor. It goes on for any other who waits for it."""
    current_backend().jobs.cancel(job, visitor.watcher())


def retry(job: Job) -> None:
    """Forget that a job failed or was cancelled, so that the next poll starts it again."""
    current_backend().jobs.retry(job, visitor.watcher())
