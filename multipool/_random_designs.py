"""Random designs, to compare the algebraic ones with."""

import numpy as np
from scipy import sparse

from multipool import _checks
from multipool._constructions import design_from_pools_of_items
from multipool._design import Design, check_size


def bernoulli_design(n: int, t: int, p: float, *, seed: int | None = None) -> Design:
    """Each of `n` items enters each of `t` pools independently, with probability `p`.

    An item may end up in no pool, and COMP then always calls it positive.

    >>> bernoulli_design(100, 20, 0.2, seed=1).is_multipool
    False
    """
    n, t = _checks.one_whole("n", n, least=1), _checks.one_whole("t", t, least=1)
    p, rng = _checks.one_probability("p", p), _checks.generator(seed)
    check_size(items=n, pools=t, transfers=round(n * t * p))
    cells = rng.choice(n * t, rng.binomial(n * t, p), replace=False)
    return Design(sparse.coo_array((np.ones(len(cells)), np.divmod(cells, n)), shape=(t, n)))


def constant_weight_design(n: int, t: int, m: int, *, seed: int | None = None) -> Design:
    """Each of `n` items enters `m` different pools out of `t`, chosen uniformly at random.

    >>> constant_weight_design(100, 20, 3, seed=1)
    <Design: n=100, t=20, q=None, m=3>
    """
    n, t = _checks.one_whole("n", n, least=1), _checks.one_whole("t", t, least=1)
    m, rng = _checks.one_whole("m", m, least=1), _checks.generator(seed)
    if m > t:
        raise ValueError(f"m must be from 1 to t = {t}, the number of pools, not {m}.")
    check_size(items=n, pools=t, transfers=n * m)
    pools = np.array([rng.choice(t, m, replace=False) for _ in range(n)])
    return design_from_pools_of_items(pools, t)
