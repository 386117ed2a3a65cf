"""What the analysis forms start with."""

from __future__ import annotations

from typing import Any

from bondline.schema import dump
from design.inputs import Design
from design.member import resolve

_SPAN_OVER_HEIGHT = 12.5


def steel_layers(design: Design) -> tuple[list[dict[str, Any]], list[dict[str, Any]]]:
    """The design's layers of bars in the lower half and in the upper half."""
    middle = (design.section.height_mm or 0) / 2
    bars = [dump(bar) for bar in design.section.bars]
    return [b for b in bars if b["depth_mm"] >= middle], [b for b in bars if b["depth_mm"] < middle]


def section_study(design: Design) -> dict[str, Any]:
    loads = design.loads
    return {"span_mm": loads.length_mm} if loads and loads.support == "simple" and loads.is_one_bay else {}


def continuous_study(design: Design) -> dict[str, Any]:
    """Two spans: the design's section where it bends that way, and about its mirror image elsewhere."""
    lower, upper = (sum(bar["area_mm2"] for bar in layers) for layers in steel_layers(design))
    strips = max(int(resolve(design).working["n"]), 1)
    own = {"bottom_steel_mm2": lower, "top_steel_mm2": upper, "strips": strips}
    mirrored = {
        "bottom_steel_mm2": max(upper, lower / 2),
        "top_steel_mm2": max(lower, upper / 2),
        "strips": 0,
    }
    span, support = (own, mirrored) if design.bending == "sagging" else (mirrored, own)
    length = (
        design.loads.lengths_mm[0] if design.loads else _SPAN_OVER_HEIGHT * (design.section.height_mm or 0)
    )
    return {"spans": [span | {"length_mm": length}] * 2, "supports": [support | {"reach_mm": length / 4}]}
