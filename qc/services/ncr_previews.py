"""Telling a preview which verdicts and NCRs differ after a trial change."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable

from bondline.ledger.models import Chain, Entry
from bondline.projects.models import Project
from bondline.projects.previews import NcrChange, Preview, VerdictChange
from qc.models import Nonconformance, ZoneState


def _observe_verdicts(project: Project) -> Callable[[Preview], None]:
    verdicts = ZoneState.objects.filter(project=project).values_list("code", "verdict")
    ncrs = Nonconformance.objects.filter(project=project)
    before = dict(verdicts.all())
    had = {ncr.number: ncr for ncr in ncrs.filter(status__in=Nonconformance.UNRESOLVED)}
    last = ncrs.order_by("-number").values_list("number", flat=True).first() or 0
    length = Chain.objects.get(project=project).length

    def compare(preview: Preview) -> None:
        alike: dict[tuple[str, str], list[str]] = defaultdict(list)
        for code, verdict in verdicts.all():
            if before.get(code) != verdict:
                alike[before.get(code, ""), verdict].append(code)
        preview.verdicts += [VerdictChange(zones, *pair) for pair, zones in alike.items()]
        written = Entry.objects.filter(project=project, seq__gt=length, subject="qc.nonconformance")
        for ncr in ncrs.filter(pk__in=set(written.values_list("key", flat=True))).order_by("number"):
            if change := _change(ncr, had.get(ncr.number), is_new=ncr.number > last):
                number = None if change == "opens" else ncr.number
                preview.ncrs.append(NcrChange(change, number, ncr.zones, ncr.rule, ncr.finding["message"]))

    return compare


def _change(ncr: Nonconformance, was: Nonconformance | None, *, is_new: bool) -> str:
    """`was` is the NCR before the change, if it was unresolved."""
    if was is None:
        return "" if ncr.is_resolved else "opens" if is_new else "reopens"
    if ncr.is_resolved:
        return "closes"
    if was.status == Nonconformance.Status.APPROVED and ncr.status == Nonconformance.Status.OPEN:
        return "reopens"
    if len(ncr.covered) > len(was.covered):
        return "widens"
    return "corrected" if ncr.is_corrected and not was.is_corrected else ""
