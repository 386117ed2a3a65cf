"""The zones that share a day's samples, in a project whose contract asks for samples by the day."""

from __future__ import annotations

from collections.abc import Collection

from django.db.models.functions import TruncDate

from bondline.projects.models import Project
from qc.kinds.registers import ProjectSettings
from qc.models import SiteRecord
from qc.rules.days import samples_by_day, samples_by_total_area


def with_their_days(project: Project, settings: ProjectSettings, zones: Collection[str]) -> Collection[str]:
    """The zones, and all that were bonded on one of their days, or were before a correction."""
    if not zones or not samples_by_day(settings):
        return zones
    applications = SiteRecord.objects.filter(project=project, kind="application").order_by()
    if not samples_by_total_area(settings):
        dated = applications.annotate(day=TruncDate("taken_at", tzinfo=settings.tzinfo))
        applications = dated.filter(day__in=set(dated.filter(zone__in=zones).values_list("day", flat=True)))
    return {*zones, *applications.values_list("zone", flat=True).distinct()}
