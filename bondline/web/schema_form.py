"""A Django form laid out from a schema, with its groups and repeating rows."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import UTC
from typing import Any, Generic, NamedTuple, TypeVar

from django import forms
from django.utils.translation import gettext as _
from pydantic import BaseModel

from bondline.errors import InvalidInput, Problem
from bondline.projects.models import Project
from bondline.schema import FieldSpec, describe, parse
from bondline.web.forms import blame
from bondline.web.schema_fields import Choices, form_field, repeated_hour_field

S = TypeVar("S", bound=BaseModel)
_EMPTY: tuple[Any, ...] = (None, "", [], {})
_ROW_NUMBER = re.compile(r"\.\d+(?=\.)")


@dataclass
class Node:
    """A field, a group of nodes, or (with `repeats`) a list of groups. `path` is like "voids.0.area_mm2"."""

    path: str
    spec: FieldSpec
    children: list[Node] = field(default_factory=list)
    repeats: bool = False
    required: bool = False
    bound: list[forms.BoundField] = field(default_factory=list)
    #: Seldom needed, and so folded away until it is asked for.
    later: bool = False

    @property
    def label(self) -> str:
        return _(self.spec.label)

    @property
    def is_in_use(self) -> bool:
        """It holds an error, or a value other than its default."""
        default = (
            {True: "yes", False: "no"}[self.spec.default]
            if isinstance(self.spec.default, bool)
            else self.spec.default
        )
        own = any(bound.errors or bound.value() not in (*_EMPTY, default) for bound in self.bound)
        return own or any(child.is_in_use for child in self.children)

    @property
    def parts(self) -> _Parts:
        return _in_parts(self.children)


class _Parts(NamedTuple):
    first: list[Node]
    later: list[Node]
    unfolded: bool


def _in_parts(nodes: list[Node]) -> _Parts:
    later = [node for node in nodes if node.later]
    return _Parts([node for node in nodes if not node.later], later, any(node.is_in_use for node in later))


class SchemaForm(forms.Form, Generic[S]):
    """Once valid, `value` is the parsed schema and `raw` the JSON that it was parsed from.

    `initial` is a JSON dump. `refs` gives the choices for a field, by its `ref` or its path. `fixed` holds
    top-level values that the user is not asked for; `omit` leaves fields out by path, keeping their
    initial values, and `later` folds them away; in a row, their path has no number. `rows` gives the blank
    rows that a list starts with, and `complete` fills in the JSON before it is parsed. Fields added to
    `fields` afterwards, such as a password, are shown last.
    """

    template_name = "web/schema_form.html"
    value: S
    raw: dict[str, Any]

    def __init__(
        self,
        schema: type[S],
        data: Mapping[str, Any] | None = None,
        *,
        project: Project | None = None,
        initial: Mapping[str, Any] | None = None,
        refs: Mapping[str, Choices] | None = None,
        fixed: Mapping[str, Any] | None = None,
        omit: Collection[str] = (),
        prefix: str | None = None,
        later: Collection[str] = (),
        rows: Mapping[str, int] | None = None,
        complete: Callable[[dict[str, Any]], object] | None = None,
    ) -> None:
        super().__init__(data, prefix=prefix, label_suffix="")
        self.schema, self.refs, self.fixed = schema, refs or {}, dict(fixed or {})
        self.zone = project.tzinfo if project else UTC
        self.units = project.units if project else "si"
        self._omit = {*omit, *self.fixed}
        self._later, self._rows, self._complete = later, rows or {}, complete
        self._kept: dict[str, Any] = {}
        self.layout = self._lay_out(describe(schema), "", initial or {}, certain=True)
        self._laid_out = set(self.fields)

    @property
    def parts(self) -> _Parts:
        return _in_parts(self.layout)

    @property
    def other_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.fields if name not in self._laid_out]

    def _lay_out(self, specs: tuple[FieldSpec, ...], within: str, stored: Any, certain: bool) -> list[Node]:
        """`certain` is false inside an optional group or a row, which must stay blank until it is used."""
        if not isinstance(stored, Mapping):
            stored = dict(zip((spec.name for spec in specs), stored or (), strict=False))
        nodes = []
        for spec in specs:
            node = Node(within + spec.name, spec, required=certain and spec.required)
            value = stored.get(spec.name)
            if node.path in self._omit or _ROW_NUMBER.sub("", node.path) in self._omit:
                self._kept[node.path] = value
            elif spec.type != "group":
                self._add_field(node, value, certain)
            elif spec.many:
                node.repeats, rows = True, list(value or ())
                for index in self._row_numbers(node.path, len(rows)):
                    path, row = f"{node.path}.{index}", rows[index] if index < len(rows) else {}
                    node.children.append(Node(path, spec, self._lay_out(spec.fields, f"{path}.", row, False)))
            else:
                node.children = self._lay_out(spec.fields, f"{node.path}.", value, node.required)
            node.later = node.path in self._later and node.path not in self._kept
            nodes.append(node)
        return nodes

    def _row_numbers(self, path: str, stored: int) -> list[int]:
        row = re.compile(re.escape(self.add_prefix(path)) + r"\.(\d{1,3})\.")
        sent = {int(match[1]) for key in self.data if (match := row.match(key))}
        return sorted(sent or range(stored or self._rows.get(path, 1)))

    def _add_field(self, node: Node, stored: Any, certain: bool) -> None:
        spec = node.spec
        if stored is None and certain and spec.type in ("flag", "choice"):
            stored = spec.default
        choices = self.refs.get(node.path, self.refs.get(spec.ref))
        fields = {node.path: form_field(spec, stored, choices, self.zone, self.units)}
        fields[node.path].marked_required = node.required  # type: ignore[attr-defined]
        typed = self.data.get(self.add_prefix(node.path), "")
        if spec.type == "moment" and (question := repeated_hour_field(typed, self.zone)):
            fields[f"{node.path}-which"] = question
        self.fields.update(fields)
        node.bound = [self[name] for name in fields]

    def clean(self) -> dict[str, Any]:
        self._places: dict[str, str] = {}
        self.raw = self._gather(self.layout, "") | self.fixed
        if self._complete:
            self._complete(self.raw)
        try:
            self.value = parse(self.schema, self.raw, time_zone=self.zone)
        except InvalidInput as error:
            blame(self, self.placed(error))
        return self.cleaned_data

    def placed(self, error: InvalidInput) -> InvalidInput:
        """An error about `raw`, with each row numbered as the form has it."""
        return InvalidInput(self._on_form(error))

    def _on_form(self, error: InvalidInput) -> Iterator[Problem]:
        """Blank rows are dropped before parsing, so an error's row number is not the form's."""
        for place, cause in error.problems:
            row = next((row for row in self._places if f"{place}.".startswith(f"{row}.")), None)
            yield Problem(self._places[row] + place.removeprefix(row) if row else place, cause)

    def _gather(self, nodes: list[Node], within: str) -> dict[str, Any]:
        values: dict[str, Any] = {}
        for node in nodes:
            place = within + node.spec.name
            value: Any
            if node.path in self._kept:
                value = self._kept[node.path]
            elif node.repeats:
                value = []
                for row in node.children:
                    if filled := self._gather(row.children, f"{place}.{len(value)}."):
                        self._places[f"{place}.{len(value)}"] = row.path
                        value.append(filled)
            elif node.spec.type == "group":
                value = self._gather(node.children, f"{place}.")
            else:
                value = self.cleaned_data.get(f"{node.path}-which") or self.cleaned_data.get(node.path)
            # A required list may be empty ("no voids"), and a required group then names what it lacks.
            if value not in _EMPTY or (node.required and value in ([], {})):
                values[node.spec.name] = value
        return values
