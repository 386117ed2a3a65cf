"""One small table in each form of workbook, with merged ranges, error cells and number formats."""

import io
import zipfile
from html import escape
from typing import NamedTuple

import openpyxl
import xlwt

FORMS = ("xlsx", "xls", "ods", "html", "xml")
ERROR = "#N/A"


class Formatted(NamedTuple):
    value: float
    format: str
    shown: str


def workbook(form, rows, merged=()):
    """`merged` holds (top, left, bottom, right), from 0. The cells that they cover are None."""
    spans = {(top, left): (bottom - top, right - left) for top, left, bottom, right in merged}
    covered = {(r + i, c + j) for (r, c), (a, b) in spans.items() for i in range(a + 1) for j in range(b + 1)}
    return globals()[f"_{form}"](rows, spans, covered - spans.keys())


def _cells(rows):
    return [(r, c, cell) for r, row in enumerate(rows) for c, cell in enumerate(row) if cell is not None]


def _xlsx(rows, spans, covered):
    book = openpyxl.Workbook()
    for r, c, cell in _cells(rows):
        if isinstance(cell, Formatted):
            book.active.cell(r + 1, c + 1, cell.value).number_format = cell.format
        else:
            book.active.cell(r + 1, c + 1, cell)
    for (r, c), (down, across) in spans.items():
        book.active.merge_cells(None, r + 1, c + 1, r + 1 + down, c + 1 + across)
    book.save(out := io.BytesIO())
    return out.getvalue()


def _xls(rows, spans, covered):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Sheet")
    for r, c, cell in _cells(rows):
        down, across = spans.get((r, c), (0, 0))
        if cell == ERROR:
            sheet.row(r).set_cell_error(c, 0x2A)
        elif isinstance(cell, Formatted):
            sheet.write(r, c, cell.value, xlwt.easyxf(num_format_str=cell.format))
        elif down or across:
            sheet.write_merge(r, r + down, c, c + across, cell)
        else:
            sheet.write(r, c, cell)
    book.save(out := io.BytesIO())
    return out.getvalue()


def _text(cell):
    return escape(cell.shown if isinstance(cell, Formatted) else "" if cell is None else str(cell))


def _marked_up(rows, spans, covered, row_tag, cell_of, hidden=""):
    return "".join(
        f"<{row_tag}>"
        + "".join(
            hidden if (r, c) in covered else cell_of(cell, c, *spans.get((r, c), (0, 0)))
            for c, cell in enumerate(row)
        )
        + f"</{row_tag}>"
        for r, row in enumerate(rows)
    )


def _html(rows, spans, covered):
    def cell_of(cell, index, down, across):
        return f"<td rowspan='{down + 1}' colspan={across + 1}>{_text(cell)}</td>"

    return f"<table>{_marked_up(rows, spans, covered, 'tr', cell_of)}</table>".encode()


def _xml(rows, spans, covered):
    def cell_of(cell, index, down, across):
        merge = f'ss:Index="{index + 1}" ss:MergeDown="{down}" ss:MergeAcross="{across}"'
        return f"<Cell {merge}><Data>{_text(cell)}</Data></Cell>"

    return f'<?xml version="1.0"?><Table>{_marked_up(rows, spans, covered, "Row", cell_of)}</Table>'.encode()


def _ods(rows, spans, covered):
    def cell_of(cell, index, down, across):
        value = cell.value if isinstance(cell, Formatted) else cell
        if cell is None:
            return "<table:table-cell/>"
        if cell == ERROR:
            kind = 'table:formula="of:=NA()" office:value-type="string" office:string-value=""'
        elif isinstance(value, str):
            kind = 'office:value-type="string"'
        else:
            name = "percentage" if _text(cell).endswith("%") else "float"
            kind = f'office:value-type="{name}" office:value="{value}"'
        span = f'table:number-rows-spanned="{down + 1}" table:number-columns-spanned="{across + 1}"'
        return f"<table:table-cell {kind} {span}><text:p>{_text(cell)}</text:p></table:table-cell>"

    body = _marked_up(rows, spans, covered, "table:table-row", cell_of, "<table:covered-table-cell/>")
    urn = "urn:oasis:names:tc:opendocument:xmlns"
    names = " ".join(f'xmlns:{name}="{urn}:{name}:1.0"' for name in ("office", "table", "text"))
    with zipfile.ZipFile(out := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", f'<manifest:manifest xmlns:manifest="{urn}:manifest:1.0"/>')
        archive.writestr(
            "content.xml",
            f"<office:document-content {names}><office:body><office:spreadsheet>"
            f'<table:table table:name="Sheet">{body}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return out.getvalue()
