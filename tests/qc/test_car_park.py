"""A contractor's ordinary job, designed by others: 32 conforming zones and no NCR, however it comes in."""

import io

from django.core.management import call_command

from bondline.projects.models import Project
from qc.models import Nonconformance, Revision
from qc.services.judging import verdict_counts
from tests.support import ROOT

CAR_PARK = ROOT / "tests/carpark.json"


def test_it_conforms_by_loadjob_and_loading_it_again_changes_nothing(db):
    call_command("loadjob", CAR_PARK, stdout=io.StringIO())
    revisions = Revision.objects.count()
    call_command("loadjob", CAR_PARK, stdout=io.StringIO())
    assert verdict_counts(Project.objects.get()) == {"conforming": 32}
    assert (Nonconformance.objects.count(), Revision.objects.count()) == (0, revisions)
