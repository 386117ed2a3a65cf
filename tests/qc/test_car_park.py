"""A contractor's ordinary job, designed by others: 32 conforming zones and no NCR, however it comes in."""

import io
import json

from django.core.management import call_command

from bondline.projects.models import Project
from qc.models import Nonconformance, Revision
from qc.services.judging import verdict_counts
from tests.qc.ncr_steps import ok, post
from tests.support import ROOT, api_as, make_team, make_user

CAR_PARK = ROOT / "tests/carpark.json"


def test_it_conforms_by_loadjob_and_loading_it_again_changes_nothing(db):
    call_command("loadjob", CAR_PARK, stdout=io.StringIO())
    revisions = Revision.objects.count()
    call_command("loadjob", CAR_PARK, stdout=io.StringIO())
    assert verdict_counts(Project.objects.get()) == {"conforming": 32}
    assert (Nonconformance.objects.count(), Revision.objects.count()) == (0, revisions)


def test_it_conforms_through_the_api_as_the_supervisor_sends_it_day_by_day(db):
    job = json.loads(CAR_PARK.read_text())
    ok(
        api_as(make_user("founder", is_superuser=True)).post(
            "/api/v1/projects/", job["project"], format="json"
        )
    )
    project = Project.objects.get()
    supervisor = make_team(project).supervisor
    for register in ("products", "batches", "instruments", "workers", "designs", "zones"):
        for entry in job[register]:
            assert post(
                supervisor, project, f"{register}/", {"design": entry} if register == "designs" else entry
            ).status_code in (200, 201)
    days = {}
    for record in sorted(job["records"], key=lambda record: record["taken_at"]):
        days.setdefault(record["taken_at"][:10], []).append(record)
    for records in days.values():
        ok(post(supervisor, project, "records/", records))
    assert (verdict_counts(project), Nonconformance.objects.count()) == ({"conforming": 32}, 0)
