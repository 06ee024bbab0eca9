import os
import shutil
from contextlib import suppress

import pytest

from benchmarks.load_servers import RedisServer
from dashboard.hosting.backend import Backend
from dashboard.hosting.config import Settings
from dashboard.hosting.shared import Shared
from dashboard.hosting.store import Unavailable
from tests.hosting.rig import TASKS


@pytest.fixture
def redis_server(tmp_path):
    if not shutil.which("redis-server") and not os.environ.get("CI"):
        pytest.skip("redis-server is not installed; `make test` installs it")
    server = RedisServer(tmp_path)
    server.start()
    yield server
    server.stop()


@pytest.fixture
def backend_with(tmp_path):
    """Makes back ends on one store, as the web workers of one server have."""
    made = []

    def make(**settings):
        made.append(Backend(Settings(data_dir=str(tmp_path / "data"), **settings), TASKS))
        return made[-1]

    yield make
    for backend in made:
        backend.close()
        with suppress(Unavailable):
            backend.shared.store.delete("board")  # Ends the jobs that still run.


@pytest.fixture
def backend(backend_with):
    return backend_with()


@pytest.fixture(params=["disk", "redis"])
def shared_with(request, tmp_path):
    url = request.getfixturevalue("redis_server").url if request.param == "redis" else ""
    return lambda **settings: Shared(Settings(data_dir=str(tmp_path / "data"), redis_url=url, **settings))
