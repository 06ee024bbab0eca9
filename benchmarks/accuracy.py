"""Expected errors on the large cases, and placement within 1%: python -m benchmarks.accuracy

Each measurement runs in a process of its own, so that the peak memory is its own. Exits with 1 if
a target is missed.
"""

import argparse
import sys
import time

import engine
from benchmarks.measuring import Row, apart, peak_megabytes, table

CASES = ("ieee300", "pegase1354", "polish2383", "pegase9241")
MOST_SECONDS, MOST_MB = 10, 2000
LIMIT, MOST_PMUS, SEARCH_SECONDS = 0.01, 570, 120


def errors(case: str, pmus: tuple[str, ...]) -> Row:
    grid = engine.load(case)
    started = time.perf_counter()
    accuracy = engine.expected_errors(grid, pmus)
    seconds, megabytes = time.perf_counter() - started, peak_megabytes()
    recovered = engine.reconstruct(grid, pmus, noise=False).deviation.values()
    cells = [
        case,
        f"{len(pmus):,}",
        f"{accuracy.worst_error:.3g}",
        str(len(accuracy.above(LIMIT))),
        f"{max(off for off in recovered if off is not None):.0e}",
        f"{seconds:.2f}",
        f"{megabytes:.0f}",
    ]
    return cells, seconds <= MOST_SECONDS and megabytes <= MOST_MB


def within_limit(contingency: str, seconds: float) -> Row:
    reports: list[engine.Progress] = []
    study = engine.Study(contingency=contingency, max_error=LIMIT, time_limit=seconds)
    plan = engine.solve(engine.load("polish2383"), study, progress=reports.append)
    found = min((report.seconds for report in reports if report.best == plan.count), default=plan.seconds)
    cells = [
        contingency,
        f"{plan.count:,}",
        f"{plan.lower_bound:,}",
        plan.status,
        f"{plan.worst_error:.3g}",
        f"{found:.1f}",
        f"{plan.seconds:.1f}",
    ]
    return cells, plan.holds and (contingency != "none" or plan.count <= MOST_PMUS)


def placement(case: str) -> tuple[str, ...]:
    return engine.solve(engine.load(case), engine.Study(time_limit=10), check_accuracy=False).pmus


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--time-limit", type=float, default=SEARCH_SECONDS, help="of each search, in seconds")
    seconds = parser.parse_args().time_limit
    quick = table(
        f"Expected errors of a least placement. Target: {MOST_SECONDS} s and {MOST_MB:,} MB.",
        "case | PMUs | worst error | buses above 1% | worst miss with no noise | seconds | peak MB",
        [apart(errors, case, apart(placement, case)) for case in CASES],
    )
    few = table(
        f"polish2383 within {LIMIT:g} in {seconds:g} s. Target: {MOST_PMUS} PMUs in normal operation.",
        "contingency | PMUs | bound | status | worst error | found after, s | seconds",
        [apart(within_limit, contingency, seconds) for contingency in ("none", "pmu")],
    )
    return 0 if quick and few else 1


if __name__ == "__main__":
    sys.exit(main())
