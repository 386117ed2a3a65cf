"""A designer's confirmation of corrections, and whether what they sign for is their own record."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from bondline.bulk import Among
from bondline.errors import Conflict
from bondline.projects.models import Project, Role
from qc.models import Decision, NcrEvent, Nonconformance, SiteRecord, ZoneState
from qc.models.ncrs import AwaitedCorrection
from qc.services.judging import _awaits_confirmation, standing_findings
from qc.services.ncr_tracking import NcrTracker, ncrs_by_zone


def _awaited_corrections(project: Project, codes: Collection[str]) -> list[SiteRecord]:
    """These corrections, provided that each still awaits a designer."""
    if not codes:
        return []
    awaited = AwaitedCorrection.objects.filter(project=project, record__in=codes)
    if stale := sorted(set(codes).difference(awaited.values_list("record", flat=True))):
        cause = _("Record %(id)s no longer awaits confirmation: it was confirmed, or corrected again.")
        raise Conflict(cause % {"id": stale[0]})
    return list(SiteRecord.objects.filter(project=project, code__in=codes).order_by("id"))


def _records_of(ncr: Nonconformance, covered: Iterable[Mapping[str, Any]]) -> list[SiteRecord]:
    """The records that these of its findings are about or rest on, with every correction of them."""
    named = {code for found in covered for code in (found["record"], *found["related"]) if code}
    rows = SiteRecord.objects.filter(project=ncr.project_id).order_by("taken_at", "id")
    found = {row.code: row for row in rows.filter(Among("code", named))} if named else {}
    fresh = list(found)
    while fresh:
        corrections = {row.code: row for row in rows.filter(Among("supersedes", fresh))}
        fresh = [code for code in corrections if code not in found]
        found |= corrections
    return list(found.values())


def _corrections_of(ncr: Nonconformance) -> list[SiteRecord]:
    """Those that its page shows as having answered a finding."""
    corrected = [found for found in ncr.covered if found["superseded"]]
    return [row for row in _records_of(ncr, corrected) if row.supersedes]


def _is_own_record(ncr: Nonconformance, accepted: Iterable[Mapping[str, Any]], designer: str) -> bool:
    standing = [found for found in accepted if not found.get("removed")]
    return any(row.recorded_by == designer for row in _records_of(ncr, standing))


def _confirm_corrections(
    tracker: NcrTracker, rows: Sequence[SiteRecord], reason: str, ncr: Nonconformance | None = None
) -> set[str]:
    """Lift the gaps that these corrections leave, with the decision on `ncr`. Returns the zones to judge."""
    project, zones = tracker.project, set()
    given = Decision.objects.filter(project=project, kind=Decision.Kind.CONFIRMED)
    for row in rows:
        if given.filter(subject=row.code).exists():
            continue
        awaited = AwaitedCorrection.objects.filter(project=project, record=row.code)
        waiting = set(awaited.values_list("zone", flat=True))
        if row.recorded_by == tracker.ledger.actor:
            _concede(tracker, row, waiting.difference(ncr.zones if ncr and ncr.own_record else ()), reason)
        decision = Decision(
            project=project, kind=Decision.Kind.CONFIRMED, subject=row.code, at=timezone.now(), reason=reason
        )
        tracker.ledger.add("decision.confirmed", decision)
        zones |= waiting
    return zones


def _concede(tracker: NcrTracker, row: SiteRecord, zones: set[str], reason: str) -> None:
    """Nobody else has seen the correction, so it stays on the zones' record as a concession."""
    ncrs = ncrs_by_zone(tracker.project, zones)
    gaps = [
        found.as_json()
        for state in ZoneState.objects.filter(project=tracker.project, code__in=zones)
        for found in standing_findings(state)
        if _awaits_confirmation(found)
        and found.record == row.code
        and not any(f["key"] == found.key for ncr in ncrs[state.code] for f in ncr.covered_in(state.code))
    ]
    if gaps:
        tracker.move(
            tracker.open_covering(gaps, f"correction:{row.code}"),
            NcrEvent.Kind.CONCEDED,
            reason,
            {"findings": gaps},
            status=Nonconformance.Status.CONCESSION,
            action=Nonconformance.Action.RECORDING_ERROR,
            agreed={Role.DESIGNER.value: tracker.ledger.actor},
            approved_at=timezone.now(),
            own_record=True,
        )
