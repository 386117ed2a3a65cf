from django.core.files.uploadedfile import SimpleUploadedFile

from qc.services.library import add_paper, save_item
from qc.services.registers import save_entry
from qc.services.site import project_settings
from tests.access.table import DESIGNER, MEMBERS, ORGANISERS, RECORDERS, Route
from tests.qc import stored


def furnish(world):
    project, actor = stored.set_up(world.project), world.team.supervisor
    stricter = project_settings(project).model_dump(mode="json") | {"limits": {"substrate_min_mpa": 2}}
    world.pending = save_entry(
        actor=actor, project=project, register="settings", data=stricter, reason="Test"
    )
    item = save_item(actor=actor, register="worker", data={"code": "W7"})
    paper = add_paper(actor=actor, item=item, name="card.txt", data=b"text")
    return {
        "shelf": "worker",
        "item": "W7",
        "paper": paper.pk,
        "day": "2025-06-02",
        "revision": world.pending.pk,
    }


def upload(world):
    return {"file": SimpleUploadedFile("note.txt", b"text")}


def refusal(world):
    return {"revisions": [str(world.pending.pk)], "approve": False}


def routes(allowed, names, method="get", data=None):
    return [Route(f"qc:{name}", allowed, method, data) for name in names.split()]


ROUTES = [
    *routes(MEMBERS, "pending-changes today day api-setup api-revision-preview"),
    *routes(ORGANISERS, "new-kit new-batches zone-series zone-changes take-from-library"),
    *routes(ORGANISERS, "library new-library-item library-item edit-library-item library-paper"),
    *routes(ORGANISERS, "api-library api-library-item api-library-papers api-library-paper"),
    *routes(ORGANISERS, "keep-in-library withdraw-library-item api-keep-in-library api-setup-copies", "post"),
    *routes(ORGANISERS, "api-zone-series api-zone-changes", "post", {"codes": "Z1", "element": "Beam"}),
    *routes(RECORDERS, "new-work"),
    *routes(RECORDERS, "today day", "post", {"records": 0}),
    Route("qc:pending-changes", DESIGNER, "post"),
    Route("qc:api-decide-revisions", DESIGNER, "post", refusal),
    Route("qc:api-library", ORGANISERS, "post", {"register": "worker", "data": {"code": "W8"}}),
    Route("qc:api-library-item", ORGANISERS, "delete"),
    Route("qc:api-library-papers", ORGANISERS, "post", upload, multipart=True),
]
