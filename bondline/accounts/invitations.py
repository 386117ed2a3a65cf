"""Inviting someone to a role in a project, by a link that works once."""

from __future__ import annotations

import logging
import secrets
from datetime import datetime, timedelta
from typing import NamedTuple

from django.conf import settings
from django.core.mail import send_mail
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from bondline.accounts.models import Invitation, digest_of
from bondline.errors import Conflict, InvalidInput
from bondline.projects.access import SYSTEM, roles_of, writing
from bondline.projects.models import Membership, Project, User
from bondline.projects.services import grant_role, granters_of

log = logging.getLogger(__name__)

LIFETIME = timedelta(days=7)
#: Holds an invitation's secret while its reader signs in with the provider.
SESSION_KEY = "invitation"


class Invited(NamedTuple):
    invitation: Invitation
    link: str
    mailed: bool


def invite(
    *,
    actor: User,
    project: Project,
    role: str,
    email: str = "",
    ends_at: datetime | None = None,
    full_name: str = "",
    qualification: str = "",
) -> Invited:
    secret = secrets.token_urlsafe(32)
    with writing(actor, project, *granters_of(role)) as ledger:
        if ends_at and ends_at <= timezone.now():
            raise InvalidInput(_("That time has already passed."), "ends_at")
        invitation = Invitation(
            project=project,
            role=role,
            ends_at=ends_at,
            expires_at=timezone.now() + LIFETIME,
            inviter=actor,
            email=email,
            full_name=full_name,
            qualification=qualification,
            digest=digest_of(secret),
        )
        ledger.add("invitation.made", invitation)
    link = settings.BONDLINE_URL + reverse("accounts:join", args=[secret])
    return Invited(invitation, link, bool(email) and _mail(invitation, link))


def _mail(invitation: Invitation, link: str) -> bool:
    """Whether it went out. The link is not stored, so there is no second try; the inviter has it too."""
    subject = _("Bondline: an invitation to %(project)s") % {"project": invitation.project.code}
    body = render_to_string("accounts/invitation.txt", {"invitation": invitation, "link": link})
    try:
        send_mail(subject, body, None, [invitation.email])
    except OSError as error:
        log.warning("An invitation could not be mailed: %r", error)
        return False
    return "filebased" not in settings.EMAIL_BACKEND


def find_invitation(secret: str) -> Invitation | None:
    """An invitation is only as good as its inviter's right to grant the role today."""
    found = Invitation.objects.open().filter(digest=digest_of(secret)).first()
    if found and found.inviter and roles_of(found.inviter, found.project) & set(granters_of(found.role)):
        return found
    return None


def accept(*, actor: User, invitation: Invitation) -> None:
    project, role = invitation.project, invitation.role
    with writing(SYSTEM, project) as ledger:
        if invitation.inviter is None or not Invitation.objects.open().filter(pk=invitation.pk).exists():
            raise Conflict(_("This invitation has been used or withdrawn, or has expired."))
        held = Membership.objects.current().filter(project=project, user=actor, role=role).first()
        # Accepting never shortens a role that is already held.
        if held is None or (
            held.ends_at and (invitation.ends_at is None or invitation.ends_at > held.ends_at)
        ):
            grant_role(
                actor=invitation.inviter, project=project, user=actor, role=role, ends_at=invitation.ends_at
            )
        ledger.change("invitation.accepted", invitation, accepted_by=actor.username)


def withdraw(*, actor: User, invitation: Invitation) -> None:
    with writing(actor, invitation.project, *granters_of(invitation.role)) as ledger:
        invitation.refresh_from_db()
        if invitation.accepted_by:
            raise Conflict(_("This invitation has been accepted. End the role instead."))
        if not invitation.withdrawn:
            ledger.change("invitation.withdrawn", invitation, withdrawn=True)
