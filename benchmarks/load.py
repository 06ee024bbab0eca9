"""Many visitors click on ieee118 while two large solves run, against the Procfile's processes.

Run `python -m benchmarks.load`, with `--redis` for Redis and Celery. It starts its own servers, talks
to 127.0.0.1 alone and stops by itself. The exit status is 1 if a target is missed.
"""

import argparse
import random
import statistics
import sys
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from http.client import HTTPException
from tempfile import TemporaryDirectory
from typing import Any

import engine
from benchmarks.load_servers import RedisServer, procfile_process, web_server
from benchmarks.load_visitor import Visitor

CASE = "ieee118"
CLICKED = f"case={CASE}&contingency=pmu"
LARGE = ("case=pegase9241&contingency=pmu", "case=pegase9241&contingency=pmu-or-line")
TARGET_MS = 500
MOST_VISITORS, MOST_SECONDS = 200, 300
REQUEST_FAILURES = (OSError, HTTPException, ValueError, KeyError)


@dataclass
class Click:
    search: str
    lost: list[str]
    seconds: float
    scene: dict[str, Any]


@dataclass
class Trial:
    port: int
    ends: float
    clicks: list[Click] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)
    running: list[int] = field(default_factory=list)
    """Samples of how many solves were running."""

    def click_away(self, seed: int, pmus: Sequence[str]) -> None:
        """Fail and restore PMUs, about one a second, however slow the answers."""
        visitor, chance, due = Visitor(self.port), random.Random(seed), time.monotonic()
        lost: list[str] = []
        while (due := due + chance.uniform(0.5, 1.5)) < self.ends and time.monotonic() < self.ends:
            time.sleep(max(0.0, due - time.monotonic()))
            lost = lost[1:] if len(lost) == 4 else [*lost, chance.choice(sorted(set(pmus) - set(lost)))]
            search = f"{CLICKED}&lost={','.join(lost)}"
            with self._noting_errors():
                scene = visitor.scene(search)
                # Timed from when it was due, so that a slow answer cannot hide the wait that it causes.
                self.clicks.append(Click(search, lost, time.monotonic() - due, scene))

    def keep_solving(self, search: str) -> None:
        """Watch a large solve. When it ends, another time limit makes a job that the cache lacks."""
        visitor, limit = Visitor(self.port), 100
        while time.monotonic() < self.ends:
            with self._noting_errors():
                scene = visitor.scene(f"{search}&time_limit={limit}", polling=True)
                if not scene["solving"]:
                    limit += 1
                    if "pmus" not in scene:
                        self.errors.append("A large solve ended with no placement.")
                    continue
            time.sleep(0.5)

    def sample_health(self) -> None:
        while time.monotonic() < self.ends:
            with self._noting_errors():
                self.running.append(Visitor(self.port).health()["running"])
            time.sleep(0.5)

    @contextmanager
    def _noting_errors(self) -> Iterator[None]:
        try:
            yield
        except REQUEST_FAILURES as error:
            self.errors.append(repr(error))


def is_right(click: Click, grid: engine.Grid, pmus: Sequence[str]) -> bool:
    """Whether the answer is to this click, and darkens the buses that the verifier does."""
    scene = click.scene
    if scene.get("search") != click.search or sorted(scene.get("lost", ())) != sorted(click.lost):
        return False
    dark = {bus for bus, how in zip(grid.buses, scene["how"], strict=True) if how == "d"}
    return dark == set(engine.verify(grid, pmus, lost=click.lost).unobserved)


def run_trial(port: int, visitors: int, seconds: int) -> tuple[Trial, list[str]]:
    pmus = Visitor(port).settled(CLICKED)["pmus"]
    trial = Trial(port, time.monotonic() + seconds)
    with ThreadPoolExecutor(visitors + len(LARGE) + 1) as pool:
        work = [pool.submit(trial.keep_solving, search) for search in LARGE]
        work += [pool.submit(trial.click_away, seed, pmus) for seed in range(visitors)]
        for each in [*work, pool.submit(trial.sample_health)]:
            each.result()
    return trial, pmus


def report(trial: Trial, pmus: Sequence[str]) -> bool:
    """Print the figures. True if every target is met."""
    for error in sorted(set(trial.errors)):
        print("error:", error)
    if len(trial.clicks) < 2:
        return False
    grid = engine.load(CASE)
    wrong = sum(not is_right(click, grid, pmus) for click in trial.clicks)
    ms = statistics.quantiles([click.seconds * 1000 for click in trial.clicks], n=100, method="inclusive")
    busy = statistics.mean(running >= len(LARGE) for running in trial.running or [0])
    print(f"{len(trial.clicks)} clicks, {len(trial.errors)} errors, {wrong} wrong or misdirected answers")
    print(
        f"median {ms[49]:.0f} ms, 95th percentile {ms[94]:.0f} ms (target {TARGET_MS}), 99th {ms[98]:.0f} ms"
    )
    print(f"both large solves were running in {busy:.0%} of {len(trial.running)} samples")
    return not trial.errors and not wrong and ms[94] <= TARGET_MS and busy >= 0.8


@contextmanager
def servers(with_redis: bool) -> Iterator[int]:
    with ExitStack() as stack:
        folder = stack.enter_context(TemporaryDirectory())
        settings = {"PMU_DATA_DIR": folder, "PMU_LOG_LEVEL": "WARNING", "REDIS_URL": ""}
        if with_redis:
            redis = RedisServer(folder)
            redis.start()
            stack.callback(redis.stop)
            settings["REDIS_URL"] = redis.url
            stack.enter_context(procfile_process("worker", settings))
        yield stack.enter_context(web_server(settings))[0]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--visitors", type=int, default=50)
    parser.add_argument("--seconds", type=int, default=60)
    parser.add_argument("--redis", action="store_true", help="use Redis and a Celery worker")
    asked = parser.parse_args()
    if not (0 < asked.visitors <= MOST_VISITORS and 0 < asked.seconds <= MOST_SECONDS):
        parser.error(f"Use 1 to {MOST_VISITORS} visitors and 1 to {MOST_SECONDS} seconds.")
    with servers(asked.redis) as port:
        trial, pmus = run_trial(port, asked.visitors, asked.seconds)
    store = "Redis and Celery" if asked.redis else "DiskCache"
    print(f"{asked.visitors} visitors on {CASE} for {asked.seconds} s, with {store}")
    return 0 if report(trial, pmus) else 1


if __name__ == "__main__":
    sys.exit(main())
