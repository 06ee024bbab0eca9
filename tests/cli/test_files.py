import errno
import json
import os
from pathlib import Path

import pytest

import engine


def test_output_writes_each_kind_and_leaves_nothing_else(run):
    names = [f"plan.{kind}" for kind in ("csv", "html", "json", "svg", "xlsx")]
    result = run("solve ieee14 --json", *(f"--output={name}" for name in names))
    assert sorted(os.listdir()) == names
    assert json.loads(Path("plan.json").read_text()) == result.json


@pytest.mark.parametrize("line", ["curve ieee14", "compare ieee14 --models basic", "optima ieee14"])
def test_other_answers_are_written_as_their_table(run, line):
    result = run(f"{line} --json -o out.csv -o out.xlsx -o out.json")
    assert json.loads(Path("out.json").read_text()) == result.json
    assert len(Path("out.csv").read_text().splitlines()) > 1


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("plan.pdf", ".html or .svg"),
        ("no/plan.json", "no folder"),
        ("sites.csv", "is an input"),
        ("d.csv", "folder"),
    ],
)
def test_a_bad_output_is_refused_before_solving(run, monkeypatch, name, message):
    monkeypatch.setattr(engine, "solve", lambda *_, **__: pytest.fail("solved in vain"))
    Path("sites.csv").write_text("bus,cost\n1,2\n")
    Path("d.csv").mkdir()
    status, _, err = run(f"solve ieee14 --sites sites.csv --output {name}")
    assert status == 2
    assert message in err


def test_a_full_disk_keeps_the_old_file_and_still_shows_the_answer(run, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    Path("plan.json").write_text("the old plan")
    monkeypatch.setattr(os, "fsync", full)
    status, out, err = run("solve ieee14 --output plan.json")
    assert (status, os.listdir(), Path("plan.json").read_text()) == (2, ["plan.json"], "the old plan")
    assert "at 2, 6, 9" in out
    assert "No space left" in err
