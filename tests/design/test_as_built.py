import pytest

from design.as_built import Measured, lowest_fctm_mpa, rerun
from design.inputs import parse_design
from design.reference import BEAM, COLUMN
from tests.design.samples import GROOVE, LOADS, changed, check_named


def design(base=BEAM, **changes):
    return parse_design(changed(base, **changes))


def test_a_pull_off_that_passes_the_guideline_can_break_the_design():
    assert rerun(design(), Measured(fctm_mpa=2.0)).ok
    result = rerun(design(), Measured(fctm_mpa=1.55))
    [broken] = result.broken
    assert broken.name == "anchorage"
    assert broken.capacity == pytest.approx(30.376 / 1.5 * (1.55 / 2.6) ** 0.5, rel=1e-4)
    assert [str(item) for item in result.shortfalls] == [
        "concrete tensile strength 1.55 MPa against 2.6 MPa designed"
    ]
    assert result.designed.ok
    assert not result.unused


def test_lowest_pull_off_mean_is_rounded_to_the_safe_side():
    assert pytest.approx(1.623, abs=0.001) == 2.6 * (16 / 20.251) ** 2
    assert lowest_fctm_mpa(design()) == 1.63
    assert lowest_fctm_mpa(design(), Measured(fctm_mpa=1.0)) == 1.63
    assert lowest_fctm_mpa(design(), Measured(anchorage_length_mm=180)) > 1.63


def test_there_is_no_lowest_mean_where_it_decides_nothing():
    assert lowest_fctm_mpa(design(COLUMN)) is None
    assert lowest_fctm_mpa(design(anchorage={"force_kn": 25})) is None


def test_a_measurement_never_raises_a_value():
    failing = design(anchorage={"force_kn": 25})
    result = rerun(failing, Measured(9, 3, 4, 100, 900, 250_000, 4000))
    assert result.as_built == result.designed
    assert not result.ok
    assert not result.shortfalls


@pytest.mark.parametrize(
    ("changes", "used"),
    [
        ({}, True),
        ({"anchorage": None}, False),
        ({"guideline": "aci440"}, False),
        ({"guideline": "fib90"}, False),
        ({"guideline": "cnr200-2004", "anchorage": None}, True),
    ],
)
def test_a_shortfall_that_the_formulas_ignore_is_named(changes, used):
    result = rerun(design(**changes), Measured(fctm_mpa=1.0))
    assert [item.name for item in result.unused] == ([] if used else ["fctm_mpa"])


def test_missing_strips_hand_their_force_to_the_others():
    result = rerun(design(frp={"strips": 2}, anchorage={"force_kn": 12}), Measured(strips=1))
    assert check_named(result.as_built, "anchorage").demand == 24


def test_a_shorter_anchorage_does_not_lighten_its_own_load():
    spanning = design(loads=LOADS, anchorage={"force_kn": None, "end_distance_mm": 100})
    rows = {row.name: row for row in rerun(spanning, Measured(anchorage_length_mm=100)).rows}
    assert rows["anchorage"].as_built.demand == pytest.approx(rows["anchorage"].designed.demand)
    assert rows["anchorage"].as_built.capacity < rows["anchorage"].designed.capacity
    assert rows["rip_off"].as_built.capacity < rows["rip_off"].designed.capacity


def test_weak_frp_ruptures_sooner():
    result = rerun(design(), Measured(strength_mpa=620))
    assert result.as_built.results["frp_strain_limit"] == pytest.approx(0.018 / 5 / 1.2)
    assert not result.ok


def test_a_missing_layer_of_a_wrap_is_found():
    two = design(COLUMN, frp={"layers": 2}, confinement={"design_axial_kn": 4800})
    assert rerun(two, Measured(layers=2)).ok
    assert not rerun(two, Measured(layers=1)).ok


@pytest.mark.parametrize("name", ["layers", "strips", "width_mm", "anchorage_length_mm", "fctm_mpa"])
def test_nothing_in_place_never_holds(name):
    assert not rerun(design(), Measured(**{name: 0})).ok


def test_a_groove_with_no_bond_left_fails_under_annex_j():
    unloaded = design(guideline="ec2-annex-j-draft", frp=GROOVE, flexure={"initial_moment_knm": 0})
    assert rerun(unloaded, Measured(anchorage_length_mm=0)).as_built.results["moment_capacity_knm"] < 1


def test_nan_is_not_taken_for_a_good_value():
    with pytest.raises(ValueError, match="not a number"):
        Measured(fctm_mpa=float("nan"))


@pytest.mark.parametrize("more", [{"most_width_mm": 100}, {"most_strips": 2}, {"most_modulus_mpa": 210_000}])
def test_more_frp_can_make_a_beam_brittle(more):
    result = rerun(design(), Measured(**more))
    assert "ductility_strain" in [check.name for check in result.broken]
    assert (len(result.excesses), result.shortfalls) == (1, ())
    assert check_named(result.as_built, "flexure") == check_named(result.designed, "flexure")
