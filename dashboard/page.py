"""What a page tells the shell about itself."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from dash import Dash


@dataclass(frozen=True, kw_only=True)
class Page:
    name: str
    """Its callbacks read the address through `address.input(name)`."""
    path: str
    label: str
    """In the header."""
    title: str
    """In the browser's tab."""
    layout: Callable[[], Any]
    register: Callable[[Dash], None] | None = None
