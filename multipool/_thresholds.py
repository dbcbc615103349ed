"""The two prevalences of Remark 15 at which one-stage testing might break down."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from multipool import _checks
from multipool._accuracy import FloatOrArray
from multipool._checks import unwrap


def binary_entropy(p: ArrayLike) -> FloatOrArray:
    """h(p) = −p·log₂ p − (1 − p)·log₂(1 − p), the bits of information in one item's state.

    >>> binary_entropy(0.5), binary_entropy(0)
    (1.0, 0.0)
    """
    p = _checks.probability("p", p)
    return unwrap(np.abs(special.xlogy(p, p) + special.xlog1py(1 - p, -p)) / np.log(2))


def disjunct_threshold(*, n: ArrayLike, m: ArrayLike) -> FloatOrArray:
    """ρ_disj = (m − 1)/n of Remark 15.

    At this prevalence a batch holds m − 1 infected items on average, the most that noiseless COMP
    is sure to identify.

    >>> disjunct_threshold(n=256, m=5)
    0.015625
    """
    n, m = _checks.broadcast(n=_checks.whole("n", n, least=1), m=_checks.whole("m", m, least=1))
    return unwrap((m - 1) / n)


def information_threshold(*, q: ArrayLike, m: ArrayLike) -> FloatOrArray:
    """ρ_info = h⁻¹(m/q) of Remark 15, with h inverted on [0, 1/2].

    Above this prevalence the items hold more bits than the m/q tests per item can carry. For
    m > q no prevalence does, and ValueError is raised.

    >>> round(information_threshold(q=16, m=3), 6)
    0.028635
    """
    q, m = _checks.broadcast(q=_checks.whole("q", q, least=1), m=_checks.whole("m", m, least=1))
    if np.any(m > q):
        raise ValueError(
            f"m must be at most q = {q[m > q][0]}, not {m[m > q][0]}: with more than one test per "
            "item there is no information threshold."
        )
    # Bisection on the logarithm broadcasts, and is accurate for tiny thresholds too.
    low, high = np.full(q.shape, 1e-20), np.full(q.shape, 0.5)
    for _ in range(60):
        middle = np.sqrt(low * high)
        fits = binary_entropy(middle) <= m / q
        low, high = np.where(fits, middle, low), np.where(fits, high, middle)
    return unwrap(np.where(m == q, 0.5, low))  # h is too flat at 1/2 for bisection to find it.
