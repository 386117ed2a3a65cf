"""One stored record for several zones."""

from bondline.projects.access import COMMAND_LINE
from qc.models import SiteRecord
from qc.services.decisions import close_zones
from qc.services.judging import assessment, rebuild
from qc.services.records import submit_records
from tests.qc import stored
from tests.support import api_as, pages_as

CRACKED = {"open_crack_mm": 0.9, "leaking": False, "corroding": False}


def survey(*zones, **more):
    return stored.record("substrate_survey", None, stored.at(0, 8), CRACKED, zones=list(zones), **more)


def zones_judging(project, record):
    return {found["zone"] for found in assessment(project)["findings"] if found["record"] == record["id"]}


def test_it_is_judged_and_found_under_each_zone_and_again_after_a_rebuild(project, team):
    stored.set_up(project, ["Z1", "Z2", "Z3"])
    [receipt] = stored.submit(project, shared := survey("Z2", "Z1", location="Grid C"))
    assert {found["zone"] for found in receipt.findings} == {"Z1", "Z2"}
    for _time in range(2):
        stored.submit(project, stored.pull_off("Z1"))  # judges Z1 alone
        assert zones_judging(project, shared) == {"Z1", "Z2"}
        listed = {
            zone: api_as(team.owner).get(f"/api/v1/projects/P1/records/?kind=substrate_survey&zone={zone}")
            for zone in ("Z1", "Z2", "Z3")
        }
        rows = {zone: response.json()["results"] for zone, response in listed.items()}
        assert (rows["Z1"] == rows["Z2"], rows["Z3"]) == (True, [])
        assert [(r["zone"], r["zones"], r["location"]) for r in rows["Z1"]] == [
            ("Z2", ["Z2", "Z1"], "Grid C")
        ]
        rebuild(project)


def test_a_correction_takes_it_from_one_zone_and_gives_it_to_another(project):
    stored.set_up(project, ["Z1", "Z2", "Z3"])
    stored.submit(project, first := survey("Z1", "Z2"))
    stored.submit(project, second := survey("Z1", "Z3", supersedes=first["id"], reason="Wrong bay"))
    assert zones_judging(project, first) == set()
    assert zones_judging(project, second) >= {"Z1", "Z3"}


def test_it_is_refused_whole_if_one_zone_is_unknown_or_handed_over(project):
    stored.set_up(project, ["Z1", "Z2"])
    close_zones(actor=COMMAND_LINE, project=project, zones=["Z2"])
    receipts = submit_records(
        actor=COMMAND_LINE, project=project, items=[survey("Z1", z) for z in ("Z2", "Z9")]
    )
    assert "Z2 was handed over" in str(receipts[0].errors)
    assert "Z9" in str(receipts[1].errors)
    assert not SiteRecord.objects.exists()


def test_the_page_enters_one_and_its_correction_keeps_the_zones(project, team):
    stored.set_up(project, ["Z1", "Z2", "Z3"])
    client = pages_as(team.supervisor)
    typed = {
        "id": "s1",
        "zone": "Z2",
        "zones": ["Z1", "Z2"],
        "location": "Grid C",
        "taken_at": "2025-06-02T09:00",
    }
    typed |= {"open_crack_mm": "0.1", "leaking": "no", "corroding": "no"}
    assert client.post("/projects/P1/new-record/substrate_survey/", typed).status_code == 302
    row = SiteRecord.objects.get()
    assert (row.zone_codes, row.data["location"]) == (["Z2", "Z1"], "Grid C")
    form = client.get("/projects/P1/records/s1/correct/").context["form"]
    assert (form["zone"].value(), form["zones"].value(), form["location"].value()) == ("Z2", ["Z1"], "Grid C")
