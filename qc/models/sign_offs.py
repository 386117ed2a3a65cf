from __future__ import annotations

from django.db import models

from bondline.projects.models import ProjectRow


class DaySignOff(ProjectRow):
    """A signature under one day's work. Signing a day again adds a row, and the latest stands."""

    #: The sender's id, by which a second sending is known.
    code = models.CharField(max_length=64)
    day = models.DateField()
    #: By the signer's clock. `recorded_at` is when it reached the server.
    signed_at = models.DateTimeField()
    #: An independent inspector's signature, beside the contractor's.
    countersigns = models.BooleanField(default=False)
    weather = models.TextField(blank=True)
    heating = models.TextField(blank=True)
    remarks = models.TextField(blank=True)
    #: What the signer was shown as still missing, as sentences.
    outstanding = models.JSONField(default=list)

    class Meta:
        ordering = ["day", "signed_at", "id"]
        constraints = [models.UniqueConstraint(fields=["project", "code"], name="one_sign_off_per_id")]
        indexes = [models.Index(fields=["project", "day"])]

    def __str__(self) -> str:
        return f"{self.day} signed by {self.recorded_by}"
