"""From a design to layered sections: mean concrete, the stated yield strength, and no partial factors."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from bondline.errors import InvalidInput, Problem
from bondline.figures import compare, figure
from bondline.schema import dump
from design.analysis.defaults import steel_layers
from design.analysis.inputs import Region, Study, in_bending, require_flexure
from design.checks import calculate
from design.inputs import Design, parse_design
from design.mechanics import layered
from design.member import resolve


@contextmanager
def blaming(place: str) -> Iterator[None]:
    """Show a refusal from further down under the name that the user knows."""
    try:
        yield
    except layered.NotConverged:
        raise
    except InvalidInput as error:
        raise InvalidInput(Problem(place, problem.cause) for problem in error.problems) from None


def strain_limit(design: Design, study: Study) -> float:
    if study.frp_strain_limit is None:
        return float(calculate(design).results["frp_strain_limit"])
    rupture = resolve(design).rupture_strain
    if compare(study.frp_strain_limit, rupture) > 0:
        raise InvalidInput(f"The FRP ruptures at {figure(rupture)}.", "frp_strain_limit")
    return study.frp_strain_limit


def upright(design: Design, study: Study) -> layered.Section:
    """The design's section and FRP the right way up, unloaded and with no topping."""
    require_flexure(design)
    member = resolve(design)
    with blaming("concrete"):
        concrete = layered.Concrete(member.fcm_mpa, member.ec_mpa, 0 if study.cracked else member.fctm_mpa)
    limit = strain_limit(design, study)
    section = layered.Section(
        tuple(layered.Block(b.top_mm, b.bottom_mm, b.width_mm, concrete) for b in member.section.bands),
        tuple(layered.Bar(b.area_mm2, b.depth_mm, b.yield_mpa, b.modulus_mpa) for b in member.section.bars),
        (layered.Plate(member.frp_area_mm2, member.frp_depth_mm, design.frp.modulus_mpa, limit),),
    )
    return section.flipped() if design.bending == "hogging" else section


def topped(section: layered.Section, study: Study) -> layered.Section:
    if study.topping is None:
        return section
    # Over a support, an unreinforced topping's tension would pass for strength. Shrinkage cracks it first.
    concrete = replace(layered.Concrete.of_class(study.topping.fck_mpa), fctm_mpa=0)
    return section.topped(study.topping.thickness_mm, concrete)


def as_loaded(section: layered.Section, design: Design) -> layered.Section:
    """Turned so that the design's moment sags it, and strengthened under the design's initial moment."""
    bent = section.flipped() if design.bending == "hogging" else section
    return replace(bent, initial_moment_nmm=calculate(design).results["initial_moment_knm"] * 1e6)


def region_section(design: Design, study: Study, region: Region, *, hogging: bool) -> layered.Section:
    """The design redrawn with a region's steel and strips, since the strain limit can depend on those."""
    height = design.section.height_mm or 0
    lower, upper = steel_layers(design)
    bars = []
    for area, own, other in ((region.bottom_steel_mm2, lower, upper), (region.top_steel_mm2, upper, lower)):
        layers = own or [bar | {"depth_mm": height - bar["depth_mm"]} for bar in other]
        scale = area / sum(bar["area_mm2"] for bar in layers)
        bars += [
            bar | {"area_mm2": scale * bar["area_mm2"]} for bar in layers if scale * bar["area_mm2"] >= 1
        ]

    given = dump(design)
    bending = "hogging" if hogging else "sagging"
    frp = given["frp"] | {"strips": region.strips or 1, "spacing_mm": None}
    if bending != design.bending and "depth_mm" in frp:
        frp["depth_mm"] = height - frp["depth_mm"]
    if not region.strips:  # The FRP is dropped below, so it must not be refused as too wide for this face.
        frp["width_mm"] = min(frp["width_mm"], design.section.width_mm)
    kept = {
        name: given[name]
        for name in ("code", "guideline", "mode", "exposure", "concrete", "steel", "factors")
    }
    changed = {"bending": bending, "section": given["section"] | {"bars": bars}, "frp": frp}
    try:
        redrawn = parse_design(
            kept | changed | {"flexure": {"initial_moment_knm": 0, "design_moment_knm": 0}}
        )
    except InvalidInput as error:
        steel = "top_steel_mm2" if region.top_steel_mm2 > region.bottom_steel_mm2 else "bottom_steel_mm2"
        raise InvalidInput(
            Problem("strips" if place.startswith("frp") else steel, cause) for place, cause in error.problems
        ) from None
    section = upright(in_bending(redrawn), study)
    return topped(section if region.strips else section.bare(), study)
