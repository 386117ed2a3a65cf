"""A batch, instrument or worker that was added on site, perhaps on two tablets at once."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext as _

from bondline.errors import InvalidInput, Problem
from bondline.projects.access import ORGANISERS, Actor, writing
from bondline.projects.models import Project
from bondline.schema import describe, dump
from bondline.web.facts import facts
from qc.inputs import SiteEntry
from qc.models import Revision
from qc.services.registers import REGISTERS, save_entry
from qc.services.site import PARSERS, current

_REASON = "Added on site"
#: Two people may word these differently and still mean the same thing.
_WORDING = ("code", "name")


def add_site_entry(*, actor: Actor, project: Project, entry: SiteEntry) -> tuple[Revision, bool]:
    """The entry in force, and whether it is new. It adds, and fills blanks, but never overwrites a figure."""
    register = entry.register_name
    with writing(actor, project, *ORGANISERS):
        try:
            parsed = PARSERS[register](entry.data)
            given = {k: v for k, v in dump(parsed).items() if k in entry.data and v not in ("", [])}
            known = _with_code(project, register, parsed.code)
            if known is None:
                return save_entry(actor=actor, project=project, register=register, data=given), True
            if filled := _blanks_filled(known, given):
                save_entry(
                    actor=actor, project=project, register=register, data=known.data | filled, reason=_REASON
                )
        except InvalidInput as error:
            raise error.within("data") from None
        return current(project, register).get(code=known.code), False


def _with_code(project: Project, register: str, code: str) -> Revision | None:
    """A rejected batch must not come back as a fresh one by being typed in lower case."""

    def plain(text: str) -> str:
        return "".join(text.casefold().split())

    alike = [row for row in current(project, register) if plain(row.code) == plain(code)]
    return min(alike, key=lambda row: row.code != code, default=None)


def _blanks_filled(known: Revision, given: Mapping[str, Any]) -> dict[str, Any]:
    figures = {name: value for name, value in given.items() if name not in _WORDING}
    history = Revision.objects.filter(project=known.project_id, register=known.register, code=known.code)
    # It may be a second sending of what has since been revised, or awaits a designer.
    if any(figures.items() <= row.data.items() for row in history):
        return {}
    blank = {name for name in given if known.data.get(name) in (None, "", [])}
    specs = describe(REGISTERS[known.register].schema_for(known.data))
    cause = _("The project already has %(code)s, with %(value)s here.")
    if conflicts := [
        Problem(fact.name, cause % {"code": known.code, "value": fact.text})
        for fact in facts(specs, known.data, known.project.units)
        if fact.name in figures and fact.name not in blank and known.data[fact.name] != figures[fact.name]
    ]:
        raise InvalidInput(conflicts)
    # A change that awaits a designer would be withdrawn by another.
    return {} if history.filter(state=Revision.State.PENDING) else {name: given[name] for name in blank}
