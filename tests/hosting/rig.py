"""What the hosting tests share: patience, probe jobs, and servers on loopback."""

import socket
import subprocess
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
import redis

from dashboard.hosting import Job

ROOT = Path(__file__).parents[2]
TASKS = "tests.hosting.tasks"
PATIENCE = 90
SECRET_BUS = "Northfield-400kV"
GRID_FILES = {"secret-grid.csv": f"from,to\n{SECRET_BUS},b\nb,c\nc,d\n".encode()}


def eventually(condition):
    """The first true value of `condition()`."""
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, "The condition never came true."
        time.sleep(0.03)
    return value


def ended(pid):
    with suppress(psutil.NoSuchProcess):
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    return True


class Probe:
    """A job that runs until it is released, and tells which processes ran it."""

    def __init__(self, folder, name="probe", case="ieee14", **options):
        self._gate, self._runs = folder / f"{name}.gate", folder / f"{name}.runs"
        self._runs.touch()
        self.job = Job("probe", case, options={"gate": str(self._gate), "runs": str(self._runs), **options})

    @property
    def pids(self):
        return [int(line) for line in self._runs.read_text().split()]

    def release(self):
        self._gate.touch()
        return self

    def start(self, backend, visitor="ann"):
        """Returns the id of the process that runs it."""
        before = len(self.pids)
        eventually(lambda: backend.jobs.poll(self.job, visitor) and len(self.pids) > before)
        return self.pids[-1]


def outcome(backend, job, visitor="ann"):
    return backend.jobs.poll(job, visitor, wait=PATIENCE)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@contextmanager
def running(command, **options):
    """A process that is ended, with its children, on the way out."""
    with subprocess.Popen(command, **{"cwd": ROOT} | options) as process:
        try:
            yield process
        finally:
            with suppress(psutil.NoSuchProcess):
                family = (
                    psutil.Process(process.pid).children(recursive=True) if process.poll() is None else []
                )
                process.kill()
                for child in family:
                    with suppress(psutil.NoSuchProcess):
                        child.kill()


class RedisServer:
    def __init__(self, folder):
        self._folder, self._port = folder, free_port()
        self.url = f"redis://127.0.0.1:{self._port}/0"
        self.client = redis.Redis.from_url(self.url)

    def start(self):
        command = ["redis-server", "--bind", "127.0.0.1", "--port", str(self._port), "--save", ""]
        self._process = subprocess.Popen(command, cwd=self._folder, stdout=subprocess.DEVNULL)
        eventually(self._answers)

    def stop(self):
        self._process.kill()
        self._process.wait()

    def _answers(self):
        with suppress(redis.RedisError):
            return self.client.ping()
