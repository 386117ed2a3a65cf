from __future__ import annotations

from collections.abc import Sequence

from django import template

from bondline.projects.models import Project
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
