from __future__ import annotations

from datetime import timedelta
from typing import Any

from django.db import models

from bondline.projects.models import Project, ProjectRow
from qc.kinds import KINDS, Record, parse_record

SKEW_SHOWN_S = 300
LATE_AFTER = timedelta(hours=24)


class SiteRecord(ProjectRow):
    """A record as it arrived. `data` is all of it; the columns before it repeat parts, for finding it."""

    code = models.CharField(max_length=64)
    kind = models.CharField(max_length=32)
    #: The first, where it names several; `RecordZone` has the others.
    zone = models.CharField(max_length=64, blank=True)
    taken_at = models.DateTimeField()
    supersedes = models.CharField(max_length=64, blank=True)
    data = models.JSONField()
    #: When it was typed, by the device's clock, and how far that clock was ahead of the server's.
    entered_at = models.DateTimeField(null=True)
    clock_skew_s = models.IntegerField(null=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["project", "code"], name="record_id")]
        indexes = [
            models.Index(fields=["project", "zone", "kind"]),
            models.Index(fields=["project", "zone", "taken_at"]),
            models.Index(fields=["project", "id"]),
            models.Index(fields=["project", "supersedes"]),
            models.Index(fields=["project", "taken_at"]),
        ]

    def __str__(self) -> str:
        return self.code

    @property
    def record(self) -> Record[Any]:
        return parse_record(self.data)

    @property
    def zone_codes(self) -> list[str]:
        return self.data.get("zones") or ([self.zone] if self.zone else [])

    @property
    def label(self) -> str:
        return KINDS[self.kind].label

    @property
    def skew_min(self) -> int:
        """How far the device's clock was out, or 0 if by too little to matter."""
        skew_s = self.clock_skew_s or 0
        return round(skew_s / 60) if abs(skew_s) >= SKEW_SHOWN_S else 0

    @property
    def is_late(self) -> bool:
        """Typed long after the event, as opposed to merely sent late."""
        return (self.entered_at or self.recorded_at) - self.taken_at > LATE_AFTER


class RecordZone(models.Model):
    """A further zone that a record names. It is no evidence: `judging.rebuild` makes it again."""

    project = models.ForeignKey(Project, models.PROTECT, related_name="+", db_index=False)
    record = models.ForeignKey(SiteRecord, models.PROTECT, related_name="+", db_index=False)
    zone = models.CharField(max_length=64)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["project", "zone", "record"], name="one_record_zone")]

    def __str__(self) -> str:
        return self.zone


class ClimateLog(ProjectRow):
    """One import from a logger. The readings that it added are a file of arrays; see `services.readings`."""

    instrument = models.CharField(max_length=64, blank=True)
    zones = models.JSONField()
    name = models.CharField(max_length=400)
    sha256 = models.CharField(max_length=64)
    #: Where temperature and humidity came in two files.
    second_sha256 = models.CharField(max_length=64, blank=True)
    readings_sha256 = models.CharField(max_length=64)
    readings = models.PositiveIntegerField()
    first_at = models.DateTimeField()
    last_at = models.DateTimeField()
    warnings = models.JSONField(default=list)
    withdrawn_reason = models.TextField(blank=True)

    append_only = False
    file_columns = ("sha256", "second_sha256", "readings_sha256")

    def __str__(self) -> str:
        return self.name
