"""Jobs as a visitor meets them: ask, watch, cancel, try again."""

import time
from collections.abc import Callable
from contextlib import suppress
from importlib.util import find_spec

import engine
from dashboard.hosting.board import FAILURE_SECONDS, Board, Entry
from dashboard.hosting.grids import Grids
from dashboard.hosting.job import Job, JobState
from dashboard.hosting.shared import Shared, cancelled_key, order_key

WATCH_SECONDS = 1
"""A visitor who asks more often than this is not written down each time."""
MOST_ORDER_BYTES = 10_000_000


class Jobs:
    def __init__(self, shared: Shared, grids: Grids, ring: Callable[[], None], tasks: str) -> None:
        """`ring` tells a runner that there is work. A ring that is lost is repeated."""
        self._shared, self._grids, self._ring, self._tasks = shared, grids, ring, tasks

    def poll(self, job: Job, visitor: str, wait: float = 0.0) -> JobState:
        deadline, pause = time.monotonic() + wait, 0.005
        try:
            self._grids.check(job.case)
            while not (state := self._look(job, visitor)).finished and time.monotonic() < deadline:
                time.sleep(pause := min(pause * 1.3, 0.1))
        except engine.InputError as error:
            return JobState("failed", message=str(error))
        return state

    def cancel(self, job: Job, visitor: str) -> None:
        with suppress(engine.InputError):  # The next poll reports it.
            under_way = job.key in self._shared.board().entries
            if under_way and not self._shared.on_board(lambda board: board.leave(job.key, visitor)):
                self._note_cancelled(job, visitor)

    def retry(self, job: Job, visitor: str) -> None:
        with suppress(engine.InputError):
            self._shared.results.delete(cancelled_key(job.key, visitor))
            self._shared.on_board(lambda board: board.forget_failure(job.key))

    def _note_cancelled(self, job: Job, visitor: str) -> None:
        if self._filed(job, visitor) is None:
            state = JobState("cancelled", message="Cancelled.")
            self._shared.file(job.case, cancelled_key(job.key, visitor), state.to_bytes(), FAILURE_SECONDS)

    def _look(self, job: Job, visitor: str) -> JobState:
        # A runner files the result and then clears the board, so reading in the other order misses neither.
        board = self._shared.board()
        if filed := self._filed(job, visitor):
            return filed
        entry = board.entries.get(job.key)
        if entry is None or (entry.failure and visitor not in entry.watchers):
            self._submit(job, visitor)
            return JobState("queued")
        if entry.failure:
            return JobState("failed", message=entry.failure)
        if board.now - entry.watchers.get(visitor, 0) > WATCH_SECONDS:
            self._shared.on_board(lambda latest: latest.watch(job.key, visitor))
            if entry.waiting:
                self._ring()
        return _under_way(board, job.key, entry)

    def _filed(self, job: Job, visitor: str) -> JobState | None:
        """A best-so-far stays on its visitor's screen, even once another has seen the job through."""
        own = self._read(cancelled_key(job.key, visitor))
        return own if own and own.result is not None else self._read(job.key) or own

    def _read(self, key: str) -> JobState | None:
        stored = self._shared.results.get(key)
        return JobState.from_bytes(stored) if stored else None

    def _submit(self, job: Job, visitor: str) -> None:
        if (
            not job.kind.isidentifier()
            or job.kind.startswith("_")
            or not find_spec(f"{self._tasks}.{job.kind}")
        ):
            raise engine.InputError(f"Unknown kind of job {job.kind[:80]!r}.")
        if len(order := job.to_bytes()) > MOST_ORDER_BYTES:
            raise engine.InputError("These options are too long for this server.")
        large = self._grids.is_large(job.case)
        self._shared.board().join(job.key, visitor, large)  # On a copy: refuse before storing anything.
        self._shared.file(job.case, order_key(job.key), order)
        self._shared.on_board(lambda board: board.join(job.key, visitor, large))
        self._ring()


def _under_way(board: Board, key: str, entry: Entry) -> JobState:
    if entry.waiting:
        return JobState(
            "queued", message=f"Waiting for a solver: number {board.queue.index(key) + 1} in line."
        )
    best, bound, seconds = entry.progress or (None, None, None)
    progress = None if seconds is None else engine.Progress(best, bound, seconds)
    message = "Stopping, with the best that was found so far…" if entry.cancelled_by else ""
    return JobState("running", progress, message=message, seconds=max(0.0, board.now - entry.started))
