from django.core.files.uploadedfile import SimpleUploadedFile

from bondline.projects.attachments import attach
from bondline.projects.models import Membership
from qc.services.registers import REGISTERS, save_entry
from qc.services.site import project_settings
from tests.access.table import (
    ADMIN,
    DESIGNER,
    MEMBERS,
    NOBODY,
    ORGANISERS,
    OWNER,
    RECORDERS,
    SIGNED_IN,
    SUPERVISOR,
    Route,
)
from tests.qc import stored
from tests.support import PASSWORD, jpeg

RELEASERS = RECORDERS | OWNER
SEEN = {"basis": "stale", "password": PASSWORD}
WHY = {"reason": "Because"}


def furnish(world):
    project, actor = stored.set_up(world.project, release_to_bond_by="designer"), world.team.supervisor
    stored.submit(project, stored.pull_off("Z1", 1.2, id="weak"))
    looser = project_settings(project).model_dump(mode="json") | {"limits": {"substrate_min_mpa": 1}}
    pending = save_entry(actor=actor, project=project, register="settings", data=looser, reason="Test")
    photo, _ = attach(actor=actor, project=project, subject="record:weak", name="a.jpg", data=jpeg())
    return {
        "zone": "Z1", "record": "weak", "number": 1, "kind": "climate", "point": "bond", "register": "batch",
        "entry": "G1", "revision": pending.pk, "attachment": photo.pk, "format": "csv",
        "membership": Membership.objects.get(user=world.team.designer2).pk,
    }  # fmt: skip


def upload(world):
    return {"subject": "record:weak", "file": SimpleUploadedFile("note.txt", b"text")}


def read(allowed, namespace, names):
    return [Route(f"{namespace}:{name}", allowed) for name in names.split()]


ROUTES = [
    *read(SIGNED_IN, "qc", "projects inbox projects-list inbox-list api-projects api-inbox"),
    *read(MEMBERS, "qc", "board zone records record ncrs ncr setup entries entry"),
    *read(MEMBERS, "qc", "api-project api-assessment api-board api-zone api-records api-record"),
    *read(MEMBERS, "qc", "api-ncrs api-ncr api-revisions api-decisions api-days"),
    *read(MEMBERS, "qc", " ".join(f"api-{register.plural}" for register in REGISTERS.values())),
    *read(MEMBERS, "projects", "members ledger download preview"),
    *read(MEMBERS, "projects", "api-members api-attachments api-attachment-file api-ledger api-ledger-check"),
    *read(RECORDERS, "qc", "choose-kind new-record correct choose new-ncr reject-batch"),
    *read(ORGANISERS, "qc", "new-entry edit-entry"),
    Route("qc:new-project", NOBODY),
    Route("qc:void-calibration", RECORDERS, kwargs={"entry": "PULL"}),
    Route("qc:decide-together", DESIGNER, data={"ncr": 1}),
    Route("qc:release", RELEASERS),
    Route("qc:release", DESIGNER, "post", SEEN),
    Route("qc:ncr", RECORDERS, "post", {"step": "propose"}),
    Route("qc:ncr", RECORDERS, "post", {"step": "work"}),
    Route("qc:ncr", DESIGNER, "post", {"step": "decide"}),
    Route("qc:ncr", OWNER | SUPERVISOR, "post", {"step": "agree"}),
    Route("qc:ncr", RELEASERS, "post", {"step": "comment"}),
    Route("qc:decide-revision", DESIGNER, "post", {"approve": "no"}),
    Route("projects:members", ADMIN, "post", {"username": "outsider", "role": "designer"}),
    Route("projects:end-role", ADMIN, "post"),
    Route("projects:upload", RECORDERS, "post", upload),
    Route("projects:api-members", ADMIN, "post", {"username": "outsider", "role": "designer"}),
    Route("projects:api-members", ADMIN | OWNER, "post", {"username": "outsider", "role": "inspector"}),
    Route("projects:api-member", ADMIN, "delete"),
    Route("projects:api-attachments", RECORDERS, "post", upload, multipart=True),
    Route("qc:api-projects", NOBODY, "post", {"code": "NEW", "time_zone": "UTC"}),
    Route("qc:api-records", RECORDERS, "post", stored.pull_off("Z1")),
    Route("qc:api-choose", RECORDERS, "post", WHY),
    Route("qc:api-release", DESIGNER, "post", {"point": "bond", "password": PASSWORD}),
    Route("qc:api-ncrs", RECORDERS, "post", {"zone": "Z1", "text": "A scratch"}),
    Route("qc:api-propose", RECORDERS, "post", {"basis": "", "action": "accept_as_is", "plan": "None"}),
    Route("qc:api-decide", DESIGNER, "post", {"ncrs": [{"number": 1, "basis": ""}], "decision": "return"}),
    Route("qc:api-agree", OWNER | SUPERVISOR, "post", SEEN),
    Route("qc:api-work", RECORDERS, "post", {"basis": "", "done_at": stored.at(1), "text": "Done"}),
    Route("qc:api-comment", RELEASERS, "post", {"text": "Seen"}),
    *(Route(f"qc:api-{register.plural}", ORGANISERS, "post") for register in REGISTERS.values()),
    Route("qc:api-site-entries", ORGANISERS, "post", {"register": "worker", "data": {"code": "W9"}}),
    Route("qc:api-days", RECORDERS, "post", {"id": "d1", "day": "2025-06-02"}),
    Route("qc:api-decide-revision", DESIGNER, "post", {"approve": False}),
    Route("qc:api-reject-batch", RECORDERS, "post", WHY),
    Route(
        "qc:api-void-calibration",
        RECORDERS,
        "post",
        WHY | {"from_day": "2025-01-01", "until_day": "2025-12-31"},
        {"entry": "PULL"},
    ),
]
