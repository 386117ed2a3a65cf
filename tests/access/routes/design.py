from design.reference import BEAM
from design.services import save_design
from tests.access.table import DESIGNER, MEMBERS, RECORDERS, Route
from tests.support import PASSWORD

ROUTES = [
    Route("design:list", MEMBERS),
    Route("design:detail", MEMBERS),
    Route("design:compare", MEMBERS),
    Route("design:new", DESIGNER),
    Route("design:new", DESIGNER, "post"),
    Route("design:edit", DESIGNER),
    Route("design:edit", DESIGNER, "post"),
    Route("design:new-external", RECORDERS),
    Route("design:new-external", RECORDERS, "post"),
    Route("design:edit-external", RECORDERS, kwargs={"design": "DRAWN"}),
    Route("design:edit-external", RECORDERS, "post", kwargs={"design": "DRAWN"}),
    Route("design:api-approval", DESIGNER),
    Route("design:api-elevation", MEMBERS),
    Route("design:approve", DESIGNER, "post", {"password": PASSWORD}),
    Route("design:api-designs", MEMBERS),
    Route("design:api-designs", DESIGNER, "post", {"design": BEAM | {"code": "OTHER"}}),
    Route("design:api-calculation", MEMBERS, "post", {"design": BEAM}),
    Route("design:api-design", MEMBERS),
    Route("design:api-revisions", MEMBERS),
    Route("design:api-approval", DESIGNER, "post", {"password": PASSWORD}),
    Route("design:api-changes", MEMBERS),
    Route("design:api-comparison", MEMBERS),
    Route("design:api-sizing", MEMBERS),
]


def furnish(world):
    external = {"engineer": "Engineer of record", "reference": "C-1", "purpose": "other"}
    drawn = {"code": "DRAWN", "external": external, "frp": {}}
    save_design(actor=world.team.designer, project=world.project, data=drawn)
    revision = save_design(actor=world.team.designer, project=world.project, data=BEAM)
    return {"design": revision.code, "number": revision.number}
