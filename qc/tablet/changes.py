"""What a tablet lacks, read from the ledger, so that saving one record does not fetch the project again."""

from __future__ import annotations

import re
from typing import NamedTuple

from bondline.ledger.models import Chain, Entry
from bondline.projects.models import Project
from qc.kinds import parse_record
from qc.models import SiteRecord
from qc.services.records import zones_affected_by
from qc.services.site import with_lots
from qc.tablet.shell import app_version

_MOST_ENTRIES = 2000
_CURSOR = re.compile(r"([0-9]{1,15})\.([0-9a-f]{64})\.(\w+)")


class Changes(NamedTuple):
    zones: set[str]
    records: set[str]


def cursor_of(project: Project) -> str:
    chain = Chain.objects.get(project=project)
    return f"{chain.length}.{chain.head}.{app_version()}"


def changes_since(project: Project, cursor: str) -> Changes | None:
    """None unless all that has happened is plain site work: anything else may bear on any zone."""
    if not (match := _CURSOR.fullmatch(cursor)) or match[3] != app_version():
        return None
    ledger = Entry.objects.filter(project=project, seq__gte=int(match[1])).order_by("seq")
    entries = list(ledger[: _MOST_ENTRIES + 1])
    # The hash differs where the server was restored from a backup and has gone another way since.
    if not entries or entries[0].hash != match[2] or len(entries) > _MOST_ENTRIES:
        return None
    records, photographed, zones = [], set(), set()
    for entry in entries[1:]:
        row = entry.data
        if entry.action == "record.created" and not row["supersedes"]:
            records.append(parse_record(row["data"]))
        elif entry.action == "file.attached":
            photographed.add(row["subject"].removeprefix("record:"))
        elif entry.subject == "qc.nonconformance":
            zones |= {row["zone"], *(found["zone"] for found in row.get("findings", ()))}
        elif entry.subject != "qc.ncrevent" and not entry.action.startswith(("document.", "day.")):
            return None
    # An answer to one of the project's own checks may have waited for its photo.
    answers = SiteRecord.objects.filter(project=project, kind="own_check", code__in=photographed)
    zones |= {zone for answer in answers for zone in answer.zone_codes}
    zones |= zones_affected_by(project, records)
    return Changes(with_lots(project, zones), photographed | {record.id for record in records})
