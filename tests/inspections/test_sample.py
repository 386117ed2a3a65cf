import csv
import io

from django.urls import reverse
from django.utils import timezone

from bondline.ledger.verify import verify_project
from inspections.exports import LISTS
from inspections.sample import load_structure_in_service
from inspections.services.portfolio import Structure
from tests.support import PASSWORD, pages_as


def test_the_demo_structure_tells_its_story_and_exports_it(team):
    team.password = PASSWORD
    structure = Structure(load_structure_in_service(team))

    assert (timezone.localdate() - structure.in_service_on).days > 7 * 365
    conditions = {code: life.condition for code, life in structure.lives.items()}
    assert conditions == {"B1": "poor", "B2": "good", "B3": "good", "C1": "fair"}
    defects = {defect.code: defect.status for _, defect in structure.defects}
    assert defects == {"D1": "repaired", "D2": "referred", "D3": "watched"}
    assert {action.order.code: action.status for _, action in structure.actions} == {
        "M1": "closed",
        "M2": "open",
    }
    assert [item.due.title for item in structure.due if item.is_overdue] == []
    assert verify_project(structure.project.pk) == []

    def listed(name):
        reply = pages_as(team.owner).get(reverse("qc:export", args=["RAMP", name, "csv"]))
        return list(csv.DictReader(io.StringIO(reply.getvalue().decode("utf-8-sig"))))

    lists = {name: listed(name) for name in LISTS}
    assert {name: len(rows) for name, rows in lists.items()} == {
        "conditions": 4, "visits": 9, "inspections": 8 * 4 + 1, "defects": 8 + 2 + 1, "defect-decisions": 3,
        "pull-offs-in-service": 3, "maintenance": 2, "events": 0,
    }  # fmt: skip
    areas_mm2 = [float(row["area_mm2"] or 0) for row in lists["defects"] if row["defect"] == "D1"]
    assert areas_mm2 == [2400] * 5 + [3900, 7800, 0]
    assert "Injection epoxy, INJ-2207, 60 ml" in lists["maintenance"][0]["materials"]
