"""The page of a record that covers several zones."""

import re

from django.urls import reverse

from tests.qc import stored
from tests.support import pages_as


def test_a_check_that_the_zones_share_is_listed_once_with_all_of_them(project, team):
    stored.set_up(project, ["Z1", "Z2"])
    record = stored.preparation("Z1") | {"zone": None, "zones": ["Z1", "Z2"]}
    stored.submit(project, record)
    page = pages_as(team.supervisor).get(reverse("qc:record", args=[project.code, record["id"]]))
    rows = re.findall("<tr>.*is sound, roughened and free of dust.*</tr>", page.content.decode())
    assert [re.findall(r">(Z\d)</a>", row) for row in rows] == [["Z1", "Z2"]]
