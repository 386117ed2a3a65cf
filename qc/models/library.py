"""The company library. It belongs to no project and judges nothing: a project takes copies."""

from __future__ import annotations

from django.db import models
from django.utils import timezone


class LibraryItem(models.Model):
    """One version of a product, instrument, worker or set of limits. Earlier versions are kept."""

    register = models.CharField(max_length=16)
    code = models.CharField(max_length=64)
    number = models.PositiveIntegerField()
    data = models.JSONField()
    #: False once a later version has replaced it, or it was taken out of the library.
    offered = models.BooleanField(default=True)
    saved_by = models.CharField(max_length=200)
    saved_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["register", "code", "number"]
        constraints = [models.UniqueConstraint(fields=["register", "code", "number"], name="library_number")]

    def __str__(self) -> str:
        return f"{self.register} {self.code}, version {self.number}"


class LibraryPaper(models.Model):
    """A data sheet, certificate or card. Its file is in `bondline.storage`, as an attachment's is."""

    register = models.CharField(max_length=16)
    code = models.CharField(max_length=64)
    name = models.CharField(max_length=200)
    caption = models.CharField(max_length=200, blank=True)
    sha256 = models.CharField(max_length=64)
    size = models.PositiveBigIntegerField()
    preview_sha256 = models.CharField(max_length=64, blank=True)
    saved_by = models.CharField(max_length=200)
    saved_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["register", "code", "sha256"], name="library_paper")]

    def __str__(self) -> str:
        return self.name
