"""Celery carries the call to work from web servers to workers. The jobs themselves stay on the board."""

import logging
import ssl
from collections.abc import Callable

from celery import Celery
from kombu.exceptions import OperationalError

from dashboard.hosting.config import Settings
from dashboard.hosting.redis_store import PREFIX, TIMEOUT

log = logging.getLogger(__name__)

WORK = "pmu-planner.work"


def celery_for(settings: Settings) -> Celery:
    celery = Celery("pmu-planner", broker=settings.redis_url, set_as_current=False)
    celery.conf.update(
        accept_content=["json"],
        task_default_queue="pmu-planner",
        task_ignore_result=True,
        task_publish_retry=False,
        # A worker with no thread free takes no call, and leaves it to one that has.
        task_acks_late=True,
        worker_prefetch_multiplier=1,
        worker_concurrency=settings.jobs,
        worker_pool="threads",
        worker_enable_remote_control=False,
        broker_connection_max_retries=None,
        broker_connection_retry_on_startup=True,
        broker_transport_options={
            "global_keyprefix": PREFIX,
            "socket_connect_timeout": TIMEOUT,
            "socket_timeout": TIMEOUT,
        },
    )
    if settings.redis_url.startswith("rediss://") and "ssl_" not in settings.redis_url:
        celery.conf.broker_use_ssl = {"ssl_cert_reqs": ssl.CERT_REQUIRED}  # Celery's default checks nothing.
    return celery


def doorbell(settings: Settings) -> Callable[[], None]:
    celery = celery_for(settings)

    def ring() -> None:
        try:
            celery.send_task(WORK, expires=settings.silence_seconds)
        except OperationalError:
            log.warning("The workers could not be called. The next poll calls again.")

    return ring
