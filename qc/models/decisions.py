from __future__ import annotations

from django.db import models
from django.utils.translation import gettext_lazy as _

from bondline.projects.models import ProjectRow


class Decision(ProjectRow):
    """Something a person decided or did that the rules must take into account."""

    class Kind(models.TextChoices):
        RELEASE = "release", _("Released")
        STRIPPED = "stripped", _("FRP stripped")
        INJECTED = "injected", _("Voids injected")
        CLOSED = "closed", _("Records closed")
        BATCH_REJECTED = "batch_rejected", _("Batch rejected")
        CALIBRATION_VOIDED = "calibration_voided", _("Calibration voided")
        CHOSEN = "chosen", _("Correction chosen")
        CONFIRMED = "confirmed", _("Correction confirmed")
        REQUESTED = "inspection_requested", _("Inspection requested")
        WITNESSED = "witnessed", _("Witnessed")
        PRODUCT_ACCEPTED = "product_accepted", _("Product accepted")

    OF_A_ZONE = (Kind.RELEASE, Kind.STRIPPED, Kind.INJECTED, Kind.CLOSED)

    kind = models.CharField(max_length=24, choices=Kind)
    subject = models.CharField(max_length=64)
    at = models.DateTimeField()
    data = models.JSONField(default=dict)
    reason = models.TextField(blank=True)

    class Meta:
        indexes = [models.Index(fields=["project", "kind", "subject"])]

    def __str__(self) -> str:
        return f"{self.kind} {self.subject}"
