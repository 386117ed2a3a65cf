"""Seeded members near their limits, with an input taken away or a load raised."""

import copy
import json
import random

import pytest

from bondline.errors import InvalidInput
from design.as_built import Measured, rerun
from design.checks import calculate
from design.elevation import elevations, end_limits
from design.elevation_drawing import elevation_svg
from design.inputs import GUIDELINE_TITLES, parse_design
from design.reference import COLUMN, THREE_SPANS
from tests.design.samples import changed
from tests.design.test_properties import by_hand

SHEAR_EDITIONS = ["fib14", "aci440", "cnr200-2004", "cnr200-r1"]
CHECK_INPUTS = [
    *("loads", "flexure", "anchorage", "service", "shear", "confinement", "anchorage.end_distance_mm"),
    *("shear.spacing_mm", "shear.stirrups", "confinement.accidental_axial_kn", "frp.spacing_mm"),
    *("parts.0.flexure", "parts.0.anchorage", "parts.0.service", "parts.0.anchorage.end_distance_mm"),
    *("parts.1.shear.spacing_mm", "parts.1.shear.stirrups", "parts.1.shear.extent_mm", "shear.extent_mm"),
]


def one_span(draw):
    span_mm, cantilever = draw.uniform(4500, 6500), draw.random() < 0.25
    span_mm /= 2 if cantilever else 1
    loads = {"span_mm": span_mm, "permanent_kn_m": draw.uniform(6, 18), "variable_kn_m": draw.uniform(4, 18)}
    if draw.random() < 0.6:
        loads["points"] = [
            {"at_mm": draw.uniform(0, span_mm), "permanent_kn": 4, "variable_kn": draw.uniform(0, 30)}
        ]
        loads["partial"] = [{"from_mm": span_mm / 4, "to_mm": span_mm / 2, "variable_kn_m": 3}]
    data = changed(THREE_SPANS, parts=None, part=None, places=None, loads=None) | {
        "guideline": draw.choice(list(GUIDELINE_TITLES)),
        "loads": loads | ({"support": "cantilever"} if cantilever else {}),
        "bending": "hogging" if cantilever else "sagging",
        "anchorage": {"length_mm": 250, "end_distance_mm": draw.uniform(20, span_mm if cantilever else 900)},
        "shear": {"scheme": "none", "stirrups": {"area_mm2": 100, "spacing_mm": draw.uniform(100, 300)}},
    }
    if draw.random() < 0.25:
        wraps = {key: THREE_SPANS["parts"][1][key] for key in ("frp", "shear")}
        data = (
            changed(data, flexure=None, anchorage=None, service=None, guideline=draw.choice(SHEAR_EDITIONS))
            | wraps
        )
    return data


def several_spans(draw):
    loads = {"permanent_kn_m": draw.uniform(8, 20), "variable_kn_m": draw.uniform(5, 18)}
    loads |= {"right_overhang_mm": 1500} if draw.random() < 0.3 else {}
    return changed(THREE_SPANS, guideline=draw.choice(SHEAR_EDITIONS), loads=loads)


def column(draw):
    forces = {"design_axial_kn": draw.uniform(3000, 5000), "accidental_axial_kn": draw.uniform(3000, 5500)}
    banded = {"width_mm": 200, "spacing_mm": draw.uniform(220, 450), "layers": 2}
    return changed(COLUMN, guideline=draw.choice(["fib14", "cnr200-r1"]), confinement=forces, frp=banded)


def members(*makers, each):
    return [make(random.Random(seed)) for make in makers for seed in range(each)]


def at_path(data, path):
    """A copy of the data, with the block that holds a path's last key, and that key."""
    data = copy.deepcopy(data)
    block, keys = data, [int(key) if key.isdigit() else key for key in path.split(".")]
    for key in keys[:-1]:
        block = block[key]
    return data, block, keys[-1]


def test_removing_a_checks_input_never_makes_a_failed_design_pass_complete():
    tried = 0
    for data in members(one_span, column, each=40) + members(several_spans, each=12):
        if calculate(parse_design(data)).ok:
            continue
        for path in CHECK_INPUTS:
            try:
                less, block, key = at_path(data, path)
                del block[key]
                found = calculate(parse_design(less))
            except (KeyError, InvalidInput):
                continue
            tried += 1
            assert not (found.ok and found.complete), (path, data)
    assert tried > 200


@pytest.mark.parametrize(
    "path",
    [
        "loads.variable_kn_m",
        "loads.points.0.variable_kn",
        "loads.partial.0.variable_kn_m",
        "loads.permanent_kn_m",
        "loads.points.0.permanent_kn",
    ],
)
def test_raising_a_single_spans_load_never_turns_a_fail_into_a_pass(path):
    failing = 0
    for data in members(one_span, each=60):
        failed = {check.name for check in calculate(parse_design(data)).checks if not check.ok}
        for factor in (1.02, 1.3) if failed else ():
            try:
                more, block, key = at_path(data, path)
                block[key] *= factor
                found = calculate(parse_design(more))
            except (KeyError, InvalidInput):
                continue
            failing += 1
            assert failed <= {check.name for check in found.checks if not check.ok}, (factor, data)
    assert failing > 30


def test_every_member_can_be_followed_by_hand_drawn_and_run_again():
    for data in members(one_span, column, each=8) + members(several_spans, each=3):
        design = parse_design(data)
        found = calculate(design)
        for step in (step for check in found.checks for step in check.working if step.formula):
            assert by_hand(step) == pytest.approx(step.value, rel=1e-6, abs=1e-9), str(step)
        assert all("nan" not in elevation_svg(drawn) for drawn in elevations(design))
        site = (
            Measured(1.2, 1, 1, 40, 0, 90_000, 900, 900),
            Measured(layers=0),
            Measured(most_strips=90, most_layers=4),
        )
        json.dumps([end_limits(design), *(rerun(design, one).as_json() for one in site)], allow_nan=False)
