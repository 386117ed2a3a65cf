"""Corrections, decisions and the order of arrival."""

from dataclasses import replace
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qc.rules import (
    Finding,
    Release,
    VoidedCalibration,
    judge,
    judge_mix,
    progress,
    release_blockers,
    zone_verdict,
)
from tests.qc.rules.bench import Bench, at, moment

# A record, a value that fails, and the rule that it breaks: some through another record.
DEFECTS = [
    ("pull1", {"strength_mpa": 1.49}, "substrate.strength"),
    ("prep", {"dust_free": False}, "surface.prepared"),
    ("climate", {"rh_pct": 85}, "climate.humidity"),
    ("night", {"air_temp_c": 1}, "cure.temperature"),
    ("mix", {"temp_c": 45}, "mix.pot_life"),
    ("apply", {"crew": ["HAND"]}, "crew.foreman"),
    ("layup", {"anchorage_length_mm": 50}, "design.as_built"),
    ("bond1", {"failure": "interface"}, "bond.failure"),
]


@pytest.mark.parametrize(("record", "defect", "rule"), DEFECTS)
def test_a_corrected_fail_keeps_its_key_and_awaits_a_designer(job, record, defect, rule):
    good = dict(job.records[record]["values"])
    job.set(record, **defect)
    before = job.worst(rule)
    job.correct(record, "fixed", **good)
    job.correct("fixed", "fixed-again")
    after = job.worst(rule)
    assert (after.key, after.outcome, after.superseded) == (before.key, "fail", True)
    confirmed = {f.key: "closed" for f in job.findings() if f.superseded}
    assert (job.verdict(), zone_verdict(job.findings(), confirmed)) == ("nonconforming", "conforming")


@pytest.mark.parametrize("record", Bench().records)
def test_correcting_a_sound_record_changes_nothing(job, record):
    job.correct(record, "fixed")
    assert {finding.outcome for finding in job.findings()} == {"pass"}


def test_a_fail_cannot_be_corrected_into_a_dolly_or_another_zone(job):
    job.zones.append(job.zone | {"code": "OTHER"})
    for number in (4, 5):
        job.add(f"bond{number}", "bond_test", at(days=4), strength_mpa=1)
    job.correct("bond4", "dolly", failure="dolly")
    job.correct("bond5", "moved")["zone"] = "OTHER"
    assert job.fails() == [("bond.strength", "bond4"), ("bond.strength", "bond5")]


def test_a_fail_that_took_two_records_survives_the_correction_of_both(job):
    job.move("mix", at(-45))
    job.set("apply", spread_until=at(40))
    job.correct("mix", "mix2")["taken_at"] = at(-5)
    job.correct("apply", "apply2", spread_until=at(30))
    assert job.fails() == [("mix.pot_life", "apply")]


def test_a_superseded_test_does_not_count(job):
    job.drop("bond3")
    job.correct("bond2", "fixed")
    assert job.worst("bond.tests").value == 2


def test_rival_corrections_are_both_judged_until_one_is_chosen(job):
    job.correct("even", "one", depth_mm=2)
    job.correct("even", "two", depth_mm=3)
    assert job.verdict() == "incomplete"
    job.decisions["chosen"] = {"even": "one"}
    assert job.verdict() == "conforming"
    job.set("two", depth_mm=9)
    assert job.fails() == [("layup.unevenness", "two")]
    assert job.worst("layup.unevenness").superseded


def test_a_correction_without_its_original_is_a_gap(job):
    job.correct("even", "fixed")
    job.drop("even")
    assert (job.outcome("record.corrections"), job.verdict()) == ("missing", "incomplete")


def test_a_ring_of_corrections_hides_no_fail(job):
    job.add("a", "unevenness", at(days=4), depth_mm=9)
    job.correct("a", "b", depth_mm=1)
    site = job.site()
    records = [replace(record, supersedes="b") if record.id == "a" else record for record in site.records]
    findings = judge(replace(site, records=records), "Z")
    assert {(f.rule, f.outcome) for f in findings if f.outcome != "pass"} == {
        ("layup.unevenness", "fail"),
        ("record.corrections", "missing"),
    }


def test_worse_evidence_under_one_key_is_recognised(job):
    job.log((10, 20, 82))
    decided = job.worst("climate.humidity")
    job.log((20, 20, 81))
    assert not job.worst("climate.humidity").is_worse_than(decided)
    job.log((30, 20, 95))
    worse = job.worst("climate.humidity")
    assert (worse.key, worse.is_worse_than(decided)) == (decided.key, True)
    assert decided.is_worse_than(replace(worse, superseded=True))
    assert Finding.from_json(worse.as_json()) == worse


def test_stripping_needs_fresh_records_and_keeps_the_substrates(job):
    job.set("even", depth_mm=9)
    job.set("survey", chloride_pct=1)
    job.decisions["stripped_at"] = {"Z": moment(days=5)}
    job.add("old", "bond_test", at(days=6), application="apply")
    assert job.fails() == [("substrate.chloride", "survey")]
    gaps = {f.rule for f in job.findings() if f.outcome == "missing"}
    assert gaps >= {"surface.prepared", "layup.applied", "layup.unevenness", "bond.tests", "voids.survey"}
    assert (job.outcome("substrate.tests"), job.worst("bond.tests").value) == ("pass", 0)


def test_stripping_one_zone_does_not_clear_its_lot(job):
    job.zone["lot"] = "L"
    job.zones.append(job.zone | {"code": "MATE"})
    job.set("bond1", strength_mpa=1)
    job.decisions["stripped_at"] = {"Z": moment(days=5)}
    assert (job.fails(), job.fails("MATE")) == ([], [("bond.strength", "bond1")])


def test_injection_needs_a_new_survey_and_keeps_the_fail(job):
    job.set("tap", voids=[{"area_mm2": 500, "in_anchorage": False}])
    job.decisions["injected_at"] = {"Z": moment(days=5)}
    assert job.outcome("voids.survey") == "missing"
    job.add("again", "void_survey", at(days=6))
    assert (job.outcome("voids.survey"), job.fails()) == ("pass", [("voids.size", "tap")])


@pytest.mark.parametrize(("area_mm2", "fails"), [(15_999, 1), (16_000, 1), (16_001, 2)])
def test_aci_limits_the_void_that_may_be_injected(job, area_mm2, fails):
    job.project["guideline"], job.zone["system"] = "aci440", "wet_layup"
    job.set("tap", voids=[{"area_mm2": area_mm2, "in_anchorage": False}])
    job.decisions["injected_at"] = {"Z": moment(days=5)}
    assert job.fails() == [("voids.size", "tap")] * fails


def test_a_rejected_batch_and_a_voided_calibration_fail(job):
    job.decisions["rejected_batches"] = {"GLUE-1", "UNUSED"}
    job.decisions["voided_calibrations"] = [VoidedCalibration("METER", date(2026, 1, 13), date(2026, 1, 13))]
    job.decisions["outdated_design"] = {"Z"}
    assert job.fails() == [("batch.rejected", None), ("instrument.calibration", "night")]
    assert job.outcome("design.matches") == "warning"


@pytest.mark.parametrize(("late_min", "fails"), [(-1, False), (0, False), (1, True), (None, True)])
def test_hold_points(job, late_min, fails):
    job.add("finish", "finish", at(days=9))
    assert job.verdict() == "conforming"
    job.project.update(release_to_bond_by="designer", release_to_cover_by="owner")
    if late_min is not None:
        job.decisions["releases"] = [
            Release("Z", "bond", moment(late_min)),
            Release("Z", "cover", moment(late_min, days=9)),
        ]
        job.decisions["design_approved_at"] = {"D": moment(late_min)}
    assert job.fails() == [("hold.bond", "apply"), ("hold.cover", "finish"), ("hold.design", "apply")] * fails


def test_stripping_uses_up_a_release(job):
    job.project["release_to_bond_by"] = "designer"
    job.decisions.update(releases=[Release("Z", "bond", moment(days=-2))], stripped_at={"Z": moment(days=-1)})
    assert job.outcome("hold.bond") == "fail"


def test_progress_follows_the_work(job):
    records, job.records = job.records, {}
    stages = []
    for record in sorted(records.values(), key=lambda record: record["taken_at"]):
        stages.append(progress(job.site(), "Z", job.findings()).stage)
        job.records[record["id"]] = record
    assert list(dict.fromkeys(stages)) == [
        "substrate",
        "preparation",
        "climate",
        "mix",
        "check",
        "bond_tests",
    ]
    done = progress(job.site(), "Z", job.findings())
    assert (done.stage, [step.state for step in done.steps]) == ("complete", ["done"] * 7 + ["not_needed"])


def test_only_what_comes_before_a_hold_point_blocks_it(job):
    job.records = {name: job.records[name] for name in ("survey", "pull1", "pull2", "pull3", "prep")}
    assert release_blockers(job.findings(), "bond") == []
    assert release_blockers(job.findings(), "cover")
    job.set("prep", dust_free=False)
    assert [found.rule for found in release_blockers(job.findings(), "bond")] == ["surface.prepared"]


def test_a_bad_mix_warns_before_any_zone_uses_it(job):
    job.set("mix", resin_g=500, hardener_g=100)
    site = job.site()
    findings = judge_mix(site, site.index.by_id["mix"])
    assert [found.rule for found in findings if found.do_not_bond] == ["mix.ratio"]


@settings(max_examples=60)
@given(
    st.lists(st.tuples(st.sampled_from(DEFECTS), st.integers(0, 3)), max_size=5),
    st.sets(st.sampled_from(sorted(Bench().records)), max_size=3),
    st.randoms(),
)
def test_the_order_of_arrival_never_changes_the_findings(changes, absent, random):
    job = Bench()
    job.log((0, 20, 60), (30, 21, 70))
    job.log((0, 20, 70), (900, 6, 70))
    for number, ((record, defect, _), way) in enumerate(changes):
        if way == 0:
            job.set(record, **defect)
        elif way == 1:
            job.correct(record, f"fix{number}", **defect)
        else:
            twin = job.correct(record, f"twin{number}", **(defect if way == 2 else {}))
            del twin["supersedes"], twin["reason"]
    job.drop(*absent)
    site = job.site()
    shuffled = replace(site, records=random.sample(site.records, len(site.records)), logs=site.logs[::-1])
    assert judge(shuffled, "Z") == judge(site, "Z")


@settings(max_examples=60)
@given(
    st.sampled_from(DEFECTS),
    st.lists(st.sampled_from(sorted(Bench().records)), min_size=1, max_size=4),
    st.integers(-3000, 6000),
)
def test_no_corrections_make_a_failed_zone_conforming(case, corrected, shift_min):
    job, (record, defect, _) = Bench(), case
    job.set(record, **defect)
    for number, name in enumerate(corrected):
        correction = job.correct(name, f"fix{number}", **Bench().records[name]["values"])
        if name != "apply":
            correction["taken_at"] = at(shift_min)
    assert job.verdict() == "nonconforming"


def test_a_correction_that_softens_a_fail_does_not_hide_the_first_figure(job):
    job.set("climate", rh_pct=95)
    job.correct("climate", "softer", rh_pct=81)
    assert job.worst("climate.humidity").message.endswith("Before the correction it was 95 %.")


@pytest.mark.parametrize("record", ["bond1", "mix"])
def test_a_record_from_the_future_is_a_gap_until_it_is_corrected(job, record):
    job.decisions["ahead_of_server"] = {record}
    assert (job.worst("record.time").record, job.verdict()) == (record, "incomplete")
    job.correct(record, "fixed")
    assert job.verdict() == "conforming"


def test_the_tests_of_a_rejected_batch_do_not_vouch_for_its_replacement(job):
    job.frp["certified"] = False
    job.batches.append({"code": "CFRP-0", "product": "CFRP"})
    for number in range(3):
        job.add(f"lab{number}", "material_test", at(days=-9), batch="CFRP-0", strength_mpa=900)
    job.decisions["rejected_batches"] = {"CFRP-0"}
    assert job.outcome("batch.tests") == "missing"


def test_ids_that_hold_the_keys_divider_keep_their_keys_apart(job):
    for minute, record_id in enumerate(("a", "a|", "a%7C")):
        job.add(record_id, "unevenness", at(minute, days=4), depth_mm=9)
    assert len(job.fails()) == 3


@pytest.mark.parametrize(
    ("decision", "rule", "record"),
    [("stripped_at", "bond.tests", "bond1"), ("injected_at", "voids.survey", "tap")],
)
def test_a_concession_does_not_carry_over_to_new_work(job, decision, rule, record):
    job.drop(record)
    conceded = job.worst(rule)
    job.decisions[decision] = {"Z": moment(days=5)}
    assert (job.worst(rule).outcome, conceded.outcome) == ("missing", "missing")
    assert job.worst(rule).key != conceded.key


def test_a_gap_that_has_grown_is_worse(job):
    job.drop("bond1")
    conceded = job.worst("bond.tests")
    job.correct("bond2", "dolly", failure="dolly")
    assert job.worst("bond.tests").is_worse_than(conceded)
