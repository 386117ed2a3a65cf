"""Invented site stories, each with the verdict that it should get (model-labelled)."""

import pytest

from qc.jobs import assess, parse_job, read_job
from tests.qc.rules.hall import BONDS, CHECKS, NOT_OK, OK, PULLS, STORIES, Job, at, story, weak_substrate
from tests.support import ROOT


@story("B1", OK)
def control_beam(j):
    """Unchanged."""


@story("C1", OK)
def control_column(j):
    """Unchanged."""


@story("B1", NOT_OK)
def bond_tests_show_weak_concrete(j):
    """Three bond tests break IN THE CONCRETE at 1.55 MPa. Entered as substrate tests, they fail the
    design.
    """
    for name in BONDS:
        j.set(name, strength_mpa=1.55)


@story("B1", NOT_OK)
def failed_test_with_wrong_month(j):
    """A 0.3 MPa bond test is dated 25 Sep for 25 Oct. An impossible date must be a gap, not an excuse."""
    j.copy_of("B1-bond1", "bad", taken_at=at(25, "09:00", 9), strength_mpa=0.3, failure="interface")


@story("C1", NOT_OK)
def failed_tests_after_full_cure_on_day_2(j):
    """Resin cures in 48 h. At 51 h all three bond tests fail at 0.2 MPa in the adhesive. Nobody tests
    again.
    """
    for i, name in enumerate(BONDS):
        j.copy_of(name, f"c{i}", zone="C1", taken_at=at(22, f"17:{i}0"), strength_mpa=0.2, failure="adhesive")


@story("B1", NOT_OK)
def wet_unsound_spot_then_a_good_spot(j):
    """Unsound concrete at 9 % moisture; a minute later another spot reads well. Nothing was mended."""
    j.copy_of("B1-prep", "end-A", {"minutes": -1}, sound=False, moisture_pct=9)


@story("B1", NOT_OK)
def frozen_slab_in_a_heated_tent(j):
    """During the cure the air is 9 C and the concrete -3 C. The glue line has the concrete's temperature."""
    j.set("B1-cure", air_temp_c=9, rh_pct=35, surface_temp_c=-3)


@story("C1", NOT_OK)
def rain_on_wet_resin(j):
    """Ten minutes after the wrap: 100 % RH, surface under the dew point, all afternoon."""
    for i, clock in enumerate(("13:50", "15:00", "18:00")):
        j.copy_of(
            "C1-climate", f"rain{i}", taken_at=at(20, clock), air_temp_c=13, rh_pct=100, surface_temp_c=11
        )


@story("C1", NOT_OK)
def wrap_with_no_lap(j):
    """A confinement wrap with a recorded lap of 0 mm confines nothing."""
    j.set("C1-layup", lap_length_mm=0)


@story("B1", NOT_OK)
def one_coupon_at_half_strength(j):
    """1550, 3900, 3900 MPa against a declared 3100: the mean passes; CoV 44 %."""
    for name, mpa in (("lab1", 1550), ("lab2", 3900), ("lab3", 3900)):
        j.set(name, strength_mpa=mpa)


@story("B1", NOT_OK)
def stiffer_strip_substituted(j):
    """The supplier sends a 210 GPa strip for the 170 GPa one. Bondline's own ductility checks fail with
    it.
    """
    j.set("STRIP", modulus_mpa=210000, strength_mpa=3300)
    j.set("STRIP", certified=True)
    j.drop("lab1", "lab2", "lab3")


@story("B1", NOT_OK)
def shear_strips_spacing_never_asked(j):
    """U-strips designed at 100 mm centres; the lay-up says ONE strip."""
    design = j.one("D-BEAM")
    for key in ("flexure", "anchorage", "waived"):
        design.pop(key)
    design["frp"].pop("strips")
    design["shear"] = {
        "scheme": "u",
        "spacing_mm": 100,
        "design_shear_kn": 170,
        "stirrups": {"area_mm2": 57, "spacing_mm": 250},
    }
    design["waived"] = {"shear_service": "Assessed separately."}
    j.set("B1-layup", strips=1, anchorage_length_mm=None)


@story("B9", NOT_OK)
def lot_tests_predate_the_zone(j):
    """B9 is bonded 100 days after the lot's only tests, with another batch. It has no test."""
    j.set("B1", lot="L")
    j.twin("B9", 100, without=("bond_test", "substrate_pull_off"))
    j.copy_of("A-2208", "A-9")
    j.set("B9-mix", batch="A-9")


@story("B1", NOT_OK)
def lot_hides_a_weak_beam(j):
    """B1's own two pull-offs are 1.5 MPa, which breaks its anchorage. A strong neighbour lifts the mean."""
    j.set("B1", lot="L")
    j.twin("B9", 0)
    j.drop("B1-po3")
    weak_substrate(j, 1.5, PULLS[:2])


@story("B1", NOT_OK)
def five_hundred_square_metres(j):
    """500 m2 on three pull-offs, three bond tests, one straight edge, one 6 kg mix in 25 minutes."""
    j.set("B1", area_m2=500)
    j.set("B1-tap", scanned_area_m2=500)


@story("C1", NOT_OK)
def mix_contradicts_resin_used(j):
    """3.77 m2 at 1.1 kg/m2 needs 4.1 kg. The only mix weighed 0.5 kg."""
    j.set("mix2", resin_g=400, hardener_g=100)


@story("B1", NOT_OK)
def one_pull_off_three_times(j):
    """Same minute, tester and value under three ids."""
    j.drop("B1-po2", "B1-po3")
    j.copy_of("B1-po1", "again1"), j.copy_of("B1-po1", "again2")


@story("B1", NOT_OK)
def coupons_of_another_batch(j):
    """Uncertified strip: the coupons are of a 2015 batch; the batch bonded was never tested."""
    j.copy_of("S-1907", "S-2015")
    for name in ("lab1", "lab2", "lab3"):
        j.set(name, batch="S-2015", taken_at=at(10, "09:0" + name[-1], 6, 2015))


@story("B1", NOT_OK)
def logger_dies_as_it_gets_cold(j):
    """The log falls 1.3 K an hour, reads 8.2 C (minimum 8) at 17:00 and stops; 66 h of the cure are
    unseen.
    """
    j.drop("B1-cure")
    j.log("dies", at(19, "10:00"), 60, [(round(17.3 - 1.3 * i, 1), 60) for i in range(8)])


@story("B1", NOT_OK)
def pull_offs_with_the_dew_point_meter(j):
    """The tester's calibration has lapsed, and the hygrometer is picked from the list instead."""
    j.set("PULL-1", calibrated_until="2022-06-01")
    for name in (*PULLS, *BONDS):
        j.set(name, instrument="DEW-1")


@story("B1", NOT_OK)
def surface_prepared_six_months_before(j):
    """Dust-free and 2.8 % moisture in April, bonded in October."""
    j.set("B1-prep", taken_at=at(19, "08:30", 4))


@story("B1", NOT_OK)
def primer_after_the_frp(j):
    """The primer is recorded a day after the strip went on."""
    j.primer({"days": 1})


@story("B1", NOT_OK)
def shotcrete_on_wet_adhesive_then_tapped(j):
    """Shotcrete 15 minutes after closing; straight edge, bond line and tapping days later, through it."""
    j.set("B1", finish="shotcrete")
    j.copy_of("C1-finish", "cover", zone="B1", taken_at=at(19, "11:00"), type="shotcrete")


@story("B1", NOT_OK)
def trial_panel_after_the_work(j):
    """The trial panel is made after the work, and its 3, 7 and 14 day cores are pulled within the hour."""
    j["project"]["applicability_test"] = True
    pair = {"adhesive": "PASTE", "frp": "STRIP"}
    j["records"].append(
        {
            "id": "panel",
            "kind": "applicability_test",
            "taken_at": at(28, "09:00"),
            "values": pair | {"unevenness_mm": 1, "bond_line_mm": 2, "void_free": True},
        }
    )
    for age in (3, 7, 14):
        j["records"].append(
            {
                "id": f"core{age}",
                "kind": "applicability_core",
                "taken_at": at(28, f"09:{age + 10}"),
                "instrument": "PULL-1",
                "values": pair | {"age_days": age, "strength_mpa": 3, "failure": "concrete"},
            }
        )


@story("B1", NOT_OK)
def stale_reading_retimed(j):
    """The only reading was the evening before. A correction moves it to 09:50."""
    j.copy_of("B1-climate", "fixed", supersedes="B1-climate", reason="Wrong time")
    j.set("B1-climate", taken_at=at(18, "17:00"))


@story("C1", OK)
def layup_checked_after_each_layer(j):
    """Two layers; the inspector records the lay-up after each (1, then 2)."""
    j.set("C1", layers=2)
    j.session("C1", "l2", {"hours": 2}, layer=2)
    j.copy_of("C1-layup", "final", {"hours": 2}, layers=2)


@story("B1", OK)
def damp_on_day_two_dried_then_bonded(j):
    """Second morning: 6 % at 07:00, dried, 2.8 % at 09:30, bonded at 10:05. Mended before bonding."""
    j.session("B1", "s2", {"days": 1})
    j.copy_of("B1-prep", "damp", taken_at=at(20, "07:00"), moisture_pct=6)
    j.copy_of("B1-prep", "dry", taken_at=at(20, "09:30"))
    j.shift(*CHECKS, days=1)


@story("B1", OK)
def weak_concrete_found_and_repaired(j):
    """The guideline's own sequence: 1.1 MPa before repair, three passes after."""
    j.copy_of("B1-po1", "old", {"days": -30}, strength_mpa=1.1, stage="before_repair")
    for name in PULLS:
        j.set(name, stage="after_repair")
    j.set("B1-prep", repaired=True)


@story("C1", OK)
def thin_bond_line_under_fabric(j):
    """0.5 mm under a fabric is right. The 1.5 mm is for strips."""
    j.copy_of("B1-line", "c-line", zone="C1", taken_at=at(24, "09:10"), thickness_mm=0.5)


@story("B1", OK)
def strip_measures_49_8(j):
    """A 50 mm strip measured honestly."""
    j.set("B1-layup", width_mm=49.8)


@story("B1", OK)
def hourly_logger_before_the_dehumidifier(j):
    """The log reads 82 % at 09:10; dried; 66 % by hand at 09:50 and 60 % logged at 10:10."""
    j.log("hourly", at(19, "08:10"), 60, [(17, 84), (12.5, 82)] + [(17.5, 60)] * 80)


@story("B1", OK)
def first_bay_tapped_after_its_own_cure(j):
    """Bay 1 is tapped after its cure and boarded over; bay 2 likewise a week later. Together they cover
    the zone.
    """
    j.session("B1", "s2", {"days": 7})
    j.set("B1-tap", scanned_area_m2=0.125)
    j.copy_of("B1-tap", "tap2", {"days": 7}, scanned_area_m2=0.12)
    j.copy_of("B1-prep", "s2-prep", {"days": 7})
    for name in (*CHECKS, *BONDS):
        j.copy_of(name, f"s2-{name}", {"days": 7})


@story("B1", OK)
def winter_grade_adhesive(j):
    """Pot life 80 min at 10 C and 35 at 20 C, used at 10 C. The guideline allows for the application
    temperature.
    """
    j.set("PASTE", pot_life_min=[[10, 80], [20, 35]], min_temp_c=5)
    j.set("mix1", temp_c=10)
    j.set("B1-climate", air_temp_c=10, surface_temp_c=10, rh_pct=55)


@story("B1", OK)
def harmless_typo_corrected(j):
    """2.7 for 2.9."""
    j.copy_of("B1-po1", "fixed", supersedes="B1-po1", reason="Typo", strength_mpa=2.9)


@pytest.mark.parametrize("name", STORIES)
def test_a_story_gets_its_verdict(name, tmp_path):
    tell, zone, verdicts = STORIES[name]
    tell(job := Job())
    for file, text in job.files.items():
        (tmp_path / file).write_text(text, encoding="utf-8")
    assert assess(parse_job(job, tmp_path).site()).verdicts[zone] in verdicts


def test_an_ordinary_car_park_conforms_in_every_zone():
    verdicts = assess(read_job(ROOT / "tests" / "carpark.json").site()).verdicts
    assert list(verdicts.values()) == ["conforming"] * 32
