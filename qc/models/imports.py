from __future__ import annotations

from django.db import models

from bondline.projects.models import ProjectRow
from qc.models.records import ClimateLog


class LogInterpretation(ProjectRow):
    """How an uploaded log was read, so that its file can be read again in the same way.

    An instrument's latest one is also what the next upload from that instrument starts from.
    """

    log = models.OneToOneField(ClimateLog, models.PROTECT, related_name="interpretation")
    #: A person's corrections, as a `qc.readers.results.LogMapping`.
    mapping = models.JSONField()
    time_zone = models.CharField(max_length=64)
    columns = models.JSONField()
    left_out = models.JSONField()

    def __str__(self) -> str:
        return str(self.log_id)


class SheetMatching(ProjectRow):
    """How a person matched an export to the fields. The next one with these headings starts from it."""

    target = models.CharField(max_length=64)
    instrument = models.CharField(max_length=64, blank=True)
    heading_row = models.PositiveIntegerField()
    headings = models.JSONField()
    #: As `qc.imports.remembering` keeps it.
    matching = models.JSONField()

    def __str__(self) -> str:
        return f"{self.target} {self.instrument}".strip()


class WithdrawalRequest(ProjectRow):
    """The withdrawal of a log with readings out of limits. They count until a designer agrees."""

    class State(models.TextChoices):
        PENDING = "pending"
        APPROVED = "approved"
        REFUSED = "refused"

    log = models.ForeignKey(ClimateLog, models.PROTECT, related_name="withdrawal_requests")
    reason = models.TextField()
    held_for = models.JSONField()
    state = models.CharField(max_length=8, choices=State, default=State.PENDING)

    append_only = False

    def __str__(self) -> str:
        return str(self.log)
