"""One e-mail per person and project with all that has gathered, and then a pause."""

from __future__ import annotations

import logging
from collections import defaultdict
from collections.abc import Collection, Sequence
from datetime import timedelta
from itertools import groupby

from django.conf import settings
from django.core.mail import EmailMessage
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone
from django.utils.text import Truncator
from django.utils.translation import gettext as _

from bondline.projects.models import Membership, Project, User
from qc.models.notifications import Mailbox, Notice, Topic, UnsentMail
from qc.services.site import in_chunks

log = logging.getLogger(__name__)

#: After a mail, or a failure to send one, what comes next gathers for this long.
PAUSE = timedelta(minutes=5)
#: Of each type, so that a flood of one cannot bury another.
MOST_LISTED = 15
#: The subject never tells of a restriction that has ended while another has taken its place.
_ENDED = "restriction.lifted"


def topics_of(user: User) -> list[str]:
    muted = Mailbox.objects.filter(user=user).values_list("muted", flat=True).first() or ()
    return [topic for topic in Topic.values if topic not in muted]


def choose_topics(*, user: User, topics: Collection[str]) -> None:
    Mailbox.objects.update_or_create(
        user=user, defaults={"muted": [t for t in Topic.values if t not in topics]}
    )


def send_waiting(*, at_once_in: Project | None = None) -> None:
    """With `at_once_in`, only to those with news of that project; of its condition, in spite of the pause."""
    unsent, ready = UnsentMail.objects.all(), Q(next_at__lte=timezone.now())
    if at_once_in:
        unsent = unsent.filter(notice__project=at_once_in)
        ready |= Q(pk__in=unsent.filter(notice__topic=Topic.CONDITION).values("mailbox"))
    waiting = Mailbox.objects.filter(ready, pk__in=unsent.values("mailbox"))
    for mailbox in waiting.select_related("user"):
        row = Mailbox.objects.filter(pk=mailbox.pk)
        if row.filter(next_at=mailbox.next_at).update(next_at=timezone.now() + PAUSE):
            row.update(failed=not _empty(mailbox))


def _empty(mailbox: Mailbox) -> bool:
    """Whether all of it went. Who may and wants to hear is asked now, since either may have changed."""
    user, all_sent = mailbox.user, True
    still_in = set(Membership.objects.current().filter(user=user).values_list("project", flat=True))
    by_project: dict[Project, list[UnsentMail]] = defaultdict(list)
    for unsent in mailbox.unsent.select_related("notice__project").order_by("notice__at", "notice_id"):
        by_project[unsent.notice.project].append(unsent)
    for project, rows in by_project.items():
        notices = [row.notice for row in rows if row.notice.topic not in mailbox.muted]
        if notices and user.is_active and user.email and project.pk in still_in:
            try:
                _message(user, project, notices).send()
            except (OSError, ValueError) as error:
                log.warning("Could not mail %s; it will be tried again: %r", user.username, error)
                all_sent = False
                continue
        # Only once it is sent: a crash in between repeats a mail, and loses none.
        for chunk in in_chunks(rows, 5000):
            UnsentMail.objects.filter(pk__in=[row.pk for row in chunk]).delete()
    return all_sent


def _message(user: User, project: Project, notices: Sequence[Notice]) -> EmailMessage:
    notices = sorted(
        notices, key=lambda notice: (Topic.values.index(notice.topic), notice.type == _ENDED, notice.type)
    )
    parts = [f"{project.code} {project.name}"]
    for _type, alike in groupby(notices, lambda notice: notice.type):
        listed = list(alike)
        for notice in listed[:MOST_LISTED]:
            # On one line, so that nobody's words can pass for another notice.
            text = Truncator(" ".join(notice.text.split())).chars(500)
            parts.append("\n".join(filter(None, [notice.title, text and f"  {text}", f"  {notice.url}"])))
        if unlisted := listed[MOST_LISTED:]:
            board = settings.BONDLINE_URL + reverse("qc:board", args=[project.code])
            parts.append(_("And %(count)d more like these.") % {"count": len(unlisted)} + f"\n  {board}")
    choices = settings.BONDLINE_URL + reverse("qc:notifications")
    parts.append(f"-- \n{_('Choose what Bondline sends you:')} {choices}\n")
    more = _(" (and %(count)d more)") % {"count": len(notices) - 1} if len(notices) > 1 else ""
    subject = " ".join(f"{project.code}: {notices[0].title}{more}".split())
    return EmailMessage(
        subject, "\n\n".join(parts), to=[user.email], headers={"Auto-Submitted": "auto-generated"}
    )
