"""A grid on screen. The server says what each bus is; assets/network/ draws it and takes the clicks."""

from dashboard.network.drawings import serve_drawings
from dashboard.network.frame import legend, register, view
from dashboard.network.scenes import lost_among, paint, scene

__all__ = ["legend", "lost_among", "paint", "register", "scene", "serve_drawings", "view"]
