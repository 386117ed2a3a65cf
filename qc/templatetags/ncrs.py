from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from django import template
from django.utils.translation import gettext as _

from bondline.projects.models import Project
from qc.models import Nonconformance, ZoneState
from qc.services.inbox import InboxSection

register = template.Library()


@register.filter
def inbox_count(sections: Sequence[InboxSection]) -> int:
    return sum(section.count for section in sections)


@register.filter
def projects_to_decide(sections: Sequence[InboxSection]) -> list[Project]:
    """Those with items to tick. One signature is written in one project's ledger."""
    items = (item for section in sections for item in section.tasks if item.ncr or item.correction)
    return list(dict.fromkeys(item.project for item in items))


@register.filter
def zones_in_brief(ncr: Nonconformance) -> str:
    zones = ncr.zones
    if len(zones) == 1:
        return _("Zone %(zone)s") % {"zone": ncr.zone}
    if len(zones) == 2:
        return _("Zones %(zones)s") % {"zones": ", ".join(zones)}
    return _("Zone %(zone)s and %(count)d more") % {"zone": ncr.zone, "count": len(zones) - 1}


@register.simple_tag(takes_context=True)
def finding_here(context: template.Context, ncr: Nonconformance) -> dict[str, Any]:
    """Its first finding: on a page about one zone, its first in that zone."""
    state = context.get("state")
    return ((isinstance(state, ZoneState) and ncr.covered_in(state.code)) or ncr.covered)[0]


@register.filter
def has_ticks(section: InboxSection) -> bool:
    return bool(projects_to_decide([section]))
