"""A spreadsheet's cell as a field's value. Whatever could be read in two ways is refused with the reason."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta, timezone
from typing import Any

from bondline.figures import read_number
from bondline.schema import FieldSpec
from bondline.units import Unit
from qc.imports.targets import plain
from qc.imports.units import find_unit
from qc.readers.dates import spell, to_days
from qc.readers.looks import NOT_CALCULATED, is_error
from qc.readers.results import DATE_ORDERS, DateOrder, Doubt
from qc.readers.stamps import ABSENT, DAY_S, Form, read_stamps

_FLAGS = {
    **dict.fromkeys(
        ("yes", "y", "true", "1", "ja", "oui", "si", "sim", "wahr", "vrai", "vero", "verdadero"), True
    ),
    **dict.fromkeys(
        ("no", "n", "false", "0", "nein", "non", "nee", "nej", "nao", "falsch", "faux", "falso"), False
    ),
}
_WITH_UNIT = re.compile(r"([-+−–]?[\d.,\s]*\d(?:[eE][-+]?\d+)?)\s*([^\d\s.,].*)?")
_GROUPED = re.compile(r"[-+−]?[1-9]\d{0,2}([.,])\d{3}")
_SPACED = re.compile(r"[-+−]?[1-9]\d{0,2}(\s\d{3})+([.,]\d+)?")
_DECIMAL = re.compile(r"[-+−]?\d+([.,])\d+")
_MADE_AN_EXPONENT = re.compile(r"\d([.,]\d+)?[Ee]\+\d{2,3}")
_MONTH = "(Jan|Feb|Mar|Mrz|Mär|Apr|May|Mai|Jun|Jul|Aug|Sep|Sept|Oct|Okt|Nov|Dec|Dez)"
_MADE_A_DATE = re.compile(rf"\d\d?(-|\. ){_MONTH}(-\d\d)?|{_MONTH}[- ]\d\d|\d\d?/\d\d?/(19|20)\d\d")


@dataclass
class Dialect:
    """How one file writes its values. `decimal_marks` holds the marks that its numbers plainly use."""

    date_order: DateOrder = "ymd"
    decimal_marks: Collection[str] = "."
    guarded: bool = False
    codes: Mapping[str, Collection[str]] = field(default_factory=dict)
    #: As in `Table`.
    shown: Mapping[tuple[int, int], str] = field(default_factory=dict)
    dates: Collection[tuple[int, int]] = ()


def decimal_marks(cells: Iterable[str], separator: str) -> set[str]:
    numbers = [part.strip() for cell in cells for part in cell.split(";")]
    marks = {found[1] for n in numbers if (found := _DECIMAL.match(n)) and not _GROUPED.fullmatch(found[0])}
    if not separator:
        return marks | {"."}  # A workbook's own numbers arrive with a point.
    # Spreadsheets save with semicolons where the comma is the decimal mark, so a point may group thousands.
    return marks or (set() if separator == ";" else {".", ","})


def settle_date_order(cells: list[tuple[str, str]], given: DateOrder | None) -> DateOrder:
    """The order in which most of the dates are real. `cells` pairs each date's place with its text."""
    stamps = read_stamps([text for _, text in cells])
    open_cells = (stamps.forms == Form.YEAR_LAST) | (stamps.forms == Form.SHORT)
    if given or not open_cells.any():
        return given or "ymd"
    days = {order: to_days(stamps.forms, stamps.parts, order) for order in DATE_ORDERS}
    real = {order: int((found != ABSENT)[open_cells].sum()) for order, found in days.items()}
    best, *rivals = [order for order in days if real[order] == max(real.values())]
    for rival in rivals:
        if (
            differing := (days[rival] != days[best]) & (days[best] != ABSENT) & (days[rival] != ABSENT)
        ).any():
            index = int(differing.argmax())
            raise Doubt(
                f"The date “{cells[index][1]}” is ambiguous: it could be {spell(days[best][index])} or "
                f"{spell(days[rival][index])}, and no other date settles it. Give the date order.",
                "date_order",
                cells[index][0],
            )
    return best


def read_cell(text: str, spec: FieldSpec, unit: Unit | None, dialect: Dialect) -> Any:
    """Raises `ValueError`. `unit` is that of the heading, or None where only a cell can give one."""
    if spec.type in ("number", "count"):
        return _number(text, spec, unit, dialect)
    if spec.type in ("day", "moment"):
        return _moment(text, spec, dialect.date_order)
    if spec.type == "flag":
        if text.startswith("-") or plain(text) not in _FLAGS:
            raise ValueError(f"“{text[:40]}” is neither yes nor no.")
        return _FLAGS[plain(text)]
    if spec.type == "choice":
        return next(
            (value for value, label in spec.choices if plain(text) in (plain(value), plain(label))), text
        )
    return known_code(text, dialect.codes.get(spec.ref, ()))


def as_written(text: str, place: tuple[int, int], spec: FieldSpec, dialect: Dialect) -> str:
    """A cell's text as its author saw it. Raises `ValueError` where what they typed has been lost."""
    if text == NOT_CALCULATED:
        raise ValueError(
            "The file does not hold this formula's result. Open it in a spreadsheet and save it."
        )
    if is_error(text):
        raise ValueError(f"The cell holds the error {text[:40]}. Put the value in, or empty the cell.")
    if spec.type not in ("text", "prose"):
        return text
    text = dialect.shown.get(place, text)
    if spec.type == "prose" or any(text in codes for codes in dialect.codes.values()):
        return text
    # Text that was saved from a workbook no longer says what was a date there, so its spelling must.
    dated = place in dialect.dates or (dialect.guarded and _MADE_A_DATE.fullmatch(text))
    if dated or _MADE_AN_EXPONENT.fullmatch(text):
        raise ValueError(
            f"A spreadsheet has turned this into {'a date' if dated else 'an exponent'} ({text[:40]}), "
            "and what was typed is lost. Format the column as text, type it again, and save as XLSX."
        )
    return text


def known_code(text: str, codes: Collection[str]) -> str:
    """The project's own spelling of a code that differs from it only in letter case."""
    alike = [] if text in codes else [code for code in codes if code.casefold() == text.casefold()]
    return alike[0] if len(alike) == 1 else text


def _number(text: str, spec: FieldSpec, unit: Unit | None, dialect: Dialect) -> float:
    if (found := _WITH_UNIT.fullmatch(text)) and found[2] and (own := find_unit(found[2], spec.unit)):
        text, unit = found[1], own
    if _SPACED.fullmatch(text):
        text = "".join(text.split())
    if grouped := _GROUPED.fullmatch(text):
        mark, marks = grouped[1], set(dialect.decimal_marks)
        if marks != {","} if mark == "," else "." not in marks:
            raise ValueError(
                f"“{text}” could mean {text.replace(mark, '')} or {text.replace(',', '.')}. "
                f"Write {text.replace(mark, '')}, or {text}0 for the decimal."
            )
        text = text.replace(",", ".")
    value = read_number(text)
    if unit is None:
        raise ValueError("This project shows US units, so the heading or the cell must name the unit.")
    # Twelve digits drop the noise of the conversion, and nothing that a comparison can see.
    return value if unit[1:] == (1, 0) else float(f"{unit.to_si(value):.12g}")


def _moment(text: str, spec: FieldSpec, order: DateOrder) -> str:
    """ISO text, with an offset only where the cell has one."""
    stamps = read_stamps([text])
    day, seconds = int(to_days(stamps.forms, stamps.parts, order)[0]), int(stamps.seconds[0])
    if not stamps.dated[0] or day == ABSENT:
        example = "2026-03-31" if spec.type == "day" else "2026-03-31 14:05"
        raise ValueError(f"“{text[:40]}” is not a real date. Write it like {example}.")
    midnight = datetime.fromtimestamp(day * DAY_S, UTC)
    if spec.type == "day":
        return midnight.date().isoformat()
    if seconds == ABSENT:
        raise ValueError(f"“{text[:40]}” has no time of day. Write it like {midnight:%Y-%m-%d} 14:05.")
    if stamps.zone_names.keys() - {"Z", "UTC", "GMT"}:
        raise ValueError("Give the time zone as an offset, like +01:00, or leave it out for the site's time.")
    offset = 0 if stamps.zone_names else int(stamps.offsets_s[0])
    zone = None if offset == ABSENT else timezone(timedelta(seconds=offset))
    return (midnight + timedelta(seconds=seconds)).replace(tzinfo=zone).isoformat()
