"""Issuing and revoking API tokens, and cutting a person's devices off."""

from __future__ import annotations

import logging
import secrets
from datetime import timedelta

from allauth.usersessions.models import UserSession
from django.db import transaction
from django.dispatch import Signal
from django.utils import timezone
from django.utils.translation import gettext as _

from bondline.accounts.models import Token, digest_of
from bondline.errors import Forbidden
from bondline.projects.access import Actor, name_of
from bondline.projects.models import User

log = logging.getLogger(__name__)

#: Sent with `user`, so that an app revokes the secrets that it gave them.
was_cut_off = Signal()

DEFAULT_DAYS, MAX_DAYS = 90, 730


def issue_token(*, user: User, name: str, days: int = DEFAULT_DAYS) -> tuple[Token, str]:
    """The token and its secret, which cannot be had again."""
    secret = f"bl_{secrets.token_urlsafe(32)}"
    token = Token.objects.create(
        user=user, name=name, digest=digest_of(secret), expires_at=timezone.now() + timedelta(days=days)
    )
    log.info("Token issued", extra={"user": user.username, "token": token.pk})
    return token, secret


def _require_control(actor: Actor, user: User) -> None:
    if isinstance(actor, User) and actor != user and not actor.is_superuser:
        raise Forbidden(_("Only an administrator of this installation can do this for someone else."))


def revoke_token(*, actor: Actor, token: Token) -> None:
    _require_control(actor, token.user)
    Token.objects.filter(pk=token.pk, revoked_at=None).update(revoked_at=timezone.now())
    log.info("Token revoked", extra={"user": name_of(actor), "token": token.pk})


@transaction.atomic
def cut_off(*, actor: Actor, user: User) -> None:
    """End every session, token and calendar address of a user, as when a tablet is lost."""
    _require_control(actor, user)
    user.tokens.filter(revoked_at=None).update(revoked_at=timezone.now())
    for session in UserSession.objects.filter(user=user):
        session.end()
    was_cut_off.send(User, user=user)
    log.info("Sessions and tokens ended", extra={"user": name_of(actor), "of": user.username})
