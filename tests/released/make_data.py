"""Fill an empty installation, in the checkout of release 68e929c, with what `test_upgrade` expects.

`python make_data.py FOLDER` writes that release's database, backup and pack, and what it then held, into the
folder. The PostgreSQL dump is of that backup, restored by the same release.
The backup's keys seal nothing real. This uses that release's test helpers, and runs on no later one.
"""

import json
import lzma
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import django


def good(zone, *, cure_surface_c=24):
    """No two tests are alike, so that none looks like another entered twice."""
    from tests.qc import stored

    records = stored.conforming(zone)
    for number, record in enumerate(records):
        if "strength_mpa" in record["values"]:
            record["values"]["strength_mpa"] += number / 100
    [_before, in_cure] = [record for record in records if record["kind"] == "climate"]
    in_cure["values"] = in_cure["values"] | {"surface_temp_c": cure_surface_c}
    return records


def open_job():
    from bondline.documents.services import request_document
    from design.queries import latest_revisions
    from design.services import approve_design
    from qc.models import Nonconformance
    from tests.qc import ncr_steps, stored
    from tests.support import PASSWORD

    project, team = new_project("OPEN")
    lot = [stored.zone(code, lot="L1") for code in ("L1", "L2", "L3")]
    stored.set_up(project, ["GOOD", "COLD", "WAVY", *lot])
    approve_design(actor=team.designer, revision=latest_revisions(project)["D1"], password=PASSWORD)
    wavy = good("WAVY")
    next(record for record in wavy if record["kind"] == "unevenness")["values"]["depth_mm"] = 5
    low = [stored.pull_off(zone, mpa) for zone, mpa in (("L1", 1.2), ("L2", 2.8), ("L3", 2.9))]
    stored.submit(
        project, *good("GOOD"), *good("COLD", cure_surface_c=-3), *wavy, *low, actor=team.supervisor
    )
    numbers = dict(Nonconformance.objects.filter(project=project).values_list("zone", "number"))
    ncr_steps.ok(ncr_steps.propose(team.supervisor, project, "accept_as_is", numbers["WAVY"]))
    ncr_steps.ok(ncr_steps.decide(team.designer, project, "concede", numbers["WAVY"]))
    ncr_steps.ok(ncr_steps.propose(team.supervisor, project, "repair_substrate", numbers["L1"]))
    # Asked for, and still waiting for a worker at the upgrade.
    for kind, options in (("conformity", {}), ("daily", {"day": "2025-06-03"}), ("test_plan", {})):
        request_document(actor=team.owner, project=project, kind=kind, options=options)


def handed_over_job(folder):
    from django.core.management import call_command

    from design.queries import latest_revisions
    from design.services import approve_design
    from tests.inspections.stored import accept, sign_off
    from tests.qc import stored
    from tests.support import PASSWORD

    project, team = new_project("DONE")
    stored.set_up(project, ["GOOD", "COLD"])
    approve_design(actor=team.designer, revision=latest_revisions(project)["D1"], password=PASSWORD)
    stored.submit(project, *good("GOOD"), *good("COLD", cure_surface_c=-3), actor=team.supervisor)
    sign_off(project, team)
    accept(project, team)
    call_command("handover", "DONE", folder / "pack.zip")


def new_project(code):
    from bondline.projects.access import COMMAND_LINE
    from bondline.projects.services import create_project
    from tests.support import make_team

    project = create_project(actor=COMMAND_LINE, code=code, name="Deck", time_zone="Europe/London")
    return project, make_team(project)


def dump_databases(folder):
    from django.conf import settings
    from django.db import connection

    from tests.servers import BIN, postgres_programs, running_postgres

    connection.close()
    sqlite = (settings.DATA_DIR / "bondline.sqlite3").read_bytes()
    (folder / "bondline.sqlite3.xz").write_bytes(lzma.compress(sqlite))
    with running_postgres() as server, tempfile.TemporaryDirectory() as data:
        url = server.new_database()
        env = os.environ | {"DATABASE_URL": url, "BONDLINE_DATA": data}
        subprocess.run([BIN / "bondline", "restore", folder / "backup.zip"], env=env, check=True)
        sql = subprocess.check_output([postgres_programs() / "pg_dump", "--no-owner", url])
    # Only the latest psql knows \restrict.
    sql = re.sub(rb"(?m)^\\(un)?restrict .*\n", b"", sql)
    (folder / "postgresql.sql.xz").write_bytes(lzma.compress(sql))


def held():
    from bondline.ledger.models import Chain
    from bondline.projects.models import Project
    from qc.models import Nonconformance, SiteRecord
    from qc.services.judging import assessment

    return {
        project.code: {
            "ledger": Chain.objects.values_list("length", "head").get(project=project),
            "records": SiteRecord.objects.filter(project=project).count(),
            "zones": assessment(project)["zones"],
            "ncrs": list(
                Nonconformance.objects.filter(project=project)
                .order_by("number")
                .values_list("number", "zone", "rule", "status")
            ),
        }
        for project in Project.objects.order_by("code")
    }


if __name__ == "__main__":
    sys.path[0] = str(Path.cwd())
    os.environ["DJANGO_SETTINGS_MODULE"] = "bondline.settings"
    django.setup()
    from django.conf import settings
    from django.core.management import call_command

    settings.ALLOWED_HOSTS = ["testserver"]
    out = Path(sys.argv[1])
    call_command("demo", "--no-serve")
    open_job()
    handed_over_job(out)
    call_command("backup", out / "backup.zip")
    dump_databases(out)
    (out / "held.json").write_text(json.dumps(held(), indent=1) + "\n")
