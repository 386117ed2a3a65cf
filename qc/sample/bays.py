"""The demo's first job: 24 slab bays and 8 columns, designed by others and half done. All is invented."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from typing import Any
from zoneinfo import ZoneInfo

from qc.jobs import FORMAT
from qc.sample.records import DAYS
from qc.sample.registers import TIME_ZONE, set_up

CODE = "BAYS"
NAME = "Sample: car park level 3, slab strips and column wraps"

_Json = dict[str, Any]
_STRIPS, _BAY_AREA_M2, _COLUMN_AREA_M2 = 6, 1.44, 3.77
_MIX_EVERY_H = 0.75
#: By lot, how many days ago it was bonded. The others are only surveyed.
BONDED_DAYS_AGO = {"L1": 9, "L2": 8, "K1": 7, "L3": 1}
_SURVEYED_DAYS_AGO = {"L1": 11, "L2": 11, "K1": 11, "L3": 4, "L4": 4}


def half_done_job(today: date) -> _Json:
    """As a job file holds it. Its products, instruments and crew are the same firm's as the deck's."""
    firm, later = set_up(today - timedelta(days=DAYS)), (today + timedelta(days=300)).isoformat()
    strip = {
        "code": "CL-50",
        "kind": "frp",
        "name": "Carbon laminate 50 × 1.4",
        "data_sheet": "3",
        "certified": True,
        "fibre": "carbon",
        "thickness_mm": 1.4,
        "modulus_mpa": 165_000,
        "strength_mpa": 2800,
        "rupture_strain": 0.017,
    }
    tester, meter, _logger = firm["instruments"]
    zones = [*map(_bay, range(1, 25)), *map(_column, range(1, 9))]
    lots = [_Lot(lot, [zone for zone in zones if zone["lot"] == lot], today) for lot in _SURVEYED_DAYS_AGO]
    records = [record for lot in lots for record in lot.records()]
    midnight = datetime.combine(today, time(), ZoneInfo(TIME_ZONE))
    return {
        "format": FORMAT,
        "project": firm["project"] | {"code": CODE, "name": NAME},
        "products": [product for product in firm["products"] if product["code"] != "CL-80"] + [strip],
        "batches": [
            {"code": "EP30-452", "product": "EP-30", "expires_on": later},
            {"code": "EPLV-093", "product": "EP-LV", "expires_on": later},
            {"code": "CL50-6104", "product": "CL-50"},
            {"code": "CF300-988", "product": "CF-300"},
        ],
        "instruments": [tester | {"measures": ["pull_off"]}, meter | {"measures": ["climate"]}],
        "workers": firm["workers"],
        "designs": _designs(),
        "zones": zones,
        "records": [record for record in records if datetime.fromisoformat(record["taken_at"]) < midnight],
    }


def _designs() -> list[_Json]:
    engineer = {"engineer": "Engineer of record"}
    slab = {
        "reference": "Calculation 31 rev B; drawing 310 rev C",
        "purpose": "flexure",
        "substrate_mean_mpa": 2,
    }
    strips = {"strips": _STRIPS, "width_mm": 50, "length_mm": 4800, "spacing_mm": 600}
    column = {"reference": "Calculation 32 rev A; drawing 320 rev A", "purpose": "confinement"}
    return [
        {"code": "SLAB", "external": engineer | slab, "frp": {"product": "CL-50", "layers": 1, **strips}},
        {"code": "COLUMN", "external": engineer | column, "frp": {"product": "CF-300", "layers": 2}},
    ]


def _bay(number: int) -> _Json:
    return {
        "code": f"B{number:02}",
        "element": f"Slab bay {number}",
        "system": "prefab",
        "bond_critical": True,
        "design": "SLAB",
        "adhesive": "EP-30",
        "frp": "CL-50",
        "area_m2": _BAY_AREA_M2,
        "layers": 1,
        "lot": f"L{(number + 5) // 6}",
    }


def _column(number: int) -> _Json:
    return {
        "code": f"C{number}",
        "element": f"Column {number}",
        "system": "wet_layup",
        "bond_critical": False,
        "design": "COLUMN",
        "adhesive": "EP-LV",
        "frp": "CF-300",
        "area_m2": _COLUMN_AREA_M2,
        "layers": 2,
        "lap_length_mm": 200,
        "lot": f"K{(number + 3) // 4}",
    }


@dataclass(frozen=True)
class _Lot:
    """One shift's work. A record that names no zone is of the whole lot."""

    name: str
    zones: Sequence[_Json]
    today: date

    @property
    def codes(self) -> list[str]:
        return [zone["code"] for zone in self.zones]

    @property
    def is_strips(self) -> bool:
        return bool(self.zones[0]["system"] == "prefab")

    def at(self, days_ago: int, hour: float) -> str:
        day = datetime.combine(self.today - timedelta(days=days_ago), time(), ZoneInfo(TIME_ZONE))
        return (day + timedelta(minutes=round(60 * hour))).isoformat()

    def record(self, name: str, kind: str, taken_at: str, values: _Json, **more: Any) -> _Json:
        where = {} if kind == "mix" or "zone" in more else {"zones": self.codes}
        return (
            {"id": f"{self.name}-{name}", "kind": kind, "taken_at": taken_at, "values": values} | where | more
        )

    def records(self) -> Iterator[_Json]:
        surveyed = _SURVEYED_DAYS_AGO[self.name]
        sound = {"open_crack_mm": 0.1, "leaking": False, "corroding": False}
        yield self.record("survey", "substrate_survey", self.at(surveyed, 9), sound)
        if self.is_strips:
            yield from self._dollies("substrate_pull_off", self.at(surveyed, 13), self.codes[::2], {})
        if (bonded := BONDED_DAYS_AGO.get(self.name)) is not None:
            yield from self._bonding(bonded)
            yield from self._checks(bonded - 5)

    def _dollies(self, kind: str, taken_at: str, zones: Sequence[str], values: _Json) -> Iterator[_Json]:
        for place, (zone, strength_mpa) in enumerate(zip(zones, (2.6, 2.9, 2.4), strict=True), 1):
            broke = {"strength_mpa": round(strength_mpa + int(self.name[1]) / 10, 1), "failure": "concrete"}
            more = {"zone": zone, "instrument": "PO-1", "location": str(place)}
            yield self.record(f"{kind}-{place}", kind, taken_at, values | broke, **more)

    def _reading(self, name: str, taken_at: str, air_c: float, rh_pct: float) -> _Json:
        values = {"air_temp_c": air_c, "rh_pct": rh_pct, "surface_temp_c": air_c - 0.5}
        return self.record(name, "climate", taken_at, values, instrument="DP-1")

    def _bonding(self, day: int) -> Iterator[_Json]:
        ready = {
            "method": "grinding",
            "sound": True,
            "roughened": True,
            "dust_free": True,
            "moisture_pct": 2.8,
        }
        yield self.record("preparation", "surface_preparation", self.at(day, 8), ready)
        coats = [(zone["code"], layer) for zone in self.zones for layer in range(1, zone["layers"] + 1)]
        for number, (zone, layer) in enumerate(coats):
            hour = 9 + number * _MIX_EVERY_H
            if number % 2 == 0:
                yield self._reading(
                    f"climate-{number}", self.at(day, hour - 0.1), 16 + number / 4, 58 - number
                )
            yield from self._coat(zone, layer, day, hour)
        laid: _Json = {"layers": 2, "lap_length_mm": 220, "resin_kg_m2": 0.9}
        if self.is_strips:
            laid = {"layers": 1, "strips": _STRIPS, "width_mm": 50, "length_mm": 4800, "spacing_mm": 600}
        yield self.record("layup", "layup", self.at(day, 15.5), laid | {"fibre_deviation_deg": 1})
        yield self._reading("cure", self.at(day - 1, 7.5), 14, 66)

    def _coat(self, zone: str, layer: int, day: int, hour: float) -> Iterator[_Json]:
        mixed: _Json = {"batch": "EPLV-093", "resin_g": 2500, "hardener_g": 1000}
        applied: _Json = {"frp_batch": "CF300-988", "layer": layer}
        if self.is_strips:
            mixed = {"batch": "EP30-452", "full_kit": True}
            applied = {"frp_batch": "CL50-6104", "strips": list(range(1, _STRIPS + 1))}
        mix = self.record(
            f"{zone}-mix-{layer}", "mix", self.at(day, hour), mixed | {"temp_c": 18, "homogeneous": True}
        )
        applied |= {"mix": mix["id"], "crew": ["FM", "I1"], "frp_prepared": True}
        applied |= {"spread_until": self.at(day, hour + 0.5), "closed_at": self.at(day, hour + 0.65)}
        yield mix
        yield self.record(
            f"{zone}-layer-{layer}", "application", self.at(day, hour + 0.1), applied, zone=zone
        )

    def _checks(self, day: int) -> Iterator[_Json]:
        yield self.record("unevenness", "unevenness", self.at(day, 9), {"depth_mm": 1.5})
        if self.is_strips:
            yield self.record("bond-line", "bond_line", self.at(day, 9.25), {"thickness_mm": 2})
            apart = {"method": "pull_off", "test_area": True}
            yield from self._dollies("bond_test", self.at(day, 10), self.codes[1::2], apart)
            tapped = {
                "method": "tapping",
                "scanned_area_m2": round(_BAY_AREA_M2 * len(self.zones), 2),
                "voids": [],
            }
            yield self.record("tapping", "void_survey", self.at(day, 11), tapped)
