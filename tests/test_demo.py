import io
import re

import pytest
from django.core.management import call_command
from django.test import Client

from bondline.ledger.verify import verify_project
from bondline.projects.access import COMMAND_LINE
from bondline.projects.models import Membership, Project, Role, User
from bondline.projects.services import create_project
from qc.models import Nonconformance, ZoneState
from tests.support import make_user


def demo():
    out = io.StringIO()
    call_command("demo", "--no-serve", stdout=out)
    return out.getvalue()


def test_the_demo_runs_twice_and_its_sign_ins_work(db):
    demo()
    make_user("engineer")
    printed = demo()
    assert dict(ZoneState.objects.filter(project__code="DECK").values_list("code", "verdict")) == {
        "B1": "conforming",
        "B2": "conforming_with_concessions",
        "B3": "nonconforming",
        "B4": "nonconforming",
        "B5": "incomplete",
        "C1": "conforming",
    }
    assert "1.55 MPa" in printed
    assert printed.splitlines()[0].endswith("16 incomplete, 16 conforming")
    assert not Nonconformance.objects.filter(project__code="BAYS").exists()
    sign_ins = re.findall(r" (demo-\w+) +(\S+)$", printed, re.MULTILINE)
    assert len(sign_ins) == len(Role)
    for name, password in sign_ins:
        page = Client().post("/accounts/login/", {"login": name, "password": password}, follow=True)
        assert page.text.index("BAYS") < page.text.index("DECK")
    assert {p.code: faults for p in Project.objects.all() if (faults := verify_project(p.pk))} == {}
    assert not User.objects.filter(is_superuser=True).exists(), "a real user is here now"


def test_the_demo_leaves_a_real_project_of_its_code_alone(db):
    create_project(actor=COMMAND_LINE, code="DECK", name="A real deck")
    with pytest.raises(SystemExit, match="2"):
        demo()
    assert not Membership.objects.exists()
