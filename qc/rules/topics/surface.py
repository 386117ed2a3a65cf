"""The surface was prepared for bonding."""

from __future__ import annotations

from collections.abc import Iterator

from qc.kinds import Application, SurfacePreparation
from qc.rules.criteria import _criteria, _judged, _wraps_corners
from qc.rules.evidence import Evidence
from qc.rules.registry import rule
from qc.rules.results import Result, missing, warning
from qc.rules.scope import _needed_before
from qc.rules.wording import listed


@rule(
    "surface.prepared",
    "Surface preparation",
    "The surface is sound, roughened and free of dust. Each application needs a record from the hours "
    "before it. A defect that is mended before bonding only warns.",
    step="preparation",
    kinds="surface_preparation",
    limits="preparation_max_age_h spot_window_min survey_window_h",
)
def surface_is_prepared(zone: Evidence) -> Iterator[Result]:
    records = zone.records(SurfacePreparation)
    results = []
    for record in records:
        found = record.values
        states = {"sound": found.sound, "roughened": found.roughened, "free of dust": found.dust_free}
        faults = [f"not {words}" for words, is_so in states.items() if not is_so]
        results.append(
            Result("fail" if faults else "pass", f"The surface is {listed(faults or states)}.", record)
        )
    yield from zone.mendable(results)
    absent = missing("A record of the surface preparation from before bonding is needed.")
    yield from _needed_before(zone, records, absent, "surface preparation", zone.records(Application))


@rule(
    "surface.moisture",
    "Surface moisture",
    "Surface moisture is within the limit of the adhesive, primer and putty, and needed where one states it. "
    "One that states none, and is not for humid use, has a default limit. A surface that dries before "
    "bonding only warns.",
    step="preparation",
    kinds="surface_preparation",
    limits="moisture_max_pct",
)
def surface_is_dry_enough(zone: Evidence) -> Iterator[Result]:
    yield from _judged(zone, "surface.moisture")
    if not any(criterion.rule == "surface.moisture" for criterion in zone.once(_criteria)):
        for record in zone.records(SurfacePreparation):
            if (moisture_pct := record.values.moisture_pct) is not None:
                message = (
                    f"The surface moisture is {zone.show(moisture_pct, '%')}; the data sheet sets no limit."
                )
                yield warning(message, record, value=moisture_pct, unit="%")


def wraps_corners(zone: Evidence) -> bool:
    return _wraps_corners(zone)


@rule(
    "surface.corner_radius",
    "Corner radius",
    "Corners are rounded to the radius of the zone, of its design and of the profile. Needed where one of "
    "them sets a radius for corners that the FRP goes round. A corner rounded further before bonding "
    "only warns.",
    step="preparation",
    kinds="surface_preparation",
    limits="corner_radius_min_mm",
)
def corners_are_rounded(zone: Evidence) -> Iterator[Result]:
    return _judged(zone, "surface.corner_radius")
