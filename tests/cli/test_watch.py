"""Progress, Ctrl-C and start-up."""

import signal
import subprocess
import sys
from dataclasses import replace
from threading import Event

import engine
from engine.cli import watch


def test_progress_goes_to_standard_error_and_ctrl_c_keeps_the_best_plan(run, monkeypatch):
    """The search ends only when told to, and Ctrl-C comes only once its progress has been shown."""
    shown, real_aside = Event(), watch.aside

    def endless(grid, study, *, progress, stop):
        progress(engine.Progress(4, 3, 0.0))
        assert shown.wait(60)
        signal.raise_signal(signal.SIGINT)
        assert stop.wait(60)
        return replace(engine.assess(grid, "2,6,8,9", study), lower_bound=3)

    def aside(message):
        real_aside(message)
        if "best so far 4, bound 3" in message:
            shown.set()

    for name, value in {"aside": aside, "QUIET_SECONDS": 0, "LOG_SECONDS": 0}.items():
        monkeypatch.setattr(watch, name, value)
    monkeypatch.setattr(engine, "solve", endless)
    before = signal.getsignal(signal.SIGINT)
    result = run("solve ieee14 --json --output plan.json")
    assert (result.status, result.json["count"], result.json["status"]) == (0, 4, "feasible")
    assert "Interrupted" in result.err
    assert engine.read_plan("plan.json").count == 4
    assert signal.getsignal(signal.SIGINT) is before


def test_ctrl_c_before_any_answer_exits_130(run, monkeypatch):
    def interrupted(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr(engine, "load", interrupted)
    assert run("solve ieee14") == (130, "", "pmu-planner: Interrupted before there was an answer.\n")


def test_a_fault_is_never_mistaken_for_a_verdict(run, monkeypatch):
    monkeypatch.setattr(engine, "solve", lambda *_, **__: 1 / 0)
    assert run("solve ieee14").status == 3


def test_a_plain_solve_imports_no_slow_library():
    script = "import sys; from engine.cli import main; main(['solve', 'ieee30']); print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert "7 PMUs" in done.stdout
    assert not {"scipy", "networkx", "openpyxl", "dash"} & set(done.stdout.split())
