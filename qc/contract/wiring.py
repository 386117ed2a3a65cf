"""What the contract adds to the inbox and to attachments."""

from __future__ import annotations

from dataclasses import replace

from bondline.projects.attachments import ATTACHABLE
from bondline.projects.models import Project
from qc.contract.inspections import inbox_sections
from qc.models import SiteRecord
from qc.services.inbox import SECTION_SOURCES
from qc.services.judging import judge_again
from qc.services.records import zones_affected_by


def connect() -> None:
    SECTION_SOURCES.append(inbox_sections)
    ATTACHABLE["record"] = replace(ATTACHABLE["record"], attached=_judge_with_its_photo)


def _judge_with_its_photo(project: Project, code: str) -> None:
    """One of the project's own checks may have been waiting for it."""
    answers = SiteRecord.objects.filter(project=project, code=code, kind="own_check")
    judge_again(project, zones_affected_by(project, [row.record for row in answers]))
