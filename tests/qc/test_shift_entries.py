"""Entries added on site, and the day's sign-off."""

from datetime import date

from bondline.ledger.verify import verify_project
from qc.models import Revision
from qc.services.sign_offs import days_for_tablet, sign_offs_of
from tests.qc.ncr_steps import ok, post
from tests.qc.stored import set_up

BATCH = {"code": "A-26 01", "product": "GLUE", "expires_on": "2027-12-31"}


def add(user, project, register="batch", **data):
    return post(user, project, "site-entries/", {"id": "q1", "register": register, "data": data})


def test_two_tablets_that_add_the_same_batch_end_with_one_and_overwrite_nothing(project, team):
    set_up(project)
    assert add(team.supervisor, project, code="A-26 01", product="GLUE").status_code == 201
    again = add(team.designer, project, **BATCH | {"code": "a-2601"})
    assert (again.status_code, again.json()["id"], again.json()["entry"]) == (200, "q1", BATCH)
    other = add(team.supervisor, project, **BATCH | {"expires_on": "2028-12-31"})
    assert (other.status_code, list(other.json()["errors"])) == (400, ["data.expires_on"])

    mended = BATCH | {"expires_on": "2026-12-31"}
    ok(post(team.supervisor, project, "batches/", mended))
    assert ok(add(team.supervisor, project, **BATCH))["entry"] == mended, "a resend undoes nothing"
    assert Revision.objects.filter(code__istartswith="a-26", state="current").count() == 1
    assert list(add(team.supervisor, project, code="X", product="NONE").json()["errors"]) == ["data.product"]


def test_a_sign_off_is_stored_once_and_a_later_one_stands_beside_it(project, team):
    signed = {"id": "d1", "day": "2026-05-11", "signed_at": "2026-05-11T17:00", "weather": "Dry"}
    assert [post(team.supervisor, project, "days/", signed).status_code for _ in range(2)] == [201, 200]
    assert post(team.supervisor, project, "days/", signed | {"weather": "Wet"}).status_code == 409
    assert (
        post(team.supervisor, project, "days/", signed | {"id": "d2", "day": "2026-05-12"}).status_code == 400
    )
    later = signed | {"id": "d2", "signed_at": "2026-05-11T18:00", "remarks": "Tent left up"}
    assert ok(post(team.supervisor, project, "days/", later))["id"] == "d2"
    rows = sign_offs_of(project, date(2026, 5, 11))
    assert [(row.remarks, row.recorded_by, row.countersigns) for row in rows] == [
        ("", "supervisor", False),
        ("Tent left up", "supervisor", False),
    ]
    assert [day["id"] for day in days_for_tablet(project)] == ["d1", "d2"]
    assert verify_project(project.pk) == []
