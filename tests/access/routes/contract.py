from qc.services.registers import save_entry
from tests.access.table import DESIGNER, MEMBERS, NOBODY, ORGANISERS, RECORDERS, Route
from tests.qc import stored
from tests.support import PASSWORD

CHECK = {"code": "SEAL", "title": "Edges are sealed"}
ASKED = {"zones": ["Z1"], "what": "bond", "wanted_at": stored.at(1)}
COUPONS = {"tested_at": stored.at(9), "coupons": [{"strength_mpa": 3000}]}
SIGNED = {"reason": "Used before", "password": PASSWORD}


def furnish(world):
    project = stored.set_up(world.project, checks=[CHECK])
    panel = stored.record("witness_panel", None, stored.at(1), {"mix": "m", "frp_batch": "P1", "layers": 2})
    stored.submit(project, panel)
    bare = stored.GLUE | {"code": "BARE", "certified": False}
    save_entry(actor=world.team.supervisor, project=project, register="product", data=bare)
    return {"panel": panel["id"], "check": "SEAL", "entry": "BARE", "format": "csv"}


# The independent inspector is not among the roles tried here: see tests/qc/contract/test_inspector.py.
ROUTES = [
    *(Route(f"qc:{name}", MEMBERS) for name in ("contract", "coupon-sheet", "checks", "export-checks")),
    *(Route(f"qc:api-{name}", MEMBERS) for name in ("tests-owed", "panels", "checks", "inspection-requests")),
    *(Route(f"qc:{name}", ORGANISERS) for name in ("clauses", "new-check", "edit-check", "import-checks")),
    Route("qc:works-inspections", MEMBERS),
    Route("qc:drop-check", ORGANISERS, "post"),
    Route("qc:api-checks", ORGANISERS, "put", {"checks": []}),
    Route("qc:coupons", RECORDERS),
    Route("qc:api-coupons", RECORDERS, "post", COUPONS),
    Route("qc:accept-product", DESIGNER),
    Route("qc:api-accept-product", DESIGNER, "post", SIGNED),
    Route("qc:request-inspection", RECORDERS),
    Route("qc:api-inspection-requests", RECORDERS, "post", ASKED),
    Route("qc:witness", NOBODY),
    Route("qc:api-witness", NOBODY, "post", {"zones": ["Z1"], "what": "bond", "password": PASSWORD}),
]
