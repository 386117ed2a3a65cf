from inspections.services.calendar import new_feed_address
from qc.services.records import submit_records
from tests.access.table import (
    ADMIN,
    ANYONE,
    DESIGNER,
    INSPECTOR,
    MEMBERS,
    NOBODY,
    OWNER,
    SIGNED_IN,
    SUPERVISOR,
    Route,
)
from tests.inspections.stored import VOID, ago, day, in_service, inspect, inspection, work
from tests.qc.stored import bond_test
from tests.support import PASSWORD, api_as

PLANNERS = OWNER | DESIGNER
INSPECTORS = PLANNERS | INSPECTOR
WORKERS = PLANNERS | SUPERVISOR
KEEPERS = PLANNERS | ADMIN

SIGNED = {"digest": "stale", "password": PASSWORD}
SIGN_OFF = SIGNED | {"in_service_on": day(-1)}
DECISION = SIGNED | {"decision": "dismiss", "reason": "x"}
NOTE = {"note": "x", "password": PASSWORD}
PLAN = {"zones": ["Z1"], "visual_months": 6, "detailed_months": 60, "reason": "x"}
EVENT = {"cause": "fire", "happened_at": ago(1).isoformat(), "due_on": day(5), "zones": ["Z1"], "note": "x"}
RESTRICTION = {"text": "No lorries", "reason": "x"}
ORDER = {"zone": "Z1", "description": "Paint it", "due_on": day(30)}


def route(name, *args, **kwargs):
    return Route(f"inspections:{name}", *args, **kwargs)


READ_BY_MEMBERS = """
    handover home timeline visit defect action late-record api-handover api-conditions api-condition
    api-timeline api-plan api-events api-inspections api-visits api-visit api-defects api-defect api-actions
    api-action api-late-records restriction api-restrictions api-restriction api-details api-past-inspections
"""
ACROSS_PROJECTS = """
    portfolio due-list calendar search api-portfolio api-due api-search structures-list programme
    programme-list search-list stock-template api-programme
"""

ROUTES = [
    *(route(name, MEMBERS) for name in READ_BY_MEMBERS.split()),
    *(route(name, SIGNED_IN) for name in ACROSS_PROJECTS.split()),
    route("calendar", SIGNED_IN, "post"),
    route("calendar-feed", ANYONE),
    route("api-calendar", SIGNED_IN, "post"),
    route("api-calendar", SIGNED_IN, "delete"),
    *(
        route(name, allowed, method)
        for name, allowed in {
            "plan": PLANNERS, "event": INSPECTORS, "inspect": INSPECTORS, "new-action": INSPECTORS,
            "cancel-action": PLANNERS, "restrict": PLANNERS, "details": KEEPERS, "past-inspection": KEEPERS,
            "register": NOBODY, "register-stock": NOBODY, "registrars": NOBODY, "api-registrars": NOBODY,
        }.items()
        for method in ("get", "post")
    ),
    route("sign-off", DESIGNER, "post", SIGN_OFF),
    route("accept", OWNER, "post", SIGNED),
    route("defect", DESIGNER, "post", DECISION),
    route("action", WORKERS, "post", work() | {"done_at": f"{day(-1)}T10:00"}),
    route("late-record", DESIGNER, "post", NOTE),
    route("api-sign-off", DESIGNER, "post", SIGN_OFF),
    route("api-accept", OWNER, "post", SIGNED),
    route("api-late-reading", DESIGNER, "post", NOTE),
    route("api-plan", PLANNERS, "post", PLAN),
    route("api-events", INSPECTORS, "post", EVENT),
    route("api-inspections", INSPECTORS, "post", inspection()),
    route("api-decide", DESIGNER, "post", DECISION),
    route("api-actions", INSPECTORS, "post", ORDER),
    route("api-work", WORKERS, "post", work()),
    route("restriction", DESIGNER, "post", NOTE | SIGNED),
    route("api-lift", DESIGNER, "post", NOTE | SIGNED),
    route("api-restrictions", PLANNERS, "post", RESTRICTION),
    route("api-details", KEEPERS, "put", {"reference": "B/1"}),
    route("api-past-inspections", KEEPERS, "post", {"day": day(-900)}),
    route("api-register", NOBODY, "post", {}),
    route("api-register-stock", NOBODY, "post", {}, multipart=True),
    route("api-registrar", NOBODY, "delete"),
    route("api-cancel", PLANNERS, "post", {"reason": "x"}),
]  # fmt: skip


def furnish(world):
    project, team = world.project, world.team
    inspect(in_service(project, team), team, 5, defects=[VOID])
    api_as(team.owner).post("/api/v1/projects/P1/maintenance/", ORDER, format="json")
    api_as(team.owner).post("/api/v1/projects/P1/restrictions/", RESTRICTION, format="json")
    submit_records(actor=team.supervisor, project=project, items=[bond_test("Z1")])
    secret = new_feed_address(team.owner).rpartition("/")[2].removesuffix(".ics")
    return {"zone": "Z1", "number": 1, "defect": "D1", "action": "M1", "format": "csv", "secret": secret} | {
        "restriction": "R1",
        "username": "owner",
    }
