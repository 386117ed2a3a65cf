"""Attaching photos and documents. Each app says which of its things take them, and from whom."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext as _

from bondline.errors import InvalidInput
from bondline.ledger.writer import Writer
from bondline.projects.access import Actor, require, writing
from bondline.projects.models import Attachment, Project
from bondline.projects.photos import preview_of
from bondline.storage import store

MAX_BYTES = 50 * 2**20


@dataclass(frozen=True)
class Attachable:
    roles: tuple[str, ...]
    exists: Callable[[Project, str], bool]
    #: Roles that may attach to some things of the kind only.
    further_roles: Callable[[Project, str], tuple[str, ...]] = lambda project, key: ()
    #: Called in the transaction that attaches a file.
    attached: Callable[[Project, str], object] = lambda project, key: None


#: By the first part of a subject: "record" for "record:B1-po1".
ATTACHABLE: dict[str, Attachable] = {}


def read_upload(upload: object, limit: int = MAX_BYTES) -> tuple[str, bytes]:
    """The name and content of an uploaded file."""
    if not isinstance(upload, UploadedFile):
        raise InvalidInput(_("Choose a file."), "file")
    if (upload.size or 0) > limit:
        raise InvalidInput(
            _("The file is larger than the limit of %(mb)d MB.") % {"mb": limit // 2**20}, "file"
        )
    return "".join(filter(str.isprintable, upload.name or "file"))[-200:], upload.read()


def attach(
    *, actor: Actor, project: Project, subject: str, name: str, data: bytes, caption: str = ""
) -> tuple[Attachment, bool]:
    """The attachment, and whether it is new. The same content on the same subject is stored once."""
    kind, _colon, key = subject.partition(":")
    if kind not in ATTACHABLE:
        known = ", ".join(sorted(ATTACHABLE))
        raise InvalidInput(_("Files attach to one of: %(kinds)s.") % {"kinds": known}, "subject")
    target = ATTACHABLE[kind]
    roles = (*target.roles, *target.further_roles(project, key))
    require(actor, project, *roles)
    if not target.exists(project, key):
        raise InvalidInput(_("There is no %(kind)s “%(key)s” here.") % {"kind": kind, "key": key}, "subject")
    file = stored_upload(name, data) | {"caption": caption}
    with writing(actor, project, *roles) as ledger:
        return add_attachment(ledger, project, subject, file)


def stored_upload(name: str, data: bytes, place: str = "file") -> dict[str, Any]:
    """Keep a file for `add_attachment`. Call it before taking the project's lock."""
    if not data:
        raise InvalidInput(_("The file is empty."), place)
    preview = preview_of(data)
    hashes = {"sha256": store(data), "preview_sha256": store(preview) if preview else ""}
    return {"name": name, "size": len(data), **hashes}


def add_attachment(
    ledger: Writer, project: Project, subject: str, file: dict[str, Any]
) -> tuple[Attachment, bool]:
    """For a service that has checked the role and the subject itself."""
    if same := Attachment.objects.filter(project=project, subject=subject, sha256=file["sha256"]).first():
        return same, False
    attachment = Attachment(project=project, subject=subject, **file)
    ledger.add("file.attached", attachment)
    kind, _colon, key = subject.partition(":")
    ATTACHABLE[kind].attached(project, key)
    return attachment, True


def attachments_of(project: Project, subjects: Iterable[str]) -> defaultdict[str, list[Attachment]]:
    found: defaultdict[str, list[Attachment]] = defaultdict(list)
    for attachment in Attachment.objects.filter(project=project, subject__in=list(subjects)):
        found[attachment.subject].append(attachment)
    return found
