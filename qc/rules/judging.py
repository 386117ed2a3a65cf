"""Running every rule on a zone, and keeping the fails of records that were corrected."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from qc.kinds import STEPS, Record
from qc.rules.evidence import Evidence
from qc.rules.findings import _EXISTING, Finding
from qc.rules.index import Family
from qc.rules.limits import profile
from qc.rules.registry import RULES, Rule
from qc.rules.results import Result
from qc.rules.site import Site

_STEP_ORDER = {step: index for index, step in enumerate(STEPS)}


def judge(site: Site, zone_code: str) -> list[Finding]:
    """A zone's findings, in the order of the work. Neither the records' order nor the clock changes them."""
    findings, kept = _by_todays_rules(site, zone_code), site.decisions.kept.get(zone_code)
    return kept.with_new_fails(findings) if kept else findings


def _by_todays_rules(site: Site, zone_code: str) -> list[Finding]:
    zone = Evidence(site, zone_code)
    findings = _findings(zone)
    if not zone.consulted:
        return _in_order(findings.values())
    # A fail may rest on a corrected record without being about it, as an application's rests on its mix.
    # So the zone is judged again as it stood with each such record, and what failed then is kept.
    consulted = dict(zone.consulted)
    for instead in _earlier_states(consulted):
        earlier = Evidence(site, zone_code, instead)
        for key, finding in _findings(earlier, only_fails=True).items():
            corrected = [record.id for record in instead.values()]
            if key not in findings:
                findings[key] = _as_superseded(finding, corrected)
            elif len(corrected) == 1 and finding.value is not None and _was_worse(finding, findings[key]):
                was = earlier.show(finding.value, finding.unit, 4)
                message = f"{findings[key].message} Before the correction it was {was}."
                findings[key] = replace(findings[key], message=message)
        consulted |= earlier.consulted
    return _in_order(findings.values())


def _in_order(findings: Iterable[Finding]) -> list[Finding]:
    order = {name: index for index, name in enumerate(RULES)}
    return sorted(findings, key=lambda f: (_STEP_ORDER[f.step], RULES[f.rule].step != f.step, order[f.rule]))


def _earlier_states(consulted: dict[Family, None]) -> Iterator[dict[Family, Record[Any]]]:
    """Each superseded record alone, then all of one generation together. `consulted` grows meanwhile."""
    superseded: dict[Family, list[Record[Any]]] = {}
    while fresh := [family for family in consulted if family not in superseded]:
        for family in fresh:
            standing = {record.id for record in family.standing}
            superseded[family] = [record for record in family.members if record.id not in standing]
            for record in superseded[family]:
                yield {family: record}
        generations: dict[int, dict[Family, Record[Any]]] = {}
        for family, records in superseded.items():
            for record in records:
                generations.setdefault(family.depth[record.id], {}).setdefault(family, record)
        yield from (state for _, state in sorted(generations.items()) if len(state) > 1)


def _was_worse(earlier: Finding, present: Finding) -> bool:
    """A correction that softens a fail without clearing it must not hide what was first recorded."""
    return earlier.value != present.value and earlier.is_worse_than(replace(present, superseded=False))


def _as_superseded(finding: Finding, corrected: list[str]) -> Finding:
    corrected = [name for name in corrected if name in (finding.record, *finding.related)] or corrected
    return replace(
        finding,
        superseded=True,
        related=tuple(dict.fromkeys((*finding.related, *corrected))),
        message=f"{finding.message} This was before a correction, and stands until a designer confirms it.",
    )


def _findings(zone: Evidence, *, only_fails: bool = False) -> dict[str, Finding]:
    guideline = profile(zone.project.guideline)
    findings: dict[str, Finding] = {}
    existing = zone.spec.existing is not None
    unrecorded = existing and not zone.site.index.by_zone.get(zone.code)
    for rule in [RULES[_EXISTING]] if unrecorded else RULES.values():
        only_warns = rule.name in guideline.bond_critical_only and not zone.spec.bond_critical
        for result in rule.check(zone):
            if existing and rule.name != _EXISTING and not (result.failed and result.record):
                continue
            if only_warns:
                result.only_warning(f"{guideline.title} asks this only of a bond-critical zone.")
            if zone.stripped_at and result.record is None and rule.kinds and rule.step != "materials":
                # A decision on the work that was stripped off must not cover the work that replaces it.
                result.part += f"@{zone.stripped_at.timestamp():.0f}"
            if result.failed or not only_fails:
                finding = as_finding(result, rule, zone.code, guideline.base_source)
                # Rival corrections can give one key twice.
                if finding.key not in findings or finding.is_worse_than(findings[finding.key]):
                    findings[finding.key] = finding
    return findings


def as_finding(result: Result, rule: Rule, zone_code: str, source: str) -> Finding:
    record_id = result.record.id if result.record else None
    key = f"{rule.name}|{_escaped(record_id or '')}|{_escaped(result.part)}"
    return Finding(
        rule=rule.name,
        outcome=result.outcome,
        zone=zone_code,
        record=record_id,
        value=result.value,
        limit=result.limit,
        unit=result.unit,
        source=result.source or source,
        message=result.message,
        comparison=result.comparison,
        step=result.step or rule.step,
        key=key.rstrip("|") if result.failed else f"{key}|{result.outcome}",
        do_not_bond=result.do_not_bond,
        related=result.related,
    )


def _escaped(code: str) -> str:
    """Ids and codes may hold the bar that divides a key."""
    return code.replace("%", "%25").replace("|", "%7C")
