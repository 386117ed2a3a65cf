"""Each design once, as designed and at its least favourable as built; and what the zones were built to."""

from __future__ import annotations

from collections.abc import Iterator

from bondline.documents.snapshot import Json
from qc.documents.blocks import Block, table
from qc.documents.report.exceptions import InZones, gather
from qc.documents.rows import design_check_rows, drawn_frp, not_checked_in
from qc.kinds.registers import SYSTEMS
from qc.rules.wording import quantities


class Specifications:
    """Zones that are specified alike, with their total area."""

    def __init__(self) -> None:
        self._alike: dict[object, InZones] = {}

    def add(self, spec: Json) -> None:
        shared = {
            key: value for key, value in spec.items() if key not in ("code", "element", "lot", "area_m2")
        }
        group = gather(self._alike, repr(shared), shared | {"area_m2": 0.0}, spec["code"])
        group.item["area_m2"] += spec["area_m2"]

    def blocks(self, title: str = "") -> Iterator[Block]:
        rows = [
            {"spec": one.item, "zones": one.zones, "system": SYSTEMS[one.item["system"]]}
            for one in self._alike.values()
        ]
        if rows:
            yield from table("specifications", rows, 2, title=title)


class Designs:
    def __init__(self, units: str) -> None:
        self._units = units
        self._designs: dict[object, InZones] = {}
        #: By design and check: the highest utilisation as built, and that zone's row.
        self._governing: dict[object, dict[str, tuple[float, Json]]] = {}
        self._required_mpa: dict[object, float] = {}
        #: By design: the lowest mean that the site's tests gave, and its zone.
        self._weakest: dict[object, tuple[float, str]] = {}
        self._specifications = Specifications()

    def add(self, zone: Json) -> None:
        code, spec = zone["code"], zone["specification"]
        self._specifications.add(spec)
        if (design := zone["design"]) is None:
            return
        key = (design["code"], spec.get("part"))
        gather(self._designs, key, design | {"part": spec.get("part")}, code)
        governing = self._governing.setdefault(key, {})
        for row in design_check_rows(design, self._units):
            utilisation = -1.0 if row["as_built"] is None else row["as_built"]
            if row["name"] not in governing or utilisation > governing[row["name"]][0]:
                governing[row["name"]] = (utilisation, row | {"zone": "" if utilisation < 0 else code})
        if required := design["as_built"]["lowest_pull_off_mean_mpa"]:
            self._required_mpa[key] = max(required, self._required_mpa.get(key, 0))
        if (mean_mpa := design["as_built"].get("measured", {}).get("fctm_mpa")) is not None:
            self._weakest[key] = min((mean_mpa, code), self._weakest.get(key, (mean_mpa, code)))

    def _means(self, key: object) -> Json:
        if key not in self._required_mpa or key not in self._weakest:
            return {}
        mean_mpa, zone = self._weakest[key]
        measured, required = quantities(mean_mpa, self._required_mpa[key], "MPa", self._units)
        return {"measured": measured, "required": required, "zone": zone}

    def blocks(self) -> Iterator[Block]:
        yield from self._specifications.blocks()
        for key, design in self._designs.items():
            checks = [row for _utilisation, row in self._governing[key].values()]
            context = {
                "design": design.item,
                "zones": design.zones,
                "checks": checks,
                "required_mpa": self._required_mpa.get(key),
                "means": self._means(key),
                "not_checked": not_checked_in(design.item),
                "drawn": drawn_frp(design.item, self._units),
            }
            yield Block("design", context, 8 + 2 * len(checks))
