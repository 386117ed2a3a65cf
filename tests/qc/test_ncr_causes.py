"""One NCR for each cause: who joins it, splitting it, deciding several, and what is shown beforehand."""

import pytest

from bondline.ledger.verify import verify_project
from bondline.projects.access import COMMAND_LINE
from bondline.projects.previews import preview
from design.queries import latest_revisions
from design.services import approve_design
from qc.models import Nonconformance
from qc.services.decisions import close_zones
from qc.services.judging import rebuild
from qc.services.ncr_briefs import ncrs_for_tablet
from qc.services.registers import save_entry
from tests.qc.ncr_steps import decide, ok, post, propose, work
from tests.qc.stored import (
    GLUE,
    at,
    basis,
    bond_test,
    bonding,
    conforming,
    ncr,
    preparation,
    pull_off,
    set_up,
    state,
    submit,
    substrate,
    zone,
)
from tests.qc.trace.support import revise
from tests.support import PASSWORD, api_as, pages_as

LOT = ["B1", "B2", "B10"]


@pytest.fixture(autouse=True)
def _job(project, team):
    set_up(project, ["Z1", "Z2", *(zone(code, lot="L") for code in LOT)])
    yield
    assert verify_project(project.pk) == []


def causes(project):
    return [(each.rule, each.zones) for each in Nonconformance.objects.order_by("number")]


def verdicts(project, *zones):
    return [state(project, code).verdict for code in zones]


def get(user, path):
    return ok(api_as(user).get(f"/api/v1/projects/P1/{path}"))


def inbox(user):
    return {section["name"]: section for section in ok(api_as(user).get("/api/v1/inbox/"))}


def corrected(record, **changes):
    return record | {"id": f"{record['id']}c", "supersedes": record["id"], "reason": "A slip"} | changes


def test_a_failed_record_is_one_ncr_with_the_design_that_it_breaks(project, team):
    low = pull_off("B2", 0.5)
    submit(project, pull_off("B1", 2.0), pull_off("B1", 2.0), low)
    assert causes(project) == [("substrate.strength", ["B2", "B1", "B10"])]
    rebuild(project)
    for query in ("zone=B10", "rule=design.as_built", f"record={low['id']}"):
        [found] = get(team.owner, f"nonconformances/?{query}")["results"]
        assert (found["zone"], found["zones"], len(found["findings"])) == ("B2", ["B2", "B1", "B10"], 6)
    assert get(team.owner, "nonconformances/?zone=Z1")["results"] == []
    assert "NCR 1" in pages_as(team.owner).get("/projects/P1/ncrs/?zone=B10").text


def test_a_corrected_data_sheet_is_one_ncr_for_all_the_work_that_fails_by_it(project):
    submit(project, *conforming("Z1"), *conforming("Z2"))
    revise(project, "product", "GLUE", min_temp_c=25)
    assert [zones for _rule, zones in causes(project)] == [["Z1", "Z2"]]
    submit(project, *bonding("B1"))
    assert ncr(project).zones == ["Z1", "Z2"]
    assert verdicts(project, "Z1", "Z2", "B1") == ["nonconforming"] * 3


def test_a_batch_a_worker_a_reading_and_a_product_are_each_one_ncr(project):
    revise(project, "batch", "G1", expires_on="2025-06-01")
    lapsed = {"code": "W2", "name": "Hand", "qualified_until": "2025-05-31"}
    save_entry(actor=COMMAND_LINE, project=project, register="worker", data=lapsed)
    revise(project, "product", "GLUE", tg_c=40)
    assert (causes(project), verdicts(project, "Z1")) == ([], ["incomplete"])

    first, second = bonding("Z1", rh_pct=90), bonding("Z2")
    damp = first[1] | {"zones": ["Z1", "Z2"]}
    del damp["zone"], first[1], second[1]
    for records in (first, second):
        next(each for each in records if each["kind"] == "application")["values"]["crew"] = ["W1", "W2"]
    submit(project, damp, *first)
    submit(project, *second)
    rules = ["adhesive.tg", "batch.shelf_life", "climate.humidity", "crew.qualified"]
    assert sorted(causes(project)) == [(rule, ["Z1", "Z2"]) for rule in rules]


def test_zones_that_need_another_action_are_split_off(project, team):
    submit(project, *conforming("Z1"), *conforming("Z2"))
    ok(post(team.supervisor, project, "batches/G1/reject/", {"reason": "Recalled"}))
    ok(propose(team.supervisor, project, "strip_replace"))
    ok(decide(team.designer, project, "approve"))

    def split(*zones):
        body = {"basis": basis(project), "zones": zones, "reason": "Z1 carries little"}
        return post(team.supervisor, project, "nonconformances/1/split/", body)

    assert [split("Z1", "Z2").status_code, split("B1").status_code] == [400, 400]
    assert (ok(split("Z1"))["status"], ncr(project).zone) == ("approved", "Z2")
    ok(decide(team.designer, project, "concede", 2))
    ok(work(team.designer, project, at(7)))
    assert verdicts(project, "Z1", "Z2") == ["conforming_with_concessions", "nonconforming"]
    submit(project, *bonding("Z2", day=8, batch="G2"))
    assert verdicts(project, "Z1", "Z2") == ["conforming_with_concessions", "conforming"]


def test_a_concession_opens_again_on_any_change_that_is_not_for_the_better(project, team):
    revise(project, "batch", "G1", expires_on="2025-06-02")
    submit(project, *conforming("Z1"))
    ok(decide(team.designer, project, "concede"))
    submit(project, bond_test("Z1", day=9))
    assert ncr(project).status == "concession"
    # The finding has no number: a day out of date has become a year.
    revise(project, "batch", "G1", expires_on="2024-06-02")
    assert (ncr(project).status, verdicts(project, "Z1")) == ("open", ["nonconforming"])
    ok(decide(team.designer, project, "concede"))
    submit(project, *conforming("Z2"))
    assert (causes(project), ncr(project).status) == ([("batch.shelf_life", ["Z1", "Z2"])], "open")
    assert verdicts(project, "Z1", "Z2") == ["nonconforming"] * 2

    ok(decide(team.designer, project, "concede"))
    close_zones(actor=team.owner, project=project, zones=["Z1"])
    submit(project, bond_test("Z2", 1.1, day=9))
    assert verdicts(project, "Z1", "Z2") == ["conforming_with_concessions", "nonconforming"]
    assert [zones for _rule, zones in causes(project)] == [["Z1"], ["Z2"], ["Z2"]]


def test_a_typo_corrected_at_once_stops_nobody_and_is_confirmed_once(project, team):
    slip = pull_off("B1", 0.28)
    submit(project, *substrate("B2"), preparation("B2"), slip, actor=team.supervisor)
    assert [each["stops_bonding"] for each in ncrs_for_tablet(project)] == [True]
    mended = corrected(slip, values=slip["values"] | {"strength_mpa": 2.8})
    submit(project, mended, actor=team.supervisor)
    assert [each["stops_bonding"] for each in ncrs_for_tablet(project)] == [False]
    assert "Do not bond." not in pages_as(team.supervisor).get("/projects/P1/zones/B2/").text
    assert [task["ncr"] for task in inbox(team.designer)["confirm"]["tasks"]] == [1]
    ok(decide(team.designer, project, "confirm"))
    assert verdicts(project, *LOT) == ["incomplete"] * 3


def test_confirming_ones_own_record_is_a_concession_at_best(project, team):
    slip = bond_test("Z1", 0.27)
    submit(project, *conforming("Z1"), slip)
    submit(project, corrected(slip, values=slip["values"] | {"strength_mpa": 2.7}), actor=team.designer)
    [decided] = ok(decide(team.designer, project, "confirm"))
    assert (decided["own_record"], verdicts(project, "Z1")) == (True, ["conforming_with_concessions"])


@pytest.mark.parametrize(
    ("author", "verdict"), [("supervisor", "conforming"), ("designer", "conforming_with_concessions")]
)
def test_a_correction_that_fills_a_gap_waits_for_a_designer(project, team, author, verdict):
    records = [each for each in conforming("Z1") if each["kind"] != "surface_preparation"]
    late = preparation("Z1", day=2)
    submit(project, *records, late)
    earlier = corrected(late, taken_at=at(1, 8))
    submit(project, earlier, actor=getattr(team, author))
    assert (verdicts(project, "Z1"), causes(project)) == (["incomplete"], [])
    [task] = inbox(team.designer)["corrections"]["tasks"]
    assert "4\xa0Jun\xa02025, 09:00" in pages_as(team.designer).get(task["url"]).text

    ruling = {"corrections": [task["correction"]], "reason": "The diary agrees", "password": PASSWORD}
    assert post(team.supervisor, project, "nonconformances/decide/", ruling).status_code == 403
    ok(post(team.designer, project, "nonconformances/decide/", ruling))
    assert (verdicts(project, "Z1"), "corrections" in inbox(team.designer)) == ([verdict], False)
    assert post(team.designer, project, "nonconformances/decide/", ruling).status_code == 409


def test_a_confirmed_typo_does_not_come_back_when_the_work_goes_ahead(project, team):
    reading, *work = [each for each in bonding("Z1", rh_pct=95) if each["kind"] != "surface_preparation"]
    mended = corrected(reading, values=reading["values"] | {"rh_pct": 59})
    submit(project, *substrate("Z1"), preparation("Z1"), reading, mended, actor=team.supervisor)
    ruling = {"corrections": [mended["id"]], "reason": "Digits swapped", "password": PASSWORD}
    ok(post(team.designer, project, "nonconformances/decide/", ruling))
    submit(project, *work, actor=team.supervisor)
    assert verdicts(project, "Z1") == ["conforming"]


def test_the_inbox_puts_the_overdue_first_and_takes_different_decisions_with_one_password(project, team):
    slip = pull_off("B1", 0.28)
    submit(project, pull_off("Z1", 1.2), pull_off("Z2", 1.1))
    submit(project, slip, corrected(slip, values=slip["values"] | {"strength_mpa": 2.8}))
    ok(propose(team.supervisor, project, "repair_substrate", 1))
    ok(propose(team.supervisor, project, "repair_substrate", 2, due_on="2025-06-09"))
    to_decide = next(iter(inbox(team.designer).values()))
    assert (to_decide["name"], to_decide["count"]) == ("decide", 2)
    assert [(task["ncr"], task["overdue"]) for task in to_decide["tasks"]] == [(2, True), (1, False)]

    form = {"basis": [basis(project, number) for number in (1, 2, 3)], "reason": "Seen", "password": PASSWORD}
    form |= {"decision-1": "approve", "decision-2": "return", "decision-3": "confirm"}
    assert (
        pages_as(team.designer).post("/projects/P1/ncrs/decide/?ncr=1&ncr=2&ncr=3", form).status_code == 302
    )
    assert [ncr(project, number).status for number in (1, 2, 3)] == ["approved", "open", "closed"]


def test_a_preview_names_what_would_change_and_leaves_nothing(project, django_capture_on_commit_callbacks):
    submit(project, *conforming("Z1"), *conforming("Z2"))
    length = project.ledger.count()
    with django_capture_on_commit_callbacks() as woken:
        weaker = {
            "actor": COMMAND_LINE,
            "project": project,
            "register": "product",
            "data": GLUE | {"tg_c": 40},
        }
        changes = preview(project, lambda: save_entry(**weaker))
    assert [vars(each) for each in changes.verdicts] == [
        {"zones": ["Z1", "Z2"], "before": "conforming", "after": "nonconforming"}
    ]
    assert [(each.change, each.zones, each.rule) for each in changes.ncrs] == [
        ("opens", ["Z1", "Z2"], "adhesive.tg")
    ]
    assert (project.ledger.count(), woken, causes(project)) == (length, [], [])
    assert verdicts(project, "Z1") == ["conforming"]


def test_a_remedy_is_adopted_for_one_zone_alone_and_the_others_are_warned_of(project, team):
    approve_design(actor=team.designer, revision=latest_revisions(project)["D1"], password=PASSWORD)
    submit(project, *conforming("Z1"), *conforming("B1"), *substrate("Z2", 1.55))
    offers = get(team.owner, "nonconformances/1/remedies/")
    assert any(each["why_not"] for each in offers)
    name = next(each["name"] for each in offers if each["design"])
    choice = {"basis": basis(project), "remedy": name}

    def changes(**more):
        answer = ok(post(team.designer, project, "nonconformances/1/remedies/preview/", choice | more))
        opened = [each["zones"] for each in answer["ncrs"] if each["change"] == "opens"]
        return {(*each["zones"], each["after"]) for each in answer["verdicts"]}, opened

    assert changes() == ({("B1", "Z1", "nonconforming"), ("Z2", "incomplete")}, [["B1", "Z1"]])
    assert changes(zones=["Z2"], reason="It holds") == ({("Z2", "incomplete")}, [])
    adoption = choice | {"zones": ["Z2"], "reason": "It holds", "password": PASSWORD}
    assert ok(post(team.designer, project, "nonconformances/1/remedies/", adoption))["status"] == "closed"
    assert verdicts(project, "Z1", "Z2") == ["conforming", "incomplete"]
    assert [state(project, code).data["design"] for code in ("Z1", "Z2")] == ["D1", "D1-Z2"]
    # Two strips in place of one.
    assert [state(project, code).data["area_m2"] for code in ("Z1", "Z2")] == [0.4, 0.8]


def test_a_tablets_steps_are_taken_once_and_a_stale_one_comes_back(project, team):
    def send(**step):
        response = post(team.supervisor, project, "ncr-steps/", step)
        assert response.json()["id"] == step["id"], response.content
        return response.status_code, response.json()["ncr"]

    low = pull_off("B2", 1.2)
    submit(project, low)
    raising = {"id": "a", "step": "raise", "zone": "Z1", "zones": ["Z2"], "text": "A leak over both"}
    assert [send(**raising), send(**raising)] == [(201, 2), (200, 2)]
    plan = {"step": "propose", "action": "strip_replace", "plan": "Take it off"}
    assert send(id="b", raised="a", **plan) == (201, 2)
    by_record = plan | {"record": low["id"], "rule": "substrate.strength", "action": "repair_substrate"}
    assert [send(id=each, **by_record) for each in "ccd"] == [(201, 1), (200, 1), (409, 1)]

    before_approval = basis(project)
    ok(decide(team.designer, project, "approve"))
    [brief, _raised] = ncrs_for_tablet(project)
    assert (brief["work_zones"], brief["awaits_work"]) == (["B2"], True)
    done = {"step": "work", "ncr": 1, "done_at": ncr(project).approved_at.isoformat(), "text": "Recast"}
    assert send(id="e", basis=before_approval, **done) == (409, 1)
    assert [send(id="f", basis=brief["basis"], **done) for _ in range(2)] == [(201, 1), (200, 1)]
    assert ncr(project).events.filter(kind="worked").count() == 1
