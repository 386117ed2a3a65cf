"""Users, projects, who holds which role in them, and the files attached to their records."""

from __future__ import annotations

from typing import ClassVar, Self
from zoneinfo import ZoneInfo

from django.conf import settings
from django.contrib.auth.models import AbstractUser, AnonymousUser
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from bondline.ledger.models import Ledgered


class User(AbstractUser):
    """`is_superuser` marks an installation's administrator, who administers every project."""


class Role(models.TextChoices):
    SUPERVISOR = "supervisor", _("Supervisor")
    DESIGNER = "designer", _("Designer")
    OWNER = "owner", _("Owner")
    INSPECTOR = "inspector", _("Inspector")
    WORKS_INSPECTOR = "works_inspector", _("Independent inspector")
    ADMIN = "admin", _("Project administrator")


class ProjectQuerySet(models.QuerySet["Project"]):
    def visible_to(self, user: User | AnonymousUser) -> Self:
        if not isinstance(user, User) or not user.is_active:
            return self.none()
        return self.all() if user.is_superuser else self.where_role(user, *Role)

    def where_role(self, user: User, *roles: str) -> Self:
        held = Membership.objects.current().filter(user=user, role__in=roles)
        return self.filter(pk__in=held.values("project_id"))


class Project(Ledgered):
    code = models.CharField(max_length=64, unique=True)
    name = models.CharField(max_length=200)
    time_zone = models.CharField(max_length=64, default="UTC")
    units = models.CharField(max_length=2, default="si")

    append_only = False
    objects = ProjectQuerySet.as_manager()

    def __str__(self) -> str:
        return self.code

    @property
    def tzinfo(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)


class ProjectRow(Ledgered):
    """A ledgered row of one project. Read it through a project that the user may see, or `visible_to`."""

    project = models.ForeignKey(Project, models.PROTECT, related_name="+")

    objects: ClassVar[models.Manager[Self]] = models.Manager()

    class Meta:
        abstract = True

    @classmethod
    def visible_to(cls, user: User | AnonymousUser) -> models.QuerySet[Self]:
        return cls.objects.filter(project__in=Project.objects.visible_to(user))


class MembershipQuerySet(models.QuerySet["Membership"]):
    def current(self) -> Self:
        return self.filter(models.Q(ends_at=None) | models.Q(ends_at__gt=timezone.now()), user__isnull=False)


class Membership(ProjectRow):
    """One role of one person. A membership that came in a pack has no `user`, and so grants nothing."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="memberships")
    username = models.CharField(max_length=150)
    role = models.CharField(max_length=16, choices=Role)
    ends_at = models.DateTimeField(null=True)

    append_only = False
    unledgered = ("user",)
    name_columns = ("recorded_by", "username")
    objects: ClassVar[MembershipQuerySet] = MembershipQuerySet.as_manager()  # type: ignore[assignment]

    class Meta:
        constraints = [models.UniqueConstraint(fields=["project", "user", "role"], name="one_row_per_role")]

    def __str__(self) -> str:
        return f"{self.username} as {self.role}"


class Attachment(ProjectRow):
    """A photo or document that belongs to something: `subject` is like "record:B1-po1" or "ncr:3"."""

    subject = models.CharField(max_length=100)
    name = models.CharField(max_length=200)
    caption = models.CharField(max_length=200, blank=True)
    sha256 = models.CharField(max_length=64)
    size = models.PositiveBigIntegerField()
    #: For a photo, an upright and reduced JPEG that Bondline made itself, and so is safe to show.
    preview_sha256 = models.CharField(max_length=64, blank=True)

    file_columns = ("sha256", "preview_sha256")

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["project", "subject", "sha256"], name="attached_once")]

    def __str__(self) -> str:
        return self.name
