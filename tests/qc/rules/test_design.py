"""The zone against its design, as designed and as built.

By hand, the bench's anchorage carries 0.9·0.64·kb·80·√(165000·1.2·fctm)/1.5 N,
with kb = 1.06·√((2 − 160/350)/1.2):
16.43·√fctm kN. That is 26.49 kN at 2.6 MPa, and its force of 24 kN at 2.134 MPa. Its full bond length is
√(165000·1.2/(2·2.6)) = 195.1 mm, and it carries 24 kN down to 135.3 mm.
"""

import json
from dataclasses import replace

import pytest

from qc.rules import as_built, judge, zone_verdict
from qc.rules.evidence import Evidence
from qc.rules.topics.as_built import as_built_summary
from tests.qc.rules.bench import at, moment

PULLS = ("pull1", "pull2", "pull3")


@pytest.mark.parametrize(("force_kn", "outcome"), [(26.4, "pass"), (26.6, "fail")])
def test_a_design_that_does_not_hold_fails_once(job, force_kn, outcome):
    job.design["anchorage"]["force_kn"] = force_kn
    assert job.outcome("design.capacity") == outcome
    assert job.outcome("design.as_built") != "fail"


def test_a_design_that_makes_no_check_is_a_gap(job):
    del job.design["flexure"], job.design["anchorage"]
    assert job.outcome("design.capacity") == "missing"


@pytest.mark.parametrize(
    ("part", "fields"),
    [("zone", {"bond_critical": False}), ("zone", {"system": "nsm"}), ("frp", {"fibre": "glass"})],
)
def test_a_zone_unlike_its_design_fails(job, part, fields):
    getattr(job, part).update(fields)
    assert job.outcome("design.matches") == "fail"


def test_a_zone_with_fewer_layers_than_its_design_fails(job):
    job.design["frp"]["layers"] = 2
    assert job.outcome("design.matches") == "fail"


@pytest.mark.parametrize(
    ("mean", "outcome"),
    [(3.5, "pass"), (2.6, "pass"), (2.59, "warning"), (2.14, "warning"), (2.13, "fail"), (1.55, "fail")],
)
def test_the_pull_off_mean_runs_the_design_again_before_bonding(job, mean, outcome):
    job.drop("apply", "layup")
    for record, offset in zip(PULLS, (-0.04, 0, 0.04), strict=True):
        job.set(record, strength_mpa=mean + offset)
    assert (job.outcome("design.as_built"), job.outcome("substrate.strength")) == (outcome, "pass")


def test_the_mean_waits_for_its_tests_and_takes_those_after_repair(job):
    job.set(*PULLS, strength_mpa=1.55)
    job.add("new1", "substrate_pull_off", at(-300), stage="after_repair")
    assert job.outcome("design.as_built") == "missing"
    job.add("new2", "substrate_pull_off", at(-299), stage="after_repair")
    job.add("new3", "substrate_pull_off", at(-298), stage="after_repair")
    assert job.outcome("design.as_built") == "pass"


def test_a_strong_substrate_cannot_make_up_for_a_short_anchorage(job):
    job.set(*PULLS, strength_mpa=6)
    for length_mm, outcome in ((350, "pass"), (136, "warning"), (135, "fail")):
        job.set("layup", anchorage_length_mm=length_mm)
        assert job.outcome("design.as_built") == outcome


def test_voids_shorten_the_anchorage_until_they_are_injected(job):
    void = {"area_mm2": 80 * 220, "in_anchorage": True, "position_mm": 100}
    job.set("tap", voids=[void, {"area_mm2": 900, "in_anchorage": False}])
    job.add("again", "void_survey", at(days=4), voids=[void])
    assert as_built(job.site(), "Z")["measured"]["anchorage_length_mm"] == 130
    assert job.outcome("design.as_built") == "fail"
    job.decisions["injected_at"] = {"Z": moment(days=5)}
    assert job.outcome("design.as_built") == "pass"


def test_a_softer_batch_runs_the_design_again(job):
    for number in range(3):
        job.add(f"lab{number}", "material_test", at(number, days=-9), modulus_mpa=120_000)
    assert job.fails() == [("design.as_built", None)]


def test_a_shortfall_that_the_formulas_ignore_warns_and_says_so(job):
    job.design["guideline"] = "aci440"
    job.design["flexure"]["design_moment_knm"] = 300
    job.set(*PULLS, strength_mpa=1.55)
    assert job.outcome("design.as_built") == "warning"
    assert "formulas do not use it" in job.worst("design.as_built").message


def test_designed_and_as_built_stand_side_by_side(job):
    job.set(*PULLS, strength_mpa=1.55)
    summary = json.loads(json.dumps(as_built(job.site(), "Z")))
    anchorage = next(check for check in summary["checks"] if check["name"] == "anchorage")
    assert (anchorage["designed"], anchorage["as_built"]) == pytest.approx((0.906, 1.173), abs=0.001)
    assert (summary["lowest_pull_off_mean_mpa"], summary["pull_off_count"]) == (2.14, 3)


@pytest.fixture
def nsm(job):
    job.zone["system"] = "nsm"
    job.design.update(guideline="aci440", flexure={"initial_moment_knm": 110, "design_moment_knm": 300})
    job.design["frp"].update(
        technique="nsm", width_mm=15, depth_mm=590, groove_width_mm=5, groove_depth_mm=23
    )
    job.design["waived"]["anchorage"] = "Runs into the supports."
    del job.design["anchorage"]
    job.drop("even", "line")
    job.add("groove", "groove", at(-200), depth_mm=23)
    job.set("layup", grooves_filled=True)
    return job


@pytest.mark.parametrize(
    ("record", "values", "rule"),
    [
        ("groove", {"width_mm": 4.9}, "groove.size"),
        ("groove", {"depth_mm": 22.9}, "groove.size"),
        ("groove", {"clean": False}, "groove.clean"),
        ("layup", {"grooves_filled": False}, "groove.filled"),
    ],
)
def test_grooves(nsm, record, values, rule):
    assert nsm.verdict() == "conforming"
    nsm.set(record, **values)
    assert nsm.fails() == [(rule, record)]


def test_a_near_surface_zone_needs_its_groove_and_fill(nsm):
    nsm.drop("groove")
    nsm.set("layup", grooves_filled=None)
    assert nsm.outcome("groove.size") == nsm.outcome("groove.filled") == "missing"


def test_a_strong_lot_does_not_hide_a_weak_zone(job):
    job.zone["lot"] = "L"
    job.zones.append(job.zone | {"code": "MATE"})
    job.set(*PULLS, strength_mpa=1.55)
    for number in range(3):
        job.add(f"strong{number}", "substrate_pull_off", at(number, days=-1), zone="MATE", strength_mpa=4)
    assert (job.outcome("design.as_built"), job.outcome("design.as_built", "MATE")) == ("fail", "pass")


BONDS = ("bond1", "bond2", "bond3")


@pytest.mark.parametrize(("mean", "outcome"), [(2.6, "pass"), (2.14, "warning"), (2.13, "fail")])
def test_bond_tests_that_break_the_concrete_measure_it(job, mean, outcome):
    job.set(*BONDS, strength_mpa=mean)
    assert job.outcome("design.as_built") == outcome


def test_a_bond_test_that_breaks_elsewhere_says_nothing_of_the_concrete(job):
    job.set(*BONDS, strength_mpa=1.6, failure="adhesive")
    assert job.outcome("design.as_built") == "pass"


@pytest.mark.parametrize(("own", "outcome"), [(2.14, "pass"), (2.13, "missing")])
def test_a_few_low_pull_offs_of_a_zones_own_leave_a_gap(job, own, outcome):
    job.zone["lot"] = "L"
    job.zones.append(job.zone | {"code": "MATE"})
    job.drop("pull3")
    job.set("pull1", "pull2", strength_mpa=own)
    for number in range(3):
        job.add(f"strong{number}", "substrate_pull_off", at(number, days=-1), zone="MATE", strength_mpa=4)
    assert (job.outcome("design.as_built"), job.outcome("design.as_built", "MATE")) == (outcome, "pass")


@pytest.mark.parametrize(("stiffer", "outcome"), [(1.0, "pass"), (1.21, "warning"), (1.23, "fail")])
def test_a_stiffer_product_draws_more_force_to_the_anchorage(job, stiffer, outcome):
    # The force grows with the stiffness and the capacity with its root: 0.906·√1.218 = 1.
    job.frp["modulus_mpa"] = 165_000 * stiffer
    assert job.outcome("design.as_built") == outcome


def test_an_unfit_product_that_is_not_yet_used_stops_the_work_and_fails_nothing(job):
    job.frp["modulus_mpa"] = 210_000
    job.drop("apply", "layup")
    found = job.worst("design.as_built")
    assert (found.outcome, found.do_not_bond) == ("missing", True)


def test_a_further_layer_is_tried_and_further_strips_share_the_force(job):
    job.set("layup", strips=3)
    assert job.outcome("design.as_built") != "fail"
    job.set("layup", strips=2, layers=2)
    assert job.outcome("design.as_built") == "fail"


@pytest.mark.parametrize(("width_mm", "outcome"), [(78.4, "pass"), (78.3, "warning")])
def test_a_width_within_the_tolerance_is_as_specified(job, width_mm, outcome):
    job.set("layup", width_mm=width_mm)
    assert job.outcome("design.as_built") == outcome


def test_a_zone_with_nothing_built_has_no_as_built_figure(job):
    assert all(check["as_built"] for check in as_built_summary(Evidence(job.site(), "Z"))["checks"])
    job.drop("apply", "layup")
    summary = as_built_summary(Evidence(job.site(), "Z"))
    assert (summary["built"], {check["as_built"] for check in summary["checks"]}) == (False, {None})


@pytest.mark.parametrize(
    ("first_kn", "latest_kn", "verdict"),
    [(24, 20, "conforming"), (24, 27, "nonconforming"), (27, 24, "nonconforming")],
)
def test_with_no_approval_the_worse_of_the_first_and_latest_revisions_governs(
    job, first_kn, latest_kn, verdict
):
    job.design["anchorage"]["force_kn"] = latest_kn
    latest = job.site().designs
    job.design["anchorage"]["force_kn"] = first_kn
    assert zone_verdict(judge(replace(job.site(), latest_designs=latest), "Z")) == verdict


def test_a_zone_names_the_part_that_it_builds_and_is_held_to_that_part(job):
    wraps = {"name": "wraps", "frp": job.design["frp"] | {"layers": 2}}
    job.design["parts"] = [wraps | {"shear": {"scheme": "u", "spacing_mm": 200, "design_shear_kn": 50}}]
    assert job.outcome("design.latest") == "missing"
    job.zone["part"] = "main"
    assert job.verdict() == "conforming"
    job.zone["part"] = "wraps"
    assert job.outcome("design.matches") == "fail"
