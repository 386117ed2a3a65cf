"""What was last worked out about each structure, so that a long list of them judges none.

None of it is evidence: `inspections.services.states` makes it again whenever it is out of date.
"""

from __future__ import annotations

from typing import cast

from django.db import models
from django.utils import timezone

from bondline.projects.models import Project
from inspections.inputs import STRUCTURE_KINDS
from inspections.rules.condition import CONDITIONS, Condition


class StructureState(models.Model):
    project = models.OneToOneField(Project, models.PROTECT, primary_key=True, related_name="structure_state")
    #: It holds for this head of the ledger and this version of the working, between these two times.
    head = models.CharField(max_length=64)
    version = models.PositiveSmallIntegerField()
    made_at = models.DateTimeField()
    expires_at = models.DateTimeField()

    #: Empty where no zone is in service.
    condition = models.CharField(max_length=16, blank=True)
    #: The worst condition first, and within it the restricted structures.
    rank = models.PositiveSmallIntegerField(default=0)
    restricted = models.BooleanField(default=False)
    existing = models.BooleanField(default=False)
    kind = models.CharField(max_length=16, blank=True)
    reference = models.CharField(max_length=200, blank=True)
    location = models.CharField(max_length=200, blank=True)
    built_in = models.PositiveSmallIntegerField(null=True)
    in_service_on = models.DateField(null=True)
    last_inspected_at = models.DateTimeField(null=True)
    next_due_on = models.DateField(null=True)
    worst_zone = models.CharField(max_length=64, blank=True)
    reason = models.TextField(blank=True)
    restrictions = models.JSONField(default=list)
    #: Each zone's condition.
    zones = models.JSONField(default=dict)
    #: Each zone's `inspections.rules.forecast.Cycle`.
    cycles = models.JSONField(default=dict)

    def __str__(self) -> str:
        return self.condition

    @property
    def look(self) -> tuple[str, str]:
        """The tone and label of its condition."""
        return CONDITIONS[cast(Condition, self.condition)]

    @property
    def kind_label(self) -> str:
        return STRUCTURE_KINDS.get(self.kind, "")

    @property
    def age_years(self) -> int | None:
        """Of its oldest strengthening, by the calendar year."""
        return timezone.localdate().year - self.in_service_on.year if self.in_service_on else None


class DueState(models.Model):
    """One thing that is due on one day in one structure."""

    project = models.ForeignKey(Project, models.PROTECT, related_name="+")
    kind = models.CharField(max_length=16)
    due_on = models.DateField(db_index=True)
    is_overdue = models.BooleanField()
    title = models.TextField()
    subject = models.CharField(max_length=64, blank=True)
    zones = models.JSONField()

    def __str__(self) -> str:
        return self.title


class AwaitedState(models.Model):
    """One thing in the inbox of those who hold `role` in a structure."""

    project = models.ForeignKey(Project, models.PROTECT, related_name="+")
    role = models.CharField(max_length=16)
    section = models.CharField(max_length=16)
    title = models.TextField()
    detail = models.TextField()
    url = models.TextField()
    urgent = models.BooleanField()
    due_on = models.DateField(null=True)

    class Meta:
        indexes = [models.Index(fields=["section", "role", "urgent"])]

    def __str__(self) -> str:
        return self.title
