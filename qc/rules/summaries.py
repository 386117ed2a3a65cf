"""What pages, the tablet and reports show about a zone beside its findings."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict
from datetime import datetime
from statistics import fmean
from typing import Any, Literal, NamedTuple

from design.as_built import lowest_fctm_mpa, rerun
from qc.kinds import Mix, Record
from qc.rules.evidence import Evidence
from qc.rules.findings import Finding
from qc.rules.gauge import Gauge
from qc.rules.judging import as_finding
from qc.rules.limits import Limit, profile
from qc.rules.registry import RULES
from qc.rules.results import Result
from qc.rules.site import Site
from qc.rules.topics.as_built import measured_in, pull_offs_for_mean
from qc.rules.topics.batches import in_date
from qc.rules.topics.mixing import colour_is_even, ratio_is_right


class Window(NamedTuple):
    kind: Literal["bonding", "cure"]
    record: str
    start: datetime
    end: datetime


def windows(site: Site, zone_code: str) -> list[Window]:
    found = []
    for bonding in Evidence(site, zone_code).bondings:
        record = bonding.record
        found.append(Window("bonding", record.id, record.taken_at, record.values.ended_at))
        if bonding.cured_at:
            found.append(Window("cure", record.id, record.values.closed_at, bonding.cured_at))
    return found


def batches_used(site: Site, zone_code: str) -> list[str]:
    return list(Evidence(site, zone_code).batches_used)


def zone_limits(site: Site, zone_code: str) -> Mapping[str, Limit]:
    """The limits in force in a zone, with its adhesive's data sheet taken in."""
    return Evidence(site, zone_code).limits


def as_built(site: Site, zone_code: str) -> dict[str, Any] | None:
    """Designed and as-built utilisation side by side, as JSON. None for a zone without a design."""
    zone = Evidence(site, zone_code)
    if zone.design is None:
        return None
    measured = measured_in(zone)
    built = rerun(zone.design, measured)
    pull_offs = [record.values.result_mpa for record in pull_offs_for_mean(zone)]
    return {
        "design": zone.design.code,
        "ok": built.ok,
        "checks": [
            {
                "name": row.name,
                "title": row.title,
                "designed": row.designed.utilisation if row.designed else None,
                "as_built": row.as_built.utilisation if row.as_built else None,
                "ok": row.as_built.ok if row.as_built else None,
            }
            for row in built.rows
        ],
        "measured": {name: value for name, value in asdict(measured).items() if value is not None},
        "inputs": [
            {key: getattr(short, key) for key in ("name", "label", "unit", "designed", "measured", "used")}
            for short in built.shortfalls
        ],
        "pull_off_mean_mpa": fmean(pull_offs) if pull_offs else None,
        "pull_off_count": len(pull_offs),
        "lowest_pull_off_mean_mpa": lowest_fctm_mpa(zone.design, measured),
        "notes": [
            f"{short.label} fell short, but the guideline's formulas do not use it." for short in built.unused
        ],
    }


def judge_mix(site: Site, record: Record[Mix]) -> list[Finding]:
    """A mix on its own, for the moment it is saved. It has no zone yet, so it can only warn."""
    gauge, batch = Gauge(site), record.values.batch
    results = [("mix.ratio", ratio_is_right(gauge, record)), ("mix.homogeneous", colour_is_even(record))]
    results += [("batch.shelf_life", result) for result in in_date(gauge, batch, record)]
    if batch in site.decisions.rejected_batches:
        results.append(("batch.rejected", Result("fail", f"Batch {batch} has been rejected.", record)))
    source = profile(site.project.guideline).base_source
    return [as_finding(result.before_bonding(), RULES[name], "", source) for name, result in results]
