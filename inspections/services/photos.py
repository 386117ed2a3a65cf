"""An inspection's photos, and those to hold them against."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime
from typing import NamedTuple

from bondline.projects.models import Attachment, Project
from inspections.rules.condition import ZoneStatus


class Earlier(NamedTuple):
    at: datetime
    photos: list[Attachment]


class Album:
    """The files of all inspections of a project, read once."""

    def __init__(self, project: Project) -> None:
        self._files: defaultdict[str, list[Attachment]] = defaultdict(list)
        for file in Attachment.objects.filter(project=project, subject__startswith="inspection:"):
            self._files[file.subject.removeprefix("inspection:")].append(file)

    def files(self, inspection: str) -> list[Attachment]:
        return self._files[inspection]

    def before(self, life: ZoneStatus, moment: datetime | None = None) -> Earlier | None:
        """The photos of the zone's last inspection that has any."""
        for one in reversed(life.facts.inspections):
            photos = only_photos(self.files(one.found.id))
            if photos and (moment is None or one.found.taken_at < moment):
                return Earlier(one.found.taken_at, photos)
        return None


def only_photos(files: Iterable[Attachment]) -> list[Attachment]:
    return [file for file in files if file.preview_sha256]
