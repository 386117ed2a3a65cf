"""Showing and entering US units. All is stored and judged in SI, so no verdict depends on them."""

from __future__ import annotations

from typing import Literal, NamedTuple

System = Literal["si", "us"]

MM_PER_INCH = 25.4
NEWTONS_PER_LBF = 4.4482216152605
MPA_PER_PSI = NEWTONS_PER_LBF / MM_PER_INCH**2
_M_PER_FOOT = 0.3048
_KG_PER_POUND = 0.45359237


class Unit(NamedTuple):
    """A unit in which a stored quantity is shown: `si = (shown - zero) * size`."""

    symbol: str
    size: float = 1.0
    zero: float = 0.0

    def to_si(self, shown: float) -> float:
        return (shown - self.zero) * self.size

    def from_si(self, stored: float) -> float:
        return stored / self.size + self.zero


US_UNITS = {
    "MPa": Unit("psi", MPA_PER_PSI),
    "kN": Unit("lbf", NEWTONS_PER_LBF / 1000),
    "kNm": Unit("kip·ft", NEWTONS_PER_LBF * _M_PER_FOOT),
    "kN/m": Unit("kip/ft", NEWTONS_PER_LBF / _M_PER_FOOT),
    "°C": Unit("°F", 5 / 9, 32),
    "K": Unit("°F", 5 / 9),
    "mm": Unit("in", MM_PER_INCH),
    "m": Unit("ft", _M_PER_FOOT),
    "mm²": Unit("in²", MM_PER_INCH**2),
    "m²": Unit("ft²", _M_PER_FOOT**2),
    "g": Unit("oz", _KG_PER_POUND * 1000 / 16),
    "MPa/s": Unit("psi/s", MPA_PER_PSI),
    "N/mm": Unit("lbf/in", NEWTONS_PER_LBF / MM_PER_INCH),
    "ml": Unit("fl oz", 231 * MM_PER_INCH**3 / 128 / 1000),
    "kg/m²": Unit("lb/ft²", _KG_PER_POUND / _M_PER_FOOT**2),
}


def shown_in(si_symbol: str, system: str) -> Unit:
    """The unit that a project using `system` sees in place of `si_symbol`."""
    return US_UNITS[si_symbol] if system == "us" and si_symbol in US_UNITS else Unit(si_symbol)
