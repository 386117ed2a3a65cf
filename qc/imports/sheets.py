"""A spreadsheet's rows as the entries that the API would be sent."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from itertools import chain, repeat
from typing import Literal

from bondline.errors import InvalidInput
from bondline.schema import Code, Count, Flag, Schema, describe
from bondline.schema import field as schema_field
from qc.imports.cells import Dialect, decimal_marks, settle_date_order
from qc.imports.matching import Grid
from qc.imports.rows import Entry, RowReader
from qc.imports.targets import Target, plain
from qc.imports.units import find_unit
from qc.kinds import KINDS
from qc.readers.cells import is_number
from qc.readers.delimited import Row
from qc.readers.encoding import FALLBACK
from qc.readers.results import DATE_ORDERS, DateOrder
from qc.readers.stamps import is_date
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
    heading_row: Count | None = schema_field(
        "Row of the headings", default=None, low=1, high=1000, hint="Only if it is not found by itself."
    )
    instrument: Code | None = schema_field(
        "Instrument", default=None, ref="instrument", hint="Whose export this is, if any."
    )


@dataclass
class Sheet:
    entries: list[Entry]
    warnings: list[str]


def read_sheet(
    data: bytes, target: Target, options: SheetOptions, *, units: str, codes: Mapping[str, Collection[str]]
) -> Sheet:
    """Raises `InvalidInput` for the file and its headings; each entry carries its own problems."""
    grid = find_grid(read_tables(data, encoding=options.encoding), target, options.heading_row)
    return read_grid(grid, target, options, units=units, codes=codes)


def find_grid(tables: list[Table], target: Target, heading_row: int | None = None) -> Grid:
    table, start, warnings, foreign = _find_headings(tables, target, heading_row)
    if table.form == "xlsb":
        raise InvalidInput("Merged cells and errors cannot be seen in an XLSB file. Save it as XLSX.")
    headings = ["".join(filter(str.isprintable, " ".join(cell.split()))) for cell in table.rows[start]]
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
        under = [
            "" if name.endswith(f"({unit})") else unit for name, unit in zip(headings, under, strict=False)
        ]
        headings = [f"{name} ({unit})" if unit else name for name, unit in zip(headings, under, strict=False)]
    if not 0 < len(rows) <= MAX_ROWS:
        raise InvalidInput(
            f"The file has {len(rows):,} rows under its headings. Import 1 to {MAX_ROWS:,} at a time."
        )
    headings += [""] * (max(len(row) for _, row in rows) - len(headings))
    rows = [(number, (*map(str.strip, row), *[""] * (len(headings) - len(row)))) for number, row in rows]
    return Grid(table, start + 1, headings, rows, warnings, foreign)


def read_grid(
    grid: Grid, target: Target, options: SheetOptions, *, units: str, codes: Mapping[str, Collection[str]]
) -> Sheet:
    if grid.foreign:
        raise _no_headings(target)
    table, warnings = grid.table, list(grid.warnings)
    rows, headings = _with_times_joined(grid.rows, grid.headings)
    reader = RowReader(headings, grid.heading_row, target, units, grid.written)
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
    _refuse_blanks_under_a_figure(entries)
    if options.instrument and not target.register:
        for entry in (entry for entry in entries if entry.data):
            entry.data.setdefault("instrument", options.instrument)
    return Sheet(entries, warnings)


def _refuse_blanks_under_a_figure(entries: list[Entry]) -> None:
    """Cells that were merged are blank once saved as CSV, and a dolly of 75 mm would become the usual 50."""
    above: dict[tuple[str, str], float] = {}
    for entry in (entry for entry in entries if entry.data.get("kind") in KINDS):
        for spec in describe(KINDS[entry.data["kind"]].schema):
            if spec.type != "number" or spec.default is None or spec.name not in entry.letters:
                continue
            key, value = (entry.data["kind"], spec.name), entry.data["values"].get(spec.name)
            if value is not None:
                above[key] = value
            elif above.get(key, spec.default) != spec.default:
                usual, last = (f"{figure:g} {spec.unit}".strip() for figure in (spec.default, above[key]))
                entry.blame(
                    spec.name, f"Empty, this could mean {last} as above, or the usual {usual}. Fill it in."
                )


def _no_headings(target: Target) -> InvalidInput:
    wanted = ", ".join(column.label for column in target.columns if column.required)
    return InvalidInput(
        f"No row of headings was found. The template has them: {wanted}, and others. "
        "If the file has headings of its own, match its columns."
    )


def _own_headings(table: Table) -> int | None:
    """The fullest row of words alone that stands over figures, as in an instrument's export."""

    def words(index: int) -> int:
        filled = [cell for cell in table.rows[index] if cell.strip()]
        below = (cell for row in table.rows[index + 1 : index + 4] for cell in row)
        plain_words = not any(is_number(cell) or is_date(cell) for cell in filled)
        return len(filled) if plain_words and any(map(is_number, below)) else 0

    best = max(range(min(len(table.rows), _HEADING_WITHIN_ROWS)), key=words)
    return best if words(best) > 1 else None


def _find_headings(
    tables: list[Table], target: Target, heading_row: int | None
) -> tuple[Table, int, list[str], bool]:
    """The sheet, the index of its row of headings, warnings, and whether no heading is known."""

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
    longest = max(tables, key=lambda table: len(table.rows))
    table, start, _ = max(found, key=lambda sheet: sheet[2], default=(longest, -1, 0))
    foreign = not found
    if heading_row:
        if heading_row > len(table.rows):
            raise InvalidInput(f"The file has only {len(table.rows)} rows.", "heading_row")
        start, foreign = heading_row - 1, False
    elif foreign or any(is_number(cell) or is_date(cell) for cell in table.rows[start]):
        # A preamble such as "Date, 2026-03-31, Instrument, PO-1" has known words, and is no row of headings.
        own = _own_headings(table)
        if own is not None and own > start:
            start, foreign = own, not known(table.rows[own])
        elif foreign:
            raise _no_headings(target)
    rivals = [other for other, _, _ in found] or tables
    others = ", ".join(f"“{other.name}”" for other in rivals if other is not table)
    return table, start, [f"The sheet “{table.name}” was read, and not {others}."] if others else [], foreign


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
