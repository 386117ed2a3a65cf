"""A day's work across all zones, by which a contract asks for its samples."""

from __future__ import annotations

import math
from collections.abc import Callable
from datetime import date, datetime, time, timedelta
from typing import NamedTuple
from weakref import WeakKeyDictionary

from qc.kinds import Application, Record
from qc.kinds.registers import ProjectSettings, Zone
from qc.rules.evidence import Evidence
from qc.rules.index import RecordIndex
from qc.rules.owed import _asks

_ZONES_BY_DAY: WeakKeyDictionary[RecordIndex, dict[date, list[str]]] = WeakKeyDictionary()


class _Work(NamedTuple):
    applications: list[Record[Application]]
    area_m2: float

    @property
    def zones(self) -> list[str]:
        return list(dict.fromkeys(record.zone or "" for record in self.applications))


def samples_by_day(project: ProjectSettings) -> bool:
    """Whether a zone's verdict rests on the other zones that were bonded on its days."""
    return _asks(
        "bond_tests_per_day",
        "bond_set_area_m2",
        "panels_per_day",
        "panel_area_m2",
        "cups_per_day",
        "hardness_first_h",
        "hardness_final_h",
    )(project)


def samples_by_total_area(project: ProjectSettings) -> bool:
    """Whether it rests on all earlier wet lay-up, because panels are asked for by area alone."""
    return bool(project.limits.panel_area_m2) and not project.limits.panels_per_day


def _zones_by_day(zone: Evidence) -> dict[date, list[str]]:
    """Corrected applications are in it too, so it holds for every state of the corrections."""
    index = zone.site.index
    if index not in _ZONES_BY_DAY:
        days: dict[date, dict[str, None]] = {}
        for record in index.by_id.values():
            if isinstance(record.values, Application) and record.zone in zone.site.zones:
                days.setdefault(zone.day(record.taken_at), {})[record.zone or ""] = None
        _ZONES_BY_DAY[index] = {day: list(codes) for day, codes in sorted(days.items())}
    return _ZONES_BY_DAY[index]


def _laid(zone: Evidence, code: str) -> list[Record[Application]]:
    """A zone's FRP, without the patches that are too small to be sampled."""
    small_m2 = zone.limits["patch_untested_max_m2"].value
    applied = (record for record in zone.records(Application, code) if record.values.coat == "frp")
    return [record for record in applied if (record.values.patch_area_m2 or math.inf) >= small_m2]


def _days_of(zone: Evidence) -> list[date]:
    return sorted({zone.day(record.taken_at) for record in _laid(zone, zone.code)})


def _work_on(zone: Evidence, day: date, is_sampled: Callable[[Zone], bool]) -> _Work:
    """The FRP bonded that day with this zone's products. A zone's area is shared among its applications."""
    applications, area_m2 = [], 0.0
    for code in _zones_by_day(zone).get(day, ()):
        spec = zone.site.zones[code]
        if (spec.adhesive, spec.frp) == (zone.spec.adhesive, zone.spec.frp) and is_sampled(spec):
            laid = _laid(zone, code)
            whole = [record.values.layer for record in laid if not record.values.is_patch]
            for record in (record for record in laid if zone.day(record.taken_at) == day):
                applications.append(record)
                area_m2 += record.values.patch_area_m2 or (
                    spec.area_m2 / (spec.layers or 1) / whole.count(record.values.layer)
                )
    return _Work(applications, area_m2)


def _one_for_each(area_m2: float, each_m2: float) -> int:
    return math.ceil(round(area_m2 / each_m2, 9))


def _start_of(zone: Evidence, day: date, days_later: float = 0) -> datetime:
    return datetime.combine(day + timedelta(days=days_later), time(), zone.time_zone)
