"""A design is stored as numbered revisions. Nothing is edited: an approval is a row of its own."""

from __future__ import annotations

from functools import cached_property

from django.db import models

from bondline.projects.models import ProjectRow
from design.checks import Calculation, calculate
from design.inputs import AnyDesign, parse_design


class DesignRevision(ProjectRow):
    code = models.CharField(max_length=64)
    number = models.PositiveIntegerField()
    data = models.JSONField()
    reason = models.TextField(blank=True)

    class Meta:
        ordering = ["code", "number"]
        constraints = [
            models.UniqueConstraint(fields=["project", "code", "number"], name="design_numbered_once")
        ]

    def __str__(self) -> str:
        return f"{self.code} revision {self.number}"

    @cached_property
    def design(self) -> AnyDesign:
        return parse_design(self.data)

    @property
    def calculation(self) -> Calculation:
        return calculate(self.design)

    @property
    def approved(self) -> DesignApproval | None:
        return getattr(self, "approval", None)

    @property
    def calculates_differently(self) -> bool:
        """Whether today's checks differ from those that were approved, by enough to show in a percentage."""
        if self.approved is None:
            return False
        then = {check["name"]: check for check in self.approved.calculation["checks"]}
        now = self.calculation.checks
        return then.keys() != {check.name for check in now} or any(
            check.ok != then[check.name]["ok"]
            or abs(check.utilisation - then[check.name]["utilisation"]) > 0.005
            for check in now
        )

    @property
    def to_review(self) -> bool:
        """Whether the signature on it was given for other results, or without what is left unchecked."""
        if self.approved is None:
            return False
        unsigned = "not_checked" not in self.approved.calculation and not self.calculation.complete
        return unsigned or self.calculates_differently


class DesignApproval(ProjectRow):
    """A designer's signature on one revision, with the checks as they stood when it was given."""

    revision = models.OneToOneField(DesignRevision, models.PROTECT, related_name="approval")
    note = models.TextField(blank=True)
    #: Kept, because a later version of Bondline may calculate the same revision differently.
    calculation = models.JSONField()

    def __str__(self) -> str:
        return f"Approval of {self.revision}"
