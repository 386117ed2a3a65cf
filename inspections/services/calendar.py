"""A user's iCalendar feed. Calendar programs cannot sign in, so the address itself is the secret."""

from __future__ import annotations

import hashlib
import secrets
from datetime import datetime, timedelta

from django.conf import settings
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from bondline.projects.models import User
from inspections.models import CalendarFeed
from inspections.rules.facts import in_words
from inspections.services.signatures import digest_of
from inspections.services.states import as_due_item, due_states, states_of


def _hashed(secret: str) -> str:
    return hashlib.sha256(secret.encode()).hexdigest()


def new_feed_address(user: User) -> str:
    """Any earlier address stops working. This one cannot be shown again."""
    secret = secrets.token_urlsafe(32)
    CalendarFeed.objects.update_or_create(user=user, defaults={"secret_sha256": _hashed(secret)})
    return f"{settings.BONDLINE_URL}{reverse('inspections:calendar-feed', args=[secret])}"


def revoke_feed(user: User) -> None:
    CalendarFeed.objects.filter(user=user).delete()


def revoke_feed_when_cut_off(user: User, **_: object) -> None:
    revoke_feed(user)


def feed_user(secret: str) -> User | None:
    feed = CalendarFeed.objects.filter(secret_sha256=_hashed(secret), user__is_active=True).first()
    return feed.user if feed else None


def calendar_of(user: User) -> bytes:
    from icalendar import Calendar, Event, Timezone, TimezoneStandard

    calendar = Calendar()
    calendar.add("prodid", "-//Bondline//Inspections//EN")
    calendar.add("version", "2.0")
    calendar.add("x-wr-calname", _("Bondline inspections"))
    for item in map(as_due_item, due_states(states_of(user))):
        project, due = item.project, item.due
        # What is overdue stays on today, where a calendar is looked at.
        day = due.due_on - timedelta(days=min(item.days_left, 0))
        title = _("Overdue since %(day)s: %(what)s") % {"day": in_words(due.due_on), "what": due.title}
        event = Event()
        event.add("uid", f"{digest_of([project.pk, due.kind, due.subject, due.due_on])[:32]}@bondline")
        event.add("dtstamp", timezone.now())
        event.add("dtstart", day)
        event.add("dtend", day + timedelta(days=1))
        event.add("summary", f"{project.code}: {title if item.is_overdue else due.title}")
        event.add("description", f"{project.name}\n" + _("Zones: %(zones)s") % {"zones": item.zone_list})
        event.add("url", settings.BONDLINE_URL + reverse("inspections:home", args=[project.code]))
        event.add("transp", "TRANSPARENT")
        calendar.add_component(event)
    if not calendar.subcomponents:
        # RFC 5545 wants at least one component, and a time zone shows nothing in a calendar.
        zone, rule = Timezone(tzid="UTC"), TimezoneStandard()
        rule.add("dtstart", datetime(1970, 1, 1))  # noqa: DTZ001
        for name in ("tzoffsetfrom", "tzoffsetto"):
            rule.add(name, timedelta())
        zone.add_component(rule)
        calendar.add_component(zone)
    return bytes(calendar.to_ical())
