"""Takes jobs off the board, runs them and files their results: in a web process or a Celery worker."""

import logging
import time
from contextlib import suppress
from functools import partial
from typing import Any

import engine
from dashboard.hosting.board import INTERRUPTED, Board, Entry
from dashboard.hosting.job import Job, JobState
from dashboard.hosting.shared import Shared, cancelled_key, order_key
from dashboard.hosting.solvers import Solvers
from dashboard.hosting.store import Unavailable
from dashboard.hosting.supervisor import FAULT, Supervisor
from dashboard.hosting.uploads import is_upload

log = logging.getLogger(__name__)

FILING_PAUSES = (0.2, 0.8, 2.0)
"""Seconds between tries to file a result, which is worth a short wait for the store."""


class Runner:
    def __init__(self, shared: Shared, machine: str, tasks: str) -> None:
        self._shared, self.machine, self._tasks = shared, machine, tasks
        self.solvers = Solvers()
        self._retired = False

    def retire(self) -> None:
        """Finish the jobs in hand, and take no more."""
        self._retired = True
        self.solvers.close()

    def work(self) -> None:
        """Run jobs, one after another, until none is left that this machine has room for."""
        with suppress(Unavailable):  # Watchers learn of it when they next ask.
            while not self._retired and (claim := self._shared.on_board(lambda it: it.claim(self.machine))):
                key, ticket = claim
                failure = self._attempt(key, ticket)
                self._shared.on_board(partial(Board.finish, key=key, ticket=ticket, failure=failure))

    def _attempt(self, key: str, ticket: str) -> str:
        """Returns why the job failed, if it did."""
        try:
            return "" if self._shared.results.get(key) else self._run(key, ticket)
        except engine.InputError as error:
            return str(error)
        except Exception:
            log.exception("A job could not be run.")
            return FAULT

    def _run(self, key: str, ticket: str) -> str:
        stored = self._shared.results.get(order_key(key))
        if stored is None:
            return INTERRUPTED
        job = Job.from_bytes(stored)
        name = f"{job.kind} on {'an upload' if is_upload(job.case) else job.case} ({key[-8:]})"
        log.info("Job %s started.", name)
        supervisor = Supervisor(self._shared.settings, self.solvers, partial(self._beat, key, ticket))
        state = supervisor.run(self._order(job))
        log.info("Job %s %s.", name, f"{state.status} in {state.seconds:.2f} s" if state else "abandoned")
        if state is None or state.status == "failed":
            return state.message if state else ""
        self._file(
            job, cancelled_key(key, supervisor.cancelled_by) if supervisor.cancelled_by else key, state
        )
        return ""

    def _beat(self, key: str, ticket: str, progress: engine.Progress | None) -> Entry | None:
        return self._shared.on_board(lambda board: board.beat(key, ticket, progress))

    def _order(self, job: Job) -> dict[str, Any]:
        return {
            "module": f"{self._tasks}.{job.kind}",
            "case": job.case,
            "files": self._shared.uploads.packed_files(job.case) if is_upload(job.case) else None,
            "zero_injection": job.zero_injection,
            "options": job.options,
            "debug": self._shared.settings.log_level == "DEBUG",
        }

    def _file(self, job: Job, key: str, state: JobState) -> None:
        value = state.to_bytes()
        for pause in FILING_PAUSES:
            with suppress(Unavailable):
                return self._shared.file(job.case, key, value)
            time.sleep(pause)
        return self._shared.file(job.case, key, value)
