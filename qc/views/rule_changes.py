"""What a change of the rules did to a project's verdicts."""

from __future__ import annotations

from typing import Any

from django.http import HttpResponse
from django.shortcuts import render

from bondline.projects.models import Project
from bondline.web.pages import PageRequest, page_of, project_page
from qc.models.rule_changes import RuleChange


@project_page()
def rule_changes(request: PageRequest, project: Project) -> HttpResponse:
    page = page_of(request, RuleChange.objects.filter(project=project).order_by("-id"), size=5)
    changes = [(change, _alike(change.open_zones), _alike(change.handed_over_zones)) for change in page]
    return render(request, "qc/rule_changes.html", {"page": page, "changes": changes})


def _alike(zones: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Zones that changed in the same way, said once."""
    groups: dict[str, dict[str, Any]] = {}
    for change in zones:
        what = repr([change[part] for part in ("before", "after", "added", "removed")])
        groups.setdefault(what, change | {"zones": []})["zones"].append(change["zone"])
    return list(groups.values())
