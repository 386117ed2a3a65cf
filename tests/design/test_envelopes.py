"""Envelopes against closed forms, and against PyNite's frame solver with every pattern of loaded bays."""

import itertools
import random

import pytest
from Pynite import FEModel3D

from design.checks import calculate
from design.elevation import elevations
from design.inputs import parse_design
from design.reference import THREE_SPANS
from tests.design.samples import changed

approx = pytest.approx
BARE = changed(THREE_SPANS, parts=None, part=None, places=None, anchorage=None, service=None, loads=None)
G, Q = 1.35, 1.5


def member(loads, bending="sagging"):
    even = {"permanent_kn_m": 0, "variable_kn_m": 0}
    return parse_design(BARE | {"loads": even | loads, "bending": bending, "shear": {"scheme": "none"}})


def point(at_mm, **loads):
    return {"points": [{"at_mm": at_mm, **loads}]}


@pytest.mark.parametrize(
    ("loads", "bending", "moment_knm", "shear_kn"),
    [
        ({"span_mm": 6000} | point(2000, variable_kn=30), "sagging", Q * 30 * 2 * 4 / 6, Q * 20),
        (
            {"span_mm": 6000, "partial": [{"from_mm": 0, "to_mm": 3000, "permanent_kn_m": 10}]},
            "sagging",
            G * 9 / 128 * 10 * 36,
            G * 22.5,
        ),
        (
            {"span_mm": 2000, "support": "cantilever", "permanent_kn_m": 4} | point(2000, variable_kn=10),
            "hogging",
            G * 8 + Q * 20,
            G * 8 + Q * 10,
        ),
        ({"spans_mm": [5000] * 2, "permanent_kn_m": 10}, "sagging", G * 9 / 128 * 250, G * 5 / 8 * 50),
        ({"spans_mm": [5000] * 2, "variable_kn_m": 10}, "sagging", Q * 49 / 512 * 250, Q * 5 / 8 * 50),
        ({"spans_mm": [5000] * 2, "variable_kn_m": 10}, "hogging", Q * 250 / 8, Q * 5 / 8 * 50),
        ({"spans_mm": [5000] * 3, "permanent_kn_m": 10}, "hogging", G * 25, G * 30),
        ({"spans_mm": [5000] * 3, "variable_kn_m": 10}, "hogging", Q * 7 / 60 * 250, Q * 37 / 60 * 50),
        ({"spans_mm": [5000] * 3, "variable_kn_m": 10}, "sagging", Q * 81 / 800 * 250, Q * 37 / 60 * 50),
        ({"spans_mm": [4000] * 2} | point(2000, permanent_kn=32), "hogging", G * 12, G * 19),
        ({"span_mm": 4000, "right_overhang_mm": 1000, "variable_kn_m": 8}, "sagging", Q * 16, Q * 17),
        ({"span_mm": 4000, "left_overhang_mm": 1000} | point(0, variable_kn=9), "hogging", Q * 9, Q * 9),
    ],
)
def test_closed_forms(loads, bending, moment_knm, shear_kn):
    results = calculate(member(loads, bending)).results
    assert (results["design_moment_knm"], results["design_shear_kn"]) == approx((moment_knm, shear_kn))


def random_loads(seed):
    draw = random.Random(seed)
    loads = {"spans_mm": [100 * draw.randint(25, 70) for _ in range(2 + seed % 2)]}
    loads |= {
        side: 100 * draw.randint(5, 20) for side in ("left_overhang_mm", "right_overhang_mm")[: seed % 3]
    }
    length = sum(loads["spans_mm"]) + loads.get("left_overhang_mm", 0) + loads.get("right_overhang_mm", 0)
    start, end = sorted(draw.uniform(0, length) for _ in range(2))
    return loads | {
        "permanent_kn_m": draw.uniform(2, 10),
        "variable_kn_m": draw.uniform(2, 20),
        "partial": [{"from_mm": start, "to_mm": end, "permanent_kn_m": 3, "variable_kn_m": 9}],
        "points": [
            {"at_mm": draw.uniform(0, length), "permanent_kn": 8, "variable_kn": 40} for _ in range(3)
        ],
    }


def frame(loads):
    """In metres, with a member for each bay and a load case for each bay's variable load."""
    nodes, model = [at / 1000 for at in sorted({0, *loads.supports_mm, loads.length_mm})], FEModel3D()
    model.add_material("concrete", 3e7, 1.2e7, 0.2, 0)
    model.add_section("beam", 0.15, 1e-3, 3e-3, 2e-3)
    for number, at in enumerate(nodes):
        model.add_node(f"N{number}", at, 0, 0)
        held = any(abs(at - support / 1000) < 1e-9 for support in loads.supports_mm)
        model.def_support(f"N{number}", True, held, True, True, True, False)
    even = {"from_mm": 0, "to_mm": loads.length_mm} | vars(loads)
    for bay, (left, right) in enumerate(itertools.pairwise(nodes)):
        model.add_member(f"M{bay}", f"N{bay}", f"N{bay + 1}", "concrete", "beam")
        for case, kind in (("G", "permanent"), (f"Q{bay}", "variable")):
            for line in (even, *map(vars, loads.partial)):
                start, end, load = (
                    max(line["from_mm"] / 1000, left),
                    min(line["to_mm"] / 1000, right),
                    line[f"{kind}_kn_m"],
                )
                if start < end:
                    model.add_member_dist_load(f"M{bay}", "FY", -load, -load, start - left, end - left, case)
            for one in loads.points:
                if left < one.at_mm / 1000 < right:
                    model.add_member_pt_load(
                        f"M{bay}", "FY", -getattr(one, f"{kind}_kn"), one.at_mm / 1000 - left, case
                    )
    for pattern in itertools.product((0, Q), repeat=len(nodes) - 1):
        model.add_load_combo(str(pattern), {"G": G} | {f"Q{bay}": on for bay, on in enumerate(pattern)})
    model.analyze_linear(check_stability=False, sparse=False)
    return model, nodes


@pytest.mark.parametrize("seed", range(6))
def test_an_independent_frame_solver_agrees_all_along_the_member(seed):
    design = member(random_loads(seed))
    (model, nodes), [drawn] = frame(design.loads), elevations(design)
    points_mm = {one.at_mm for one in design.loads.points}
    inside = [
        (key, at_mm, bay, at_mm / 1000 - left, values)
        for key in ("moment_knm", "shear_kn")
        for at_mm, *values in drawn[key][1::4]
        for bay, (left, right) in enumerate(itertools.pairwise(nodes))
        if left + 1e-6 < at_mm / 1000 < right - 1e-6 and at_mm not in points_mm
    ]
    theirs = {place[:2]: [] for place in inside}
    sagging = hogging = shear = 0
    for combo in model.load_combos:
        for key, at_mm, bay, x, _ in inside:
            bar = model.members[f"M{bay}"]
            theirs[key, at_mm].append(
                -bar.moment("Mz", x, combo) if key == "moment_knm" else bar.shear("Fy", x, combo)
            )
        for bar in model.members.values():
            sagging, hogging = (
                max(sagging, -bar.min_moment("Mz", combo)),
                max(hogging, bar.max_moment("Mz", combo)),
            )
            shear = max(shear, bar.max_shear("Fy", combo), -bar.min_shear("Fy", combo))
    assert len(inside) > 20
    for key, at_mm, _, _, ours in inside:
        assert ours == approx([max(theirs[key, at_mm]), min(theirs[key, at_mm])], rel=1e-6, abs=1e-6)
    results = [calculate(member(random_loads(seed), bending)).results for bending in ("sagging", "hogging")]
    assert [each["design_moment_knm"] for each in results] == approx([sagging, hogging], rel=0.005)
    assert results[0]["design_shear_kn"] == approx(shear, rel=0.005)
