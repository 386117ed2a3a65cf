import tomllib

import pytest

from design.as_built import Measured, rerun
from design.damage import after_cut, all_lost, variable_load_pct
from design.inputs import parse_design
from design.reference import BEAM, COLUMN
from inspections.rules.recheck import recheck
from tests.design.samples import changed, check_named
from tests.inspections.bench import Bench
from tests.support import ROOT

approx = pytest.approx
NOTHING = Measured()
DECK_BEAM = tomllib.loads((ROOT / "qc/sample/deck.toml").read_text())["designs"][0]
SHEET = changed(flexure=None, anchorage=None, shear={"scheme": "u", "design_shear_kn": 150})


def test_with_all_its_strips_cut_a_beam_has_the_bare_members_figures():
    left = rerun(parse_design(DECK_BEAM), all_lost(NOTHING)).as_built
    used = {check.name: check.utilisation for check in left.checks}
    assert (used["flexure"], used["accidental"]) == approx((1.08, 0.43), abs=0.006)
    assert used.keys().isdisjoint({"anchorage", "service_frp", "ductility_strain"})
    assert max(used.values()) < 2


def test_a_wrap_that_is_cut_is_lost_whatever_width_was_laid():
    column = parse_design(changed(COLUMN, frp={"width_mm": 600}))
    left = rerun(column, after_cut(column, Measured(width_mm=600), 50))
    bare_kn = (3.14159 * 200**2 * 0.85 * 24.9 / 1.5 / 1.1 + 5027 * 430 / 1.15) / 1000
    assert [(check.name, check.capacity) for check in left.broken] == [
        ("confinement", approx(bare_kn, rel=1e-4))
    ]


def test_a_shear_sheet_that_is_cut_is_lost():
    sheet = parse_design(SHEET)
    left = rerun(sheet, after_cut(sheet, NOTHING, 10))
    assert check_named(left.as_built, "shear").capacity == approx(59.36, rel=1e-3)


def test_a_cut_in_shear_strips_falls_on_those_that_one_crack_crosses():
    strips = parse_design(changed(SHEET, frp={"strips": 40}, shear={"spacing_mm": 150}))
    assert after_cut(strips, NOTHING, 50).width_mm == 25  # 0.9 · 370 mm holds two.


@pytest.mark.parametrize(("permanent", "percent"), [(18, 61), (38, -1)])
def test_the_weight_limit_is_what_the_bare_member_carries(permanent, percent):
    # 173.5 kNm over 6 m is 38.56 kN/m, of which 1.35 · 18 is permanent: 9.5 kN/m of 15.5 is left.
    loads = {"span_mm": 6000, "permanent_kn_m": permanent, "variable_kn_m": 15.5}
    untyped = {"initial_moment_knm": None, "design_moment_knm": None}
    design = parse_design(changed(loads=loads, flexure=untyped, anchorage=None))
    assert variable_load_pct(design, all_lost(NOTHING)) == percent


def test_without_loads_there_is_no_weight_limit():
    assert variable_load_pct(parse_design(BEAM), all_lost(NOTHING)) is None


def test_a_fire_leaves_an_inspector_the_bare_members_figures():
    life = Bench().inspect(300, {"type": "fire"}).life
    found = recheck(life.facts, parse_design(DECK_BEAM), life.defects)
    flexure = next(check for check in found["checks"] if check["name"] == "flexure")
    assert (found["ok"], found["frp_lost"], flexure["unit"]) == (False, True, "kNm")
    assert 1 < flexure["now"] == flexure["demand"] / flexure["capacity"] < 1.2
