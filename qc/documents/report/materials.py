"""Products, batches and their tests, instruments, crew and limits; and the photos."""

from __future__ import annotations

from collections.abc import Iterator

from bondline.documents.snapshot import Json
from qc.documents.blocks import Block, table
from qc.documents.report.exceptions import InZones, gather
from qc.documents.rows import record_row

#: What a photo weighs in table rows, which makes three pages of them to a part.
_PHOTO_ROWS = 11


class Materials:
    def __init__(self, data: Json, units: str) -> None:
        self._data, self._units = data, units
        self._batches: dict[object, InZones] = {}
        self._photos: dict[object, InZones] = {}
        self._files: dict[str, str] = {}

    def add(self, zone: Json) -> None:
        for batch in zone["batches"]:
            gather(self._batches, batch["code"], batch, zone["code"])
        for photo in zone["photos"]:
            gather(self._photos, (photo["subject"], photo["sha256"]), photo, zone["code"])
        self._files |= {file["sha256"]: file["name"] for file in zone["files"]}

    def blocks(self) -> Iterator[Block]:
        data = self._data
        yield Block("products", {}, 4 + len(data["products"]))
        if self._batches:
            yield from table("batches", list(self._batches.values()))
        if tests := [record_row(entry, self._units) for entry in data["material_tests"]]:
            yield from table("material_tests", tests, 2)
        own = [limit for limit in data["limits"] if limit["origin"] == "project"]
        rows = len(data["instruments"]) + len(data["workers"]) + len(own)
        yield Block("resources", {"project_limits": own, "files": list(self._files.values())}, 8 + rows)

    def photo_blocks(self) -> Iterator[Block]:
        if self._photos:
            yield from table("photo_sheet", list(self._photos.values()), _PHOTO_ROWS)
