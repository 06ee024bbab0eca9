"""The pins agree, and the product works from its wheel, away from the checkout."""

import ast
import json
import os
import subprocess
import sys
import tomllib
import zipfile
from importlib import metadata
from urllib.parse import urlsplit

import pytest
from hatchling.builders.wheel import WheelBuilder
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from benchmarks.load_servers import PATIENCE, ROOT, running
from tests.hosting.rig import assert_serves

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
PINNED = [line for line in (ROOT / "requirements.txt").read_text().splitlines() if line[:1].isalpha()]

AS_ON_WINDOWS = """
import os, sys
for name in ("gunicorn", "resource", "fcntl", "grp"):
    sys.modules[name] = None
for name in ("fork", "forkpty", "register_at_fork", "geteuid", "sched_getaffinity", "setsid"):
    if hasattr(os, name):
        delattr(os, name)
"""


def name_of(requirement):
    return canonicalize_name(Requirement(requirement).name)


def test_requirements_txt_pins_what_pyproject_toml_does():
    assert set(PROJECT["dependencies"]) <= set(PINNED)
    assert all([spec.operator for spec in Requirement(line).specifier] == ["=="] for line in PINNED)


def test_requirements_txt_holds_only_what_those_need():
    needed, waiting = set(), set(map(name_of, PROJECT["dependencies"]))
    installed = {canonicalize_name(each.name): each.requires or [] for each in metadata.distributions()}
    while waiting:
        needed.add(name := waiting.pop())
        waiting |= {name_of(line) for line in installed.get(name, []) if "extra" not in line} - needed
    assert set(map(name_of, PINNED)) <= needed


def test_the_source_imports_no_test_tool():
    """They are installed here, and would be missing for a user."""
    sources = [path for package in ("engine", "dashboard") for path in (ROOT / package).rglob("*.py")]
    nodes = [node for path in sources for node in ast.walk(ast.parse(path.read_bytes()))]
    modules = [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    modules += [node.module for node in nodes if isinstance(node, ast.ImportFrom) and not node.level]
    providers = metadata.packages_distributions()
    tops = {module.partition(".")[0] for module in modules} - {"engine", "dashboard"}
    used = {canonicalize_name(name) for top in tops for name in providers.get(top, [])}
    assert "ortools" in used
    assert used <= set(map(name_of, PINNED))


@pytest.fixture
def installed(tmp_path):
    """Gives the command line of a script in the wheel, unpacked where Python looks first."""
    site = tmp_path / "site"
    with zipfile.ZipFile(next(WheelBuilder(str(ROOT)).build(directory=str(tmp_path)))) as wheel:
        wheel.extractall(site)
    (site / "sitecustomize.py").write_text(AS_ON_WINDOWS)
    scripts = metadata.Distribution.at(next(site.glob("*.dist-info"))).entry_points

    def command(name):
        module = scripts[name].module
        check = f"assert it.__file__.startswith({str(site)!r}) and not hasattr(os, 'fork')"
        return [sys.executable, "-c", f"import os, {module} as it; {check}; exit(it.{scripts[name].attr}())"]

    return command, {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(site)}, "text": True}


def test_both_commands_work_from_the_wheel_without_gunicorn_fork_or_resource(installed):
    command, options = installed
    solve = [*command("pmu-planner"), "solve", "ieee14", "--json"]
    assert json.loads(subprocess.check_output(solve, timeout=PATIENCE, **options))["count"] == 3
    with running([*command("pmu-dashboard"), "--port", "0"], stdout=subprocess.PIPE, **options) as server:
        assert_serves(urlsplit(server.stdout.readline().split()[-1]).port)
