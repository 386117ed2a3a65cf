"""Why an entry is not fit for work today. Until it is used that is a warning, where it is entered."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date

from django.utils import timezone
from django.utils.translation import gettext as _

from bondline.projects.models import Project
from bondline.web.tags import when
from qc.kinds.registers import Adhesive, Batch, Instrument, Worker, Zone
from qc.models import Decision, Revision
from qc.rules import Site, judge
from qc.services.site import PARSERS, load_registers


def warnings_of(project: Project, entries: Iterable[Revision]) -> dict[tuple[str, str], list[str]]:
    """By register and code, for those of the entries that have any."""
    site, today = load_registers(project, zones=()), timezone.localdate(timezone=project.tzinfo)
    rejections = Decision.objects.filter(project=project, kind=Decision.Kind.BATCH_REJECTED)
    rejected = set(rejections.values_list("subject", flat=True))
    found = {}
    for row in entries:
        entry = PARSERS[row.register](row.data)
        warnings = list(_warnings(entry, site, today))
        if row.register == "batch" and row.code in rejected:
            warnings.append(_("Batch %(code)s was rejected.") % {"code": row.code})
        if warnings:
            found[row.register, row.code] = warnings
    return found


def warnings_for(entry: Revision) -> list[str]:
    return warnings_of(entry.project, [entry]).get((entry.register, entry.code), [])


def _warnings(entry: object, site: Site, today: date) -> Iterator[str]:
    if isinstance(entry, Adhesive):
        yield from _of_adhesive(entry, site)
    elif isinstance(entry, Batch):
        words = {"code": entry.code, "day": when(entry.expires_on)}
        if entry.expires_on and entry.expires_on < today:
            yield _("Batch %(code)s expired on %(day)s.") % words
        elif not entry.expires_on and isinstance(site.products.get(entry.product), Adhesive):
            yield _("Batch %(code)s has no expiry date.") % words
    elif isinstance(entry, Instrument):
        calibrated = entry.in_calibration_on(today)
        if calibrated is None:
            yield _("The calibration dates of %(code)s are not on record.") % {"code": entry.code}
        elif not calibrated:
            yield _("%(code)s is not in calibration today.") % {"code": entry.code}
    elif isinstance(entry, Worker):
        qualified = entry.qualified_on(today)
        if qualified is None:
            yield _("No qualification is on record for %(code)s.") % {"code": entry.code}
        elif not qualified:
            yield _("%(code)s is not qualified today.") % {"code": entry.code}


def _of_adhesive(adhesive: Adhesive, site: Site) -> Iterator[str]:
    """What the rules would say of a zone that named it. It may be a primer, so gaps are left out."""
    zone = Zone(
        code="Z", system="prefab", bond_critical=True, adhesive=adhesive.code, frp="FRP", area_m2=1, layers=1
    )
    trial = replace(site, products={adhesive.code: adhesive}, zones={zone.code: zone})
    for found in judge(trial, zone.code):
        if found.rule.startswith("adhesive.") and (found.outcome == "fail" or found.do_not_bond):
            yield found.message
