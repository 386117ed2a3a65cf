"""The design, run again with what was measured on site."""

from __future__ import annotations

from collections.abc import Iterator
from statistics import fmean
from typing import Any

from bondline.figures import compare
from design.as_built import Measured, rerun
from qc.kinds import (
    Layup,
    Record,
    SubstratePullOff,
    VoidSurvey,
)
from qc.rules.evidence import Evidence
from qc.rules.registry import rule
from qc.rules.results import Result, missing
from qc.rules.topics.materials import tests_by_batch, tests_needed
from qc.rules.topics.substrate import representative_pull_offs


def _mean_mpa(records: list[Record[SubstratePullOff]]) -> float:
    return fmean(record.values.result_mpa for record in records)


def _has_mean(zone: Evidence, records: list[Record[SubstratePullOff]]) -> bool:
    return len(records) >= max(1, zone.limits["substrate_tests"].value)


def pull_offs_for_mean(zone: Evidence) -> list[Record[SubstratePullOff]]:
    """The lot's, and those after repair where there are any. A strong lot cannot hide a zone that is weak."""
    shared = zone.once(representative_pull_offs) or [
        record for record in zone.lot_records(SubstratePullOff) if record.values.is_valid
    ]
    own = [record for record in shared if record.zone == zone.code]
    return min(shared, own, key=_mean_mpa) if _has_mean(zone, own) else shared


def measured_in(zone: Evidence) -> Measured:
    """The least that was found of each quantity. A mean counts once it has its number of tests."""
    pull_offs = zone.once(pull_offs_for_mean)
    strength_mpa, modulus_mpa = _tested_frp(zone)
    width_mm = _least(zone, "width_mm")
    return Measured(
        fctm_mpa=_mean_mpa(pull_offs) if _has_mean(zone, pull_offs) else None,
        layers=_least(zone, "layers"),
        strips=_least(zone, "strips"),
        width_mm=width_mm,
        anchorage_length_mm=_bonded_anchorage_mm(zone, width_mm),
        modulus_mpa=modulus_mpa,
        strength_mpa=strength_mpa,
    )


def _least(zone: Evidence, name: str) -> Any:
    found = (getattr(record.values, name) for record in zone.records(Layup))
    return min((value for value in found if value is not None), default=None)


def _tested_frp(zone: Evidence) -> tuple[float | None, float | None]:
    """The lowest mean strength and modulus among the batches that went into the zone."""
    batches = tests_by_batch(zone, zone.spec.frp, "frp_tension")
    if sum(map(len, batches.values())) < tests_needed(zone, "frp_tension").value:
        return None, None
    used = [[test.values for test in tests] for batch, tests in batches.items() if batch in zone.batches_used]
    strengths = [fmean(test.strength_mpa for test in tests) for tests in used]
    moduli = [[test.modulus_mpa for test in tests if test.modulus_mpa is not None] for tests in used]
    return min(strengths, default=None), min((fmean(found) for found in moduli if found), default=None)


def _bonded_anchorage_mm(zone: Evidence, found_width_mm: float | None) -> float | None:
    """The anchorage length less its voids, each taken as unbonding the strip's full width."""
    length_mm: float | None = _least(zone, "anchorage_length_mm")
    if zone.design is None or zone.design.anchorage is None:
        return length_mm
    areas_mm2: dict[object, float] = {}
    for survey in zone.records(VoidSurvey):
        if zone.injected_at is None or survey.taken_at >= zone.injected_at:
            here: dict[object, float] = {}
            for void in survey.values.voids:
                if void.in_anchorage:
                    place = survey.id if void.position_mm is None else void.position_mm
                    here[place] = here.get(place, 0) + void.area_mm2
            # A void that two surveys found at one position is one void.
            areas_mm2 |= {place: max(area, areas_mm2.get(place, 0)) for place, area in here.items()}
    widths_mm = [width for width in (found_width_mm, zone.design.frp.width_mm) if width]
    if not areas_mm2 or not widths_mm:
        return length_mm
    length_mm = zone.design.anchorage.length_mm if length_mm is None else length_mm
    return max(0.0, length_mm - sum(areas_mm2.values()) / min(widths_mm))


@rule(
    "design.as_built",
    "Design as built",
    "The design still holds with what was measured: the mean substrate pull-off as the concrete's tensile "
    "strength, the layers, strips and anchorage length found (less voids in the anchorage) and the "
    "tested FRP. A measurement never raises a value above the design's. Worse than assumed but "
    "holding is a warning.",
    step="design",
    kinds="substrate_pull_off layup void_survey material_test",
    limits="substrate_tests",
)
def design_holds_as_built(zone: Evidence) -> Iterator[Result]:
    if zone.design is None:
        return
    measured = measured_in(zone)
    limit = zone.designed(100, "%")
    awaits_mean = (
        zone.spec.bond_critical and measured.fctm_mpa is None and zone.limits["substrate_tests"].value > 0
    )
    if awaits_mean:
        message = "The design is run again once there are enough valid substrate pull-offs for a mean."
        yield missing(message, step="substrate", source=limit.source)
    external = zone.design.external
    if external and external.substrate_mean_mpa and measured.fctm_mpa is not None:
        yield zone.check(
            "The mean substrate pull-off",
            measured.fctm_mpa,
            ">=",
            zone.designed(external.substrate_mean_mpa, "MPa"),
            part="substrate_mean",
            related=tuple(record.id for record in zone.once(pull_offs_for_mean)),
        )
    built = rerun(zone.design, measured)
    if built.as_built.governing is None or measured == Measured():
        return
    designed = {check.name: check.utilisation for check in built.designed.checks}
    # A check that fails as designed belongs to design.capacity, unless the site has made it worse.
    broken = [check for check in built.broken if compare(check.utilisation, designed.get(check.name, 0)) > 0]
    changed = [c for c in built.as_built.checks if compare(c.utilisation, designed.get(c.name, 0)) > 0]
    worst = max(broken or changed or built.as_built.checks, key=lambda check: check.utilisation)
    sentences = [
        f"The {short.label} {'are' if short.label.endswith('s') else 'is'} "
        f"{zone.show(short.measured, short.unit, 4)} where the design assumed "
        f"{zone.show(short.designed, short.unit, 4)}"
        + ("." if short.used else "; the guideline's formulas do not use it, so the designer must weigh it.")
        for short in built.shortfalls
    ]
    surveys = [r for r in zone.records(VoidSurvey) if any(void.in_anchorage for void in r.values.voids)]
    related = tuple(record.id for record in (*zone.once(pull_offs_for_mean), *zone.records(Layup), *surveys))
    what = f"{worst.title}: as built, the utilisation"
    result = zone.check(
        what, worst.utilisation * 100, "<=", limit, detail=" ".join(sentences), related=related
    )
    if broken:
        result.outcome = "fail"
    elif built.shortfalls or result.failed:
        result.outcome = "warning"
    if result.outcome != "pass" or not awaits_mean:
        yield result
