"""What caused a fail, so that all the findings of one cause share one NCR."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from datetime import date
from typing import Any, NamedTuple
from urllib.parse import unquote

from qc.kinds import Application, Climate, Record, SurfacePreparation
from qc.kinds.registers import Frp
from qc.rules import Finding, Site


class _Cause(NamedTuple):
    #: Such as "record:r12", "batch:G1" or "worker:W2/2025-05-31".
    name: str
    #: The zone fails only because it shares the tests of another zone of its lot.
    shared: bool = False


def _cause_of(site: Site, found: Finding, fails: Sequence[Finding]) -> _Cause:
    """`fails` are all those of its zone."""
    if found.rule == "design.as_built":
        # Where a record fails, and the design with it, the record is the cause of both.
        for other in fails:
            if other.record in found.related and not other.rule.startswith("instrument."):
                return _cause_of(site, other, ())
    records = site.index.by_id
    evidence = [
        records[code] for code in ([found.record] if found.record else found.related) if code in records
    ]
    # A share of the lot's bond tests is every zone's fail alike.
    of_the_lot = found.record is None and found.rule.startswith("bond.")
    elsewhere = all(record.zone and found.zone not in record.zone_codes for record in evidence)
    return _Cause(_name(site, found), bool(evidence) and elsewhere and not of_the_lot)


def _is_due_to_revision(found: Finding, cause: _Cause) -> bool:
    """Of a fail that appears as the set-up changes: whether it shares an NCR with the others that do.

    A pull-off, a bond test and an own check stay causes of their own, for each is repeated where it failed.
    """
    is_repeated = found.rule.startswith(("substrate.", "bond.", "own.", "design.as_built"))
    return cause.name.startswith(("record:", "log:")) and not (
        is_repeated or cause.shared or found.superseded
    )


def _name(site: Site, found: Finding) -> str:
    topic, part, spec = found.rule.partition(".")[0], _part_of(found), site.zones[found.zone]
    record = site.index.by_id.get(found.record or "")
    day = record.taken_at.astimezone(site.project.tzinfo).date() if record else None
    if found.rule == "instrument.calibration":
        code = (record.instrument if record else part.removeprefix("log/")) or ""
        return f"instrument:{code}/{_calibration_ended(site, code, day)}"
    if topic == "instrument" and record:
        return f"instrument:{record.instrument or ''}/{found.rule}/{day}"
    if topic == "design" and found.zone in site.decisions.outdated_design:
        return f"design:{spec.design}"
    if topic == "crew" and record and day and isinstance(record.values, Application):
        return _crew(site, found.rule, sorted(record.values.crew), day)
    if topic == "batch" and (batch := _named(part, site.batches)):
        # Rejecting a batch answers one NCR, and opens another for the work that has to come out.
        return f"batch:{batch}/rejected" if found.rule == "batch.rejected" else f"batch:{batch}"
    if found.rule == "hold.design":
        return f"design:{spec.design}/approval"
    if topic == "hold":
        return f"zone:{found.zone}/{found.rule}"
    if record:
        return _of_record(site, found, record, day)
    if topic == "design" and found.rule != "design.as_built":
        return f"design:{spec.design}"
    if found.step == "materials" and (product := _named(part, site.products)):
        return f"product:{product}"
    return f"lot:{spec.lot}/{found.key}" if spec.lot else f"zone:{found.zone}/{found.key}"


def _of_record(site: Site, found: Finding, record: Record[Any], day: date | None) -> str:
    if isinstance(record.values, Application):
        # An application fails by the reading or the preparation that governed it.
        related = filter(None, map(site.index.by_id.get, found.related))
        governing = next((r for r in related if isinstance(r.values, Climate | SurfacePreparation)), None)
        if governing is None and found.rule.startswith(("climate.", "cure.")):
            return f"log:{day}/{found.rule}"
        record = governing or record
    family = site.index.families.get(record.id)
    return f"record:{min(family.depth, key=family.depth.__getitem__) if family else record.id}"


def _crew(site: Site, rule: str, crew: list[str], day: date) -> str:
    for code in crew if rule == "crew.qualified" else ():
        if (worker := site.workers.get(code)) and worker.qualified_on(day) is False:
            ends = [worker.qualified_until, *(q.qualified_until for q in worker.earlier_qualifications or ())]
            return f"worker:{code}/{_last_before(ends, day)}"
    return f"crew:{','.join(crew)}/{rule}"


def _calibration_ended(site: Site, code: str, day: date | None) -> str:
    """What tells one lapse of an instrument from another."""
    if day is None or (instrument := site.instruments.get(code)) is None:
        return ""
    for voided in site.decisions.voided_calibrations:
        if voided.instrument == code and voided.from_day <= day <= voided.until_day:
            return f"voided {voided.from_day}"
    ends = [instrument.calibrated_until, *(past.calibrated_until for past in instrument.earlier_calibrations)]
    return _last_before(ends, day)


def _last_before(ends: Iterable[date | None], day: date) -> str:
    return str(max((end for end in ends if end and end < day), default=""))


def _part_of(found: Finding) -> str:
    """What tells apart the findings of one rule on one record. Often the code of a batch or a product."""
    return unquote([*found.key.split("|"), "", ""][2])


def _named(part: str, codes: Iterable[str]) -> str | None:
    """A code may itself hold the slash that ends it."""
    named = (code for code in codes if part == code or part.startswith((f"{code}/", f"{code}@")))
    return max(named, key=len, default=None)


def _is_wrong_frp(site: Site, found: Finding) -> bool:
    """The FRP in place is not what the design needs, which no test of its bond can make good."""
    if found.rule not in ("batch.product", "batch.strength", "batch.rejected", "panel.strength"):
        return False
    batch = site.batches.get(_named(_part_of(found), site.batches) or "")
    return batch is not None and isinstance(site.products.get(batch.product), Frp)
