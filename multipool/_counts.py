"""Counts over a whole batch: Corollary 10, Theorem 13 and equation (4.4)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from multipool import _checks
from multipool._accuracy import (
    FloatOrArray,
    false_negative_rate,
    false_positive_rate,
    sensitivity,
    specificity,
)
from multipool._checks import unwrap


class Counts(NamedTuple):
    """One statistic, such as the mean or the variance, of each of T, T_fp and T_fn."""

    positives: FloatOrArray
    false_positives: FloatOrArray
    false_negatives: FloatOrArray


class VarianceBounds(NamedTuple):
    """Upper bounds on Var[T] and Var[T_fp]."""

    positives: FloatOrArray
    false_positives: FloatOrArray


def expected_counts(
    rho: ArrayLike,
    *,
    n: ArrayLike,
    q: ArrayLike,
    m: ArrayLike,
    delta: ArrayLike = 0,
    p_fp: ArrayLike = 0.0,
    p_fn: ArrayLike = 0.0,
) -> Counts:
    """E[T], E[T_fp] and E[T_fn] among `n` items: (2.8) to (2.10) of Corollary 10.

    T counts the items called positive, T_fp the healthy ones among them, and T_fn the infected
    items called negative. The other arguments are as in `sensitivity`.

    >>> counts = expected_counts(0.05, n=256, q=16, m=8)
    >>> round(counts.positives, 2), round(counts.false_positives, 2), counts.false_negatives
    (14.47, 1.67, 0.0)
    """
    rho, q, m, delta, p_fp, p_fn = _checks.strategy(rho, q, m, delta, p_fp, p_fn)
    n, rho = _checks.broadcast(n=_checks.whole("n", n, least=1), rho=rho)
    strategy = {"q": q, "m": m, "delta": delta, "p_fp": p_fp, "p_fn": p_fn}
    false_positives = n * (1 - rho) * false_positive_rate(rho, **strategy)
    return Counts(
        positives=unwrap(n * rho * sensitivity(rho, **strategy) + false_positives),
        false_positives=unwrap(false_positives),
        false_negatives=unwrap(n * rho * false_negative_rate(rho, **strategy)),
    )


def pivotal_probability(rho: ArrayLike, *, q: ArrayLike, m: ArrayLike) -> FloatOrArray:
    """The chance that infecting one item turns a given pool-mate positive: (4.4).

    For COMP without noise. The value is (1 − ρ)^(q−1)·ξ^(m−1), with ξ = 1 − (1 − ρ)^(q−1).

    >>> round(pivotal_probability(0.5, q=3, m=3), 6)
    0.140625
    """
    rho, q, m, *_ = _checks.strategy(rho, q, m, 0, 0, 0)
    xi = false_positive_rate(rho, q=q, m=1)
    return unwrap(specificity(rho, q=q, m=1) * np.power(xi, m - 1))


def variance_bounds(rho: ArrayLike, *, n: ArrayLike, q: ArrayLike, m: ArrayLike) -> VarianceBounds:
    """Upper bounds on Var[T] and Var[T_fp] for COMP without noise: (2.11), (2.12) of Theorem 13.

    They hold for every (n, q, m)-multipool. `exact_variances` gives the true values for `affine`.

    >>> bounds = variance_bounds(0.02, n=256, q=16, m=8)
    >>> round(bounds.positives), round(bounds.false_positives, 2)
    (647, 4.76)
    """
    rho, q, m, *_ = _checks.strategy(rho, q, m, 0, 0, 0)
    n, rho = _checks.broadcast(n=_checks.whole("n", n, least=1), rho=rho)
    scale = rho * (1 - rho) * n * m * q
    pool_mates = pivotal_probability(rho, q=q, m=m) * m * (q - 1)
    return VarianceBounds(
        positives=unwrap(scale * (specificity(rho, q=q, m=m) + pool_mates)),
        false_positives=unwrap(scale * (false_positive_rate(rho, q=q, m=m) + pool_mates)),
    )
