"""The section to scale, the strains at failure and a utilisation bar, as SVG for pages and PDFs.

Everything is a presentation attribute, because pages allow no inline style.
"""

from __future__ import annotations

import math
from html import escape

from bondline.figures import figure
from bondline.units import shown_in
from design.checks import Calculation
from design.inputs import Design, Section
from design.member import resolve

_INK, _CONCRETE, _FRP, _FAIL, _GREY = "#16222b", "#e4e8eb", "#0f7c92", "#a4161a", "#52616b"
_FONTS = "Source Sans, system-ui, sans-serif"
# The section fits a box of this size, with room around it for dimensions and labels.
_BOX_WIDTH, _BOX_HEIGHT, _LEFT, _TOP, _RIGHT, _BOTTOM = 220, 200, 34, 40, 130, 40


def _tag(name: str, content: str = "", /, **attributes: object) -> str:
    pairs = (
        f'{key.replace("_", "-")}="{f"{value:.2f}" if isinstance(value, float) else escape(str(value))}"'
        for key, value in attributes.items()
    )
    return f"<{name} {' '.join(pairs)}>{content}</{name}>"


def _svg(label: str, width: float, height: float, parts: list[str]) -> str:
    box = f"0 0 {width:.0f} {height:.0f}"
    return _tag(
        "svg", "".join(parts), xmlns="http://www.w3.org/2000/svg", viewBox=box, role="img", aria_label=label
    )


def _text(x: float, y: float, words: str, anchor: str = "start", fill: str = _INK, **more: object) -> str:
    return _tag(
        "text",
        escape(words),
        x=x,
        y=y,
        text_anchor=anchor,
        fill=fill,
        font_size=13,
        font_family=_FONTS,
        **more,
    )


def _path(*points: tuple[float, float], close: bool = False, **paint: object) -> str:
    steps = "M" + " L".join(f"{x:.2f} {y:.2f}" for x, y in points) + ("Z" if close else "")
    return _tag("path", d=steps, **{"fill": "none", "stroke": _INK} | paint)


def _amount(value: float, unit: str, units: str) -> str:
    shown = shown_in(unit, units)
    return f"{figure(shown.from_si(value))} {shown.symbol}"


def _spread(rows: list[tuple[float, str]]) -> list[tuple[float, str]]:
    """Labels from the top down, pushed apart where they would print over each other."""
    placed: list[tuple[float, str]] = []
    for y, words in sorted(rows):
        placed.append((max(y, placed[-1][0] + 15) if placed else y, words))
    return placed


class _Sheet:
    """Maps the section's millimetres, from its centre line and its top, to the drawing."""

    def __init__(self, section: Section) -> None:
        self.height_mm = section.height_mm or section.diameter_mm or 1
        self.web_mm = section.width_mm or self.height_mm
        self.full_mm = section.flange_width_mm or self.web_mm
        self.flange_mm = section.flange_thickness_mm or 0
        self.scale = min(_BOX_WIDTH / self.full_mm, _BOX_HEIGHT / self.height_mm)

    def at(self, across_mm: float, down_mm: float) -> tuple[float, float]:
        return _LEFT + (self.full_mm / 2 + across_mm) * self.scale, _TOP + down_mm * self.scale

    def width_at(self, down_mm: float) -> float:
        return self.full_mm if down_mm < self.flange_mm else self.web_mm


def section_svg(section: Section, design: Design | None = None, units: str = "si") -> str:
    """A section alone can be drawn while the rest of its design is still being typed."""
    sheet = _Sheet(section)
    parts, labels = [_outline(sheet, section), *_dimensions(sheet, units)], []
    for index, bar in enumerate(section.bars):
        parts += _bars(sheet, section, bar.area_mm2, bar.depth_mm, index)
        y = sheet.at(0, bar.depth_mm or sheet.height_mm / 2)[1]
        labels.append((y, _amount(bar.area_mm2, "mm²", units)))
    if design:
        parts += _frp(sheet, design)
        labels.append((_frp_label_y(sheet, design), _frp_label(design, units)))
    x, placed = sheet.at(sheet.full_mm / 2, 0)[0] + 10, _spread(labels)
    parts += [_text(x, y + 4, words, fill=_FRP if words.startswith("FRP") else _INK) for y, words in placed]
    bottom = max([sheet.at(0, sheet.height_mm)[1] + _BOTTOM, *(y + 10 for y, _ in placed)])
    return _svg("The section, to scale", x + _RIGHT, bottom, parts)


def _outline(sheet: _Sheet, section: Section, grown: float = 0, **paint: object) -> str:
    paint = paint or {"fill": _CONCRETE, "stroke": _INK}
    half, full, height, flange = sheet.web_mm / 2, sheet.full_mm / 2, sheet.height_mm, sheet.flange_mm
    if section.shape == "tee":
        right = [(full, 0), (full, flange), (half, flange), (half, height)]
        corners = [*right, *((-x, y) for x, y in reversed(right))]
        return _path(*(sheet.at(x, y) for x, y in corners), close=True, **paint)
    x, y = sheet.at(-half, 0)
    radius = (half if section.shape == "circle" else section.corner_radius_mm or 0) * sheet.scale + grown
    size = {"width": sheet.web_mm * sheet.scale + 2 * grown, "height": height * sheet.scale + 2 * grown}
    return _tag("rect", "", x=x - grown, y=y - grown, rx=radius, ry=radius, **size, **paint)


def _dimensions(sheet: _Sheet, units: str) -> list[str]:
    def across(width_mm: float, y: float, text_y: float) -> list[str]:
        left, right = sheet.at(-width_mm / 2, 0)[0], sheet.at(width_mm / 2, 0)[0]
        ends = [(left, y - 4), (left, y + 4), (left, y), (right, y), (right, y - 4), (right, y + 4)]
        words = _amount(width_mm, "mm", units)
        return [_path(*ends, stroke=_GREY), _text((left + right) / 2, text_y, words, "middle", _GREY)]

    x, bottom = sheet.at(-sheet.full_mm / 2, sheet.height_mm)
    x, middle = x - 13, (_TOP + bottom) / 2
    ends = [(x - 4, _TOP), (x + 4, _TOP), (x, _TOP), (x, bottom), (x - 4, bottom), (x + 4, bottom)]
    turn = f"rotate(-90 {x - 7:.1f} {middle:.1f})"
    return [
        *across(sheet.web_mm, bottom + 17, bottom + 33),
        *(across(sheet.full_mm, _TOP - 16, _TOP - 22) if sheet.flange_mm else ()),
        _path(*ends, stroke=_GREY),
        _text(x - 7, middle, _amount(sheet.height_mm, "mm", units), "middle", _GREY, transform=turn),
    ]


def _bars(sheet: _Sheet, section: Section, area_mm2: float, depth_mm: float | None, index: int) -> list[str]:
    """A design states areas, not bar counts: a layer is drawn as a few bars of the same total area."""
    half, middle = sheet.web_mm / 2, sheet.height_mm / 2
    if section.shape == "circle":
        ring, turns = half * 0.8 * 0.85**index, [math.tau * step / 12 for step in range(12)]
        centres = [(ring * math.sin(turn), middle + ring * math.cos(turn)) for turn in turns]
    elif depth_mm is None:
        inset = 0.75 * 0.85**index
        centres = [(x * half * inset, middle * (1 + y * inset)) for x in (-1, 1) for y in (-1, 1)]
    else:
        width = sheet.width_at(depth_mm)
        count = max(2, min(round(width / 70), 8))
        centres = [(width * ((step + 0.5) / count - 0.5), depth_mm) for step in range(count)]
    radius = max(math.sqrt(area_mm2 / len(centres) / math.pi) * sheet.scale, 1.2)
    points = (sheet.at(*centre) for centre in centres)
    return [_tag("circle", cx=x, cy=y, r=radius, fill=_INK) for x, y in points]


def _along(design: Design) -> bool:
    return design.is_flexural


def _frp(sheet: _Sheet, design: Design) -> list[str]:
    frp, paint = design.frp, {"fill": "none", "stroke": _FRP, "stroke_width": 3.5}
    parts = [_outline(sheet, design.section, 2.0, **paint)] if design.confinement else []
    if design.shear and design.has_shear_frp:
        (left, top), (right, bottom) = (
            sheet.at(-sheet.web_mm / 2, sheet.flange_mm),
            sheet.at(sheet.web_mm / 2, sheet.height_mm),
        )
        left, right, bottom = left - 2, right + 2, bottom + (6 if _along(design) else 2)
        top = _TOP - 2 if design.shear.scheme == "wrap" else top
        jacket = [(left, top), (left, bottom), (right, bottom), (right, top)]
        runs = [jacket[:2], jacket[2:]] if design.shear.scheme == "side" else [jacket]
        parts += [_path(*run, close=design.shear.scheme == "wrap", **paint) for run in runs]
    if _along(design):
        count, half = max(round(resolve(design).working["n"]), 1), (frp.width_mm or 0) / 2
        face, outward = (0.0, -2) if design.bending == "hogging" else (sheet.height_mm, 2)
        for step in range(count):
            centre = design.tension_face_mm * ((step + 0.5) / count - 0.5)
            if frp.depth_mm is None:
                ends = [
                    (x, y + outward)
                    for x, y in (sheet.at(centre - half, face), sheet.at(centre + half, face))
                ]
            else:
                ends = [sheet.at(centre, frp.depth_mm - half), sheet.at(centre, frp.depth_mm + half)]
            parts.append(_path(*ends, close=False, **paint))
    return parts


def _frp_label_y(sheet: _Sheet, design: Design) -> float:
    if not _along(design):
        return sheet.at(0, sheet.height_mm / 4)[1]
    return _TOP - 8.0 if design.bending == "hogging" else sheet.at(0, sheet.height_mm)[1] + 3


def _frp_label(design: Design, units: str) -> str:
    frp = design.frp
    if _along(design):
        return f"FRP {_amount(resolve(design).frp_area_mm2, 'mm²', units)}"
    return f"FRP {frp.layers} × {_amount(frp.thickness_mm, 'mm', units)}"


def strain_svg(calculation: Calculation, units: str = "si") -> str:
    """The plane of strain at failure, the right way up. Empty for a design without flexure."""
    results, design = calculation.results, calculation.design
    if "neutral_axis_mm" not in results or not isinstance(design, Design):
        return ""
    member = resolve(design)
    height, axis, top_strain = (
        member.section.height_mm,
        results["neutral_axis_mm"],
        results["concrete_strain"],
    )
    far_strain = top_strain * (height - axis) / axis
    per_strain = 190 / (top_strain + max(far_strain, 0))
    zero = 20 + top_strain * per_strain

    def at(strain: float, depth_mm: float) -> tuple[float, float]:
        share = depth_mm / height
        return zero + strain * per_strain, _TOP + _BOX_HEIGHT * (
            1 - share if design.bending == "hogging" else share
        )

    def per_mille(strain: float) -> str:
        return f"{strain * 1000:.2f} ‰".replace("-", "−")

    parts = [
        _path(at(0, 0), at(-top_strain, 0), at(0, axis), close=True, fill="#b9c3ca"),
        _path(at(0, axis), at(far_strain, height), at(0, height), close=True),
        _path((10, at(0, axis)[1]), (215, at(0, axis)[1]), stroke=_GREY, stroke_dasharray="6 3"),
    ]
    labels = [
        (at(0, 0)[1], f"concrete {per_mille(-top_strain)}"),
        (at(0, axis)[1], f"x = {_amount(axis, 'mm', units)}"),
    ]
    for bar in member.section.bars:
        strain = top_strain * (bar.depth_mm - axis) / axis
        parts.append(_path(at(0, bar.depth_mm), at(strain, bar.depth_mm), stroke_width=2))
        labels.append((at(0, bar.depth_mm)[1], f"bars {per_mille(strain)}"))
    depth, initial = member.frp_depth_mm, results["initial_strain"]
    parts.append(
        _path(at(initial, depth), at(initial + results["frp_strain"], depth), stroke=_FRP, stroke_width=5)
    )
    labels.append((at(0, depth)[1], f"FRP {per_mille(results['frp_strain'])}"))
    labels.append((at(0, depth)[1] + 0.1, f"at bonding {per_mille(initial)}"))
    placed = _spread(labels)
    parts += [_text(222, y + 4, words, fill=_FRP if words.startswith("FRP") else _INK) for y, words in placed]
    return _svg("Strains at failure", 365, max(_TOP + _BOX_HEIGHT + _BOTTOM, placed[-1][0] + 10), parts)


def utilisation_svg(utilisation: float, ok: bool) -> str:
    """The upright line is the capacity, so a bar that fails is the one that crosses it."""
    parts = (
        _tag("rect", x=0, y=3, width=100, height=10, fill=_CONCRETE),
        _tag("rect", x=0, y=3, width=min(utilisation, 1.25) * 100.0, height=10, fill=_FRP if ok else _FAIL),
        _path((100, 0), (100, 16), stroke_width=1.5),
    )
    attributes = {"class": "bar", "viewBox": "0 0 125 16", "width": 100, "height": 13, "aria_hidden": "true"}
    return _tag("svg", "".join(parts), xmlns="http://www.w3.org/2000/svg", **attributes)
