"""Elastic moments and shears along a member of even stiffness, with each bay's variable load on or off.

A bay is a span or an overhang. Sagging is positive, and all loads act downwards.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from design.mechanics.roots import find_root

_DIVISIONS = 24


class Loading(NamedTuple):
    points: tuple[tuple[float, float], ...] = ()
    """Each is a position in mm and a force in kN."""
    lines: tuple[tuple[float, float, float], ...] = ()
    """Each is from and to, in mm, and a load in kN/m."""


class Effect(NamedTuple):
    """A moment in kNm or a shear in kN, at one place, from each kind of load."""

    permanent: float
    most_variable: float
    least_variable: float
    unit: float
    """From 1 kN/m over the whole member."""

    def turned(self, sign: int) -> tuple[float, float, float]:
        """The three shares in one sense, with the variable load placed at its worst for that sense."""
        variable = self.most_variable if sign > 0 else -self.least_variable
        return sign * self.permanent, variable, sign * self.unit

    def under(self, combination: Combination, sign: int) -> float:
        permanent, variable, unit = self.turned(sign)
        return max([g * permanent + q * variable + u * unit for g, q, u in combination])


#: Alternatives, of which the worst governs. Each has a factor for every share of `Effect.turned`.
Combination = Sequence[tuple[float, float, float]]


class Peak(NamedTuple):
    value: float
    at_mm: float
    bay: int


class _Bay(NamedTuple):
    """The loads on one bay, placed from its left end, and what they do to it as a simple span."""

    length: float
    points: tuple[tuple[float, float], ...]
    lines: tuple[tuple[float, float, float], ...]
    left_kn: float
    right_kn: float

    def moment(self, s: float) -> float:
        total = self.left_kn * s
        for at, force in self.points:
            if at < s:
                total -= force * (s - at)
        for start, end, load in self.lines:
            if start < s:
                end = min(end, s)
                total -= load * (end - start) / 1000 * (s - (start + end) / 2)
        return total / 1000

    def shear(self, s: float, side: int) -> float:
        total = self.left_kn - sum(force for at, force in self.points if at < s or (at == s and side > 0))
        return total - sum(
            load * (min(end, s) - start) / 1000 for start, end, load in self.lines if start < s
        )

    def rotation(self, *, right: bool) -> float:
        """6·EI times the rotation of one end: its term in the three-moment equation."""
        span = self.length

        def arm(s: float) -> float:
            return s if right else span - s

        def swept(a: float) -> float:
            return span**2 * a**2 / 2 - a**4 / 4

        points = sum(force * arm(at) * (span**2 - arm(at) ** 2) for at, force in self.points)
        lines = sum(load / 1000 * abs(swept(arm(end)) - swept(arm(start))) for start, end, load in self.lines)
        return (points + lines) / span / 1000


def _on_bay(loading: Loading, left_mm: float, right_mm: float) -> _Bay:
    length = right_mm - left_mm
    points = tuple((at - left_mm, force) for at, force in loading.points if left_mm <= at <= right_mm)
    lines = tuple(
        (max(start, left_mm) - left_mm, min(end, right_mm) - left_mm, load)
        for start, end, load in loading.lines
        if start < right_mm and end > left_mm
    )
    forces = [*points, *(((start + end) / 2, load * (end - start) / 1000) for start, end, load in lines)]
    right_kn = sum(force * at for at, force in forces) / length
    return _Bay(length, points, lines, sum(force for _, force in forces) - right_kn, right_kn)


class Beam:
    """Supports are pins. A single one, at the left end, is fixed: that is a cantilever."""

    def __init__(
        self, supports_mm: Sequence[float], length_mm: float, permanent: Loading, variable: Loading
    ) -> None:
        self.supports_mm, self.length_mm = tuple(supports_mm), length_mm
        self.nodes_mm = sorted({0.0, *supports_mm, length_mm})
        self.bays = range(len(self.nodes_mm) - 1)
        self._first, self._last = (self.nodes_mm.index(supports_mm[end]) for end in (0, -1))
        self._permanent, self._variable, self._unit = (
            [_on_bay(loading, *ends) for ends in pairwise(self.nodes_mm)]
            for loading in (permanent, variable, Loading(lines=((0, length_mm, 1),)))
        )
        self._permanent_knm = self._node_moments(dict(enumerate(self._permanent)))
        self._unit_knm = self._node_moments(dict(enumerate(self._unit)))
        self._variable_knm = [self._node_moments({bay: self._variable[bay]}) for bay in self.bays]
        breaks = {at for each in (permanent, variable) for at, _ in each.points}
        breaks |= {at for each in (permanent, variable) for line in each.lines for at in line[:2]}
        self.stations_mm = [
            sorted(
                {left + (right - left) * step / _DIVISIONS for step in range(_DIVISIONS)}
                | {at for at in breaks if left < at < right}
                | {right}
            )
            for left, right in pairwise(self.nodes_mm)
        ]
        self._known: dict[tuple[int, float], Effect] = {}

    @property
    def spans(self) -> range:
        """The bays that lie between two supports."""
        return range(self._first, self._last)

    def _node_moments(self, loaded: dict[int, _Bay]) -> list[float]:
        """The overhangs settle the outer supports' moments, and the three-moment equation the rest."""
        first, last, moments = self._first, self._last, [0.0] * len(self.nodes_mm)
        if overhang := loaded.get(first - 1):
            moments[first] = -overhang.left_kn * overhang.length / 1000
        if overhang := loaded.get(last):
            moments[last] = -overhang.right_kn * overhang.length / 1000
        lengths = [right - left for left, right in pairwise(self.nodes_mm)]
        # Each moment is `rest` less `share` of the next, swept forwards and then put back.
        sweep = [(moments[first], 0.0)]
        for node in range(first + 1, last):
            before, after = loaded.get(node - 1), loaded.get(node)
            load = (before.rotation(right=True) if before else 0) + (
                after.rotation(right=False) if after else 0
            )
            rest, share = sweep[-1]
            pivot = 2 * (lengths[node - 1] + lengths[node]) - lengths[node - 1] * share
            sweep.append(((-load - lengths[node - 1] * rest) / pivot, lengths[node] / pivot))
        for node in range(last - 1, first, -1):
            rest, share = sweep[node - first]
            moments[node] = rest - share * moments[node + 1]
        return moments

    def _effect(self, bay: int, left: float, right: float, own: Sequence[float]) -> Effect:
        """`left` and `right` weigh the moments at the bay's ends; `own` is what it has as a simple span."""
        most = least = 0.0
        for loaded, ends in enumerate(self._variable_knm):
            share = left * ends[bay] + right * ends[bay + 1] + (own[1] if loaded == bay else 0)
            if share > 0:
                most += share
            else:
                least += share
        permanent, unit = self._permanent_knm, self._unit_knm
        return Effect(
            left * permanent[bay] + right * permanent[bay + 1] + own[0],
            most,
            least,
            left * unit[bay] + right * unit[bay + 1] + own[2],
        )

    def moment(self, bay: int, at_mm: float) -> Effect:
        if (found := self._known.get((bay, at_mm))) is None:
            s = at_mm - self.nodes_mm[bay]
            along = s / self._unit[bay].length
            own = [each[bay].moment(s) for each in (self._permanent, self._variable, self._unit)]
            found = self._known[bay, at_mm] = self._effect(bay, 1 - along, along, own)
        return found

    def shear(self, bay: int, at_mm: float, side: int) -> Effect:
        """Just to the right of a place (`side` 1) or to its left (−1), which differ under a point load."""
        s, slope = at_mm - self.nodes_mm[bay], 1000 / self._unit[bay].length
        own = [each[bay].shear(s, side) for each in (self._permanent, self._variable, self._unit)]
        return self._effect(bay, -slope, slope, own)

    def peak_moment(
        self, combination: Combination, sign: int, bay: int, between_mm: tuple[float, float] | None = None
    ) -> Peak:
        """The largest sagging (`sign` 1) or hogging (−1) moment in a bay, or in a part of it."""
        places = self.stations_mm[bay]
        if between_mm:
            low, high = sorted(between_mm)
            places = [low, *places[bisect_right(places, low) : bisect_left(places, high)], high]

        def at(place_mm: float) -> Peak:
            return Peak(self.moment(bay, place_mm).under(combination, sign), place_mm, bay)

        found = [at(place) for place in places]
        index = max(range(len(found)), key=lambda each: found[each].value)
        best = found[index]
        # Between two stations the moment is a parabola, so three values give its top exactly.
        for left, right in pairwise(found[max(index - 1, 0) : index + 2]):
            middle = at((left.at_mm + right.at_mm) / 2)
            bend = left.value - 2 * middle.value + right.value
            if bend < 0 and abs(offset := (left.value - right.value) / (2 * bend)) < 1:
                best = max(best, middle, at(middle.at_mm + offset * (right.at_mm - left.at_mm) / 2))
        return best

    def falls_to(
        self, combination: Combination, sign: int, level_knm: float, start: Peak, direction: int
    ) -> float:
        """Going from a place, where the moment first falls to a level; failing that, the end of the bay."""

        def excess(place_mm: float) -> float:
            return self.moment(start.bay, place_mm).under(combination, sign) - level_knm

        before = start.at_mm
        if excess(before) <= 0:
            return before
        for place in self.stations_mm[start.bay][::direction]:
            if (place - before) * direction > 0:
                if excess(place) < 0:
                    return find_root(excess, before, place, "point of cut-off")
                before = place
        return before
