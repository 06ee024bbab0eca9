"""A Study to and from JSON values, as saved plans and background jobs carry it."""

import json
from collections.abc import Mapping
from dataclasses import asdict, fields
from typing import Any

from engine.errors import InputError, unknown
from engine.sites import Sites
from engine.study import Study

BUS_LISTS = ("existing", "forbidden", "critical")


def study_to_dict(study: Study) -> dict[str, Any]:
    """The study's fields by name, with `sites` a mapping of its own."""
    return dict(json.loads(json.dumps(asdict(study))))


def study_from_dict(values: Mapping[str, Any]) -> Study:
    """The study that `values` describes. A field that is left out takes its default."""
    options = _known_fields(values, Study, "study")
    sites = _known_fields(options.get("sites", {}), Sites, "sites")
    for name in BUS_LISTS:
        if not isinstance(sites.get(name, ()), list | tuple | str):
            raise InputError(f"The {name} buses must be a list of ids, not {sites[name]!r:.80}.")
    try:
        return Study(**{**options, "sites": Sites(**sites)})
    except OverflowError:
        raise InputError("The study holds a number that is too large.") from None


def _known_fields(values: object, kind: type[Study] | type[Sites], what: str) -> dict[str, Any]:
    if not isinstance(values, Mapping):
        raise InputError(f"The {what} must be a set of named options, not {values!r:.80}.")
    names = [field.name for field in fields(kind)]
    for name in values:
        if name not in names:
            raise unknown(f"{what} option", name, names)
    return dict(values)
