"""What a change of the rules did to stored verdicts."""

from __future__ import annotations

from typing import Any

from django.db import models

from bondline.projects.models import ProjectRow


class RuleChange(ProjectRow):
    """One judging of a project by today's rules that found something other than what was stored."""

    rules_version = models.PositiveSmallIntegerField()
    #: For each zone: `zone`, `handed_over`, the verdicts `before` and `after`, and the fails and gaps
    #: `added` and `removed`. A zone that was handed over keeps `before`.
    zones = models.JSONField()

    def __str__(self) -> str:
        return f"Rules version {self.rules_version}"

    @property
    def open_zones(self) -> list[dict[str, Any]]:
        return [change for change in self.zones if not change["handed_over"]]

    @property
    def handed_over_zones(self) -> list[dict[str, Any]]:
        return [change for change in self.zones if change["handed_over"]]


class KeptVerdict(ProjectRow):
    """The findings that a handed-over zone keeps; see `qc.rules.version.KeptFindings`. The last stands."""

    zone = models.CharField(max_length=64)
    findings = models.JSONField()
    reported = models.JSONField()

    class Meta:
        indexes = [models.Index(fields=["project", "zone"])]

    def __str__(self) -> str:
        return self.zone
