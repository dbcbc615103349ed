"""What the paper prints, and the comparison of our figures with it.

The points, matrices and marks are the work of Christoph Schumacher and Matthias Täufer.
"""

import csv
from collections import defaultdict
from dataclasses import dataclass, field
from functools import cache
from importlib.resources import files
from types import MappingProxyType

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from multipool._checks import Floats, Integers
from multipool.plotting._curves import Curves, drawn_curves

__all__ = [
    "INFORMATION_MARKS",
    "Comparison",
    "batch_size",
    "compare",
    "compare_exactly",
    "matrix",
    "points",
]

INFORMATION_MARKS = MappingProxyType({3: 0.027171, 4: 0.041692, 6: 0.07245})
"""Where Figures 13 and 14 mark ρ_info, by m."""

_TOLERANCE = 0.001  # Of the largest value that the authors plot in the panel.

# TeX computes with about five decimals, which rounds small probabilities away.
# (figure, panels, below this ρ): the absolute deviation allowed there.
_TEX_ROUNDING = {
    (4, "a", 0.05): 0.02,
    (5, "ab", 0.05): 0.09,
    (6, "ab", 0.05): 0.04,
    (10, "cd", np.inf): 0.015,
}


@dataclass(frozen=True, repr=False)
class Comparison:
    """How far a figure is from the paper's. Printing it gives a summary."""

    points: int
    """How many of the paper's values were compared."""
    deviation: float
    """The largest one, as a share of its panel's largest value."""
    rounded: int = 0
    """How many points agree only with the allowance for TeX's rounding."""
    failures: tuple[str, ...] = ()
    """A line for each curve with an unexplained deviation."""
    gaps: dict[tuple[str, str], float] = field(default_factory=dict)
    """The largest absolute deviation of each (panel, curve)."""

    @property
    def agrees(self) -> bool:
        """Whether every value is within its tolerance."""
        return not self.failures

    def __repr__(self) -> str:
        if self.failures:
            return "\n".join(["Differs from the paper:", *self.failures])
        if not self.gaps:
            return f"All {self.points:,} values equal the paper's."
        summary = (
            f"All {self.points:,} of the authors' points agree. "
            f"Largest deviation: {100 * self.deviation:.2g} % of the panel's largest value."
        )
        if self.rounded:
            summary += f"\n{self.rounded} points are off by over 0.1 %, all where TeX rounds."
        return summary


def batch_size(q: int, m: ArrayLike) -> int:
    """n = q², the batch of the paper's figures, after checking that it leaves room for each m."""
    if np.max(m) > q + 1:
        raise ValueError(
            f"With {q * q} items in pools of {q}, m can be at most {q + 1}, not {np.max(m)} "
            "(Theorem 4). Lower m or raise q."
        )
    return q * q


@cache
def _point_rows() -> list[dict[str, str]]:
    text = (files("multipool") / "data" / "plotted-points.csv").read_text(encoding="utf-8")
    return list(csv.DictReader(text.splitlines()))


def points(figure: int) -> Curves:
    """The x and y that the authors plot in one of Figures 2 to 14, by (panel, curve).

    >>> x, y = points(2)["a", "m=2"]
    >>> float(x[0]), float(y[0])
    (0.0, 0.9612)
    """
    pairs = defaultdict(list)
    for row in _point_rows():
        if int(row["figure"]) == figure:
            pairs[row["panel"], row["curve"]].append((float(row["x"]), float(row["y"])))
    if not pairs:
        raise ValueError(f"figure must be from 2 to 14, the figures with curves, not {figure!r}.")
    return {key: (np.array(xy)[:, 0], np.array(xy)[:, 1]) for key, xy in pairs.items()}


def matrix(figure: int) -> Integers:
    """The 0/1 matrix that Figure 19 or 20 prints, with a row per pool."""
    if figure not in (19, 20):
        raise ValueError(f"figure must be 19 or 20, the two design matrices, not {figure!r}.")
    text = (files("multipool") / "data" / f"figure-{figure}-matrix.csv").read_text(encoding="utf-8")
    return np.loadtxt(text.splitlines(), delimiter=",", dtype=np.int64)


def _with_rounding(figure: int, panel: str, x: Floats, tolerance: float) -> Floats:
    allowed = np.full(x.shape, tolerance)
    for (number, panels, below), allowance in _TEX_ROUNDING.items():
        if number == figure and panel in panels:
            allowed[x < below] = allowance
    return allowed


def compare(drawn: Figure, figure: int) -> Comparison:
    """Compare the lines in `drawn` with every point that the authors plot in that figure.

    A point agrees if the line passes within 0.1 % of the panel's largest value, or within the
    allowance for TeX's rounding in Figures 4 to 6 at ρ < 0.05 and in Figures 10c and 10d. A point
    that the line does not reach is a failure.
    """
    published, ours = points(figure), drawn_curves(drawn)
    deviation, rounded, failures, gaps = 0.0, 0, [], {}
    for (panel, name), (x, y) in published.items():
        if (panel, name) not in ours:
            failures.append(f"panel {panel}, {name}: not drawn")
            continue
        largest = max(ys.max() for (other, _), (_, ys) in published.items() if other == panel)
        gap = np.abs(np.interp(x, *ours[panel, name], left=np.inf, right=np.inf) - y)
        gap[np.isnan(gap)] = np.inf
        excess = gap - _with_rounding(figure, panel, x, _TOLERANCE * largest)
        if excess.max() > 0:
            worst = excess.argmax()
            failures.append(f"panel {panel}, {name}: off by {gap[worst]:.3g} at ρ = {x[worst]:g}")
        rounded += int(np.sum((gap > _TOLERANCE * largest) & (excess <= 0)))
        gaps[panel, name] = float(gap.max())
        deviation = max(deviation, gap.max() / largest)
    count = sum(x.size for x, _ in published.values())
    return Comparison(count, float(deviation), rounded, tuple(failures), gaps)


def compare_exactly(ours: ArrayLike, printed: ArrayLike) -> Comparison:
    """Compare two arrays value for value, as for the cells of a table or a design.

    >>> compare_exactly([19, 20], [19, 21])
    Differs from the paper:
    1 of 2 values differ
    """
    ours, printed = np.asarray(ours, dtype=float), np.asarray(printed, dtype=float)
    if ours.shape != printed.shape:
        return Comparison(printed.size, np.inf, 0, (f"shape {ours.shape}, not {printed.shape}",))
    different = np.count_nonzero(ours != printed)
    failures = (f"{different} of {printed.size} values differ",) if different else ()
    deviation = np.abs(ours - printed).max() / (np.abs(printed).max() or 1)
    return Comparison(printed.size, float(deviation), 0, failures)
