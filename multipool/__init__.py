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
from multipool._balanced import balanced_design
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
from multipool._noiseless_decoders import dd, scomp
from multipool._planner import Option, plan
from multipool._posterior import ConvergenceWarning, posterior
from multipool._random_designs import bernoulli_design, constant_weight_design
from multipool._simulation import Estimate, Histograms, Rounds, Simulation, sample_rounds, simulate
from multipool._thresholds import binary_entropy, disjunct_threshold, information_threshold
from multipool._variances import exact_variances

__all__ = [
    "ConvergenceWarning",
    "Counts",
    "Design",
    "DorfmanStatistics",
    "Estimate",
    "Histograms",
    "MultipoolReport",
    "Option",
    "Rounds",
    "Simulation",
    "VarianceBounds",
    "affine",
    "balanced_design",
    "bernoulli_design",
    "best_dorfman_pool_size",
    "binary_entropy",
    "comp",
    "constant_weight_design",
    "dd",
    "disjunct_threshold",
    "dorfman",
    "exact_variances",
    "expected_counts",
    "false_negative_rate",
    "false_positive_rate",
    "information_threshold",
    "min_multiplicity",
    "ncomp",
    "pivotal_probability",
    "plan",
    "posterior",
    "projective",
    "reed_solomon",
    "sample_rounds",
    "scomp",
    "sensitivity",
    "simulate",
    "specificity",
    "type_i_error",
    "type_ii_error",
    "variance_bounds",
]
