"""Which tests count: dollies, repairs, ages, lots, shares, batches, voids and the trial panel."""

import pytest

from tests.qc.rules.bench import at


@pytest.mark.parametrize("record", ["pull1", "bond1"])
def test_a_failed_dolly_is_no_result(job, record):
    job.set(record, failure="dolly", strength_mpa=0.2)
    job.records[record].pop("instrument")
    assert job.verdict() == "incomplete"
    assert [f.outcome for f in job.findings() if f.record == record] == ["warning"]


def test_a_failed_test_counts_and_a_passing_retest_never_erases_it(job):
    job.set("bond1", strength_mpa=1)
    assert job.outcome("bond.tests") == "pass"
    job.add("again", "bond_test", at(days=5))
    assert job.fails() == [("bond.strength", "bond1")]


def test_a_failure_that_the_designer_allowed_passes(job):
    job.project["limits"] = {"allowed_failures": ["repair"], "concrete_min_pct": 80}
    job.set("pull1", failure="repair")
    assert job.verdict() == "conforming"
    job.set("pull2", failure="mixed")
    assert job.outcome("substrate.failure") == "missing"


@pytest.mark.parametrize(
    ("record", "defect"),
    [
        ("survey", {"open_crack_mm": 1}),
        ("survey", {"leaking": True}),
        ("survey", {"corroding": True}),
        ("prep", {"dust_free": False}),
        ("prep", {"moisture_pct": 9}),
    ],
)
def test_a_defect_mended_before_bonding_is_good_work(job, record, defect):
    job.add("bad", job.records[record]["kind"], at(days=-2), **defect)
    assert job.verdict() == "conforming"
    assert "warning" in {f.outcome for f in job.findings() if f.record == "bad"}
    for moment in (job.records[record]["taken_at"], at(-1), at(days=1)):
        job.move("bad", moment)
        assert [found for _, found in job.fails()] == ["bad"]
    job.drop("apply")
    assert job.fails() == []
    assert [f.record for f in job.findings() if f.do_not_bond] == ["bad"]


def test_a_later_record_without_a_moisture_reading_mends_nothing(job):
    job.set("prep", moisture_pct=9)
    job.add("again", "surface_preparation", at(-30), moisture_pct=None)
    assert job.fails() == [("surface.moisture", "prep")]


@pytest.mark.parametrize(("depth_mm", "outcome"), [(19, "pass"), (20, "warning"), (21, "warning")])
def test_carbonation_at_the_cover_warns(job, depth_mm, outcome):
    job.set("survey", carbonation_mm=depth_mm, cover_mm=20)
    assert job.outcome("substrate.corrosion") == outcome


def test_after_a_repair_only_later_pull_offs_count(job):
    job.set("prep", repaired=True)
    assert job.worst("substrate.tests").value == 0
    job.set("pull1", "pull2", stage="after_repair")
    job.set("prep", repaired=None)
    assert (job.worst("substrate.tests").value, job.verdict()) == (2, "incomplete")
    job.set("pull3", stage="after_repair")
    assert job.verdict() == "conforming"


@pytest.mark.parametrize(("taken_at", "counts"), [("2026-01-14T23:59", False), ("2026-01-15T00:00", True)])
def test_a_bond_test_counts_from_the_third_calendar_day(job, taken_at, counts):
    job.adhesive["cure_hours"] = 70
    job.move("bond1", taken_at)
    job.set("bond1", strength_mpa=0.5, failure="adhesive")
    assert job.verdict() == ("nonconforming" if counts else "incomplete")
    assert job.outcome("bond.strength") == ("fail" if counts else "warning")


def test_days_are_those_of_the_sites_calendar(job):
    job.batch["expires_on"] = "2026-01-12"
    job.project["time_zone"] = "Pacific/Kiritimati"
    assert job.outcome("batch.shelf_life") == "fail"


def test_a_bond_test_samples_the_last_application_unless_it_names_one(job):
    job.add("second", "application", at(days=2), layer=2, spread_until=at(9, days=2), closed_at=at(9, days=2))
    assert job.worst("bond.tests").value == 0
    job.set("bond1", application="apply")
    assert job.worst("bond.tests").value == 1


def test_a_weak_test_of_an_application_that_has_not_arrived_keeps_the_zone_open(job):
    job.add("weak", "bond_test", at(days=4), strength_mpa=0.4, application="elsewhere")
    assert job.verdict() == "incomplete"


def test_zones_of_a_lot_share_their_tests_and_their_failed_ones(job):
    job.zone["lot"] = "L"
    job.zones += [job.zone | {"code": "MATE"}, job.zone | {"code": "APART", "lot": None}]
    assert job.outcome("substrate.tests", "MATE") == job.outcome("bond.tests", "MATE") == "pass"
    assert job.outcome("voids.survey", "MATE") == job.outcome("bond.tests", "APART") == "missing"
    job.set("bond1", strength_mpa=1)
    job.set("even", depth_mm=9)
    assert (job.fails("MATE"), job.fails("APART")) == ([("bond.strength", "bond1")], [])


@pytest.mark.parametrize(
    ("low", "total", "outcome"),
    [
        (1, 3, "warning"),
        (2, 3, "fail"),
        (1, 4, "fail"),
        (1, 5, "warning"),
        (2, 5, "fail"),
        (2, 2, "missing"),
        (0, 2, "missing"),
    ],
)
def test_cnr_asks_four_tests_of_five_or_two_of_three(job, low, total, outcome):
    job.project["guideline"] = "cnr200"
    job.drop("bond1", "bond2", "bond3")
    for number in range(total):
        job.add(f"bond{number}", "bond_test", at(number, days=4), strength_mpa=0.5 if number < low else 1)
    assert job.outcome("bond.strength") == outcome


def test_aci_judges_the_substrate_only_where_the_bond_is_critical(job):
    job.zone["bond_critical"] = False
    job.set("pull1", strength_mpa=1)
    assert job.outcome("substrate.strength") == "fail"
    job.project["guideline"] = "aci440"
    assert job.outcome("substrate.strength") == "warning"


@pytest.mark.parametrize(
    ("part", "batch", "test", "needed"),
    [("frp", "CFRP-1", "frp_tension", 3), ("adhesive", "GLUE-1", "adhesive_compression", 6)],
)
def test_a_mean_waits_for_its_number_of_tests(job, part, batch, test, needed):
    getattr(job, part)["certified"] = False
    job.adhesive["compressive_strength_mpa"] = 80
    # Under the declared strength, but not so far that one specimen fails alone.
    low = 2500 if part == "frp" else 70
    for number in range(needed):
        assert job.outcome("batch.tests") == "missing"
        assert job.outcome("batch.strength") == ("missing" if number else None)
        job.add(
            f"lab{number}", "material_test", at(number, days=-9), batch=batch, test=test, strength_mpa=low
        )
    assert (job.outcome("batch.tests"), job.outcome("batch.strength")) == ("pass", "fail")


def test_a_batch_is_reported_with_its_spread_and_fails_only_where_it_is_used(job):
    job.batches.append({"code": "CFRP-2", "product": "CFRP"})
    for strength in (1900, 2000, 2100):
        job.add(f"lab{strength}", "material_test", at(days=-9), batch="CFRP-2", strength_mpa=strength)
    assert job.outcome("batch.strength") == "warning"
    job.set("apply", frp_batch="CFRP-2")
    assert job.outcome("batch.strength") == "fail"
    assert "standard deviation 100 MPa, CoV 5.0 %" in job.worst("batch.strength").message


def test_a_bad_mix_fails_every_zone_that_used_it(job):
    job.zones += [job.zone | {"code": "TOO"}, job.zone | {"code": "NOT"}]
    job.add("apply-too", "application", at(), zone="TOO")
    job.set("mix", homogeneous=False)
    assert (job.fails("TOO"), job.fails("NOT")) == ([("mix.homogeneous", "mix")], [])


def test_each_coat_has_its_own_product(job):
    job.products.append(job.adhesive | {"code": "PRIMER"})
    job.batches.append(job.batch | {"code": "PRIMER-1", "product": "PRIMER"})
    job.add("primer-mix", "mix", at(-8), batch="PRIMER-1")
    job.add(
        "prime", "application", at(-6), coat="primer", mix="primer-mix", frp_batch=None, frp_prepared=None
    )
    assert job.outcome("batch.product") == "missing"
    job.zone["primer"] = "PRIMER"
    assert job.verdict() == "conforming"
    job.set("mix", batch="PRIMER-1")
    assert job.fails() == [("batch.product", "apply")]


def test_a_humid_site_needs_an_adhesive_for_it(job):
    job.project["environment"] = "humid"
    for fit, outcome in ((True, "pass"), (False, "fail")):
        job.adhesive["humid_use"] = fit
        assert job.outcome("adhesive.environment") == outcome


def test_more_layers_than_the_sheet_allows_need_a_lap_shear_test(job):
    job.frp["max_layers"] = 1
    assert job.outcome("layup.lap") is None
    job.set("layup", layers=2)
    assert job.outcome("layup.lap") == "missing"
    job.add("lap", "material_test", at(days=-9), test="lap_shear", strength_mpa=14)
    assert job.outcome("layup.lap") == "pass"
    job.frp["lap_shear_mpa"] = 15
    assert job.outcome("batch.strength") == "fail"


@pytest.mark.parametrize(
    ("minutes", "area_m2", "outcome"),
    [(40, 1, "pass"), (39, 1, "missing"), (40, 0.99, "missing"), (41, 1.01, "pass")],
)
def test_surveys_after_the_cure_must_cover_the_zone(job, minutes, area_m2, outcome):
    job.move("tap", at(minutes, days=1))
    job.set("tap", scanned_area_m2=area_m2 / 2)
    job.add("rest", "void_survey", at(days=5), scanned_area_m2=area_m2 / 2)
    assert job.outcome("voids.survey") == outcome


def test_any_void_in_an_anchorage_fails_a_wet_layup(job):
    job.zone["system"] = "wet_layup"
    job.set("tap", voids=[{"area_mm2": 20, "in_anchorage": True}])
    assert job.fails() == [("voids.size", "tap")]


def test_the_finish_is_the_zones_and_is_compatible(job):
    job.zone["finish"] = "fire_board"
    job.add("finish", "finish", at(days=9))
    assert job.verdict() == "incomplete"
    job.set("finish", type="fire_board")
    assert job.verdict() == "conforming"
    job.set("finish", compatible=False)
    assert job.fails() == [("finish.applied", "finish")]


def test_an_earlier_calibration_keeps_older_records_good(job):
    job.instrument["calibrated_from"] = "2026-06-01"
    job.instrument["earlier_calibrations"] = [
        {"calibrated_from": "2025-06-01", "calibrated_until": "2026-05-31"}
    ]
    assert job.verdict() == "conforming"


def test_the_applicability_test_has_a_panel_and_cores_of_three_ages(job):
    job.project["applicability_test"] = True
    job.add("panel", "applicability_test", at(days=-14))
    for age in (3, 7, 14):
        assert job.verdict() == "incomplete"
        job.add(f"core{age}", "applicability_core", at(-200, days=age - 14), age_days=age)
    job.set("core3", failure="adhesive")
    assert job.verdict() == "conforming"
    job.set("core7", strength_mpa=1.49)
    job.set("core14", strength_mpa=1.5)
    job.set("panel", void_free=False)
    assert job.fails() == [("applicability.cores", "core7"), ("applicability.panel", "panel")]
