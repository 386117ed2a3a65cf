"""Data sheets, entered as their makers print them."""

import pytest

from bondline.errors import InvalidInput
from bondline.schema import dump
from qc.kinds.registers import parse_product
from qc.rules import profile
from qc.rules.limits import looser_sheets
from tests.qc.contract.jobs import HOUR, panel, twin, wet
from tests.qc.rules.bench import at

BY_CURE = [[10, 36], [23, 47], [35, 53]]
FULL = {
    "certified": False, "shrinkage_pct": 0.04, "water_absorption_pct": 1, "filler_mm": 0.3,
    "flexural_modulus_mpa": 9000, "shear_strength_mpa": 16, "adhesion_mpa": 20,
}  # fmt: skip


def test_adhesion_on_concrete_is_not_held_to_the_figure_for_steel(job):
    job.adhesive["adhesion_on_concrete_mpa"] = 4
    assert job.verdict() == "conforming"
    job.adhesive["adhesion_on_concrete_mpa"] = 1.4
    assert job.fails() == [("adhesive.properties", None)]


@pytest.mark.parametrize(
    ("table", "work_c", "certified", "uncertified"),
    [
        ([[30, 35]], 20, None, "missing"),
        ([[30, 35]], 30, None, "missing"),
        ([[30, 41]], 20, "pass", "pass"),
        ([[10, 40]], 20, "fail", "fail"),
        ([[10, 90]], 10, "pass", "pass"),
        ([[10, 90]], 20, None, "missing"),
        ([[10, 80], [20, 35]], 10, "pass", "pass"),
        ([[10, 80], [20, 35]], 19, "fail", "fail"),
    ],
)
def test_pot_life_is_met_at_20_degrees_or_the_works_and_is_otherwise_unknown(
    job, table, work_c, certified, uncertified
):
    job.adhesive["pot_life_min"] = table
    job.set("mix", temp_c=work_c)
    job.set("climate", air_temp_c=work_c, surface_temp_c=work_c)
    assert job.outcome("adhesive.properties") == certified
    job.adhesive.update(FULL)
    assert job.outcome("adhesive.properties") == uncertified


@pytest.mark.parametrize(
    # 45 °C is needed, and the table gives it at 10 + 13 · 9/11 = 20.64 °C.
    ("cure_c", "tg_c", "outcome"),
    [
        (8, 36, "fail"),
        (10, 36, "fail"),
        (20.6, 44.97, "fail"),
        (20.7, 45.05, "pass"),
        (29, 50, "pass"),
        (40, 53, "pass"),
    ],
)
def test_heat_resistance_is_judged_at_the_cure_that_was_measured(job, cure_c, tg_c, outcome):
    job.adhesive.update(tg_c=53, tg_by_cure_c=BY_CURE)
    job.set("night", air_temp_c=cure_c)
    found = job.worst("cure.tg")
    assert (found.outcome, found.value) == (outcome, pytest.approx(tg_c, abs=0.01))


def test_a_post_cure_counts_where_it_was_logged(job):
    job.project["max_shade_temp_c"] = 60
    job.adhesive.update(tg_c=None, tg_by_cure_c=[[23, 47], [60, 82]], cure_hours=72, heat_test="hdt")
    job.drop("night")
    job.move("tap", at(days=4))
    job.log(*((minutes, 60, 10, 60) for minutes in range(41, 74 * HOUR, HOUR)))
    assert job.verdict() == "conforming"
    assert job.worst("cure.tg").message.startswith(
        "The heat-deflection temperature of GLUE, cured at 60 °C, is 82"
    )


def test_many_readings_in_one_warm_hour_do_not_outweigh_a_cold_cure(job):
    job.adhesive["tg_by_cure_c"] = BY_CURE
    job.drop("night")
    # The cure is the 24 h from minute 40: 2 h at 35 °C and 22 h at 11 °C, a mean of 13 °C.
    for minutes in (570, 750):
        job.add(f"cold{minutes}", "climate", at(minutes), air_temp_c=11, surface_temp_c=11)
    for minutes in range(630, 691, 5):
        job.add(f"warm{minutes}", "climate", at(minutes), air_temp_c=35, surface_temp_c=35)
    found = job.worst("cure.tg")
    assert (found.outcome, found.value) == ("fail", pytest.approx(36 + 11 * 3 / 13))


@pytest.mark.parametrize(("tg_c", "outcome"), [(45, "pass"), (44, "fail"), (82, "missing")])
def test_an_ordinary_figure_beside_a_post_cures_is_judged_for_an_ordinary_cure(job, tg_c, outcome):
    job.adhesive.update(tg_c=tg_c, tg_by_cure_c=[[60, 82]])
    assert job.outcome("cure.tg") == outcome


def test_a_cure_colder_than_the_table_cannot_pass(job):
    job.adhesive.update(tg_c=None, tg_by_cure_c=[[60, 82]])
    assert (job.outcome("cure.tg"), job.verdict()) == ("missing", "incomplete")


def test_a_cold_first_night_does_not_fail_a_cure_that_is_still_going_on(job):
    job.adhesive["tg_by_cure_c"] = BY_CURE
    job.set("night", air_temp_c=10)
    job.drop("even", "line", "tap", "bond1", "bond2", "bond3")
    assert job.outcome("cure.tg") == "missing"


def test_accepting_a_product_covers_the_figures_seen_and_waives_no_test(job):
    job.adhesive.update(FULL | {"shrinkage_pct": None, "filler_mm": None})
    assert job.outcome("adhesive.properties") == "missing"
    job.decisions["accepted_products"] = {"GLUE": ["shrinkage_pct", "filler_mm"]}
    assert (job.outcome("adhesive.properties"), job.outcome("batch.tests")) == ("pass", "missing")
    job.adhesive["shear_strength_mpa"] = None
    assert job.outcome("adhesive.properties") == "missing"


def test_aci_does_not_ask_for_fibs_adhesive(job):
    job.project["guideline"] = "aci440"
    job.adhesive.update(certified=False, adhesion_mpa=4, pot_life_min=[[20, 40]], shrinkage_pct=1)
    assert job.outcome("adhesive.properties") is None
    assert "shrinkage_max_pct" in profile("cnr200").limits


@pytest.mark.parametrize(("shade_c", "outcome"), [(45, "pass"), (45.1, "fail")])
def test_the_highest_service_temperature(job, shade_c, outcome):
    job.project["max_shade_temp_c"] = shade_c
    job.adhesive["max_service_temp_c"] = 45
    assert job.outcome("adhesive.service") == outcome


# Air at 20 °C and 50 % has its dew point at 9.26 °C.
@pytest.mark.parametrize(("surface_c", "outcome"), [(12.3, "pass"), (12.2, "fail")])
def test_a_sheets_dew_point_margin_governs_and_is_listed_as_looser(job, surface_c, outcome):
    job.adhesive["dew_point_margin_k"] = 3
    job.set("climate", surface_temp_c=surface_c)
    assert job.outcome("climate.dew_point") == outcome
    site = job.site()
    assert [
        (one.limit.value, one.guideline.value) for one in looser_sheets(site.project, site.products.values())
    ] == [(3, 5)]


@pytest.mark.parametrize(
    "given",
    [
        {"mix_parts": "100"},
        {"mix_parts": "100 : 0"},
        {"mix_parts": "3 : 1", "mix_ratio": 4},
        {"mix_by": "volume"},
    ],
)
def test_a_mix_ratio_that_cannot_be_read_is_refused(given):
    with pytest.raises(InvalidInput) as raised:
        parse_product({"code": "A", "kind": "adhesive"} | given)
    assert set(raised.value.by_place()) == {"mix_parts"}


@pytest.mark.parametrize(
    ("coupon", "outcome"),
    [
        # The fabric is 0.166 mm at 3,500 MPa, which is 581 N for each mm of width.
        ({"strength_mpa": 3500}, "pass"),
        ({"strength_mpa": 581, "thickness_mm": 1, "modulus_mpa": 33_000}, "pass"),
        ({"strength_mpa": 580, "thickness_mm": 1}, "fail"),
        ({"strength_mpa": None, "force_n_per_mm": 581}, "pass"),
        ({"strength_mpa": None, "force_n_per_mm": 580}, "fail"),
        ({"rupture_strain": 0.009, "strength_mpa": 3500}, "fail"),
    ],
)
def test_coupons_are_compared_with_a_fibres_figures_per_unit_width(job, coupon, outcome):
    wet(job)
    job.frp.update(basis="fibre", thickness_mm=0.166, modulus_mpa=230_000, strength_mpa=3500)
    panel(job, strengths=[0] * 3)
    job.set("panel-0", "panel-1", "panel-2", **coupon)
    assert job.outcome("panel.strength") == outcome


def test_a_fibres_figures_do_not_pass_for_a_laminates(job):
    wet(job)
    panel(job, strengths=[3000] * 3)
    assert job.outcome("panel.strength") == "missing"


def test_a_product_meets_a_design_on_the_other_basis(job):
    job.frp.update(thickness_mm=0.6, modulus_mpa=330_000, strength_mpa=5600)
    assert job.outcome("design.matches") == "pass"


def test_finished_work_keeps_the_edition_that_it_was_built_under(job):
    twin(job, "Y", days=2)
    job.set("mix", "Y-mix", resin_g=4000, hardener_g=1000)
    job.adhesive.update(earlier_editions=[dict(job.adhesive)], edition_from=at(days=1), mix_ratio=3, tg_c=40)
    assert job.verdict() == "conforming"
    assert job.fails("Y") == [("adhesive.tg", None), ("mix.ratio", "Y-mix")]


def test_a_sheet_of_the_first_release_is_stored_as_it_was():
    stored = {"code": "A", "name": "", "data_sheet": "", "certified": False, "kind": "adhesive"}
    stored |= {"pot_life_min": [[20.0, 60.0]], "open_time_min": []}
    assert dump(parse_product(stored | {"tg_by_cure_c": [], "mix_parts": ""})) == stored


def coupons(job, *strengths, **given):
    for number, strength in enumerate(strengths):
        job.add(f"lab{number}", "material_test", at(number, days=-9), strength_mpa=strength, **given)


@pytest.mark.parametrize(("lowest", "outcome"), [(2380, "pass"), (2379, "fail")])
def test_each_coupon_reaches_85_percent_whatever_the_mean(job, lowest, outcome):
    coupons(job, lowest, 3200, 3200)
    assert job.outcome("batch.strength") == outcome


@pytest.mark.parametrize(("batch", "verdict"), [("CFRP-1", "conforming"), ("CFRP-2", "incomplete")])
def test_material_tests_count_only_for_a_batch_that_was_used(job, batch, verdict):
    job.frp["certified"] = False
    job.batches.append({"code": "CFRP-2", "product": "CFRP"})
    coupons(job, 3000, 3000, 3000, batch=batch)
    assert job.verdict() == verdict


@pytest.mark.parametrize(("strength", "verdict"), [(2800, "conforming"), (2799, "nonconforming")])
def test_one_voluntary_test_of_a_certified_product_is_judged_and_asks_for_no_more(job, strength, verdict):
    coupons(job, strength)
    assert job.verdict() == verdict


@pytest.mark.parametrize(
    ("most_layers", "declared", "outcome"), [(1, None, "missing"), (1, 10, None), (2, None, None)]
)
def test_a_needed_lap_shear_test_needs_a_figure_to_judge_it_by(job, most_layers, declared, outcome):
    job.frp.update(max_layers=most_layers, lap_shear_mpa=declared)
    job.zone["layers"] = 2
    coupons(job, 12, test="lap_shear")
    assert job.outcome("batch.lap_shear") == outcome
