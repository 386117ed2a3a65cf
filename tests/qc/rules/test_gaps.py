"""What cannot be judged is missing: never a pass, and never a fail."""

import pytest

from qc.rules import project_verdict, zone_verdict
from tests.qc.rules.bench import Bench, at


@pytest.mark.parametrize("record", Bench().records)
def test_every_record_of_the_least_conforming_zone_is_needed(job, record):
    job.drop(record)
    assert job.verdict() == "incomplete"


@pytest.mark.parametrize(
    ("part", "key", "rule"),
    [
        ("project", "max_shade_temp_c", "adhesive.tg"),
        ("adhesive", "tg_c", "adhesive.tg"),
        ("adhesive", "pot_life_min", "mix.pot_life"),
        ("adhesive", "open_time_min", "mix.open_time"),
        ("adhesive", "cure_hours", "cure.temperature"),
        ("adhesive", "cure_hours", "voids.survey"),
        ("adhesive", "certified", "adhesive.properties"),
        ("adhesive", "certified", "batch.tests"),
        ("frp", "certified", "batch.tests"),
        ("frp", "modulus_mpa", "design.matches"),
        ("batch", "expires_on", "batch.shelf_life"),
        ("instrument", "calibrated_until", "instrument.calibration"),
        ("worker", "qualified_until", "crew.qualified"),
        ("zone", "design", "design.capacity"),
        ("design", "waived", "design.capacity"),
    ],
)
def test_an_absent_figure_leaves_a_gap(job, part, key, rule):
    del getattr(job, part)[key]
    assert (job.outcome(rule), job.verdict()) == ("missing", "incomplete")


@pytest.mark.parametrize(
    ("part", "fields", "rule"),
    [
        ("zone", {"corner_radius_mm": 20}, "surface.corner_radius"),
        ("zone", {"lap_length_mm": 100}, "layup.lap"),
        ("zone", {"finish": "paint"}, "finish.applied"),
        ("zone", {"layers": 2}, "layup.applied"),
        ("zone", {"primer": "GLUE"}, "layup.applied"),
        ("project", {"environment": "humid"}, "adhesive.environment"),
        ("project", {"applicability_test": True}, "applicability.panel"),
        ("project", {"applicability_test": True}, "applicability.cores"),
        ("project", {"limits": {"substrate_tests": 4}}, "substrate.tests"),
        ("project", {"limits": {"bond_tests": 4}}, "bond.tests"),
        ("design", {"mode": "mean"}, "design.capacity"),
    ],
)
def test_what_is_asked_for_is_needed(job, part, fields, rule):
    getattr(job, part).update(fields)
    assert job.outcome(rule) == "missing"


@pytest.mark.parametrize(
    ("record", "name", "rule"),
    [
        ("climate", "surface_temp_c", "climate.measured"),
        ("climate", "surface_temp_c", "climate.dew_point"),
        ("prep", "moisture_pct", "surface.moisture"),
        ("layup", "strips", "design.matches"),
        ("layup", "width_mm", "design.matches"),
        ("layup", "anchorage_length_mm", "design.matches"),
    ],
)
def test_an_optional_value_is_needed_where_a_rule_asks(job, record, name, rule):
    job.set(record, **{name: None})
    assert (job.outcome(rule), job.verdict()) == ("missing", "incomplete")


@pytest.mark.parametrize("record", ["pull1", "climate", "bond1"])
def test_a_measurement_needs_its_instrument(job, record):
    del job.records[record]["instrument"]
    assert (job.worst("instrument.calibration").record, job.verdict()) == (record, "incomplete")


@pytest.mark.parametrize("record", ["survey", "pull1", "prep"])
def test_substrate_evidence_must_predate_bonding(job, record):
    job.move(record, at())
    assert job.verdict() == "conforming"
    job.move(record, at(1))
    assert job.verdict() == "incomplete"


@pytest.mark.parametrize("record", ["layup", "even", "line"])
def test_a_check_made_before_bonding_says_nothing_of_the_frp(job, record):
    job.move(record, at(-1))
    assert job.verdict() == "incomplete"


def test_a_mix_timed_after_its_use_cannot_be_judged(job):
    job.move("mix", at(1))
    assert job.outcome("mix.pot_life") == "missing"


def test_a_weighed_mix_needs_the_sheets_ratio(job):
    job.set("mix", resin_g=400, hardener_g=100)
    del job.adhesive["mix_ratio"]
    assert job.outcome("mix.ratio") == "missing"


def test_a_shear_test_needs_a_project_limit(job):
    job.set("bond1", method="shear")
    assert job.outcome("bond.strength") == "missing"
    job.project["limits"] = {"bond_min_mpa": 2}
    assert job.verdict() == "conforming"


def test_verdicts(job):
    job.set("even", depth_mm=9)
    findings, key = job.findings(), job.worst("layup.unevenness").key
    assert zone_verdict(findings) == "nonconforming"
    assert zone_verdict(findings, {key: "closed"}) == "conforming"
    assert zone_verdict(findings, {key: "concession"}) == "conforming_with_concessions"
    assert zone_verdict(findings, {key: "closed"}, open_ncrs=1) == "nonconforming"
    assert zone_verdict([]) == project_verdict([]) == "incomplete"
    assert project_verdict(["conforming", "conforming_with_concessions"]) == "conforming_with_concessions"
    assert project_verdict(["incomplete", "nonconforming", "conforming"]) == "nonconforming"


def test_only_a_concession_lifts_a_gap_and_it_never_covers_a_later_fail(job):
    job.drop("night")
    key = job.worst("cure.temperature").key
    assert zone_verdict(job.findings(), {key: "closed"}) == "incomplete"
    assert zone_verdict(job.findings(), {key: "concession"}) == "conforming_with_concessions"
    job.log((600, -3, 50))
    assert zone_verdict(job.findings(), {key: "concession"}) == "nonconforming"


def test_a_moisture_reading_with_no_limit_to_judge_by_is_no_pass(job):
    job.adhesive.update(max_moisture_pct=None, humid_use=True)
    assert (job.outcome("surface.moisture"), job.verdict()) == ("warning", "conforming")
