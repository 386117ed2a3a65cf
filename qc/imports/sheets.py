"""A spreadsheet's rows as the entries that the API would be sent."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from itertools import chain, repeat
from typing import Literal

from bondline.errors import InvalidInput
from bondline.schema import Flag, Schema
from bondline.schema import field as schema_field
from qc.imports.cells import Dialect, decimal_marks, settle_date_order
from qc.imports.rows import Entry, RowReader
from qc.imports.targets import Target, plain
from qc.imports.units import find_unit
from qc.readers.delimited import Row
from qc.readers.encoding import FALLBACK
from qc.readers.results import DATE_ORDERS, DateOrder
from qc.readers.table import Table, read_tables

MAX_ROWS = 5000
MAX_BYTES = 10 * 2**20
_HEADING_WITHIN_ROWS = 30
_NO_UNIT = " ()[]-–"
_ENCODINGS = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "gb18030": "Chinese",
    "cp932": "Japanese",
}


class SheetOptions(Schema):
    date_order: DateOrder | None = schema_field(
        "Date order", default=None, labels={order: words.capitalize() for order, words in DATE_ORDERS.items()}
    )
    encoding: Literal["cp1252", "cp1250", "cp1251", "gb18030", "cp932"] | None = schema_field(
        "Letters, if not UTF-8", default=None, labels=_ENCODINGS
    )
    skip_unknown_columns: Flag = schema_field("Leave out unknown columns", default=False)


@dataclass
class Sheet:
    entries: list[Entry]
    warnings: list[str]


def read_sheet(
    data: bytes, target: Target, options: SheetOptions, *, units: str, codes: Mapping[str, Collection[str]]
) -> Sheet:
    """Raises `InvalidInput` for the file and its headings; each entry carries its own problems."""
    table, start, warnings = _find_headings(read_tables(data, encoding=options.encoding), target)
    if table.form == "xlsb":
        raise InvalidInput("Merged cells and errors cannot be seen in an XLSB file. Save it as XLSX.")
    headings = [" ".join(cell.split()) for cell in table.rows[start]]
    rows = [
        (number, row)
        for number, row in enumerate(table.rows[start + 1 :], start + 2)
        if any(map(str.strip, row)) and row != table.rows[start]
    ]
    # A heading that is merged down into the row of units stands in both.
    below = [*zip(rows[0][1], chain(table.rows[start], repeat("")), strict=False)] if rows else []
    if rows and _holds_only_units(own := tuple("" if a == b else a for a, b in below), target):
        del rows[0]
        under = [cell.strip(_NO_UNIT) for cell in own] + [""] * len(headings)
        headings = [f"{name} ({unit})" if unit else name for name, unit in zip(headings, under, strict=False)]
    if not 0 < len(rows) <= MAX_ROWS:
        raise InvalidInput(
            f"The file has {len(rows):,} rows under its headings. Import 1 to {MAX_ROWS:,} at a time."
        )
    headings += [""] * (max(len(row) for _, row in rows) - len(headings))
    rows = [(number, (*map(str.strip, row), *[""] * (len(headings) - len(row)))) for number, row in rows]
    rows, headings = _with_times_joined(rows, headings)
    reader = RowReader(headings, start + 1, target, units)
    warnings += reader.check_headings(rows, options.skip_unknown_columns)
    dialect = Dialect(
        settle_date_order(reader.cells(rows, "day", "moment"), options.date_order),
        decimal_marks((text for _, text in reader.cells(rows, "number", "count")), table.separator),
        bool(table.separator),
        codes,
        table.shown,
        table.dates,
    )
    if table.encoding == FALLBACK and not options.encoding:
        accented = [
            cell for _, row in rows for cell in row if any(c.isalpha() and not c.isascii() for c in cell)
        ]
        warnings += [
            f"The file does not name its encoding. Check that “{c[:60]}” is spelt right."
            for c in accented[:1]
        ]
    entries = [reader.entry(number, row, dialect) for number, row in rows]
    return Sheet(entries, warnings)


def _find_headings(tables: list[Table], target: Target) -> tuple[Table, int, list[str]]:
    def known(row: Row) -> int:
        return sum(
            any(c.unit_in(cell) is not None for c in target.columns)
            for cell in row[:80]
            if 0 < len(cell) < 100
        )

    found = []
    for table in tables[:20]:
        counts = [known(row) for row in table.rows[:_HEADING_WITHIN_ROWS]]
        if max(counts) >= 2 or (max(counts) and max(map(len, table.rows)) == 1):
            found.append((table, counts.index(max(counts)), max(counts)))
    if not found:
        wanted = ", ".join(column.label for column in target.columns if column.required)
        raise InvalidInput(f"No row of headings was found. The template has them: {wanted}, and others.")
    table, start, _ = max(found, key=lambda sheet: sheet[2])
    others = ", ".join(f"“{other.name}”" for other, _, _ in found if other is not table)
    return table, start, [f"The sheet “{table.name}” was read, and not {others}."] if others else []


def _holds_only_units(row: Row, target: Target) -> bool:
    units = {column.spec.unit for column in target.columns if column.spec.unit}
    written = [cell.strip(" ()[]") for cell in row if cell.strip(_NO_UNIT)]
    return all(any(find_unit(cell, unit) for unit in units) for cell in written)


def _with_times_joined(
    rows: list[tuple[int, Row]], headings: list[str]
) -> tuple[list[tuple[int, Row]], list[str]]:
    """A column "Time" goes into the column "Date"; without one, it is the date and time."""
    names = [plain(heading.partition("(")[0]) for heading in headings]
    if "time" not in names:
        return rows, headings
    clock = names.index("time")
    if "date" not in names:
        return rows, [f"Date {name}" if i == clock else name for i, name in enumerate(headings)]
    day = names.index("date")
    headings = [*headings]
    headings[day], headings[clock] = "Date" + "".join(headings[clock].partition("(")[1:]), ""
    joined = [
        (
            number,
            tuple(
                f"{cell} {row[clock]}".strip() if i == day else "" if i == clock else cell
                for i, cell in enumerate(row)
            ),
        )
        for number, row in rows
    ]
    return joined, headings
