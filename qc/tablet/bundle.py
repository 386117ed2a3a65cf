"""All that one user's tablet needs of a project in order to work without the server."""

from __future__ import annotations

import hashlib
from typing import Any

from django.utils import timezone

from bondline.ledger.verify import one_view_of_the_database
from bondline.projects.access import MEASURERS, roles_of
from bondline.projects.models import Project, User
from bondline.units import US_UNITS
from qc.models import ZoneState
from qc.tablet.extensions import EXTENSIONS
from qc.tablet.shell import app_version
from qc.tablet.site_part import site_part
from qc.trace.unanswered import for_tablet

FORMAT = 1


def bundle_version(project: Project, user: User) -> str:
    """It changes whenever the bundle may have."""
    return _version(project, user, for_tablet(user, project))


def _version(project: Project, user: User, recalls: list[dict[str, Any]]) -> str:
    """Every write to the project moves its ledger's head. A recall is written in another project."""
    head = Project.objects.values_list("chain__head", flat=True).get(pk=project.pk)
    today = timezone.localdate(timezone=project.tzinfo)
    parts = (head, user.username, sorted(roles_of(user, project)), today, app_version())
    return hashlib.sha256(repr((parts, recalls)).encode()).hexdigest()[:16]


def bundle(project: Project, user: User, since: str = "") -> dict[str, Any]:
    with one_view_of_the_database():
        project.refresh_from_db()
        roles = roles_of(user, project)
        extensions = [e for e in EXTENSIONS.values() if not e.roles or roles.intersection(e.roles)]
        units = US_UNITS if project.units == "us" else {}
        zones = ZoneState.objects.filter(project=project).values_list("code", "data")
        parts = {extension.name: extension.bundle(project, user) for extension in extensions}
        recalls = for_tablet(user, project)
        if roles.intersection(MEASURERS):
            parts["site"] = site_part(project, since) | {"recalls": recalls}
        return {
            "format": FORMAT,
            "app": app_version(),
            "version": _version(project, user, recalls),
            "user": user.username,
            "roles": sorted(roles),
            "project": {name: getattr(project, name) for name in ("code", "name", "time_zone", "units")},
            "units": {symbol: unit._asdict() for symbol, unit in units.items()},
            "zones": [{"code": code, "element": data.get("element", "")} for code, data in zones],
            "parts": parts,
            "files": sorted({url for extension in extensions for url in extension.files(project, user)}),
        }
