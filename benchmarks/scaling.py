"""Growth with size, the time limit and start-up: python -m benchmarks.scaling

Exits with 1 if a target is missed.
"""

import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import engine
from benchmarks.measuring import Row, apart, matpower_file, table

SIZES = ("case_ACTIVSg2000", "case_ACTIVSg25k"), ("case6515rte", "case_ACTIVSg70k")
MOST_GROWTH = 2.5
"""In the time for each bus, at ten times the size. Quadratic growth would give 10."""


def seconds_of(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def costs(case: str) -> tuple[int, float, float]:
    """The buses, and the seconds for the clusters and for N-1, each on a freshly read grid."""
    path = matpower_file(case)
    study = engine.Study(contingency="pmu", max_per_bus=1, tie_break=False, time_limit=10)
    pmus = engine.solve(engine.load(path), study, check_accuracy=False).pmus
    first, second, find_clusters = engine.load(path), engine.load(path), engine.find_clusters
    clusters = seconds_of(lambda: find_clusters(first))
    return len(first.buses), clusters, seconds_of(lambda: engine.verify(second, pmus, contingency="pmu"))


def growth() -> Iterator[Row]:
    for cases in SIZES:
        small, large = (apart(costs, case) for case in cases)
        for what, at in (("clusters", 1), ("N-1 verification", 2)):
            ratio = (large[at] / large[0]) / (small[at] / small[0])
            cells = [
                what,
                f"{small[0]:,} → {large[0]:,}",
                f"{small[at]:.3f} → {large[at]:.3f}",
                f"{ratio:.1f}",
            ]
            yield cells, ratio <= MOST_GROWTH and large[at] <= 10


def cut_short(case: str, contingency: str, limit: float) -> Row:
    grid, solve = engine.load(matpower_file(case)), engine.solve
    seconds = seconds_of(lambda: solve(grid, engine.Study(contingency=contingency, time_limit=limit)))
    return [case, contingency, f"{limit:g}", f"{seconds:.2f}"], seconds <= 1.1 * limit


def start_up() -> Row:
    command = [str(Path(sys.executable).with_name("pmu-planner")), "solve", "ieee30"]
    runs = [seconds_of(lambda: subprocess.run(command, check=True, capture_output=True)) for _ in range(5)]
    return [f"{statistics.median(runs):.2f}"], statistics.median(runs) <= 1.5


def main() -> int:
    limits = [
        ("case_ACTIVSg2000", "pmu", 2),
        ("case_ACTIVSg10k", "pmu-or-line", 5),
        ("case_ACTIVSg25k", "none", 5),
        ("case_ACTIVSg70k", "pmu", 10),
    ]
    met = [
        table("Growth. Target: near-linear, and under 10 s.", "work | buses | s | growth a bus", growth()),
        table(
            "The time limit. Target: kept to within 10%.",
            "case | contingency | limit, s | s",
            (apart(cut_short, *limit) for limit in limits),
        ),
        table("`pmu-planner solve ieee30`. Target: 1.5 s.", "median s", [start_up()]),
    ]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
