"""How documents name someone: a full name and a qualification, beside the name that they sign in with."""

from __future__ import annotations

import logging
from collections.abc import Iterable
from typing import NamedTuple

from bondline.accounts.models import Profile
from bondline.projects.access import Actor, name_of
from bondline.projects.models import User

log = logging.getLogger(__name__)


class Person(NamedTuple):
    """People edit these themselves, so a signature must keep its own copy."""

    username: str
    full_name: str = ""
    qualification: str = ""

    @property
    def name(self) -> str:
        return self.full_name or self.username

    def __str__(self) -> str:
        return ", ".join(filter(None, [self.name, self.qualification]))


def people_named(usernames: Iterable[str]) -> dict[str, Person]:
    """In one query. A name without an account here, such as one from a pack, stands for itself."""
    people = {username: Person(username) for username in usernames}
    columns = ("username", "first_name", "last_name", "profile__full_name", "profile__qualification")
    for username, first, last, full_name, qualification in User.objects.filter(
        username__in=people
    ).values_list(*columns):
        # A company sign-in brings a name with it, which serves until the person gives their own.
        name = f"{first} {last}".strip() if full_name is None else full_name
        people[username] = Person(username, name, qualification or "")
    return people


def person_of(actor: Actor) -> Person:
    return people_named([name_of(actor)])[name_of(actor)]


def describe_person(user: User, *, full_name: str | None = None, qualification: str | None = None) -> Person:
    """Change what is given, and keep the rest."""
    was = person_of(user)
    now = Person(
        user.username,
        was.full_name if full_name is None else full_name,
        was.qualification if qualification is None else qualification,
    )
    if now != was:
        Profile.objects.update_or_create(
            user=user, defaults={"full_name": now.full_name, "qualification": now.qualification}
        )
        log.info("Name or qualification changed", extra={"user": user.username})
    return now
