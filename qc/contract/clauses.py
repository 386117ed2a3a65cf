"""The limits that contracts commonly set, apart from the many that they seldom touch."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from bondline.projects.access import ORGANISERS, Actor, writing
from bondline.projects.models import Project
from bondline.schema import dump
from qc.contract.checks import proposed_settings
from qc.kinds.limits import Limits
from qc.models import Revision
from qc.services.registers import save_entry

_NAMES = list(Limits.model_fields)

#: Those that are off until a project sets them, and the guideline's that specifications often replace.
CLAUSES = frozenset(
    {*_NAMES[_NAMES.index("bond_tests_per_day") :], "bond_test_area_m2", "bond_test_age_days", "bond_min_mpa"}
    | {"concrete_min_pct", "preparation_max_age_h", "void_inject_max_mm2", "patch_overlap_min_mm"}
)


def change_clauses(*, actor: Actor, project: Project, limits: Mapping[str, Any], reason: str) -> Revision:
    """A clause that `limits` leaves out is lifted. The project's other limits stay."""
    with writing(actor, project, *ORGANISERS):
        data = dump(proposed_settings(project))
        others = {name: value for name, value in data["limits"].items() if name not in CLAUSES}
        data["limits"] = others | {name: value for name, value in limits.items() if name in CLAUSES}
        return save_entry(actor=actor, project=project, register="settings", data=data, reason=reason)
