"""An elevation as SVG: the member and its FRP, then each envelope inside the line of its capacity."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from design.drawing import _CONCRETE, _FAIL, _FRP, _GREY, _INK, _amount, _path, _svg, _tag, _text

_WIDTH, _LEFT, _RIGHT = 640, 12, 108
_TOP, _DEPTH, _PLOT = 34, 24, 150
_ENVELOPE = "#c9d2d8"
Points = list[tuple[float, float]]


class _Plot(NamedTuple):
    title: str
    unit: str
    envelope: Sequence[Sequence[float]]
    capacities: dict[int, Sequence[Sequence[float]]]
    """By sign: stretches of from, to and capacity, where a later one lies over an earlier."""
    downwards: int
    """The sign that is drawn below the axis."""


def elevation_svg(elevation: dict[str, Any], units: str = "si") -> str:
    scale = (_WIDTH - _LEFT - _RIGHT) / elevation["length_mm"]
    capacity, top = elevation["capacity"], _TOP + _DEPTH + 62.0
    parts = list(_member(elevation, scale, units))
    plots = (
        _Plot(
            "Design moment",
            "kNm",
            elevation["moment_knm"],
            {1: capacity["sagging"], -1: capacity["hogging"]},
            1,
        ),
        _Plot("Design shear", "kN", elevation["shear_kn"], dict.fromkeys((1, -1), capacity["shear"]), -1),
    )
    for plot, marks in zip(plots, (elevation["cut_offs"], ()), strict=True):
        parts += _plot(plot, marks, elevation["supports_mm"], scale, top, units)
        top += _PLOT + 46
    return _svg("Elevation, with the envelopes of moment and shear against capacity", _WIDTH, top - 28, parts)


def _member(elevation: dict[str, Any], scale: float, units: str) -> Iterator[str]:
    bottom, supports = _TOP + _DEPTH, elevation["supports_mm"]
    size = {"y": _TOP, "height": _DEPTH}
    yield _tag("rect", x=_LEFT, width=elevation["length_mm"] * scale, fill=_CONCRETE, stroke=_INK, **size)
    rows = {"top": _TOP - 3.0, "web": _TOP + _DEPTH / 2, "soffit": bottom + 3.0}
    for laid in elevation["frp"]:
        left, right, y = _LEFT + laid["from_mm"] * scale, _LEFT + laid["to_mm"] * scale, rows[laid["face"]]
        dashes = "3 4" if laid["face"] == "web" else "none" if laid["stated"] else "7 4"
        width = _DEPTH if laid["face"] == "web" else 4
        yield _path((left, y), (right, y), stroke=_FRP, stroke_width=width, stroke_dasharray=dashes)
    names = {laid["face"]: laid["part"] for laid in elevation["frp"]}
    for face, name in names.items():
        words = name[:14] if len(elevation["parts"]) > 1 else "FRP"
        yield _text(_WIDTH - _RIGHT + 14, rows[face] + 4, words, fill=_FRP)
    for at_mm in supports:
        x = _LEFT + at_mm * scale
        if len(supports) == 1:
            yield _path((x, _TOP - 12), (x, bottom + 12), stroke_width=5)
        else:
            yield _path((x, bottom), (x - 7, bottom + 13), (x + 7, bottom + 13), close=True, fill=_INK)
    for at_mm in elevation["points_mm"]:
        x = _LEFT + at_mm * scale
        yield _path(
            (x, 6), (x, _TOP - 6), (x - 4, _TOP - 14), (x, _TOP - 6), (x + 4, _TOP - 14), stroke_width=1.5
        )
    for left, right in pairwise(sorted({0, *supports, elevation["length_mm"]})):
        if (right - left) * scale > 56:
            words = _amount(right - left, "mm", units)
            yield _text(_LEFT + (left + right) / 2 * scale, bottom + 25, words, "middle", _GREY)


def _steps(stretches: Sequence[Sequence[float]]) -> Points:
    line: Points = []
    for left, right in pairwise(sorted({at for stretch in stretches for at in stretch[:2]})):
        over = [value for start, end, value in stretches if start <= left and right <= end]
        line += [(left, max(over)), (right, max(over))]
    return line


def _plot(
    plot: _Plot,
    marks: Sequence[Sequence[float]],
    supports: Sequence[float],
    scale: float,
    top: float,
    units: str,
) -> Iterator[str]:
    demand = {1: [(x, max(most, 0)) for x, most, _ in plot.envelope]}
    demand[-1] = [(x, max(-least, 0)) for x, _, least in plot.envelope]
    peaks = {sign: max(line, key=lambda point: round(point[1], 6)) for sign, line in demand.items()}
    lines = {sign: _steps(plot.capacities[sign]) if peaks[sign][1] > 1e-6 else [] for sign in demand}
    reach = {sign: max(value for _, value in (peaks[sign], *lines[sign])) for sign in demand}
    per_unit = _PLOT / (reach[1] + reach[-1] or 1)
    axis = top + reach[-plot.downwards] * per_unit

    def at(x_mm: float, value: float, sign: int) -> tuple[float, float]:
        return _LEFT + x_mm * scale, axis + sign * plot.downwards * value * per_unit

    yield _text(_LEFT, top - 14, plot.title, font_weight=600)
    for x_mm in supports:
        x = _LEFT + x_mm * scale
        yield _path((x, top), (x, top + _PLOT), stroke=_GREY, stroke_width=0.5, stroke_dasharray="2 3")
    for sign, line in demand.items():
        outline = [(line[0][0], 0), *line, (line[-1][0], 0)]
        yield _path(*(at(*point, sign) for point in outline), close=True, fill=_ENVELOPE, stroke=_GREY)
        if lines[sign]:
            yield _path(*(at(*point, sign) for point in lines[sign]), stroke=_FRP, stroke_width=2)
            yield from (
                _path(*(at(*p, sign) for p in run), stroke=_FAIL, stroke_width=3)
                for run in _over(line, lines[sign])
            )
            values = sorted({value for _, value in lines[sign]}, reverse=True)
            y_before = None
            for value in dict.fromkeys((values[0], values[-1])):
                y = at(0, value, sign)[1] + 4
                if y_before is not None and abs(y - y_before) < 14:
                    y = y_before - sign * plot.downwards * 14
                yield _text(_WIDTH - _RIGHT + 14, y_before := y, _amount(value, plot.unit, units), fill=_FRP)
        if peaks[sign][1] > 1e-6:
            x, y = at(*peaks[sign], sign)
            anchor = "start" if x < _LEFT + 40 else "end" if x > _WIDTH - _RIGHT - 40 else "middle"
            x += {"start": 4, "end": -4, "middle": 0}[anchor]
            y = axis + sign * plot.downwards * max(abs(y - axis) * 0.3, 10) + 4
            yield _text(x, y, _amount(peaks[sign][1], plot.unit, units), anchor)
    for x_mm, value in marks:
        x, y = at(x_mm, value, 1)
        yield _tag("circle", cx=x, cy=y, r=3.5, fill="#fff", stroke=_INK)


def _over(demand: Points, capacity: Points) -> Iterator[Points]:
    """The stretches of an envelope that lie outside the capacity."""
    levels = list(zip(capacity[::2], capacity[1::2], strict=True))
    for (x1, v1), (x2, v2) in pairwise(demand):
        middle = (x1 + x2) / 2
        if any(left[0] <= middle <= right[0] and (v1 + v2) / 2 > left[1] for left, right in levels):
            yield [(x1, v1), (x2, v2)]
