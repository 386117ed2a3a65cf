"""Student's t."""

from __future__ import annotations


def student_t(probability: float, freedom: int) -> float:
    """The quantile."""
    from scipy.special import stdtrit

    return float(stdtrit(freedom, probability))
