"""What release 68e929c stored opens whole. `make_data.py` says what that is; never make it again.

In each of the projects OPEN and DONE, zone COLD cured at −3 °C under warm air, which that release passed.
"""

import json
import lzma
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from bondline.ledger.verify import verify_project
from bondline.projects.access import COMMAND_LINE
from inspections.pack.contents import contents_at
from inspections.pack.load import load_pack
from qc.models import Nonconformance
from qc.models.rule_changes import RuleChange
from qc.services.decisions import reject_batch
from qc.services.judging import assessment, rebuild
from qc.services.rejudging import rejudge
from tests.servers import postgres_programs

HERE = Path(__file__).parent
RELEASE = HERE / "68e929c"
HELD = json.loads((RELEASE / "held.json").read_text())
FINGERPRINT = "3ed587848a7749cda75748609b29a3451d273b2cb3d2df23732169e1d4b96fb0"
HANDED_OVER = ("DONE", "RAMP")


def as_released(installation):
    with zipfile.ZipFile(RELEASE / "backup.zip") as backup:
        for name in backup.namelist():
            folder, _slash, file = name.partition("/")
            if folder in ("files", "keys"):
                path = installation.data / folder / (file[:2] if folder == "files" else "") / file
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(backup.read(name))
    if url := installation.env.get("DATABASE_URL"):
        sql = lzma.decompress((RELEASE / "postgresql.sql.xz").read_bytes())
        psql = [postgres_programs() / "psql", "--quiet", "--set=ON_ERROR_STOP=1", url]
        subprocess.run(psql, input=sql, check=True, stdout=subprocess.DEVNULL)
    else:
        database = lzma.decompress((RELEASE / "bondline.sqlite3.xz").read_bytes())
        (installation.data / "bondline.sqlite3").write_bytes(database)
    return installation


def opened(installation, *flags):
    command = [sys.executable, HERE / "open_whole.py", *flags]
    done = subprocess.run(command, env=installation.env, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def assert_whole_and_judged_again(now):
    assert now.keys() == HELD.keys()
    for code, was in HELD.items():
        length, head = was["ledger"]
        assert (now[code]["faults"], now[code]["records"]) == ([], was["records"])
        assert now[code]["hashes"][length - 1] == head
        assert now[code]["ncrs"][: len(was["ncrs"])] == was["ncrs"]
    for code in HANDED_OVER:
        assert (now[code]["zones"], now[code]["ncrs"]) == (HELD[code]["zones"], HELD[code]["ncrs"])

    assert now["OPEN"]["zones"] == HELD["OPEN"]["zones"] | {"COLD": "nonconforming"}
    assert now["OPEN"]["ncrs"][4:] == [[5, "COLD", "cure.temperature", "open"]]
    for code in ("OPEN", "DONE"):
        changes = {change["zone"]: change for change in now[code]["changes"]}
        assert "GOOD" not in changes
        cold = changes["COLD"]
        assert (cold["before"], cold["after"]) == ("conforming", "nonconforming")
        assert cold["handed_over"] == (code == "DONE")
        assert any("3 °C" in found["message"] for found in cold["added"])


@pytest.mark.service
def test_a_sqlite_database_is_upgraded_and_its_waiting_documents_are_made(installation):
    now = opened(as_released(installation), "--make-documents")
    assert_whole_and_judged_again(now)
    assert sorted(now["OPEN"]["documents"]) == [
        [kind, "done", ""] for kind in ("conformity", "daily", "test_plan")
    ]
    assert installation.run("rejudge").stdout.count("nothing changed") == len(HELD)


@pytest.mark.service
def test_a_postgresql_database_is_upgraded(new_installation):
    assert_whole_and_judged_again(opened(as_released(new_installation("postgresql"))))


@pytest.mark.service
def test_a_backup_is_restored(installation):
    assert "Every ledger is intact" in installation.run("restore", RELEASE / "backup.zip").stdout
    assert_whole_and_judged_again(opened(installation))


def test_a_pack_keeps_its_verdicts_until_new_evidence_comes(db):
    with contents_at(RELEASE / "pack.zip") as contents:
        load = load_pack(actor=COMMAND_LINE, contents=contents, fingerprint=FINGERPRINT).load
    project = load.project
    [change] = RuleChange.objects.get().zones
    assert (change["zone"], change["after"], change["handed_over"]) == ("COLD", "nonconforming", True)
    rebuild(project, follow_ncrs=True)
    assert rejudge(actor=COMMAND_LINE, project=project) is None
    assert assessment(project)["zones"] == HELD["DONE"]["zones"]
    assert not Nonconformance.objects.exists()
    assert verify_project(project.pk) == []

    reject_batch(actor=COMMAND_LINE, project=project, batch="G1", reason="Recalled by its maker")
    assert set(assessment(project)["zones"].values()) == {"nonconforming"}
    assert set(Nonconformance.objects.values_list("rule", flat=True)) == {"batch.rejected"}
