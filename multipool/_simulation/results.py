"""What a simulation returns."""

from dataclasses import dataclass
from fractions import Fraction
from math import nan
from typing import NamedTuple

import numpy as np
from scipy import special

from multipool._checks import Integers
from multipool._counts import Counts


class Histograms(NamedTuple):
    """For each count, entry k is the number of rounds in which it was k. Each has n + 1 entries."""

    infected: Integers
    positives: Integers
    false_positives: Integers
    false_negatives: Integers


class Estimate(NamedTuple):
    """A simulated rate with its approximate 95 % confidence interval."""

    value: float
    low: float
    high: float

    def __float__(self) -> float:
        return self.value


@dataclass(frozen=True, eq=False, repr=False)
class Simulation:
    """The result of `simulate`."""

    rounds: int
    seed: int
    """Pass it to `simulate` to repeat the run."""
    histograms: Histograms
    mean: Counts
    variance: Counts
    """Sample variances, with the divisor rounds − 1; NaN for a single round."""
    infected_mean: float
    infected_variance: float
    sensitivity: Estimate
    """The share of infected items that were called positive; NaN if there were none."""
    specificity: Estimate
    """The share of healthy items that were called negative; NaN if there were none."""

    def __repr__(self) -> str:
        return (
            f"<Simulation of {self.rounds:,} rounds: sensitivity {self.sensitivity.value:.4f}, "
            f"specificity {self.specificity.value:.4f}>"
        )


def _total(weights: Integers, values: Integers, power: int = 1) -> int:
    """Σ weight·value^power in Python's integers, which neither overflow nor round."""
    used = np.flatnonzero(weights)
    return int(weights[used].astype(object) @ values[used].astype(object) ** power)


def _mean_and_variance(histogram: Integers) -> tuple[float, float]:
    values = np.arange(len(histogram))
    rounds, total, squares = (_total(histogram, values, power) for power in range(3))
    variance = (rounds * squares - total**2) / (rounds * (rounds - 1)) if rounds > 1 else nan
    return total / rounds, variance


def _success_rate(
    rounds_by_infected: Integers, at_risk: Integers, errors: Integers, errors_by_infected: Integers
) -> Estimate:
    """1 − errors per item at risk, with the interval of Korn and Graubard (1998).

    Rounds are independent, but the items of one round are not. So the variance is estimated across
    rounds, and gives the number of independent items that would be as informative.
    """
    items = _total(rounds_by_infected, at_risk)
    if not items:
        return Estimate(nan, nan, nan)
    values = np.arange(len(errors))
    rate = Fraction(_total(errors, values), items)
    residual_squares = (
        _total(errors, values, 2)
        - 2 * rate * _total(errors_by_infected, at_risk)
        + rate**2 * _total(rounds_by_infected, at_risk, 2)
    )
    if residual_squares:
        effective = min(items, float(rate * (1 - rate) * items**2 / residual_squares))
    else:  # No scatter to learn from: assume that a round's items succeed or fail together.
        effective = float(rounds_by_infected[at_risk > 0].sum())
    wrong, right = effective * float(rate), effective * float(1 - rate)
    low = special.betaincinv(right, wrong + 1, 0.025) if right else 0.0
    high = special.betaincinv(right + 1, wrong, 0.975) if wrong else 1.0
    return Estimate(float(1 - rate), float(low), float(high))


def summarise(table: Integers, seed: int) -> Simulation:
    """The statistics of a table as `reference.tally` returns it."""
    histograms = Histograms(*table[:4])
    means, variances = zip(*map(_mean_and_variance, histograms), strict=True)
    infected = np.arange(table.shape[1])
    return Simulation(
        rounds=int(histograms.infected.sum()),
        seed=seed,
        histograms=histograms,
        mean=Counts(*means[1:]),
        variance=Counts(*variances[1:]),
        infected_mean=means[0],
        infected_variance=variances[0],
        sensitivity=_success_rate(table[0], infected, histograms.false_negatives, table[5]),
        specificity=_success_rate(table[0], infected[::-1], histograms.false_positives, table[4]),
    )
