"""What no sequence of records, corrections, set-up changes and decisions can do, and what repairs do."""

from contextlib import suppress

from django.db import transaction
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from bondline.errors import BondlineError
from qc.inputs import Agreement, Proposal, RevisionRuling, Ruling, Seen, Work
from qc.models import Nonconformance, Revision
from qc.models.ncrs import AwaitedCorrection
from qc.ncr_inputs import Split
from qc.services import ncrs
from qc.services.actions import suitable_actions
from qc.services.decisions import choose_correction
from qc.services.records import submit_records
from qc.services.registers import decide_revision, save_entry
from qc.services.site import current, project_settings
from tests.qc import stored
from tests.support import PASSWORD

ZONES = ("Z1", "Z2")
#: Kind: its field, its limit, that limit's figure in fib 14, a looser one, a good value and a bad one.
MEASURES = {
    "substrate_pull_off": ("strength_mpa", "substrate_min_mpa", 1.5, 1.0, 2.8, 1.2),
    "bond_test": ("strength_mpa", "bond_min_mpa", 1.5, 1.0, 2.7, 1.2),
    "unevenness": ("depth_mm", "unevenness_prefab_mm", 4, 7, 2, 6),
}
zones, kinds, picks = st.sampled_from(ZONES), st.sampled_from(sorted(MEASURES)), st.integers(0, 50)
roles = st.sampled_from(["supervisor", "designer", "designer2", "owner"])


class Machine(RuleBasedStateMachine):
    """Each run starts from the same stored project."""

    project = team = None

    def __init__(self):
        super().__init__()
        self.undo = transaction.atomic()
        self.undo.__enter__()

    def teardown(self):
        transaction.set_rollback(True)
        self.undo.__exit__(None, None, None)

    def by(self, role):
        return {"actor": getattr(self.team, role), "project": self.project}


class Site(Machine):
    """The model knows only which bad values were recorded, and which of them a designer has signed for."""

    seen = set()

    def __init__(self):
        super().__init__()
        self.records, self.unsigned, self.loosened, self.ncr_count = [], set(), set(), 0

    def pick(self, index):
        ncr = stored.ncr(self.project, 1 + index % self.ncr_count)
        return ncr, stored.basis(self.project, ncr.number)

    def send(self, record, bad):
        field, _, _, _, good_value, bad_value = MEASURES[record["kind"]]
        record["values"] = record["values"] | {field: bad_value if bad else good_value}
        [receipt] = submit_records(**self.by("supervisor"), items=[record])
        assert receipt.status == "created"
        self.records.append(record)
        failed = any(found["outcome"] == "fail" for found in receipt.findings)
        stripped = Nonconformance.objects.filter(action="strip_replace", worked_at__isnull=False).exists()
        # A record of work that was stripped, or a correction that has been passed over, need not count.
        if bad and record["kind"] not in self.loosened and (failed or not (stripped or "reason" in record)):
            self.unsigned.add((record["zone"], record["id"]))

    @initialize(kind=kinds)
    def start_with_a_fail(self, kind):
        self.measure("Z1", kind, True, 6)

    @rule(zone=zones, kind=kinds, bad=st.booleans(), day=st.sampled_from([6, 20]))
    def measure(self, zone, kind, bad, day):
        made = {
            "substrate_pull_off": stored.pull_off(zone),
            "bond_test": stored.bond_test(zone, day=day),
            "unevenness": stored.record("unevenness", zone, stored.at(day), {}),
        }
        self.send(made[kind], bad)

    @rule(index=picks, zone=zones, bad=st.booleans())
    def correct(self, index, zone, bad):
        first = self.records[index % len(self.records)]
        again = {"id": f"c{len(self.records)}", "zone": zone, "supersedes": first["id"], "reason": "Typo"}
        self.send(first | again, bad)

    @rule(index=picks)
    def choose(self, index):
        with suppress(BondlineError):
            chosen = self.records[index % len(self.records)]["id"]
            choose_correction(**self.by("supervisor"), record=chosen, reason="This one")

    @rule(role=roles, kind=kinds, loosen=st.booleans())
    def change_a_limit(self, role, kind, loosen):
        _, name, usual, looser, _, _ = MEASURES[kind]
        data = project_settings(self.project).model_dump(mode="json", exclude_none=True)
        data["limits"] = data.get("limits", {}) | {name: looser if loosen else usual}
        with suppress(BondlineError):
            save_entry(**self.by(role), register="settings", data=data, reason="Agreed")

    @rule(zone=zones, lot=st.sampled_from([None, "L"]), critical=st.booleans())
    def change_a_zone(self, zone, lot, critical):
        data = stored.zone(zone, lot=lot, bond_critical=critical)
        save_entry(**self.by("supervisor"), register="zone", data=data, reason="Agreed")

    @rule(role=roles)
    def approve_a_change(self, role):
        revision = Revision.objects.filter(state="pending").order_by("id").first()
        with suppress(BondlineError):
            if revision:
                ruling = RevisionRuling(approve=True, password=PASSWORD)
                decide_revision(actor=getattr(self.team, role), revision=revision, ruling=ruling)
                assert role.startswith("designer")
                if revision.register == "settings":
                    limits = revision.data["limits"]
                    self.loosened = {kind for kind, row in MEASURES.items() if limits.get(row[1]) == row[3]}

    @precondition(lambda self: self.ncr_count)
    @rule(role=roles, index=picks, choice=picks)
    def propose(self, role, index, choice):
        ncr, basis = self.pick(index)
        actions = suitable_actions(ncr)
        proposal = Proposal(basis=basis, action=actions[choice % len(actions)].value, plan="Plan")
        with suppress(BondlineError):
            ncrs.propose(**self.by(role), number=ncr.number, proposal=proposal)

    @precondition(lambda self: self.ncr_count)
    @rule(role=roles, index=picks, decision=st.sampled_from(["approve", "return", "concede", "confirm"]))
    def decide(self, role, index, decision):
        ncr, basis = self.pick(index)
        seen = [{"number": ncr.number, "basis": basis}]
        with suppress(BondlineError):
            ncrs.decide(
                **self.by(role), ruling=Ruling(ncrs=seen, decision=decision, reason="Why", password=PASSWORD)
            )
            assert role.startswith("designer")
            assert role != ncr.proposed_by
            if decision != "return":
                self.unsigned -= {(found["zone"], found["record"]) for found in ncr.covered}

    @precondition(lambda self: self.ncr_count)
    @rule(role=roles, index=picks)
    def agree_and_work(self, role, index):
        ncr, basis = self.pick(index)
        which = self.by(role) | {"number": ncr.number}
        with suppress(BondlineError):
            ncrs.agree(**which, agreement=Agreement(basis=basis, password=PASSWORD))
        with suppress(BondlineError):
            ncrs.record_work(**which, work=Work(basis=basis, done_at=stored.at(10), text="Done"))

    @invariant()
    def a_fail_that_no_designer_signed_for_holds_its_zone(self):
        for zone in ZONES:
            verdict = stored.state(self.project, zone).verdict
            if zone == "Z1" and self.records:
                self.seen.add(verdict)
            if any(zone == held for held, _ in self.unsigned):
                assert verdict == "nonconforming"

    @invariant()
    def no_ncr_disappears(self):
        numbers = list(Nonconformance.objects.order_by("number").values_list("number", flat=True))
        assert numbers == list(range(1, len(numbers) + 1))
        assert len(numbers) >= self.ncr_count
        self.ncr_count = len(numbers)


def test_no_sequence_makes_a_failed_zone_conform_without_a_designer(project, team):
    stored.submit(stored.set_up(project, ZONES), *stored.conforming("Z1"), *stored.conforming("Z2"))
    Site.project, Site.team = project, team
    run_state_machine_as_test(Site, settings=settings(max_examples=40, stateful_step_count=20))
    # Or the machine would prove nothing: some sequences do get a failed zone through.
    assert Site.seen & {"conforming", "conforming_with_concessions"}


#: Faults of the bonded work: the kind of record that shows each, its bad values, and the good ones.
FAULTS = {
    "no hardener": (
        "mix",
        {"full_kit": False, "resin_g": 3000, "hardener_g": 0},
        {"full_kit": False, "resin_g": 3000, "hardener_g": 1000},
    ),
    "too humid": ("climate", {"rh_pct": 88}, {"rh_pct": 55}),
    "weak bond": ("bond_test", {"strength_mpa": 1.4}, {"strength_mpa": 2.7}),
}
HUMID_SHEET = {"max_rh_pct": 95}
recorders = st.sampled_from(["supervisor", "designer"])


class BondedWork(Machine):
    """The model knows which faulty work is on the structure, and who has vouched that it is not faulty.

    Work is cleared by coming off, or by two people: one who corrects its record or widens the data sheet,
    and a designer who had no part in the record.
    """

    seen = set()

    def __init__(self):
        super().__init__()
        self.day, self.faulty, self.recorders, self.widened_by = 6, [], set(), None

    def submit(self, role, *records):
        stored.submit(self.project, *records, actor=getattr(self.team, role))
        self.recorders.add(role)

    def later(self, days=6):
        self.day += days
        return self.day - days

    def unresolved(self, index):
        rows = list(Nonconformance.objects.filter(status__in=Nonconformance.UNRESOLVED).order_by("number"))
        return rows[index % len(rows)] if rows else None

    def basis(self, ncr):
        return stored.basis(self.project, ncr.number)

    def sign(self, role, ncr, decision):
        seen = [Seen(number=ncr.number, basis=self.basis(ncr))]
        ncrs.decide(
            **self.by(role), ruling=Ruling(ncrs=seen, decision=decision, reason="Why", password=PASSWORD)
        )
        about = {code for found in ncr.covered for code in (found["record"], *found["related"])}
        for fault in self.faulty:
            if fault["record"]["id"] in about and fault["corrected"] and role not in fault["authors"]:
                fault["vouched"] = True

    def carry_out(self, ncr, action):
        """Propose, approve and report it. Returns the zones in which the work was done."""
        which = {"number": ncr.number}
        proposal = Proposal(basis=self.basis(ncr), action=action, plan="Plan")
        ncrs.propose(**self.by("supervisor"), **which, proposal=proposal)
        self.sign("designer2", ncr, "approve")
        ncr.refresh_from_db()
        if not ncrs.awaits_work(ncr):
            return []
        done = Work(basis=self.basis(ncr), done_at=stored.at(self.later(1)), text="Done")
        ncrs.record_work(**self.by("designer2"), **which, work=done)
        if action == "strip_replace":
            self.faulty = [fault for fault in self.faulty if fault["zone"] not in ncr.work_zones]
        return ncr.work_zones

    def patch(self, zone, area_m2):
        kinds = ("surface_preparation", "climate", "mix", "application", "bond_test", "void_survey")
        records = [each for each in stored.bonding(zone, self.later()) if each["kind"] in kinds]
        [applied] = [each for each in records if each["kind"] == "application"]
        applied["values"] |= {"patch_area_m2": area_m2, "overlap_mm": 150}
        for test in (each for each in records if each["kind"] == "bond_test"):
            test["values"]["application"] = applied["id"]
        self.submit("supervisor", *records)
        if area_m2 == 0.4:
            self.faulty = [fault for fault in self.faulty if fault["zone"] != zone]

    @initialize(role=recorders, name=st.sampled_from(sorted(FAULTS)))
    def start_with_faulty_work(self, role, name):
        self.bond_badly(role, "Z1", name)

    @precondition(lambda self: len(self.faulty) < 2)
    @rule(role=recorders, zone=zones, name=st.sampled_from(sorted(FAULTS)))
    def bond_badly(self, role, zone, name):
        kind, bad, _good = FAULTS[name]
        records = stored.bonding(zone, self.later())
        record = next(each for each in records if each["kind"] == kind)
        record["values"] = record["values"] | bad
        self.submit(role, *records)
        fault = {"zone": zone, "name": name, "record": record, "authors": {role}}
        self.faulty.append(fault | {"corrected": False, "vouched": False})

    @rule(role=recorders, index=picks, confirmer=st.sampled_from(["designer", "designer2", None]))
    def correct(self, role, index, confirmer):
        if self.faulty and not (fault := self.faulty[index % len(self.faulty)])["corrected"]:
            first = fault["record"]
            again = {"id": f"{first['id']}c", "supersedes": first["id"], "reason": "Typo"}
            self.submit(role, first | again | {"values": first["values"] | FAULTS[fault["name"]][2]})
            fault["corrected"] = True
            fault["authors"].add(role)
            if confirmer:
                self.decide_outright(confirmer, index, "confirm")

    @rule(role=recorders, approver=roles)
    def widen_the_data_sheet(self, role, approver):
        wider = {"register": "product", "data": stored.GLUE | HUMID_SHEET, "reason": "The maker allows it"}
        revision = save_entry(**self.by(role), **wider)
        with suppress(BondlineError):
            ruling = RevisionRuling(approve=True, password=PASSWORD)
            decide_revision(actor=getattr(self.team, approver), revision=revision, ruling=ruling)
            assert approver.startswith("designer")
            assert approver != revision.recorded_by or approver not in self.recorders
            self.widened_by = approver

    @rule(role=roles, index=picks, decision=st.sampled_from(["concede", "confirm"]))
    def decide_outright(self, role, index, decision):
        with suppress(BondlineError):
            if ncr := self.unresolved(index):
                self.sign(role, ncr, decision)

    @rule(index=picks)
    def split(self, index):
        if (ncr := self.unresolved(index)) and len(ncr.zones) > 1:
            order = Split(basis=self.basis(ncr), zones=(ncr.zones[index % 2],), reason="Another action")
            ncrs.split(**self.by("supervisor"), number=ncr.number, order=order)

    @rule(index=picks, zone=zones, cheaply=st.sampled_from(["rework", "patch"]))
    def cut_a_corner(self, index, zone, cheaply):
        """Bond tests of whatever is at hand, or a patch the size of a hand."""
        if (ncr := self.unresolved(index)) and cheaply in suitable_actions(ncr):
            self.carry_out(ncr, cheaply)
            if cheaply == "patch":
                self.patch(zone, 0.02)
            else:
                self.submit("supervisor", *(stored.bond_test(zone, day=self.later(1)) for _ in range(3)))

    @rule(index=picks, action=st.sampled_from(["strip_replace", "patch"]))
    def each_honest_repair_closes(self, index, action):
        if not (ncr := self.unresolved(index)) or action not in suitable_actions(ncr):
            return
        # A zone that only shares a failed test, once split from the zone that failed, has nothing to mend.
        if all(found.get("shared") for found in ncr.covered):
            return
        for zone in self.carry_out(ncr, action):
            if action == "patch":
                self.patch(zone, 0.4)
            else:
                self.submit("supervisor", *stored.bonding(zone, self.later()))
        if awaited := sorted(set(AwaitedCorrection.objects.values_list("record", flat=True))):
            ncrs.decide(
                **self.by("designer2"), ruling=Ruling(corrections=awaited, reason="Why", password=PASSWORD)
            )
        ncr.refresh_from_db()
        assert (ncr.is_resolved, ncrs.still_lacking(ncr)) == (True, [])
        self.seen.add(action)

    @invariant()
    def faulty_work_in_place_is_never_plain_conforming(self):
        verdicts = {zone: stored.state(self.project, zone).verdict for zone in ZONES}
        for fault in self.faulty:
            is_allowed = fault["name"] == "too humid" and self.widened_by
            if not fault["vouched"] and not is_allowed:
                assert verdicts[fault["zone"]] != "conforming"
        if self.day > 6:
            self.seen.add(verdicts["Z1"])

    @invariant()
    def nobody_alone_loosens_what_judges_their_work(self):
        sheet = current(self.project, "product").get(code="GLUE").data
        assert (HUMID_SHEET.items() <= sheet.items()) == bool(self.widened_by)


def test_faulty_work_needs_replacing_or_a_second_person_and_each_honest_repair_closes(project, team):
    stored.set_up(project, [stored.zone(code, lot="L") for code in ZONES])
    stored.submit(project, *stored.conforming("Z1"), *stored.conforming("Z2"))
    BondedWork.project, BondedWork.team = project, team
    run_state_machine_as_test(BondedWork, settings=settings(max_examples=25, stateful_step_count=10))
    assert BondedWork.seen >= {"conforming", "conforming_with_concessions", "strip_replace", "patch"}
