"""A zone as it was handed over: what was bonded, how it was proved, and the limits that it was held to."""

from __future__ import annotations

from datetime import date, datetime
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict

from design.as_built import Measured
from design.inputs import Design
from qc.kinds import BondTest, Record, Void, VoidSurvey
from qc.kinds.registers import Zone
from qc.rules import Limit, Site, as_built
from qc.rules.evidence import Evidence

_LIMITS = (
    "void_max_mm2",
    "void_share_max_pct",
    "voids_max_per_m2",
    "survey_fraction",
    "crack_max_mm",
    "bond_min_mpa",
    "concrete_min_pct",
    "allowed_failures",
)
_PURPOSES = {"flexure": "bending", "shear": "shear", "confinement": "confinement"}


class _Stored(BaseModel):
    model_config = ConfigDict(frozen=True, defer_build=True)


class BondResult(_Stored):
    at: datetime
    strength_mpa: float
    test_area: bool


class MaterialUsed(_Stored):
    code: str
    name: str
    kind: str
    data_sheet: str
    batches: tuple[str, ...]
    tg_c: float | None = None


class Concession(_Stored):
    ncr: int
    finding: str
    reason: str


class Baseline(_Stored):
    format: Literal["bondline-handed-zone/1"] = "bondline-handed-zone/1"
    zone: Zone
    verdict: str
    purposes: tuple[str, ...]
    design_title: str
    waivers: tuple[str, ...]
    bonded_on: date | None
    last_record_on: date | None
    materials: tuple[MaterialUsed, ...]
    max_shade_temp_c: float | None
    #: How far below the glass transition the guideline keeps the temperature in service.
    tg_margin_k: float | None
    limits: dict[str, Limit]
    #: As `qc.rules.as_built` gives it.
    as_built: dict[str, Any] | None
    bond_results: tuple[BondResult, ...]
    surveyed_m2: float
    voids: tuple[Void, ...]
    concessions: tuple[Concession, ...]

    @property
    def measured(self) -> Measured:
        return Measured(**(self.as_built["measured"] if self.as_built else {}))

    @property
    def has_test_areas(self) -> bool:
        return any(result.test_area for result in self.bond_results)

    @property
    def void_area_mm2(self) -> float:
        return sum(void.area_mm2 for void in self.voids)

    @property
    def service_temp_max_c(self) -> float | None:
        """Set by the resin that softens first. None if a resin's glass transition is not on record."""
        resins = [material.tg_c for material in self.materials if material.kind == "adhesive"]
        known = [tg_c for tg_c in resins if tg_c is not None]
        if not known or len(known) < len(resins) or self.tg_margin_k is None:
            return None
        return min(known) - self.tg_margin_k


def baseline_of(site: Site, code: str, verdict: str, concessions: tuple[Concession, ...]) -> Baseline:
    zone = Evidence(site, code)
    design = zone.design
    surveys = [
        survey
        for survey in zone.of_bonded_work(VoidSurvey)
        if zone.injected_at is None or survey.taken_at >= zone.injected_at
    ]
    bonded = [record.values.closed_at for record in zone.frp_applications]
    taken = [record.taken_at for record in site.index.by_zone.get(code, ())]
    margin = zone.limits.get("tg_margin_k")
    return Baseline(
        zone=zone.spec,
        verdict=verdict,
        purposes=tuple(_PURPOSES[name] for name in (design.purposes if design else ()) if name in _PURPOSES),
        design_title=(design.title or "") if design else "",
        waivers=tuple(
            f"{name}: {why}" for name, why in (design.waived if isinstance(design, Design) else ()) if why
        ),
        bonded_on=zone.day(max(bonded)) if bonded else None,
        last_record_on=zone.day(max(taken)) if taken else None,
        materials=tuple(_materials(zone)),
        max_shade_temp_c=site.project.max_shade_temp_c,
        tg_margin_k=margin.value if margin else None,
        limits={name: zone.limits[name] for name in _LIMITS},
        as_built=None if zone.spec.existing else as_built(site, code),
        bond_results=tuple(
            BondResult(at=r.taken_at, strength_mpa=r.values.result_mpa, test_area=bool(r.values.test_area))
            for r in zone.lot_records(BondTest)
            if r.values.is_valid and r.values.is_pull_off
        ),
        surveyed_m2=min(sum(survey.values.scanned_area_m2 for survey in surveys), zone.spec.area_m2),
        voids=_distinct_voids(surveys),
        concessions=concessions,
    )


def _materials(zone: Evidence) -> list[MaterialUsed]:
    """The products that the zone names, and any other of which a batch went in."""
    batches: dict[str, list[str]] = {code: [] for code in zone.spec.product_codes}
    for batch in zone.batches_used:
        if used := zone.product_of(batch):
            batches.setdefault(used.code, []).append(batch)
    products = [zone.site.products[code] for code in batches if code in zone.site.products]
    return [
        MaterialUsed(
            code=product.code,
            name=product.name,
            kind=product.kind,
            data_sheet=product.data_sheet,
            batches=tuple(batches[product.code]),
            tg_c=getattr(product, "tg_c", None),
        )
        for product in products
    ]


def _distinct_voids(surveys: list[Record[VoidSurvey]]) -> tuple[Void, ...]:
    """A void that two surveys found at one position is one void, of the larger size."""
    found: dict[object, Void] = {}
    for survey in surveys:
        at_position: dict[float, int] = {}
        for index, void in enumerate(survey.values.voids):
            key: object = (survey.id, index)
            if void.position_mm is not None:
                at_position[void.position_mm] = at_position.get(void.position_mm, 0) + 1
                key = (void.position_mm, at_position[void.position_mm], void.in_anchorage)
            if key not in found or void.area_mm2 > found[key].area_mm2:
                found[key] = void
    return tuple(found.values())
