"""Everything that web servers and workers share, laid out in one store."""

from collections.abc import Callable
from typing import TypeVar

from dashboard.hosting.board import Board
from dashboard.hosting.config import MB, Settings
from dashboard.hosting.disk_store import DiskStore
from dashboard.hosting.shelf import Shelf
from dashboard.hosting.store import Store
from dashboard.hosting.uploads import Uploads, is_upload

T = TypeVar("T")


class Shared:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.store = _store_for(settings)
        self.uploads = Uploads(Shelf(self.store, "uploads", settings.upload_space_mb * MB, False), settings)
        self.results = Shelf(self.store, "results", settings.cache_mb * MB, True)

    def board(self) -> Board:
        """A copy to read."""
        return Board(self.store.get("board"), self.store.now(), self.settings)

    def on_board(self, action: Callable[[Board], T]) -> T:
        """Change the board, with no other writer in between."""
        answers: list[T] = []

        def change(stored: bytes | None) -> bytes:
            board = Board(stored, self.store.now(), self.settings)
            answers.append(action(board))
            return board.to_bytes()

        self.store.update("board", change)
        return answers[-1]

    def file(self, case: str, key: str, value: bytes, seconds: float | None = None) -> None:
        """Cache something about a grid, for no longer than the grid itself is kept."""
        seconds = seconds or self.settings.keep_seconds
        if is_upload(case):
            seconds = min(seconds, self.uploads.receipt(case).expires - self.store.now())
        self.results.put(key, value, seconds)
        if is_upload(case) and not self.uploads.exists(case):  # Deleted in the meantime.
            self.results.delete(case)

    def erase(self, upload: str) -> None:
        """Delete an upload, its results and its jobs."""
        self.uploads.shelf.delete(upload)
        self.results.delete(upload)
        self.on_board(lambda board: board.drop_under(upload))
        self.store.sweep()


def order_key(key: str) -> str:
    """Where a job waits for the worker that will run it."""
    return f"{key}/order"


def cancelled_key(key: str, visitor: str) -> str:
    """Where a cancelled job's best so far is filed, for that visitor alone."""
    return f"{key}/cancelled/{visitor}"


def _store_for(settings: Settings) -> Store:
    if not settings.redis_url:
        return DiskStore(settings.data_dir)
    from dashboard.hosting.redis_store import RedisStore  # Slow to import, and often not needed.

    return RedisStore(settings.redis_url)
