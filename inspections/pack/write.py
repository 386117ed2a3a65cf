"""Making a pack while others go on working."""

from __future__ import annotations

from collections.abc import Callable
from importlib import metadata
from typing import IO
from zipfile import ZipFile

from django.conf import settings
from django.utils import timezone, translation

from bondline.documents.seal import own_signer
from bondline.documents.timestamps import require_authority
from bondline.ledger.models import Chain
from bondline.ledger.verify import one_view_of_the_database
from bondline.projects.access import Actor, name_of, require
from bondline.projects.models import Project
from inspections.pack import prepare
from inspections.pack.archive import Archive
from inspections.pack.files import StoredFiles
from inspections.pack.index import Index
from inspections.pack.manifest import LedgerEnd, Manifest, ProjectNamed
from inspections.pack.tables import add_tables
from inspections.services.handover import is_handed_over
from inspections.services.portfolio import Structure
from qc.models import ZoneState
from qc.services.judging import verdict_of

#: Roughly the share of the time that goes into issuing PDFs, and what is left for copying files.
_PDF_SHARE, _COPY_SHARE = 0.8, 0.15


def write_pack(
    *, actor: Actor, project: Project, out: IO[bytes], report: Callable[[float], None] = lambda done: None
) -> Manifest:
    """Any member may. `report` is told the share that is done, from 0 to 1."""
    require(actor, project)
    signer = own_signer()
    require_authority()
    prepare.refuse_if_altered(project)
    prepare.correct_verdicts(project)
    for done in prepare.issue_documents(actor, project):
        report(done * _PDF_SHARE)
    with (
        ZipFile(out, "w") as zip_file,
        timezone.override(project.tzinfo),
        translation.override(settings.LANGUAGE_CODE),
    ):
        with one_view_of_the_database():
            project = Project.objects.get(pk=project.pk)
            manifest = _manifest(actor, project)
            archive = Archive(zip_file, manifest.made_at)
            files = StoredFiles(archive, project)
            tables = add_tables(archive, project)
            Index(archive, project, manifest, signer, files, tables).write()
        # A stored file never changes, so copying needs no view of the database.
        for done in files.copy():
            report(1 - _COPY_SHARE * (1 - done))
        return archive.seal(manifest)


def _manifest(actor: Actor, project: Project) -> Manifest:
    end, structure = Chain.objects.get(project=project), Structure(project)
    return Manifest(
        project=ProjectNamed(id=str(project.pk), code=project.code, name=project.name),
        stage="handed_over" if is_handed_over(project) else "interim",
        made_at=timezone.localtime().replace(microsecond=0),
        made_by=name_of(actor),
        bondline_version=metadata.version("bondline"),
        ledger=LedgerEnd(length=end.length, head=end.head),
        condition=structure.condition if structure.lives else None,
        restrictions=[one.text for one in structure.in_force],
        verdict=verdict_of(project),
        zones=dict(ZoneState.objects.filter(project=project).values_list("code", "verdict")),
    )
