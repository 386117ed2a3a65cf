"""`calculate(design)`: every check that a design asks for, with its working."""

from design.checks.calculation import Calculation, calculate, calculate_bare
from design.working import Check, NotMade, Step

__all__ = ["Calculation", "Check", "NotMade", "Step", "calculate", "calculate_bare"]
