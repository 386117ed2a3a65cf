"""People's names, API tokens and invitations. Of each secret only the hash is kept."""

from __future__ import annotations

import hashlib
from typing import ClassVar, Self

from django.conf import settings
from django.db import models
from django.utils import timezone

from bondline.ledger.models import new_id
from bondline.projects.models import ProjectRow, Role


def digest_of(secret: str) -> str:
    """The secrets are 256 random bits, so a slow hash would add nothing."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


class Profile(models.Model):
    """Read it through `bondline.accounts.people`."""

    user = models.OneToOneField(
        settings.AUTH_USER_MODEL, models.CASCADE, primary_key=True, related_name="profile"
    )
    full_name = models.CharField(max_length=200, blank=True)
    qualification = models.CharField(max_length=200, blank=True)

    def __str__(self) -> str:
        return self.full_name


class TokenQuerySet(models.QuerySet["Token"]):
    def usable(self) -> Self:
        return self.filter(revoked_at=None, expires_at__gt=timezone.now(), user__is_active=True)


class Token(models.Model):
    id = models.UUIDField(primary_key=True, default=new_id, editable=False)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="tokens")
    name = models.CharField(max_length=200)
    digest = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField(default=timezone.now)
    expires_at = models.DateTimeField()
    revoked_at = models.DateTimeField(null=True)

    objects = TokenQuerySet.as_manager()

    def __str__(self) -> str:
        return self.name


class InvitationQuerySet(models.QuerySet["Invitation"]):
    def open(self) -> Self:
        now = timezone.now()
        unanswered = self.filter(accepted_by="", withdrawn=False, expires_at__gt=now, inviter__isnull=False)
        return unanswered.exclude(ends_at__lte=now)


class Invitation(ProjectRow):
    """A role on offer to whoever holds the link. The address stays out of the ledger, which is for ever."""

    role = models.CharField(max_length=16, choices=Role)
    ends_at = models.DateTimeField(null=True)
    expires_at = models.DateTimeField()
    accepted_by = models.CharField(max_length=150, blank=True)
    withdrawn = models.BooleanField(default=False)
    inviter = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    email = models.EmailField(blank=True, default="")
    digest = models.CharField(max_length=64, db_index=True, default="")
    full_name = models.CharField(max_length=200, blank=True, default="")
    qualification = models.CharField(max_length=200, blank=True, default="")

    append_only = False
    unledgered = ("inviter", "email", "digest", "full_name", "qualification")
    name_columns = ("recorded_by", "accepted_by")
    objects: ClassVar[InvitationQuerySet] = InvitationQuerySet.as_manager()  # type: ignore[assignment]

    def __str__(self) -> str:
        return f"invitation as {self.role}"
