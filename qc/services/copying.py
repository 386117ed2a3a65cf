"""Filling a project's set-up from an earlier project."""

from __future__ import annotations

from django.utils.translation import gettext as _

from bondline.documents.title_block import copy_title_block
from bondline.errors import Forbidden, InvalidInput
from bondline.projects.access import ORGANISERS, Actor, require, writing
from bondline.projects.models import Attachment, Project
from bondline.schema import dump
from design.queries import latest_revisions
from design.services import save_design
from qc.models import Revision
from qc.services.library import copy_papers, sets_of, settings_with
from qc.services.registers import save_entries
from qc.services.renewals import RENEWABLE, without_history
from qc.services.site import current, project_settings


def copy_set_up(
    *, actor: Actor, project: Project, earlier: Project, designs_and_zones: bool = False
) -> list[Revision]:
    """Its products, instruments and crew with their papers; and its limits and checks, for a designer.

    Batches, records and approvals are never copied. What the project already has under a code stays.
    """
    require(actor, earlier, *ORGANISERS)
    reason, revisions = f"From project {earlier.code}", []
    with writing(actor, project, *ORGANISERS):
        for register in RENEWABLE:
            revisions += _copy_register(actor, project, earlier, register, reason)
        if designs_and_zones:
            _copy_designs(actor, project, earlier, reason)
            revisions += _copy_register(actor, project, earlier, "zone", reason)
        copy_title_block(actor=actor, project=project, source=earlier)
        settings = settings_with(project, [data for _shelf, data in sets_of(earlier)])
        if settings != dump(project_settings(project)):
            revisions += save_entries(
                actor=actor, project=project, register="settings", entries=[settings], reason=reason
            )
    return revisions


def _copy_register(
    actor: Actor, project: Project, earlier: Project, register: str, reason: str
) -> list[Revision]:
    rows = current(earlier, register).exclude(code__in=current(project, register).values("code"))
    entries = [
        without_history(register, data) if register == "product" else data
        for data in rows.order_by("id").values_list("data", flat=True)
        if "existing" not in data
    ]
    revisions = save_entries(actor=actor, project=project, register=register, entries=entries, reason=reason)
    if register != "zone":
        for row in revisions:
            _copy_papers(actor, project, earlier, f"{register}:{row.code}")
    return revisions


def _copy_designs(actor: Actor, project: Project, earlier: Project, reason: str) -> None:
    held = latest_revisions(project)
    for code, revision in latest_revisions(earlier).items():
        if code not in held:
            try:
                save_design(actor=actor, project=project, data=revision.design, reason=reason)
            except Forbidden as refusal:
                cause = _("Design %(code)s cannot be copied. %(why)s") % {"code": code, "why": refusal}
                raise InvalidInput(cause, "designs_and_zones") from None
            _copy_papers(actor, project, earlier, f"design:{code}")


def _copy_papers(actor: Actor, project: Project, earlier: Project, subject: str) -> None:
    copy_papers(actor, project, subject, Attachment.objects.filter(project=earlier, subject=subject))
