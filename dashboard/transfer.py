"""Files on their way from and to the browser."""

import base64
from typing import Any

import engine


def received(contents: object) -> bytes:
    """The file in what a dcc.Upload sends."""
    try:
        return base64.b64decode(str(contents).partition(",")[2], validate=True)
    except ValueError:
        raise engine.InputError("The file did not arrive whole. Try again.") from None


def download(content: bytes, name: str) -> dict[str, Any]:
    """What a dcc.Download takes."""
    return {"content": base64.b64encode(content).decode(), "base64": True, "filename": name}
