"""Uploading logs through the API. Zone Z1 was bonded on 3 June 2025 from 11:15 to 11:45, site time."""

import hashlib

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from bondline.ledger.models import Entry
from bondline.ledger.verify import verify_project
from qc.models import ClimateLog, Nonconformance
from qc.services.inbox import inbox_of
from tests.qc import stored
from tests.support import api_as, pages_as

URL = "/api/v1/projects/P1/logs/"


def log(*humidities, first_minute=0, day="2025-06-03", headings="Time,Temp °C,RH %", more=""):
    rows = [f"{day} 11:{first_minute + 10 * i:02},18,{rh}{more}\n" for i, rh in enumerate(humidities)]
    return "".join([f"{headings}\n", *rows]).encode()


@pytest.fixture
def send(project, team):
    stored.submit(stored.set_up(project, ["Z1", "Z2"]), *stored.conforming("Z1"))
    client = api_as(team.supervisor)

    def post(*files, **fields):
        uploads = [SimpleUploadedFile(f"log{index}.csv", data) for index, data in enumerate(files)]
        return client.post(URL, {"file": uploads, "instrument": "LOG", "zones": ["Z1"]} | fields, "multipart")

    return post


def test_the_preview_names_the_fail_that_saving_then_raises(send, project):
    damp, length = log(55, 55, 83, 55, 55), Entry.objects.count()
    preview = send(damp, dry_run=True).json()
    assert [(f["rule"], f["value"]) for f in preview["fails"]] == [("climate.humidity", 83)]
    assert preview["applications"] == [preview["fails"][0]["record"]]
    assert (Entry.objects.count(), ClimateLog.objects.count()) == (length, 0)
    assert send(damp).status_code == 201
    assert [(ncr.rule, ncr.key) for ncr in Nonconformance.objects.all()] == [
        ("climate.humidity", preview["fails"][0]["key"])
    ]


def test_the_original_is_kept_and_its_hash_is_in_the_ledger(send, project, team):
    data = log(55, 56)
    saved = send(data).json()["log"]
    assert hashlib.sha256(data).hexdigest() in Entry.objects.get(action="log.imported").content
    assert api_as(team.owner).get(f"{URL}{saved['id']}/file/").getvalue() == data
    assert verify_project(project.pk) == []


def test_an_overlapping_export_adds_only_what_is_new(send):
    send(log(55, 56, 57))
    overlap = send(log(56, 57, 58, 59, first_minute=10)).json()
    assert (overlap["new_readings"], overlap["conflicting_readings"], overlap["log"]["readings"]) == (2, 0, 2)
    again = send(log(55, 56, 57, 58, 59))
    assert (again.status_code, again.json()["log"]) == (200, None)
    assert send(log(70, 71), dry_run=True).json()["conflicting_readings"] == 2


def test_the_preview_judges_an_export_together_with_the_earlier_ones(send):
    send(log(55, first_minute=10))
    # The reading of 11:10 governs the start at 11:15, so one from 11:00 does not.
    assert send(log(83), dry_run=True).json()["fails"] == []


def test_corrections_are_remembered_for_that_logger_and_those_headings(send):
    odd = {"headings": "Time,A,B,C", "more": ",21"}
    assert send(log(55, **odd)).status_code == 400
    assert send(log(55, **odd), air_column=4, rh_column=3, temperature_unit="C").status_code == 201
    assert send(log(56, day="2025-06-04", **odd)).json()["read"]["air_max_c"] == 21
    assert send(log(56, **odd), instrument="DEW").status_code == 400
    other = send(log(56, day="2025-06-05", headings="Time,Temp °C,RH %,Battery", more=",3")).json()
    assert (other["read"]["air_max_c"], other["mapping"]) == (18, {})


def test_a_date_order_is_remembered_only_for_files_that_cannot_settle_it(send):
    assert "ambiguous" in send(log(55, day="03/06/2025")).json()["detail"]
    send(log(55, day="13/06/2025"))
    assert send(log(55, day="03/06/2025")).json()["read"]["first"].startswith("2025-06-03")
    assert send(log(55, day="06/14/2025")).json()["read"]["first"].startswith("2025-06-14")


def test_two_files_are_both_kept(send, team):
    air, rh = b"Time,Temp C\n2025-06-03 11:00,18\n", b"Time,RH\n2025-06-03 11:00,55\n"
    saved = send(air, rh).json()["log"]
    assert api_as(team.owner).get(f"{URL}{saved['id']}/file/?second=true").getvalue() == rh


def test_a_withdrawal_needs_a_reason_and_leaves_the_ncr_to_a_designer(send, team):
    url = f"{URL}{send(log(55, 55, 83)).json()['log']['id']}/withdrawal/"
    client = api_as(team.supervisor)
    assert client.post(url, {"reason": " "}, "json").status_code == 400
    asked, designer = client.post(url, {"reason": "From the van"}, "json"), api_as(team.designer)
    assert (asked.status_code, asked.json()["withdrawn_reason"]) == (202, "")
    assert not Nonconformance.objects.get().gone
    assert "From the van" in [item.detail for section in inbox_of(team.designer) for item in section.tasks]
    assert [designer.delete(url).status_code for _ in range(2)] == [204, 409]
    client.post(url, {"reason": "From the van"}, "json")
    assert designer.post(url, {"reason": "Agreed"}, "json").json()["withdrawn_reason"] == "Agreed"
    assert "logs" not in [section.name for section in inbox_of(team.designer)]
    ncr = Nonconformance.objects.get()
    assert (ncr.gone, ncr.is_resolved) == (True, False)


@pytest.mark.parametrize(("rh_pct", "status"), [(55, 200), (97, 202)])
def test_readings_out_of_limits_wait_for_a_designer_before_anything_has_failed(send, team, rh_pct, status):
    url = f"{URL}{send(log(rh_pct, day='2025-08-01')).json()['log']['id']}/withdrawal/"
    assert not Nonconformance.objects.exists()
    assert api_as(team.supervisor).post(url, {"reason": "Wrong zone"}, "json").status_code == status


@pytest.mark.parametrize(
    ("fields", "place"),
    [
        ({"zones": ["Z9"]}, "zones"),
        ({"zones": []}, "zones"),
        ({"instrument": "X"}, "instrument"),
        ({"dryrun": 1}, "dryrun"),
    ],
)
def test_a_wrong_field_is_named_and_nothing_is_stored(send, fields, place):
    assert list(send(log(55), **fields).json()["errors"]) == [place]
    assert not ClimateLog.objects.exists()


def test_the_page_saves_only_the_file_that_it_previewed(send, team):
    def post(data, **fields):
        form = {"file": SimpleUploadedFile("log.csv", data), "instrument": "LOG", "zones": ["Z1"]}
        return pages_as(team.supervisor).post("/projects/P1/logs/upload/", form | fields)

    seen = post(log(55)).context["seen"]
    assert b"look at the preview again" in post(log(83), save=seen).content
    assert not ClimateLog.objects.exists()
    assert post(log(55), save=seen).status_code == 302
    assert ClimateLog.objects.get().readings == 1
