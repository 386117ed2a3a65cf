"""What a record kind is, and the register of all kinds."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from typing import Literal, TypeVar

from bondline.schema import FieldSpec, Schema, describe

Step = Literal[
    "design",
    "materials",
    "substrate",
    "preparation",
    "climate",
    "mix",
    "apply",
    "check",
    "bond_tests",
    "finish",
]

STEPS: dict[Step, str] = {
    "design": "Design",
    "materials": "Materials",
    "substrate": "Substrate",
    "preparation": "Preparation",
    "climate": "Climate",
    "mix": "Mix",
    "apply": "Apply",
    "check": "Check",
    "bond_tests": "Bond tests",
    "finish": "Finish",
}


class Values(Schema):
    """The `values` of a record."""

    def check_against(self, taken_at: datetime) -> None:
        """Raise `InvalidInput` where a value cannot be squared with the time of the record."""

    def check_shared(self) -> None:
        """Raise `InvalidInput` where a value cannot be said of several zones at once."""


@dataclass(frozen=True)
class Kind:
    """One kind of record. A record that needs an instrument is stored without one, and judged `missing`."""

    name: str
    label: str
    schema: type[Values]
    step: Step
    has_zone: bool = True
    needs_instrument: bool = False
    time_label: str = "Taken at"
    # Whether one record may cover several zones, by giving `zones`.
    several_zones: bool = False

    @property
    def fields(self) -> tuple[FieldSpec, ...]:
        return describe(self.schema)


KINDS: dict[str, Kind] = {}

V = TypeVar("V", bound=Values)


def kind(
    name: str,
    label: str,
    step: Step,
    *,
    has_zone: bool = True,
    needs_instrument: bool = False,
    time_label: str = "Taken at",
    one_zone: bool = False,
) -> Callable[[type[V]], type[V]]:
    """Register the decorated schema as the values of a kind."""

    def register(schema: type[V]) -> type[V]:
        several = has_zone and not one_zone
        KINDS[name] = Kind(name, label, schema, step, has_zone, needs_instrument, time_label, several)
        return schema

    return register
