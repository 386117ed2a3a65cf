"""The rules, a module for each topic. Every module of this package is found, and its rules registered."""

from importlib import import_module
from pkgutil import iter_modules as _iter_modules

from qc.rules.registry import RULES

# Within a step of the work, findings come in this order, and then by the name of their topic.
_FIRST = (
    "designs as_built adhesive materials applicability substrate surface grooves climate cure batches mixing "
    "crew layup bond voids finish"
)
# These report on the records that the others drew on.
_LAST = "instruments holds corrections"

_others = sorted({module.name for module in _iter_modules(__path__)} - {*_FIRST.split(), *_LAST.split()})

for _topic in (*_FIRST.split(), *_others, *_LAST.split()):
    _module = import_module(f"{__name__}.{_topic}")
    # Topics import one another's helpers, so a rule may have been registered before its turn.
    for _name in [name for name, rule in RULES.items() if rule.check.__module__ == _module.__name__]:
        RULES[_name] = RULES.pop(_name)
