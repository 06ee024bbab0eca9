"""The Procfile's `worker`: a Celery worker that runs the jobs of all web servers on one REDIS_URL."""

import os
import socket
import sys
from typing import Any

from celery import signals

import engine
from dashboard.hosting.backend import TASKS
from dashboard.hosting.celery_queue import WORK, celery_for
from dashboard.hosting.config import Settings
from dashboard.hosting.logs import start_logging
from dashboard.hosting.runner import Runner
from dashboard.hosting.shared import Shared


def main(tasks: str = TASKS) -> None:
    try:
        settings = Settings.from_environment()
    except engine.InputError as error:
        sys.exit(str(error))
    if not settings.redis_url:
        sys.exit("A worker needs REDIS_URL. Without it, the web server runs the solves itself.")
    runner = Runner(Shared(settings), f"{socket.gethostname()}:{os.getpid()}", tasks)
    celery = celery_for(settings)

    @celery.task(name=WORK)  # type: ignore[untyped-decorator]
    def work() -> None:
        runner.work()

    def set_up_logging(**_: Any) -> None:
        start_logging(settings.log_level)

    signals.setup_logging.connect(set_up_logging)
    signals.worker_shutting_down.connect(lambda **_: runner.retire(), weak=False)
    runner.solvers.warm()
    celery.worker_main(["--quiet", "worker", "--without-gossip", "--without-mingle", "--without-heartbeat"])


if __name__ == "__main__":
    main()
