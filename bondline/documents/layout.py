"""Laying out one part with WeasyPrint, and noting where its headings, anchors and links fell."""

from __future__ import annotations

import gc
import re
from pathlib import Path
from typing import Any, NamedTuple

from bondline.documents.glyphs import spelt_out
from bondline.pango import require_pango

_STYLESHEET = Path(__file__).with_name("print") / "print.css"
_POINTS_PER_PX = 0.75


class Place(NamedTuple):
    """A page of a part, counted from 0, and a height on it in points from the bottom."""

    page: int
    y: float


class Bookmark(NamedTuple):
    level: int
    label: str
    place: Place


class Link(NamedTuple):
    page: int
    rectangle: tuple[float, float, float, float]
    target: str


class Laid(NamedTuple):
    path: Path
    pages: int
    bookmarks: list[Bookmark]
    anchors: dict[str, Place]
    links: list[Link]


class Typesetter:
    """The fonts and stylesheet of one document. Pango's font map is not to be shared between threads."""

    def __init__(self, folder: Path) -> None:
        require_pango()
        from weasyprint import CSS
        from weasyprint.text.fonts import FontConfiguration
        from weasyprint.urls import URLFetcher

        self._folder = folder
        self._count = 0
        self._fonts = FontConfiguration()
        # Only this stylesheet, which holds nobody's text, may read files: it names the bundled fonts.
        fetcher = URLFetcher(allowed_protocols={"file"})
        self._style = CSS(filename=_STYLESHEET, font_config=self._fonts, url_fetcher=fetcher)

    def lay_out(self, html: str) -> Laid:
        # Boxes all live until the part is written, so looking for garbage among them is time lost.
        # Then they all die, in circles of references that would outlast several more parts.
        gc.disable()
        try:
            return self._lay_out(html)
        finally:
            gc.collect(0)
            gc.enable()

    def _lay_out(self, html: str) -> Laid:
        from weasyprint import HTML
        from weasyprint.urls import URLFetcher

        source = HTML(string=html, url_fetcher=URLFetcher(allowed_protocols={"data"}))
        document = source.render(self._fonts, stylesheets=[self._style], pdf_variant="pdf/a-3b")
        self._count += 1
        laid = Laid(self._folder / f"{self._count}.pdf", len(document.pages), [], {}, [])
        for number, page in enumerate(document.pages):
            for level, label, (_x, y), _state in page.bookmarks:
                place = Place(number, (page.height - y) * _POINTS_PER_PX)
                laid.bookmarks.append(Bookmark(level, " ".join(label.split()), place))
            for name, (_x, y, *_corner) in page.anchors.items():
                laid.anchors.setdefault(name, Place(number, (page.height - y) * _POINTS_PER_PX))
            for kind, target, (left, top, right, bottom), _box in page.links:
                if kind == "internal":
                    edges = (left, page.height - bottom, right, page.height - top)
                    x1, y1, x2, y2 = (edge * _POINTS_PER_PX for edge in edges)
                    laid.links.append(Link(number, (x1, y1, x2, y2), target))
            # They may lead to another part, so the merge writes them.
            page.bookmarks, page.anchors, page.links = [], {}, []
        document.write_pdf(laid.path, finisher=self._finish, pdf_variant="pdf/a-3b")
        missing = {chr(point) for font in document.fonts.values() for point in font.missing}
        if missing and (legible := spelt_out(html, missing)) != html:
            return self._lay_out(legible)
        return laid

    def _finish(self, _document: object, pdf: Any) -> None:
        self._name_subsets(pdf)
        # PDF/A forbids a reader to smooth an image.
        for entry in pdf.objects:
            if "Interpolate" in getattr(entry, "extra", ()):
                entry.extra["Interpolate"] = "false"

    def _name_subsets(self, pdf: Any) -> None:
        """Give this part's subsets of the fonts names of their own. A printer takes one name for one font."""
        tag = "".join(chr(ord("A") + self._count // 26**place % 26) for place in range(3))
        for entry in pdf.objects:
            for key in ("BaseFont", "FontName") if isinstance(entry, dict) else ():
                if isinstance(name := entry.get(key), str | bytes):
                    text = name.decode() if isinstance(name, bytes) else name
                    entry[key] = re.sub(r"^/[A-Z]{3}(?=[A-Z]{3}\+)", f"/{tag}", text)
