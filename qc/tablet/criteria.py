"""What a zone's records are measured against, worked out here so that the tablet need not read designs."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from qc.kinds.registers import Adhesive
from qc.rules import Limit
from qc.rules.evidence import Evidence
from qc.rules.limits import from_sheet
from qc.rules.topics.layup import unevenness_limit
from qc.rules.topics.surface import wraps_corners

Criterion = dict[str, Any]


def limit_json(limit: Limit) -> dict[str, Any]:
    choices = {} if limit.choices is None else {"choices": limit.choices}
    return {
        "value": limit.value,
        "unit": limit.unit,
        "source": limit.source,
        "origin": limit.origin,
    } | choices


def _criterion(
    rule: str, place: str, words: str, comparison: str, limit: Limit, *, needed: bool, part: str = ""
) -> Criterion:
    kind, field = place.split(".")
    return {
        "rule": rule,
        "part": part,
        "kind": kind,
        "field": field,
        "words": words,
        "comparison": comparison,
        "limit": limit_json(limit),
        "needed": needed,
    }


def criteria(zone: Evidence) -> list[Criterion]:
    """Each is one field of one kind of record, against one limit."""
    return [*_of_the_surface(zone), *_of_the_layup(zone)]


def _of_the_surface(zone: Evidence) -> Iterator[Criterion]:
    resins = filter(None, (zone.product(code, Adhesive) for code in zone.spec.product_codes))
    moisture = [from_sheet(r, r.max_moisture_pct, "%") for r in resins if r.max_moisture_pct is not None]
    if moisture:
        place = "surface_preparation.moisture_pct"
        yield _criterion("surface.moisture", place, "surface moisture", "<=", min(moisture), needed=True)
    radii = [limit] if (limit := zone.limits.get("corner_radius_min_mm")) else []
    if zone.spec.corner_radius_mm is not None:
        radii.append(zone.specified(zone.spec.corner_radius_mm, "mm"))
    if zone.design and wraps_corners(zone) and zone.design.section.corner_radius_mm:
        radii.append(zone.designed(zone.design.section.corner_radius_mm, "mm"))
    if radii:
        place, needed = "surface_preparation.corner_radius_mm", zone.spec.corner_radius_mm is not None
        needed = needed or wraps_corners(zone)
        yield _criterion("surface.corner_radius", place, "corner radius", ">=", max(radii), needed=needed)
    for part in ("width", "depth"):
        if zone.design and (least := getattr(zone.design.frp, f"groove_{part}_mm")) is not None:
            place, limit = f"groove.{part}_mm", zone.designed(least, "mm")
            yield _criterion("groove.size", place, f"groove {part}", ">=", limit, needed=False, part=part)


def _of_the_layup(zone: Evidence) -> Iterator[Criterion]:
    spec = zone.spec
    layers = zone.specified(spec.layers, "")
    yield _criterion("layup.layers", "layup.layers", "number of layers", ">=", layers, needed=True)
    if spec.lap_length_mm is not None:
        lap = zone.specified(spec.lap_length_mm, "mm")
        yield _criterion("layup.lap", "layup.lap_length_mm", "lap length", ">=", lap, needed=True)
    if spec.system == "wet_layup" and zone.frp and zone.frp.min_resin_kg_m2 is not None:
        resin = from_sheet(zone.frp, zone.frp.min_resin_kg_m2, "kg/m²")
        yield _criterion("layup.resin", "layup.resin_kg_m2", "amount of resin", ">=", resin, needed=True)
    for name, words, unit in (("strips", "number of strips", ""), ("width_mm", "strip width", "mm")):
        if zone.design and (least := getattr(zone.design.frp, name)) is not None:
            limit = zone.designed(least, unit)
            yield _criterion("design.matches", f"layup.{name}", words, ">=", limit, needed=True, part=name)
    most, needed = unevenness_limit(zone), spec.system != "nsm"
    yield _criterion("layup.unevenness", "unevenness.depth_mm", "unevenness", "<=", most, needed=needed)
    thinnest, needed = zone.limits["bond_line_min_mm"], spec.system == "prefab"
    yield _criterion("layup.bond_line", "bond_line.thickness_mm", "bond line", ">=", thinnest, needed=needed)
