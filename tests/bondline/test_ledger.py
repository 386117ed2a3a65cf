import hashlib
import json

import pytest
from django.core.files.storage import default_storage
from django.db import IntegrityError, connection, transaction

from bondline.errors import Forbidden
from bondline.ledger.guards import lift_guards
from bondline.ledger.models import Entry, new_id
from bondline.ledger.verify import verify_project
from bondline.projects.access import writing
from bondline.projects.models import Attachment, Membership, Role
from bondline.projects.services import end_role
from bondline.storage import store, stored_name

#: After the project, a member in each role and a second designer comes the data sheet.
LAST = 1 + len(Role) + 1 + 1


@pytest.fixture
def sheet(project, team):
    content = f"data sheet {project.pk}".encode()
    row = Attachment(project=project, subject="product:A", name="sheet.pdf", sha256=store(content), size=1)
    with writing(team.designer, project) as ledger:
        ledger.add("file.attached", row)
    return row


def test_an_entry_says_who_wrote_what_and_hashes_as_documented(project, sheet):
    entry = project.ledger.latest("seq")
    assert (entry.actor, entry.action, entry.data["name"]) == ("designer", "file.attached", "sheet.pdf")
    head = [1, entry.seq, entry.at, "designer", "file.attached", "projects.attachment", str(sheet.pk)]
    text = "\n".join([entry.previous, json.dumps(head, separators=(",", ":")), entry.content])
    assert entry.hash == hashlib.sha256(text.encode()).hexdigest()
    assert verify_project(project.pk) == []


def test_a_changed_row_is_checked_against_its_latest_entry(project, team):
    end_role(actor=team.admin, membership=Membership.objects.get(user=team.owner))
    assert verify_project(project.pk) == []
    Membership.objects.filter(user=team.owner).update(ends_at=None)
    assert "in ends_at" in verify_project(project.pk)[0]


@pytest.mark.parametrize(
    ("tamper", "complaint"),
    [
        (lambda: Attachment.objects.update(name="other.pdf"), f"differs from ledger entry {LAST} in name"),
        (lambda: Attachment.objects.all().delete(), "was removed"),
        (lambda: Entry.objects.filter(seq=2).update(actor="owner"), "entry 2 was altered"),
        (lambda: Entry.objects.filter(seq=3).delete(), "entry 3 is missing"),
        (
            lambda: (Entry.objects.filter(seq=LAST).delete(), Attachment.objects.all().delete()),
            "recorded head",
        ),
    ],
)
def test_tampering_is_refused_by_the_database_and_found_if_forced(project, sheet, tamper, complaint):
    with pytest.raises(IntegrityError, match="never changes or deletes"), transaction.atomic():
        tamper()
    connection.check_constraints()
    lift_guards()
    tamper()
    assert complaint in "\n".join(verify_project(project.pk))


def test_a_row_slipped_in_is_found(project, sheet):
    Attachment.objects.create(project=project, subject="product:B", name="x", sha256=sheet.sha256, size=1)
    assert "is not in the ledger" in verify_project(project.pk)[0]


def test_an_altered_or_lost_file_is_found(project, sheet):
    with default_storage.open(stored_name(sheet.sha256), "wb") as file:
        file.write(b"another sheet")
    assert "was altered" in verify_project(project.pk)[0]
    default_storage.delete(stored_name(sheet.sha256))
    assert "is missing" in verify_project(project.pk)[0]


def test_an_outsider_cannot_write(project, team):
    with pytest.raises(Forbidden), writing(team.outsider, project):
        pass


def test_ids_sort_in_order_of_creation():
    ids = [new_id() for _ in range(5000)]
    assert ids == sorted(set(ids))
    assert {value.version for value in ids} == {7}
