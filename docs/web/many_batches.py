"""The front page's chart of many batches, as the Python that it offers."""

import numpy as np
from matplotlib.figure import Figure

import multipool as mp
from multipool import plotting

plotting.use_style()


def draw(rho: float = 0.03) -> Figure:
    """The model is the page's. The random numbers are NumPy's, so the batches are others."""
    design = mp.affine(16, 8)
    infected, results = mp.sample_rounds(design, rho, rounds=40, p_fp=0.02, p_fn=0.02, seed=1)
    called = mp.ncomp(design, results, delta=1)
    found = (called & infected).sum(axis=1)
    accused = (called & ~infected).sum(axis=1)
    batches = np.arange(40) + 1
    figure, (ax,) = plotting.panels("Called positive", xlabel="Batch", ylim=(0, 60))
    ax.bar(batches, found, color="#44BB99", label="Found")
    ax.bar(batches, accused, bottom=found, color="#EEDD88", label="False positives")
    ax.axhline(14.5, color="black", linestyle="--", label="14 positives")
    plotting.legend(figure)
    return figure
