"""The design form, which adds a switch for each check to the form that the schema lays out."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from typing import Any, NamedTuple

from django import forms
from django.utils.translation import gettext as _

from bondline.errors import InvalidInput
from bondline.figures import figure
from bondline.projects.models import Project
from bondline.schema import Number, Schema, describe, field, parse
from bondline.units import shown_in
from bondline.web.forms import password_field
from bondline.web.schema_form import Node, SchemaForm
from design.as_built import Measured
from design.hooks import products_of
from design.inputs import BLOCKS, Design, Frp, Section

_SWITCHED = ("loads", *BLOCKS)
_RARE = ("factors", "waived")


class Found(Schema):
    """What the site has shown, and a remedy has to live with. The layout is the remedy's to choose."""

    fctm_mpa: Number | None = field("Pull-off mean", default=None, unit="MPa", low=0, high=20)
    modulus_mpa: Number | None = field("Tested FRP modulus", default=None, unit="MPa", low=0, high=1_000_000)
    strength_mpa: Number | None = field("Tested FRP strength", default=None, unit="MPa", low=0, high=10_000)

    @property
    def measured(self) -> Measured | None:
        given = self.model_dump(exclude_none=True)
        return Measured(**given) if given else None


class Card(NamedTuple):
    node: Node
    switch: forms.BoundField | None
    folded: bool


class DesignForm(SchemaForm[Design]):
    def __init__(
        self,
        data: Mapping[str, Any] | None,
        *,
        project: Project,
        initial: Mapping[str, Any],
        code: str | None,
    ) -> None:
        """`code` is that of the design being revised, and None for a new one."""
        self.products = products_of(project)
        offered = [(product.code, f"{product.code}: {product.name}") for product in self.products]
        fixed = {"code": code} if code else {}
        super().__init__(
            Design,
            data,
            project=project,
            initial=initial,
            refs={"product": offered},
            fixed=fixed,
            omit=["parts"],
        )
        for name in _SWITCHED:
            self.fields[f"with-{name}"] = forms.BooleanField(
                required=False, initial=initial.get(name) is not None
            )
        self.fields["based_on"] = forms.IntegerField(widget=forms.HiddenInput, min_value=0)
        self.fields["reason"] = forms.CharField(
            label=_("Why it changes") if code else _("Remark"),
            required=False,
            widget=forms.Textarea({"rows": 2}),
        )

    @property
    def heading_nodes(self) -> list[Node]:
        return [node for node in self.layout if node.bound]

    @property
    def cards(self) -> list[Card]:
        def card(node: Node) -> Card:
            unused = not any(bound.value() for child in node.children for bound in child.bound)
            switch = self[f"with-{node.path}"] if node.path in _SWITCHED else None
            return Card(node, switch, node.path in _RARE and unused)

        return [card(node) for node in self.layout if node.children]

    def _gather(self, nodes: list[Node], within: str) -> dict[str, Any]:
        values = super()._gather(nodes, within)
        if not within:
            for name in _SWITCHED:
                block = values.pop(name, {})
                if self.cleaned_data.get(f"with-{name}"):
                    values[name] = block
        return values

    @property
    def section(self) -> Section | None:
        """The section, if that much is valid."""
        with suppress(InvalidInput):
            return parse(Section, getattr(self, "raw", {}).get("section"))
        return None

    @property
    def problems(self) -> list[tuple[str, str, str]]:
        """Each error's field id, label and message, for the panel where results would be."""
        titles = {node.path: node.label for node in self.layout if node.children}
        found = []
        for name, messages in self.errors.items():
            known = self[name] if name in self.fields else None
            labels = (titles.get(name.split(".")[0]), known.label if known else None)
            label = ": ".join(str(part) for part in labels if part)
            found += [(known.auto_id if known else "", label, str(message)) for message in messages]
        return found

    @property
    def product_values(self) -> dict[str, dict[str, str]]:
        """For each product, the text that choosing it puts into the FRP's fields."""
        units = {spec.name: shown_in(spec.unit, self.units) for spec in describe(Frp)}

        def typed(name: str, value: object) -> str:
            if isinstance(value, bool):
                return "yes" if value else "no"
            return (
                figure(units[name].from_si(value), 8) if isinstance(value, int | float) else str(value or "")
            )

        return {
            product.code: {f"frp.{name}": typed(name, value) for name, value in product.as_frp().items()}
            for product in self.products
        }


class ApprovalForm(forms.Form):
    def __init__(self, data: Mapping[str, Any] | None = None) -> None:
        super().__init__(data, label_suffix="")
        self.fields["note"] = forms.CharField(
            label=_("Note"), required=False, widget=forms.Textarea({"rows": 2})
        )
        self.fields["password"] = password_field()
