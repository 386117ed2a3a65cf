from __future__ import annotations

from django.db import models


class ReadingsCopy(models.Model):
    """A log's stored readings again, so that judging never waits for the file storage. It is derived."""

    sha256 = models.CharField(max_length=64, primary_key=True)
    data = models.BinaryField()

    def __str__(self) -> str:
        return self.sha256
