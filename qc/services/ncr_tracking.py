"""Keeping a zone's NCRs in step with its findings. Only what a designer has approved ever closes here."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from typing import Any

from django.db.models import Max

from bondline.ledger.writer import Writer
from bondline.projects.models import Project
from qc.models import NcrEvent, Nonconformance
from qc.models.ncrs import NcrZone
from qc.rules import Finding, Resolution, Site
from qc.services.actions import Closing

Status, Event = Nonconformance.Status, NcrEvent.Kind

UNDECIDED: dict[str, Any] = {
    "status": Status.OPEN,
    "action": "",
    "plan": "",
    "batch": "",
    "proposed_by": "",
    "agreed": {},
    "approved_at": None,
    "worked_at": None,
    "retests": [],
}


def resolutions(ncrs: Iterable[Nonconformance], zone: str | None = None) -> dict[str, Resolution]:
    """By key, how the findings in `zone` were resolved. Without it, those in each NCR's first zone."""
    return {
        found["key"]: "concession" if _is_conceded(ncr, found) else "closed"
        for ncr in ncrs
        if ncr.is_resolved
        for found in ncr.covered_in(zone or ncr.zone)
    }


def _is_conceded(ncr: Nonconformance, found: dict[str, Any]) -> bool:
    """A concession on work that has since been removed no longer qualifies the verdict."""
    return ncr.status == Status.CONCESSION and (not found.get("gone") or bool(found.get("in_place")))


def link_ncrs(project: Project) -> None:
    """Make the links from zones to their NCRs afresh."""
    NcrZone.objects.filter(project=project).delete()
    NcrZone.objects.bulk_create(
        NcrZone(project=project, ncr=ncr, zone=zone)
        for ncr in Nonconformance.objects.filter(project=project)
        for zone in ncr.zones
    )


def ncrs_by_zone(project: Project, zones: Collection[str]) -> dict[str, list[Nonconformance]]:
    """The NCRs of each of these zones, in order of number. Zones that share an NCR share its object."""
    by_zone: dict[str, list[Nonconformance]] = {zone: [] for zone in zones}
    for ncr in Nonconformance.touching(project, zones):
        for zone in by_zone.keys() & ncr.zones:
            by_zone[zone].append(ncr)
    return by_zone


class NcrTracker:
    """Every change to an NCR goes through here, and so has its event, ledger entries and a new version."""

    def __init__(self, ledger: Writer, project: Project) -> None:
        self.ledger, self.project = ledger, project

    def open(self, found: Finding) -> Nonconformance:
        last = Nonconformance.objects.filter(project=self.project).aggregate(last=Max("number"))["last"]
        ncr = Nonconformance(
            project=self.project,
            number=(last or 0) + 1,
            zone=found.zone,
            rule=found.rule,
            record=found.record or "",
            key=found.key,
            finding=found.as_json(),
        )
        self.ledger.add("ncr.opened", ncr)
        NcrZone.objects.create(project=self.project, ncr=ncr, zone=ncr.zone)
        self.note(ncr, Event.OPENED, found.message)
        return ncr

    def move(
        self, ncr: Nonconformance, kind: str, text: str, data: dict[str, Any] | None = None, **values: Any
    ) -> None:
        self.ledger.change(f"ncr.{kind}", ncr, version=ncr.version + 1, **values)
        self.note(ncr, kind, text, data)

    def note(self, ncr: Nonconformance, kind: str, text: str, data: dict[str, Any] | None = None) -> NcrEvent:
        event = NcrEvent(project=self.project, ncr=ncr, kind=kind, text=text, data=data or {})
        self.ledger.add("ncr.event", event)
        return event

    def reopen(self, ncr: Nonconformance, why: str, **values: Any) -> None:
        self.move(
            ncr, Event.CHANGED if ncr.status == Status.OPEN else Event.REOPENED, why, **UNDECIDED, **values
        )

    def follow(self, site: Site, zone: str, findings: Sequence[Finding], ncrs: list[Nonconformance]) -> None:
        """Update `ncrs`, the zone's, and add one for each new fail."""
        by_key = {found.key: found for found in findings}
        known = {ncr.key for ncr in ncrs}
        new = [found for found in findings if found.outcome == "fail" and found.key not in known]
        for ncr in ncrs:
            if not ncr.is_observation:
                self._follow_finding(ncr, by_key.get(ncr.key))
            if adverse := next((found for found in new if _bears_on(found, ncr)), None):
                self.reopen(ncr, f"New adverse evidence: {adverse.message}")
            self._follow_retests(ncr, site, findings)
        ncrs += [self.open(found) for found in new]

    def _follow_finding(self, ncr: Nonconformance, found: Finding | None) -> None:
        if found is None:
            if not ncr.gone:
                self.move(ncr, Event.CHANGED, "The rules no longer report this finding.", gone=True)
            return
        before = Finding.from_json(ncr.finding)
        moved = (found.value, found.limit, found.superseded) != (
            before.value,
            before.limit,
            before.superseded,
        )
        if ncr.gone:
            self.reopen(ncr, f"The finding is back: {found.message}", gone=False, finding=found.as_json())
        elif found.is_worse_than(before) or (moved and found.outcome == "missing"):
            self.reopen(ncr, f"The finding is now: {found.message}", finding=found.as_json())
        elif moved:
            self.move(ncr, Event.CHANGED, found.message, finding=found.as_json())

    def _follow_retests(self, ncr: Nonconformance, site: Site, findings: Sequence[Finding]) -> None:
        if ncr.status == Status.APPROVED:
            closing = Closing(ncr, site, findings)
            if not closing.lacks:
                text = "The approved action is complete."
                if closing.retests:
                    text += f" Passing re-tests: {', '.join(closing.retests)}."
                self.move(ncr, Event.CLOSED, text, status=Status.CLOSED, retests=closing.retests)
        elif ncr.status == Status.CLOSED and ncr.retests and not ncr.gone:
            lost = set(ncr.retests) - set(Closing(ncr, site, findings).retests)
            if lost:
                self.reopen(ncr, f"It closed on re-tests that no longer count: {', '.join(sorted(lost))}.")


def _bears_on(new: Finding, ncr: Nonconformance) -> bool:
    """Whether a new fail calls a standing approval or concession into question."""
    if ncr.status not in (Status.APPROVED, Status.CONCESSION) or ncr.gone or new.superseded:
        return False
    if new.rule == "batch.rejected" and ncr.action == Nonconformance.Action.REJECT_BATCH:
        return False
    topic = new.rule.partition(".")[0]
    # The bond and the as-built check are what every acceptance finally rests on.
    return topic in (ncr.rule.partition(".")[0], "bond") or new.rule == "design.as_built"
