"""A visitor who sends the main page's own requests to a server on loopback, without a browser."""

import gzip
import json
from contextlib import closing
from functools import cached_property
from http.client import HTTPConnection, HTTPException
from typing import Any

from benchmarks.load_servers import PATIENCE, eventually

ADDRESS = {"id": "address-planner", "property": "data"}
SCENE = "network-scene"


class Visitor:
    def __init__(self, port: int) -> None:
        self._port = port
        self._headers = {"Accept-Encoding": "gzip", "Content-Type": "application/json"}

    def fetch(self, path: str, body: object = None) -> bytes:
        with closing(HTTPConnection("127.0.0.1", self._port, timeout=PATIENCE)) as connection:
            method, content = ("GET", None) if body is None else ("POST", json.dumps(body).encode())
            connection.request(method, path, content, self._headers)
            reply = connection.getresponse()
            content = reply.read()
        if reply.status != 200:
            raise HTTPException(f"{path} answered {reply.status}.")
        if cookie := reply.getheader("Set-Cookie"):
            self._headers["Cookie"] = cookie.partition(";")[0]
        return gzip.decompress(content) if reply.getheader("Content-Encoding") == "gzip" else content

    def health(self) -> dict[str, Any]:
        return dict(json.loads(self.fetch("/healthz")))

    def screen(self, search: str, *, polling: bool = False) -> dict[str, Any]:
        """All that the page is sent when its address becomes `search`, as it does on each click."""
        inputs = [{**ADDRESS, "value": {"search": search, "polls": int(polling)}}]
        body = {**self._callback, "inputs": inputs, "changedPropIds": [".".join(ADDRESS.values())]}
        return dict(json.loads(self.fetch("/_dash-update-component", body))["response"])

    def scene(self, search: str, *, polling: bool = False) -> dict[str, Any]:
        """What the graph is to show."""
        return dict(self.screen(search, polling=polling)[SCENE]["data"])

    def settled(self, search: str) -> dict[str, Any]:
        """The scene once its solve has ended."""
        eventually(lambda: not self.scene(search).get("solving"))
        return self.scene(search)

    @cached_property
    def _callback(self) -> dict[str, Any]:
        """As the server itself declares it, so that this cannot drift from the page."""
        declared = json.loads(self.fetch("/_dash-dependencies"))
        [output] = [
            each["output"] for each in declared if each["inputs"] == [ADDRESS] and SCENE in each["output"]
        ]
        parts = (part.rsplit(".", 1) for part in output.strip(".").split("..."))
        return {"output": output, "outputs": [{"id": name, "property": prop} for name, prop in parts]}
