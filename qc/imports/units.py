"""The units in which a spreadsheet may give a quantity."""

from __future__ import annotations

import re

from bondline.units import US_UNITS, Unit
from qc.readers.words import fold

_FAHRENHEIT = US_UNITS["°C"]
_PSI, _LBF = US_UNITS["MPa"].size, US_UNITS["kN"].size
_INCH = US_UNITS["mm"].size

# By stored unit: spellings, without spaces and in lower case, and the size of each in that unit.
_SIZES: dict[str, dict[str, float]] = {
    "MPa": {
        "mpa n/mm2 mn/m2": 1,
        "psi lbf/in2": _PSI,
        "ksi": 1000 * _PSI,
        "kpa kn/m2": 0.001,
        "gpa kn/mm2": 1000,
        "bar": 0.1,
        "kgf/cm2 kg/cm2": 0.0980665,
    },
    "kN": {"kn": 1, "n": 0.001, "dan": 0.01, "kgf": 0.00980665, "lbf lb lbs": _LBF, "kip kips": 1000 * _LBF},
    "mm": {"mm": 1, "cm": 10, "m": 1000, "μm um": 0.001, "in inch inches": _INCH, "mil mils": _INCH / 1000},
    "mm²": {"mm2": 1, "cm2": 100, "m2": 1e6, "in2 sqin": _INCH**2},
    "m²": {"m2 sqm": 1, "cm2": 1e-4, "mm2": 1e-6, "ft2 sqft": US_UNITS["m²"].size},
    "g": {"g": 1, "kg": 1000, "oz": US_UNITS["g"].size, "lb lbs": 16 * US_UNITS["g"].size},
    "kg/m²": {"kg/m2 kgm2": 1, "g/m2": 0.001, "lb/ft2": US_UNITS["kg/m²"].size},
    "N/mm": {
        "n/mm kn/m": 1,
        "lbf/in lb/in": US_UNITS["N/mm"].size,
        "kip/in kips/in": 1000 * US_UNITS["N/mm"].size,
    },
    "MPa/s": {"mpa/s n/mm2/s": 1, "psi/s": _PSI},
    "ml": {"ml cm3": 1, "l litres liters": 1000, "floz": US_UNITS["ml"].size},
    "m": {"m": 1, "ft feet": US_UNITS["m"].size},
    "°C": {"°c c degc celsius": 1},
    "%": {"% pct percent %rh": 1},
    "°": {"° deg degrees": 1},
}
_IN_FAHRENHEIT = ("°f", "f", "degf", "fahrenheit")


def find_unit(written: str, stored: str) -> Unit | None:
    """The unit that `written` names, if a quantity stored in the unit `stored` can be given in it."""
    spelling = re.sub(r"[\s^.]", "", fold(written.replace("º", "°").replace("˚", "°")))
    if stored == "°C" and spelling in _IN_FAHRENHEIT:
        return _FAHRENHEIT
    for spellings, size in _SIZES.get(stored, {fold(stored): 1}).items():
        if spelling in spellings.split():
            return Unit(written, size)
    return None
