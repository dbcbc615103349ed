"""Arithmetic in the finite field GF(q), on the integers 0..q−1 as numbered in (5.1)."""

from functools import lru_cache
from itertools import count
from math import isqrt

import numpy as np
from numpy.typing import ArrayLike, NDArray

from multipool import _checks

MAX_FIELD_SIZE = 4096


def _smallest_prime_factor(q: int) -> int:
    return next((p for p in range(2, isqrt(q) + 1) if q % p == 0), q)


def is_prime_power(q: int) -> bool:
    """Whether a field with q elements exists."""
    # q divides a high power of its smallest prime only if it has no other prime.
    return q > 1 and pow(_smallest_prime_factor(q), q.bit_length(), q) == 0


def next_prime_power(least: int) -> int:
    """The smallest prime power that is at least `least`."""
    return next(q for q in count(least) if is_prime_power(q))


def field_size(q: ArrayLike) -> int:
    """`q` as an int, if a field of that size exists and is within the limit."""
    q = _checks.one_whole("q", q, least=2)
    if q > MAX_FIELD_SIZE:
        raise ValueError(f"q = {q} is past the size limit: q may be at most {MAX_FIELD_SIZE}.")
    if not is_prime_power(q):
        below = next(smaller for smaller in range(q, 1, -1) if is_prime_power(smaller))
        raise ValueError(
            f"q must be a prime or a power of a prime, not {q}. "
            f"The nearest are {below} and {next_prime_power(q)}."
        )
    return q


@lru_cache(maxsize=16)
def _tables(q: int) -> tuple[NDArray[np.int16], NDArray[np.int16]]:
    """The addition and multiplication tables of galois's GF(q), which uses Conway polynomials."""
    import galois

    # A few array operations are done sooner without galois's just-in-time compilation.
    p = _smallest_prime_factor(q)
    prime_field = galois.GF(p, compile="python-calculate")
    field = galois.GF(q, compile="python-calculate")
    digits = np.asarray(field.elements.vector(), dtype=np.int16)
    powers = np.asarray(field.primitive_element ** np.arange(q - 1), dtype=np.int16)
    for shared_class in (prime_field, field):
        shared_class.compile("auto")

    sums = np.zeros((q, q), dtype=np.int16)
    for digit in digits.T:
        sums = p * sums + (digit[:, None] + digit) % p
    exponents = np.arange(q - 1, dtype=np.int16)
    products = np.zeros_like(sums)
    products[np.ix_(powers, powers)] = powers[(exponents[:, None] + exponents) % (q - 1)]
    return sums, products


def multiply_add(q: int, a: ArrayLike, x: ArrayLike, b: ArrayLike) -> NDArray[np.int32]:
    """a·x + b in GF(q), broadcast."""
    a, x, b = (np.asarray(term, dtype=np.int32) for term in (a, x, b))
    if (
        _smallest_prime_factor(q) == q
    ):  # Remark 18; this spares the seconds that galois takes to load.
        return np.asarray((a * x + b) % q)
    sums, products = _tables(q)
    return np.asarray(sums[products[a, x], b], dtype=np.int32)
