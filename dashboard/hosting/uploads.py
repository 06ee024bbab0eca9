"""Visitors' grid files, kept as they came under a key that cannot be guessed."""

import base64
import hmac
import json
import re
import secrets
import zlib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import engine
from dashboard.hosting.config import MB, Settings
from dashboard.hosting.shelf import Shelf

KEY = re.compile(r"u-[0-9a-f]{32}")
MOST_FILES = 200
GONE = "This uploaded grid has expired or been deleted, or its link is incomplete. Upload the file again."

Positions = Mapping[str, tuple[float, float]]


def is_upload(case: object) -> bool:
    """Whether `case` has the form of an upload's key."""
    return isinstance(case, str) and KEY.fullmatch(case) is not None


def unpacked(files: Mapping[str, str]) -> dict[str, bytes]:
    return {name: base64.b64decode(text) for name, text in files.items()}


class Receipt(NamedTuple):
    owner: str
    expires: float
    size: int
    """Of the files, in bytes."""
    buses: int | None = None
    """None until the files have been read."""


@dataclass(frozen=True)
class Uploads:
    shelf: Shelf
    settings: Settings

    def add(self, files: Mapping[str, bytes], owner: str) -> str:
        size = self._checked_size(files)
        key = f"u-{secrets.token_hex(16)}"
        expires = self.shelf.store.now() + self.settings.keep_seconds
        packed = {name: base64.b64encode(content).decode() for name, content in files.items()}
        self._put(f"{key}/files", packed, expires)
        self._put(key, Receipt(owner, expires, size), expires)
        return key

    def accept(self, key: str, positions: Positions) -> None:
        """Record that the files have been read, and where their buses are drawn."""
        receipt = self.receipt(key)
        self._put(f"{key}/positions", positions, receipt.expires)
        self._put(key, receipt._replace(buses=len(positions)), receipt.expires)

    def receipt(self, key: str) -> Receipt:
        return Receipt(*json.loads(self._get(key)))

    def packed_files(self, key: str) -> dict[str, str]:
        """The files by name, in base 64."""
        return dict(json.loads(self._get(f"{key}/files")))

    def positions(self, key: str) -> Positions:
        return {bus: (x, y) for bus, (x, y) in json.loads(self._get(f"{key}/positions")).items()}

    def exists(self, key: str) -> bool:
        return is_upload(key) and self.shelf.get(key) is not None

    def owned_by(self, key: str, visitor: str) -> bool:
        return self.exists(key) and hmac.compare_digest(self.receipt(key).owner, visitor)

    def _checked_size(self, files: Mapping[str, bytes]) -> int:
        if not 0 < len(files) <= MOST_FILES:
            raise engine.InputError(f"An upload holds from 1 to {MOST_FILES} files, not {len(files)}.")
        size = sum(len(name) + len(content) for name, content in files.items())
        if size > self.settings.upload_bytes:
            raise engine.InputError(
                f"This upload is {size / MB:.3g} MB, and this server takes {self.settings.upload_mb:g} MB "
                "at most. Zip it, or use the pmu-planner command on your own machine."
            )
        return size

    def _put(self, key: str, value: object, expires: float) -> None:
        self.shelf.put(key, zlib.compress(json.dumps(value).encode(), 1), expires - self.shelf.store.now())

    def _get(self, key: str) -> bytes:
        stored = self.shelf.get(key)
        if stored is None:
            raise engine.InputError(GONE)
        return zlib.decompress(stored)
