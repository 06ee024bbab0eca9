"""The back end of one web process, put together from the settings."""

import logging
from contextlib import suppress
from threading import Event, Lock, Thread

import engine
from dashboard.hosting.config import Settings
from dashboard.hosting.grids import Grids
from dashboard.hosting.job import Job
from dashboard.hosting.jobs import Jobs
from dashboard.hosting.runner import Runner
from dashboard.hosting.shared import Shared
from dashboard.hosting.store import Unavailable

log = logging.getLogger(__name__)

TASKS = "dashboard.tasks"
SWEEP_SECONDS = 60


class Backend:
    """With Redis, jobs go to Celery workers. Without, they run in this process's own solver processes."""

    def __init__(self, settings: Settings, tasks: str = TASKS) -> None:
        self.shared = Shared(settings)
        self.grids = Grids(self.shared.uploads)
        self._runner = Runner(self.shared, "local", tasks)
        self._started, self._closed = Lock(), Event()
        ring = self._ring_here
        if settings.redis_url:
            from dashboard.hosting.celery_queue import doorbell  # Slow to import, and often not needed.

            ring = doorbell(settings)
        self.jobs = Jobs(self.shared, self.grids, ring, tasks)

    def start(self) -> None:
        """Warm a solver and begin sweeping, once. Not done on import, since a fork may follow that."""
        if self._started.acquire(blocking=False):
            Thread(target=self._sweep, daemon=True).start()
            if not self.shared.settings.redis_url:
                self._runner.solvers.warm()

    def close(self) -> None:
        self._closed.set()
        self._runner.retire()

    def put_upload(self, files: dict[str, bytes], visitor: str) -> str:
        """Files are first read in a solver process, where a monstrous one can harm nobody."""
        key = self.shared.uploads.add(files, visitor)
        try:
            state = self.jobs.poll(Job("layout", key), visitor, wait=self.shared.settings.solve_seconds)
            if state.status != "done":
                late = "The server was too busy to read this upload in time. Try again in a minute."
                raise engine.InputError(state.message if state.finished else late)
            self.shared.uploads.accept(key, state.result)
        except engine.InputError:
            with suppress(Unavailable):
                self.shared.erase(key)
            raise
        log.info("An upload was accepted.")
        return key

    def delete_upload(self, key: str, visitor: str) -> None:
        self.grids.check(key)
        if not self.shared.uploads.owned_by(key, visitor):
            raise engine.InputError("Only the browser that uploaded a grid can delete it.")
        self.shared.erase(key)
        self.grids.forget_gone()
        log.info("An upload was deleted by its owner.")

    def _ring_here(self) -> None:
        if self.shared.board().next_for(self._runner.machine):
            Thread(target=self._runner.work, daemon=True).start()

    def _sweep(self) -> None:
        while not self._closed.is_set():
            with suppress(Unavailable):
                self.shared.store.sweep()
                self.grids.forget_gone()
            self._closed.wait(SWEEP_SECONDS)
