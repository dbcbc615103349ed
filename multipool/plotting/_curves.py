"""Curves that carry the names of the authors' data, so that they can be read back and compared."""

import re
from types import MappingProxyType
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from numpy.typing import ArrayLike

from multipool._checks import Floats

Curves = dict[tuple[str, str], tuple[Floats, Floats]]

REFERENCE = MappingProxyType({"color": "#888888", "linestyle": "-", "linewidth": 1.1})
"""The style of a line that is there for comparison: `curve(..., **REFERENCE)`."""


def prevalences(start: float, stop: float, *, count: int = 400) -> Floats:
    """Values of ρ from `start` to `stop`, closest together at the start, where curves bend most."""
    if not start < stop:
        raise ValueError(
            f"The prevalence range must not be empty: {start:g} to {stop:g}. Widen it."
        )
    rho = np.linspace(start**0.5, stop**0.5, count) ** 2
    rho[[0, -1]] = start, stop  # Squaring the roots may miss the ends by a rounding error.
    return rho


def decoder_name(delta: int) -> str:
    """ "COMP" for δ = 0, otherwise "NCOMP(δ)"."""
    return f"NCOMP({delta})" if delta else "COMP"


def curve(ax: Axes, name: str, x: ArrayLike, y: ArrayLike, **style: Any) -> Line2D:
    """Draw a line that `drawn_curves` finds under `name`. A name like "m=4" is its label too."""
    label = f"${name}$" if re.fullmatch(r"\w=[\d.]+", name) else name
    (line,) = ax.plot(x, y, gid=name, **{"label": label, **style})
    return line


def drawn_curves(figure: Figure) -> Curves:
    """The x and y of every named line in the figure, by (panel, name)."""
    return {
        (str(ax.get_label()), str(line.get_gid())): (
            np.asarray(line.get_xdata(), dtype=float),
            np.asarray(line.get_ydata(), dtype=float),
        )
        for ax in figure.axes
        for line in ax.lines
        if line.get_gid()
    }


def mark_thresholds(ax: Axes, line: Line2D, row: int, disjunct: float, information: float) -> None:
    """Mark ρ_disj and ρ_info in the style of `line`, labelled in a row of their own over the panel.

    Each row takes 0.2 inches. A mark outside the panel's x range is left out.
    """
    top = 1 + (row + 0.7) * 0.2 * ax.figure.dpi / ax.bbox.height
    start, stop = ax.get_xlim()
    transform = ax.get_xaxis_transform()

    def rule(xs: ArrayLike, ys: ArrayLike) -> None:
        mark = Line2D(xs, ys)
        mark.update_from(line)
        mark.set(linewidth=0.9, label="_mark", transform=transform, clip_on=False)
        ax.add_artist(mark)

    rule(np.clip([disjunct, information], start, stop), [top, top])
    for rho, name, side, shift in [
        (disjunct, "disj", "right", -2),
        (information, "info", "left", 2),
    ]:
        if start <= rho <= stop:
            rule([rho, rho], [0, top])
            ax.annotate(
                rf"$ρ_\mathrm{{{name}}}$",
                (rho, top),
                (shift, 0),
                xycoords=transform,
                textcoords="offset points",
                ha=side,
                va="center",
                color=line.get_color(),
            )
