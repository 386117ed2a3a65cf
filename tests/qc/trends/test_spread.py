import numpy as np
import pytest
from scipy import stats

from qc.trends.spread import Spread, has_fallen
from qc.trends.student import student_t


def test_students_t_agrees_with_a_printed_table():
    table = {(0.95, 1): 6.314, (0.95, 4): 2.132, (0.975, 2): 4.303, (0.975, 30): 2.042, (0.975, 20_001): 1.96}
    assert {key: round(student_t(*key), 3) for key in table} == table


def test_the_statistics_of_five_results_worked_by_hand():
    # Mean 12.5 / 5. Squares 0.16 + 0.01 + 0 + 0.01 + 0.16 = 0.34, so s = √(0.34 / 4) = 0.29155.
    # A table of t gives 2.132 for 4 degrees of freedom, so kn = 2.132 · √1.2 = 2.3355.
    spread = Spread.of([2.1, 2.4, 2.5, 2.6, 2.9])
    assert (spread.count, spread.lowest_mpa) == (5, 2.1)
    assert (spread.mean_mpa, spread.deviation_mpa) == pytest.approx((2.5, 0.29155), abs=1e-5)
    assert spread.variation_pct == pytest.approx(11.662, abs=1e-3)
    assert spread.characteristic_mpa == pytest.approx(2.5 - 2.3355 * 0.29155, abs=1e-3)


@pytest.mark.parametrize("count", [3, 6, 30])
def test_one_further_result_in_twenty_falls_below_the_characteristic_value(count):
    """Its definition, by simulation: no table of t comes into it."""
    draws = np.random.default_rng(5).normal(3.0, 0.2, (4000, count))
    values = [Spread.of(sample).characteristic_mpa for sample in draws.tolist()]
    assert stats.norm.cdf(values, 3.0, 0.2).mean() == pytest.approx(0.05, abs=0.005)


def test_too_few_or_too_wild_results_give_no_misleading_figure():
    assert (Spread.of([2.0]).deviation_mpa, Spread.of([2.0]).variation_pct) == (None, None)
    assert Spread.of([2.0, 2.2]).characteristic_mpa is None
    assert Spread.of([0.5, 2.0, 4.0]).characteristic_mpa == 0
    assert Spread.of([2.7] * 6).deviation_mpa == 0
    assert Spread.of([0, 0, 0]).variation_pct is None


def test_a_fall_is_what_scipys_t_test_calls_one():
    random, verdicts = np.random.default_rng(7), set()
    for _ in range(200):
        earlier, recent = random.normal(2.8, 0.3, 9), random.normal(2.5, 0.3, 6)
        significant = stats.ttest_ind(earlier, recent, alternative="greater").pvalue < 0.025
        expected = significant and recent.mean() < 0.95 * earlier.mean()
        assert has_fallen(Spread.of(earlier.tolist()), Spread.of(recent.tolist())) == expected
        verdicts.add(bool(expected))
    assert verdicts == {True, False}


def test_a_step_too_small_to_matter_is_no_fall_however_even_the_results():
    assert not has_fallen(Spread.of([2.8] * 6), Spread.of([2.7] * 6))
    assert has_fallen(Spread.of([2.8] * 6), Spread.of([2.6] * 6))
