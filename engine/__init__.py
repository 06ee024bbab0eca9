"""Proven placement of phasor measurement units.

The names below are the public interface, and keep working in later releases. Every submodule is
private. Each name is imported on first use, so that a command pays only for what it needs.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from engine.accuracy.errors import expected_errors as expected_errors
    from engine.accuracy.reconstruction import reconstruct as reconstruct
    from engine.bundled import list_cases as list_cases
    from engine.clusters import find_clusters as find_clusters
    from engine.comparison import compare as compare
    from engine.comparison import compare_sharing as compare_sharing
    from engine.comparison import left_out as left_out
    from engine.enumeration import optima as optima
    from engine.errors import InputError as InputError
    from engine.exports import export as export
    from engine.exports.sites_template import sites_template as sites_template
    from engine.grid import Grid as Grid
    from engine.judging import assess as assess
    from engine.layout import positions as positions
    from engine.loading import load as load
    from engine.loading import load_files as load_files
    from engine.observability.explanation import Explanation as Explanation
    from engine.observability.explanation import explain as explain
    from engine.observability.sharing import Loss as Loss
    from engine.observability.sharing import losses as losses
    from engine.observability.verifier import Verdict as Verdict
    from engine.observability.verifier import verify as verify
    from engine.placement.clock import Progress as Progress
    from engine.plan import Plan as Plan
    from engine.plan_file import read_plan as read_plan
    from engine.published.groups import fig1_grid as fig1_grid
    from engine.published.groups import zin_groups as zin_groups
    from engine.published.printed import TABLE_TITLES as TABLE_TITLES
    from engine.published.reproduction import reproduce as reproduce
    from engine.published.reproduction import stored_reproduction as stored_reproduction
    from engine.readers.sites_table import read_sites as read_sites
    from engine.readers.template import grid_template as grid_template
    from engine.rollout import budget_curve as budget_curve
    from engine.rollout import plan_stages as plan_stages
    from engine.sites import Sites as Sites
    from engine.solving import mend as mend
    from engine.solving import solve as solve
    from engine.study import CONTINGENCIES as CONTINGENCIES
    from engine.study import MODELS as MODELS
    from engine.study import Study as Study
    from engine.study_json import study_from_dict as study_from_dict
    from engine.study_json import study_to_dict as study_to_dict

_HOME = {
    "CONTINGENCIES": "study",
    "Explanation": "observability.explanation",
    "Grid": "grid",
    "InputError": "errors",
    "Loss": "observability.sharing",
    "MODELS": "study",
    "Plan": "plan",
    "Progress": "placement.clock",
    "Sites": "sites",
    "Study": "study",
    "TABLE_TITLES": "published.printed",
    "Verdict": "observability.verifier",
    "assess": "judging",
    "budget_curve": "rollout",
    "compare": "comparison",
    "compare_sharing": "comparison",
    "expected_errors": "accuracy.errors",
    "explain": "observability.explanation",
    "export": "exports",
    "fig1_grid": "published.groups",
    "find_clusters": "clusters",
    "grid_template": "readers.template",
    "left_out": "comparison",
    "list_cases": "bundled",
    "load": "loading",
    "load_files": "loading",
    "losses": "observability.sharing",
    "mend": "solving",
    "optima": "enumeration",
    "plan_stages": "rollout",
    "positions": "layout",
    "read_plan": "plan_file",
    "read_sites": "readers.sites_table",
    "reconstruct": "accuracy.reconstruction",
    "reproduce": "published.reproduction",
    "sites_template": "exports.sites_template",
    "solve": "solving",
    "stored_reproduction": "published.reproduction",
    "study_from_dict": "study_json",
    "study_to_dict": "study_json",
    "verify": "observability.verifier",
    "zin_groups": "published.groups",
}


def __dir__() -> list[str]:
    return sorted(_HOME)


if not TYPE_CHECKING:
    __all__ = sorted(_HOME)

    def __getattr__(name: str) -> Any:
        if name not in _HOME:
            raise AttributeError(f"module 'engine' has no attribute {name!r}")
        value = globals()[name] = getattr(import_module(f"engine.{_HOME[name]}"), name)
        return value
