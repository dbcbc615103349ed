"""Designs, decoders and exact statistics of noisy one-stage group testing.

An independent companion to C. Schumacher and M. Täufer, *The statistics of noisy one-stage group
testing in outbreaks*, arXiv:2012.02101. Theorem and equation numbers are the paper's.
"""

from multipool._accuracy import (
    false_negative_rate,
    false_positive_rate,
    min_multiplicity,
    sensitivity,
    specificity,
    type_i_error,
    type_ii_error,
)
from multipool._constructions import affine, projective, reed_solomon
from multipool._counts import (
    Counts,
    VarianceBounds,
    expected_counts,
    pivotal_probability,
    variance_bounds,
)
from multipool._decoders import comp, ncomp
from multipool._design import Design, MultipoolReport
from multipool._dorfman import DorfmanStatistics, best_dorfman_pool_size, dorfman
from multipool._thresholds import binary_entropy, disjunct_threshold, information_threshold

__all__ = [
    "Counts",
    "Design",
    "DorfmanStatistics",
    "MultipoolReport",
    "VarianceBounds",
    "affine",
    "best_dorfman_pool_size",
    "binary_entropy",
    "comp",
    "disjunct_threshold",
    "dorfman",
    "expected_counts",
    "false_negative_rate",
    "false_positive_rate",
    "information_threshold",
    "min_multiplicity",
    "ncomp",
    "pivotal_probability",
    "projective",
    "reed_solomon",
    "sensitivity",
    "specificity",
    "type_i_error",
    "type_ii_error",
    "variance_bounds",
]
