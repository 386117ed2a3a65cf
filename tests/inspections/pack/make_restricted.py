"""Made `restricted-68e929c.zip`, run with pytest in a checkout of that release. Never make it again.

It holds no PDFs or pages, to keep it small. Each zone's defect stood differently when the pack was made.
"""

from pathlib import Path

from bondline.documents.seal import own_signer
from inspections.pack import index, prepare
from tests.inspections.pack.packs import pack_of
from tests.inspections.stored import VOID, days_later, do_work, in_service, inspect, rule_on


def test_make(project, team, monkeypatch):
    monkeypatch.setattr(prepare, "issue_documents", lambda actor, project: ())
    monkeypatch.setattr(index.Index, "write", lambda self: None)
    zones = ["FORCE", "MENDED", "CHANGED", "DROPPED", "ERROR"]
    with days_later(-100):
        in_service(project, team, zones)
        for number, zone in enumerate(zones, 1):
            inspect(project, team, zone=zone, defects=[VOID])
            decision = "repair" if number < 3 else "monitor"
            rule_on(project, team, decision, f"D{number}", restriction=f"{number} t")
    with days_later(-90):
        do_work(project, team, "M1")
        do_work(project, team, "M2")
        rule_on(project, team, "monitor", "D3", restriction="7.5 t")
        rule_on(project, team, "monitor", "D4")
        rule_on(project, team, "dismiss", "D5")
    with days_later(-80):
        gone = [{"defect": "D2", "state": "gone"}]
        inspect(project, team, zone="MENDED", kind="closing", defects=gone, tapped_area_m2=0.4)
    Path("restricted-68e929c.zip").write_bytes(pack_of(project))
    print(own_signer().fingerprint)
