from django.core.files.uploadedfile import SimpleUploadedFile

from bondline.documents.models import Issue
from bondline.documents.services import request_document
from bondline.projects.access import SYSTEM, writing
from bondline.storage import store
from tests.access.table import INSPECTOR, MEMBERS, ORGANISERS, OWNER, RECORDERS, Route
from tests.qc import stored
from tests.support import jpeg


def _logo(_world):
    return {"file": SimpleUploadedFile("logo.jpg", jpeg(20, 20))}


def furnish(world):
    project = stored.set_up(world.project)
    document = request_document(actor=world.team.owner, project=project, kind="conformity")
    with writing(SYSTEM, project) as ledger:
        issue = Issue(project=project, document=document, sha256=store(b"%PDF-"), size=5, pages=1)
        ledger.add("document.issued", issue)
    return {"document": document.pk, "kind": "conformity"}


ROUTES = [
    Route("documents:list", MEMBERS),
    Route("documents:request", MEMBERS, "post"),
    Route("documents:status", MEMBERS),
    Route("documents:pdf", MEMBERS),
    Route("qc:report-zones", MEMBERS),
    Route("qc:report-zones", MEMBERS, "post", {"zones": ["Z1"]}),
    Route("documents:api-reports", MEMBERS),
    Route("documents:api-reports", MEMBERS, "post"),
    Route("documents:api-report", MEMBERS),
    Route("documents:api-report-pdf", MEMBERS),
    Route("documents:api-signatures", MEMBERS),
    Route("documents:api-signatures", RECORDERS | INSPECTOR, "post", {"step": "checked", "password": "x"}),
    Route("documents:title-block", ORGANISERS | OWNER),
    Route("documents:api-title-block", MEMBERS),
    Route("documents:api-title-block", ORGANISERS | OWNER, "put", {"firm": "The contractor"}),
    Route("documents:api-logo", ORGANISERS | OWNER, "post", _logo, multipart=True),
    Route("documents:api-logo", ORGANISERS | OWNER, "delete"),
]
