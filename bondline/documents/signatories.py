"""Who each person was when they signed. Accounts change and stay behind; the project's own rows do not."""

from __future__ import annotations

from collections import defaultdict
from typing import Any

from bondline.accounts.models import Profile
from bondline.accounts.people import Person, people_named
from bondline.documents.models import Signatory
from bondline.projects.access import SYSTEM, writing
from bondline.projects.models import Membership, Project


def note_signatories(project: Project, *, only: str | None = None) -> None:
    """Keep the members' names and qualifications as they now are. `only` keeps one's, even if it is blank."""
    members = Membership.objects.filter(project=project, user__isnull=False)
    people = people_named([only] if only else members.values_list("username", flat=True))

    def changed() -> list[Person]:
        rows = Signatory.objects.filter(project=project, username__in=people).order_by("id")
        known = {name: Person(name) for name in people if not only}
        known |= {row.username: Person(row.username, row.full_name, row.qualification) for row in rows}
        return [person for name, person in people.items() if known.get(name) != person]

    if changed():
        with writing(SYSTEM, project) as ledger:
            ledger.add("signatory.noted", *(Signatory(project=project, **p._asdict()) for p in changed()))


def signatories_of(project: Project) -> dict[str, list[list[str]]]:
    """By sign-in name, each state as its time, full name and qualification, oldest first."""
    states = defaultdict(list)
    for row in Signatory.objects.filter(project=project).order_by("id"):
        states[row.username].append([row.recorded_at.isoformat(), row.full_name, row.qualification])
    return dict(states)


def _note_around_a_change(instance: Profile, **_: Any) -> None:
    """Before it, so that earlier signatures keep what was; after it, so that later ones have what is."""
    held = Membership.objects.filter(user=instance.user).values("project")
    for project in Project.objects.filter(pk__in=held).order_by("pk"):
        note_signatories(project, only=instance.user.username)
