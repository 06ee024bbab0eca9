"""How long large grids take to read and to lay out: `python -m benchmarks.reading`.

It needs the `matpower` package of the test extras. `--quick` uses the 2,000-bus case for the 70,000-bus one.
"""

import argparse
import json
import time
from collections.abc import Callable
from functools import partial
from typing import TypeVar

import engine
from benchmarks.measuring import matpower_file

Result = TypeVar("Result")

TARGET_SECONDS = 5.0


def timed(what: str, work: Callable[[], Result]) -> Result:
    wall, cpu = time.perf_counter(), time.process_time()
    result = work()
    print(
        f"{what:<46}{time.perf_counter() - wall:8.2f} s{time.process_time() - cpu:8.2f} s of CPU", flush=True
    )
    return result


def rewritten(grid: engine.Grid) -> dict[str, str]:
    """The grid's connections and injections in the other formats."""
    lines = [(grid.buses[branch.start], grid.buses[branch.end]) for branch in grid.branches]
    source, *loads = (bus for bus in grid.buses if bus not in grid.zero_injection)
    table = ["from,to,r_pu,x_pu", *(f"{a},{b},0.01,0.1" for a, b in lines), "", "bus,zero_injection"]
    table += [f"{bus},{bus in grid.zero_injection}" for bus in grid.buses]
    raw = ["0,100,33", "", "", *(f"{bus},'BUS {bus}',138.0,1,1,1,1,1.0,0.0" for bus in grid.buses), "0"]
    raw += [*(f"{bus},'1',1,1,1,5.0,1.0,0,0,0,0,1,1" for bus in loads), "0", "0", f"{source},'1',9,0", "0"]
    raw += [*(f"{a},{b},'1',0.01,0.1,0.0,0,0,0,0,0,0,0,1,1,0,1,1" for a, b in lines), "0", "Q"]
    script = [f"New Circuit.large bus1={source}", *(f"New Load.{bus} bus1={bus} kw=5" for bus in loads)]
    script += [f"New Line.{at} bus1={a} bus2={b} r1=0.1 x1=1" for at, (a, b) in enumerate(lines)]
    net = {
        "bus": {"columns": ["vn_kv"], "index": grid.buses, "data": [[138.0]] * len(grid.buses)},
        "line": _frame(
            ["from_bus", "to_bus", "length_km", "r_ohm_per_km", "x_ohm_per_km"],
            [[a, b, 1.5, 0.1, 0.4] for a, b in lines],
        ),
        "load": _frame(["bus"], [[bus] for bus in loads]),
        "ext_grid": _frame(["bus"], [[source]]),
    }
    return {"csv": "\n".join(table), "raw": "\n".join(raw), "dss": "\n".join(script), "json": json.dumps(net)}


def _frame(columns: list[str], rows: list[list[object]]) -> dict[str, object]:
    return {"columns": columns, "index": list(range(len(rows))), "data": rows}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true")
    quick = parser.parse_args().quick
    name = "case_ACTIVSg2000" if quick else "case_ACTIVSg70k"
    grid = timed(f"read {name}.m (target {TARGET_SECONDS:g} s)", partial(engine.load, matpower_file(name)))
    for kind, text in rewritten(grid).items():
        again = timed(
            f"read the same grid as .{kind}", partial(engine.load_files, {f"grid.{kind}": text.encode()})
        )
        if (again.fingerprint, again.zero_injection) != (grid.fingerprint, grid.zero_injection):
            raise SystemExit(f"The .{kind} file gave another grid.")
    timed("load the bundled pegase9241", partial(engine.load, "pegase9241"))
    for name in (
        "case118",
        "case1197",
        "case2383wp",
        *(() if quick else ("case_ACTIVSg10k", "case_SyntheticUSA")),
    ):
        case = timed(f"read {name}.m", partial(engine.load, matpower_file(name)))
        timed(f"lay out its {len(case.buses):,} buses", partial(engine.positions, case))


if __name__ == "__main__":
    main()
