"""What differs between two revisions of a design, in the words of its form."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from bondline.figures import figure
from bondline.schema import FieldSpec, describe
from design.inputs import Design, ExternalDesign, is_by_others


class Change(NamedTuple):
    """`before` or `after` is None where that revision does not state the value."""

    place: str
    label: str
    unit: str
    before: float | str | None
    after: float | str | None


def _stated(
    specs: tuple[FieldSpec, ...], data: Mapping[str, Any], path: str = "", within: str = ""
) -> Iterator[Change]:
    for spec in specs:
        value = data.get(spec.name)
        place, label = path + spec.name, f"{within}: {spec.label}" if within else spec.label
        named = label if path.startswith("parts.") else spec.label
        if value is None:
            continue
        if spec.many and spec.type != "group":
            listed = ", ".join(figure(one, 6) for one in value)
            yield Change(place, label, "", None, f"{listed} {spec.unit}".strip())
        elif spec.name == "parts":
            for part in value:
                yield from _stated(spec.fields, part, f"{place}.{part['name']}.", f"Part {part['name']}")
        elif spec.type != "group":
            shown = (
                ("Yes" if value else "No") if spec.type == "flag" else dict(spec.choices).get(value, value)
            )
            yield Change(place, label, spec.unit, None, shown)
        elif spec.many:
            for index, row in enumerate(value):
                yield from _stated(spec.fields, row, f"{place}.{index}.", f"{named} {index + 1}")
        else:
            # A check that takes all its actions from the loads has no value of its own to show.
            if not value and spec.name not in ("factors", "waived"):
                yield Change(place, label, "", None, "From span and loads")
            yield from _stated(spec.fields, value, f"{place}.", named)


def changes(before: Mapping[str, Any], after: Mapping[str, Any]) -> list[Change]:
    """Both are designs as stored."""
    old, new = (
        {
            item.place: item
            for item in _stated(describe(ExternalDesign if is_by_others(data) else Design), data)
        }
        for data in (before, after)
    )
    pairs = (
        item._replace(
            before=old[place].after if place in old else None,
            after=new[place].after if place in new else None,
        )
        for place, item in (new | old).items()
    )
    return [change for change in pairs if change.before != change.after]


def stated(data: Mapping[str, Any]) -> list[Change]:
    """Every value of a design by others, as `after`."""
    return list(_stated(describe(ExternalDesign), data))
