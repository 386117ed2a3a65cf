"""What a pack holds, read as an outsider would read it."""

import csv
import hashlib
import io
import json
import posixpath
import re
from html.parser import HTMLParser
from urllib.parse import unquote, urlsplit

import pytest
from django.db import connection
from django.db.models import CharField, FileField

from bondline.documents.models import Document
from bondline.documents.seal import check_pdf
from bondline.documents.services import issue_document
from bondline.errors import Conflict, Forbidden
from bondline.ledger.guards import lift_guards
from bondline.ledger.models import Ledgered, ledgered_models
from bondline.projects.access import COMMAND_LINE
from design.services import save_design
from inspections.pack.archive import plain_name, split_name
from qc.models import SiteRecord, ZoneState
from tests.inspections.pack.packs import HOSTILE, LOG, PHOTO, documented_hash, members, pack_of
from tests.qc import stored


def table(data):
    return list(csv.DictReader(io.StringIO(data.decode("utf-8-sig"))))


def test_the_manifest_lists_every_file_and_says_what_the_pack_is(made):
    manifest = json.loads(made.files["manifest.json"])
    assert (manifest["format"], manifest["stage"]) == ("bondline-pack/1", "handed_over")
    assert manifest["zones"] == {"Z1": "conforming", "L2/z1": "conforming_with_concessions"}
    assert manifest["files"] == {
        name: {"sha256": hashlib.sha256(data).hexdigest(), "size": len(data)}
        for name, data in made.files.items()
        if name not in ("manifest.json", "manifest.seal")
    }


def test_report_sheet_manual_and_visit_are_separate_sealed_pdfs(made):
    pdfs = {name: data for name, data in made.files.items() if name.startswith("documents/PACKED")}
    assert set(pdfs) == {f"documents/PACKED-{kind}001-rev1.pdf" for kind in ("CR-", "CS-", "IMM-", "IR-V")}
    assert {check_pdf(data).fingerprint for data in pdfs.values()} == {made.fingerprint}


def test_originals_are_as_they_were_sent_under_names_that_are_safe_anywhere(made):
    assert made.files["files/record-noted/image.jpg"] == PHOTO
    assert made.files["logs/Logger-u.csv"] == LOG
    assert {"files/record-noted/IMAGE-2.jpg", "files/record-noted/run-me.html.bin"} < made.files.keys()
    assert [name for name in made.files if not re.fullmatch(r"([\w-]+/)*\w[\w.-]*", name, re.ASCII)] == []
    assert len({name.lower() for name in made.files}) == len(made.files)


@pytest.mark.parametrize(
    ("name", "packed"),
    [
        ("CON.txt", "CON_.txt"),
        ("照片.JPG", "unnamed.jpg"),
        ("..", "unnamed"),
        ("C:\\a\\b.tar.gz", "C-a-b-tar.gz"),
        ("plan.SVG", "plan.svg.bin"),
        ("x" * 199, "x" * 60),
    ],
)
def test_awkward_file_names(name, packed):
    stem, ending = split_name(name)
    assert plain_name(stem) + ending == packed


def test_records_are_there_as_json_and_as_csv_in_which_no_text_is_a_formula(made):
    sent = {record["id"] for record in made.seen.records["results"]}
    rows = json.loads(made.files["records/qc.siterecord.json"])
    assert {row["code"] for row in rows} == sent
    assert [json.loads(row["data"]) for row in table(made.files["records/qc.siterecord.csv"])] == [
        row["data"] for row in rows
    ]
    notes = {row["id"]: row["note"] for row in table(made.files["spreadsheets/records.csv"])}
    assert (notes.keys(), notes["noted"]) == (sent, f"'{HOSTILE}")
    assert json.loads(made.files["assessment.json"]) == made.seen.assessment
    readings = table(made.files["logs/readings/Logger-u.csv"])
    assert readings[1] == {
        "time": "2025-06-03T10:30:00+00:00",
        "air_c": "18.5",
        "rh_pct": "56.0",
        "surface_c": "",
    }


def test_the_ledger_can_be_checked_from_its_description_alone(made):
    entries = [json.loads(line) for line in made.files["ledger.jsonl"].splitlines()]
    hashes = [documented_hash(entry) for entry in entries]
    assert hashes == [entry["hash"] for entry in made.seen.ledger["results"]]
    assert [entry["previous"] for entry in entries] == ["0" * 64, *hashes[:-1]]
    assert json.loads(made.files["manifest.json"])["ledger"] == {"length": len(entries), "head": hashes[-1]}


def test_no_address_password_or_key_travels(made):
    (invitation,) = json.loads(made.files["records/accounts.invitation.json"])
    assert not invitation.keys() & {"digest", "email", "inviter_id"}
    for secret in (b"@example.org", b"md5$", b"hooks.invalid", b"signing-secret", b"PRIVATE KEY"):
        assert [name for name, data in made.files.items() if secret in data] == []


def test_every_ledgered_model_is_fit_to_travel():
    """A new column of one of these kinds needs a thought: see `Ledgered`."""
    not_sign_in_names = {"inspections.work.done_by"}
    unfit = []
    for model in ledgered_models():
        for column in model._meta.concrete_fields:
            name = f"{model._meta.label_lower}.{column.name}"
            if column.name in model.unledgered:
                fit = column.null or column.get_default() is not None
            elif column.is_relation:
                fit = issubclass(column.related_model, Ledgered)
            elif column.name.endswith("_by") and isinstance(column, CharField):
                fit = column.name in model.name_columns or name in not_sign_in_names
            elif column.name.endswith("sha256"):
                fit = column.name in model.file_columns
            else:
                fit = not isinstance(column, FileField) and not re.search("secret|password|token", name)
            unfit += [] if fit else [name]
    assert unfit == []


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.links, self.ids, self.tags = [], set(), set()
        self.feed(html.decode())

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [value for name, value in attributes if name in ("href", "src")]
        self.ids |= {value for name, value in attributes if name == "id"}


def test_every_link_of_the_index_leads_into_the_pack_and_every_original_has_one(made):
    pages = {name: Page(data) for name, data in made.files.items() if name.endswith(".html")}
    assert set(pages) == {"index.html", "files.html", "materials.html", "zones/Z1.html", "zones/L2-z1.html"}
    reached = set()
    for name, page in pages.items():
        assert "script" not in page.tags
        for link in map(urlsplit, page.links):
            path = (
                posixpath.normpath(posixpath.join(posixpath.dirname(name), unquote(link.path)))
                if link.path
                else name
            )
            assert (link.scheme, link.netloc, path in made.files) == ("", "", True), f"{name}: {link}"
            assert not link.fragment or link.fragment in pages[path].ids, f"{name}: {link}"
            reached.add(path)
    unlinked = {name for name in made.files.keys() - reached if not name.startswith("previews/")}
    assert unlinked == {"SHA256SUMS", "manifest.seal", "logs/readings/Logger-u.bin"}


def test_a_pack_before_handover_is_marked_interim_and_seals_no_verdict_that_the_evidence_denies(
    project, team
):
    stored.submit(stored.set_up(project), *stored.substrate("Z1", 1.1))
    ZoneState.objects.update(verdict="conforming")
    files = members(pack_of(project, team.inspector))
    manifest = json.loads(files["manifest.json"])
    assert (manifest["stage"], manifest["verdict"]) == ("interim", "nonconforming")
    assert files["README.txt"].startswith(b"INTERIM")
    assert [
        name for name, data in files.items() if name.endswith(".html") and b"Interim pack" not in data
    ] == []


def test_documents_are_issued_again_only_after_a_change(project):
    def revisions():
        pack_of(project)
        return sorted(Document.objects.values_list("kind", "revision"))

    assert revisions() == revisions() == [("conformity", 1), ("manual", 1)]
    stored.save_entries(actor=COMMAND_LINE, project=project, register="product", entries=[stored.GLUE])
    assert revisions() == [("conformity", 1), ("conformity", 2), ("manual", 1), ("manual", 2)]


def test_the_sheet_is_of_the_design_that_governs_even_if_a_draft_was_printed_since(project):
    stored.set_up(project)
    as_operator = {"actor": COMMAND_LINE, "project": project}
    save_design(**as_operator, data=stored.DESIGN | {"title": "Draft"}, reason="An idea")
    issue_document(**as_operator, kind="calculation", options={"design": "D1", "revision": 2})
    files = members(pack_of(project))
    assert b"documents/P1-CS-001-rev2.pdf" in files["index.html"]
    assert json.loads(files["documents/data/P1-CS-001-rev2.json"])["data"]["revision"]["number"] == 1


def test_an_altered_record_is_never_sealed(project):
    stored.submit(stored.set_up(project), weak := stored.pull_off("Z1", 1.1))
    lift_guards(connection.alias)
    row = SiteRecord.objects.get()
    SiteRecord.objects.update(data=row.data | {"values": row.data["values"] | {"strength_mpa": 2.8}})
    with pytest.raises(Conflict, match=rf"(?s)no pack was sealed.*{weak['id']}.* in data"):
        pack_of(project)
    assert not Document.objects.exists()


def test_an_outsider_gets_no_pack(project, team):
    with pytest.raises(Forbidden):
        pack_of(project, team.outsider)
