"""Freezing one zone of the conformity report. Figures stay in SI and unrounded."""

from __future__ import annotations

from typing import Any

from bondline.documents.snapshot import Json
from bondline.schema import dump
from design.as_built import rerun
from design.inputs.external import ExternalDesign
from qc.documents.climate_chart import zone_climate
from qc.documents.history import History
from qc.kinds import Application, BondTest, Record, SubstratePullOff, dump_record
from qc.rules import Finding, Site, as_built, judge, zone_verdict
from qc.rules.evidence import Evidence
from qc.rules.topics.as_built import measured_in
from qc.rules.topics.bond import samples
from qc.rules.topics.substrate import representative_pull_offs
from qc.services.judging import is_lifted


def freeze_zone(site: Site, code: str, history: History) -> Json:
    zone = Evidence(site, code)
    findings = judge(site, code)
    ncrs, resolved = history.ncrs[code], history.resolved.get(code, {})
    ncr_numbers = {key: ncr["number"] for ncr in ncrs for key in ncr["keys"]}
    records = _records_behind(zone, findings)
    subjects = [f"zone:{code}", *(f"record:{r.id}" for r in records if _is_of(r, code))]
    attached = [
        one for s in (*subjects, *(f"ncr:{n['number']}" for n in ncrs)) for one in history.attachments[s]
    ]

    def judged(found: Finding) -> Json:
        return found.as_json() | {
            "ncr": ncr_numbers.get(found.key),
            "resolved": resolved[found.key] if is_lifted(found, resolved) else None,
        }

    return {
        "code": code,
        "verdict": zone_verdict(findings, resolved, sum(not ncr["is_resolved"] for ncr in ncrs)),
        "kept": code in site.decisions.kept,
        "specification": dump(zone.spec),
        "design": _design(zone, history),
        "findings": [judged(found) for found in findings],
        "records": [_entry(zone, record, history) for record in records],
        "batches": [
            dump(site.batches[batch])
            | {"applications": list(used_in), "rejected": batch in site.decisions.rejected_batches}
            for batch, used_in in zone.batches_used.items()
            if batch in site.batches
        ],
        "climate": zone_climate(site, code),
        "logs": [
            {"name": log.id, "instrument": log.instrument, "warnings": list(log.warnings)}
            for log in site.logs
            if code in log.zones
        ],
        "withdrawn_logs": history.withdrawn_logs[code],
        "ncrs": ncrs,
        "decisions": history.decisions[code],
        "photos": [one for one in attached if one["preview_sha256"]],
        "files": [one for one in attached if not one["preview_sha256"]],
    }


def freeze_record(site: Site, record: Record[Any], history: History) -> Json:
    family = site.index.families.get(record.id)
    return {
        "record": dump_record(record),
        "superseded": family is not None and all(record is not other for other in family.standing),
        "corrected_by": [r.id for r in family.members if r.supersedes == record.id] if family else [],
        "entered": history.entries.get(record.id),
    }


def _entry(zone: Evidence, record: Record[Any], history: History) -> Json:
    entry = freeze_record(zone.site, record, history) | {
        "removed": zone.is_removed(record),
        "other_zone": None if _is_of(record, zone.code) else record.zone,
    }
    if isinstance(record.values, SubstratePullOff | BondTest):
        entry["counts"] = record.id in zone.once(_tests_that_count)
    return entry


def _is_of(record: Record[Any], zone: str) -> bool:
    return zone in record.zone_codes or not record.zone_codes


def _tests_that_count(zone: Evidence) -> set[str]:
    bond_tests = [sample.record for sample in zone.once(samples) if not sample.excuse]
    return {record.id for record in (*zone.once(representative_pull_offs), *bond_tests)}


def _records_behind(zone: Evidence, findings: list[Finding]) -> list[Record[Any]]:
    """The zone's own, their mixes, the tests that its lot shares, and every version of each."""
    index = zone.site.index
    own = index.by_zone.get(zone.code, [])
    ids = {record.id for record in own}
    ids |= {record.values.mix for record in own if isinstance(record.values, Application)}
    ids |= {found.record for found in findings if found.record}
    ids |= {member for one in ids if one in index.families for member in index.families[one].depth}
    return sorted((index.by_id[one] for one in ids if one in index.by_id), key=lambda r: (r.taken_at, r.id))


def _design(zone: Evidence, history: History) -> Json | None:
    if zone.design is None:
        return None
    built = rerun(zone.design, measured_in(zone))
    calculation = built.designed
    return {
        "code": zone.design.code,
        "title": zone.design.title,
        "revision": history.designs.get(zone.design.code),
        "checks": {check.name: check.as_json(working=False) for check in calculation.checks},
        "as_built_checks": {check.name: check.as_json(working=False) for check in built.as_built.checks},
        "not_made": [
            item._asdict() | {"waived": item in calculation.waivers} for item in calculation.not_made
        ],
        "not_checked": list(calculation.not_checked),
        "drawn": dump(zone.design.frp) if isinstance(zone.design, ExternalDesign) else None,
        "as_built": as_built(zone.site, zone.code),
    }
