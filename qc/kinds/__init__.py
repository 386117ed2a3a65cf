"""Each kind of site record, declared once. Validation, forms, imports and tables all derive from `KINDS`."""

from importlib import import_module as _import_module
from pkgutil import iter_modules as _iter_modules

# Importing a module registers its kinds. These come first, in the order of the work.
# isort: off
from qc.kinds.base import KINDS, STEPS, Kind, Step, Values
from qc.kinds.before import Climate, Groove, SubstratePullOff, SubstrateSurvey, SurfacePreparation
from qc.kinds.bonding import Application, Mix
from qc.kinds.after import BondLine, BondTest, Finish, Layup, Unevenness, Void, VoidSurvey
from qc.kinds.laboratory import ApplicabilityCore, ApplicabilityTest, MaterialTest
from qc.kinds.record import Envelope, Record, dump_record, parse_record
from qc.kinds.references import Registers, check_entry, check_references, named_in

for _module in _iter_modules(__path__):
    _import_module(f"{__name__}.{_module.name}")

__all__ = [
    "KINDS",
    "STEPS",
    "ApplicabilityCore",
    "ApplicabilityTest",
    "Application",
    "BondLine",
    "BondTest",
    "Climate",
    "Envelope",
    "Finish",
    "Groove",
    "Kind",
    "Layup",
    "MaterialTest",
    "Mix",
    "Record",
    "Registers",
    "Step",
    "SubstratePullOff",
    "SubstrateSurvey",
    "SurfacePreparation",
    "Unevenness",
    "Values",
    "Void",
    "VoidSurvey",
    "check_entry",
    "check_references",
    "dump_record",
    "named_in",
    "parse_record",
]
