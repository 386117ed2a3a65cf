"""Drawings on other pages: {% load drawings %}. The context must hold `project` and `request`."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from django import template
from django.utils.translation import gettext as _

from bondline.projects.models import Project
from qc.documents.rows import short_id
from qc.drawings import plans
from qc.drawings.figure import around, figure
from qc.drawings.limits import PREVIEW_PX
from qc.drawings.looks import LOOKS, SHAPES, VERDICT_TONES
from qc.drawings.marking import kinds_marked_by
from qc.drawings.subjects import SPOT_KINDS, SURVEY_KIND, Subject, _zones_with_tones, subjects_of
from qc.models import DrawingRevision, Nonconformance, SiteRecord

register = template.Library()

_SIZE = (1000.0, 400.0)
_MOST_NAMED = 12


def _close_view(project: Project, revision: DrawingRevision, placed: list[plans.Placed]) -> dict[str, Any]:
    sheet = plans.sheet_json(revision)
    marks = [plans.with_link(project, plans.placed_json(one)) for one in placed]
    view = around(sheet, marks, _SIZE[0] / _SIZE[1])
    is_sharp_enough = view.width * PREVIEW_PX / max(revision.width_px, revision.height_px) >= 1.5 * _SIZE[0]
    image = plans.picture_url(project, revision, "preview" if is_sharp_enough else "image")
    return figure(sheet, marks, view, _SIZE) | {"image": image}


@register.inclusion_tag("qc/drawings/overview.html", takes_context=True)
def plan_overview(context: template.Context) -> dict[str, Any]:
    """One drawing, with its zones and unresolved NCRs: the first that has any, or that of `?drawing=`."""
    project, request = context["project"], context["request"]
    revisions = list(plans.revisions_in_use(project))
    if not revisions:
        return {}
    asked = [revision for revision in revisions if revision.drawing.code == request.GET.get("drawing")]
    for revision in asked or [*revisions, revisions[0]]:
        placed = plans.placed_on(project, revision, with_tests=False)
        if placed := [one for one in placed if one.subject.kind == "zone" or one.subject.tone == "bad"]:
            break
    shown = {one.subject.zone for one in placed if one.subject.kind == "zone"}
    zones = _zones_with_tones(project)
    return {
        "project": project,
        "request": request,
        "revision": revision,
        "revisions": revisions,
        "figure": _close_view(project, revision, placed),
        "in_service": any(zone["tone"] for zone in zones),
        "elsewhere": [zone for zone in zones if zone["code"] not in shown],
    }


@register.inclusion_tag("qc/drawings/close.html", takes_context=True)
def zone_on_plan(context: template.Context, zone_code: str) -> dict[str, Any]:
    """A close view of the zone and its pins, on each drawing that has any of them."""
    return _on_drawings(context, zone_code, lambda subject: True)


@register.inclusion_tag("qc/drawings/close.html", takes_context=True)
def on_plan(context: template.Context, row: SiteRecord | Nonconformance) -> dict[str, Any]:
    """A close view of a test, of a survey's voids or of an NCR. Other kinds of record show nothing."""
    if isinstance(row, Nonconformance):
        return _on_drawings(context, row.zone, lambda subject: subject.key == f"ncr:{row.number}")
    if row.kind not in (*SPOT_KINDS, SURVEY_KIND):
        return {}
    return _on_drawings(
        context, row.zone, lambda one: one.kind in ("record", "void") and one.code == row.code
    )


def _on_drawings(
    context: template.Context, zone: str, is_wanted: Callable[[Subject], bool]
) -> dict[str, Any]:
    project = context["project"]
    revisions = list(plans.revisions_in_use(project))
    subjects = list(subjects_of(project, [zone])) if revisions else []
    if not (wanted := list(filter(is_wanted, subjects))):
        return {}
    views = []
    for revision in revisions:
        placed = plans.standing(subjects, plans.marks_shown_on(revision).filter(zone=zone))
        if any(one.subject in wanted for one in placed):
            shown = [one for one in placed if one.subject in wanted or one.subject.kind == "zone"]
            views.append((revision, _close_view(project, revision, shown)))
    may_mark = wanted[0].kind in kinds_marked_by(frozenset(context["roles"]))
    return {
        "project": project,
        "subject": wanted[0],
        "views": views,
        "offered": revisions if may_mark else [],
    }


@register.filter
def subject_name(key: str) -> str:
    kind, _colon, code = key.partition(":")
    if kind == "void":
        survey, _colon, number = code.rpartition(":")
        return _("Void %(number)s of survey %(code)s") % {"number": number, "code": short_id(survey)}
    names = {"zone": _("Outline"), "record": _("Test %(code)s"), "ncr": _("NCR %(code)s")}
    return names[kind] % {"code": short_id(code)}


@register.inclusion_tag("qc/drawings/symbol.svg")
def mark_symbol(kind: str, tone: str) -> dict[str, Any]:
    return {"shape": SHAPES[kind], "look": LOOKS[tone]}


@register.inclusion_tag("qc/drawings/elsewhere.html")
def zones_not_shown(zones: list[dict[str, Any]], heading: str) -> dict[str, Any]:
    """Worst first: a plan that is all green must not hide a zone that nobody has outlined."""
    tones = list(LOOKS)
    ranked = sorted(zones, key=lambda zone: tones.index(zone.get("tone") or VERDICT_TONES[zone["verdict"]]))
    return {"heading": heading, "zones": ranked[:_MOST_NAMED], "more": max(len(zones) - _MOST_NAMED, 0)}
