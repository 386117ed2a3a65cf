"""Site records that arrive after handover, as from a tablet that had no signal.

The closed record stays as it was signed. But a late one may be a fail, so it is kept for a designer to read.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from django.utils.translation import gettext as _

from bondline.errors import Conflict
from bondline.ledger.writer import Writer
from bondline.projects.access import Actor, confirm_password, require, writing
from bondline.projects.models import Project, Role
from inspections.inputs import LateNote
from inspections.models import LateReading, LateRecord
from inspections.services.lives import handed_codes
from inspections.services.signatures import signing_name
from inspections.signals import structure_changed
from qc.kinds import Record, dump_record
from qc.rules import Site, judge
from qc.services.records import zones_affected_by
from qc.services.site import load_site


def keep_late_records(
    ledger: Writer, project: Project, records: Sequence[Record[Any]], **_kwargs: Any
) -> None:
    """Receives `qc.signals.records_refused_as_closed`. A record that is sent again is kept once."""
    kept, handed = LateRecord.objects.filter(project=project), handed_codes(project)
    for record in records:
        data = dump_record(record)
        if data in kept.filter(code=record.id).values_list("data", flat=True):
            continue
        zones = sorted(zones_affected_by(project, [record]) & handed)
        site = load_site(project, zones)
        before = _fails(site, zones)
        after = _fails(replace(site, records=[*site.records, record]), zones)
        fails = [message for key, message in after.items() if key not in before]
        late = LateRecord(
            project=project, number=kept.count() + 1, code=record.id, zones=zones, data=data, fails=fails
        )
        ledger.add("late_record.kept", late)
    structure_changed.send(None, project=project)


def _fails(site: Site, zones: Iterable[str]) -> dict[tuple[str, str], str]:
    findings = ((zone, found) for zone in zones for found in judge(site, zone))
    return {(zone, found.key): found.message for zone, found in findings if found.outcome == "fail"}


def sign_reading(*, actor: Actor, late: LateRecord, given: LateNote, password: str) -> LateReading:
    require(actor, late.project, Role.DESIGNER)
    confirm_password(actor, password)
    with writing(actor, late.project, Role.DESIGNER) as ledger:
        if LateReading.objects.filter(record=late).exists():
            raise Conflict(_("A designer has already signed for this record."))
        reading = LateReading(
            project=late.project, record=late, note=given.note, signed_as=signing_name(actor)
        )
        ledger.add("late_record.read", reading)
    return reading
