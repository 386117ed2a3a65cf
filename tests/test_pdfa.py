"""Every kind of document, of the demo's jobs, through veraPDF."""

import io
import json

import pikepdf
import pytest
from django.utils import timezone

from bondline.documents.kinds import KINDS
from bondline.documents.services import issue_document
from bondline.documents.title_block import save_logo
from bondline.projects.access import COMMAND_LINE
from bondline.projects.attachments import attach
from bondline.projects.models import Project
from inspections.sample import load_structure_in_service
from qc.models import SiteRecord
from qc.sample.story import Team, load_sample
from tests.pdfs import pdf_of
from tests.support import PASSWORD, jpeg, make_user
from tests.timestamp_authority import authority  # noqa: F401
from tests.verapdf import run_verapdf

ROLES = ("supervisor", "designer", "owner", "inspector", "admin")


@pytest.mark.service
@pytest.mark.usefixtures("db", "authority")
def test_every_kind_of_document_is_pdfa_with_its_photos_drawings_logo_and_timestamp(tmp_path):
    team = Team(**{role: make_user(role) for role in ROLES}, password=PASSWORD)
    load_sample(team, tmp_path)
    site, in_service = Project.objects.get(code="DECK"), load_structure_in_service(team)
    survey = SiteRecord.objects.filter(project=site, kind="void_survey", zone="B3").first()
    attach(actor=team.supervisor, project=site, subject=f"record:{survey.code}", name="void.jpg", data=jpeg())
    save_logo(actor=COMMAND_LINE, project=site, logo=jpeg(300, 100))
    asked = {
        "conformity": (site, {"zones": ["B3"], "annex": True}),
        "daily": (site, {"day": str(timezone.localdate(survey.taken_at, site.tzinfo))}),
        "test_plan": (site, {}),
        "ncr": (site, {"ncr": 2}),
        "calculation": (site, {"design": "D-BEAM"}),
        "manual": (in_service, {}),
        "plates": (in_service, {}),
        "visit": (in_service, {"visit": 2}),
    }
    assert asked.keys() == KINDS.keys()
    pictures = {}
    for kind, (project, options) in asked.items():
        pdf = pdf_of(issue_document(actor=COMMAND_LINE, project=project, kind=kind, options=options))
        (tmp_path / f"{kind}.pdf").write_bytes(pdf)
        with pikepdf.open(io.BytesIO(pdf)) as opened:
            pictures[kind] = sum(
                isinstance(one, pikepdf.Stream) and "/Width" in one for one in opened.objects
            )
    # The logo, the photo and the drawing.
    assert min(pictures["conformity"], pictures["ncr"]) >= 3

    done = run_verapdf("--flavour", "3b", "--format", "json", *(tmp_path / f"{kind}.pdf" for kind in asked))
    results = [job["validationResult"] for job in json.loads(done.stdout)["report"]["jobs"]]
    results = [result[0] if isinstance(result, list) else result for result in results]
    assert [rule["description"] for result in results for rule in result["details"]["ruleSummaries"]] == []
    assert [result["compliant"] for result in results] == [True] * len(asked)
