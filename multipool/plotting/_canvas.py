"""Empty figures in the project's style."""

import re
from collections.abc import Sequence
from importlib.resources import as_file, files
from string import ascii_lowercase

import matplotlib.style
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullLocator

from multipool.plotting._recycling import blank_figure

# Margins in inches. They are fixed because a layout engine would double the time of a redraw.
_WIDTH = 8.0
_LEFT, _RIGHT, _BELOW = 0.87, 0.2, 0.55
_LEGEND_ROW = 0.24
_LEGEND_CHARACTERS = 100  # What fits across the figure; a line sample counts as nine.


def use_style() -> None:
    """Apply the project's style sheet to every figure made from now on."""
    with as_file(files("multipool") / "data" / "multipool.mplstyle") as path:
        matplotlib.style.use(path)


def panels(
    *titles: str,
    columns: int = 2,
    height: float = 2.6,
    above: float = 0.35,
    legend_rows: int = 1,
    **settings: object,
) -> tuple[Figure, Sequence[Axes]]:
    """A figure with one panel per title, named a, b, ... in reading order.

    `height` is each panel's and `above` the room over it, in inches. Room for `legend_rows` rows
    of `legend` is kept at the bottom. `settings`, such as `xlim` and `ylabel`, go to every panel.
    The x axis is labelled ρ unless they say otherwise.
    """
    columns = min(columns, len(titles))
    rows = -(-len(titles) // columns)
    row_height = above + height + _BELOW
    total = rows * row_height + legend_rows * _LEGEND_ROW + 0.08
    width = (_WIDTH - _RIGHT) / columns - _LEFT
    boxes = []
    for row, column in (divmod(index, columns) for index in range(len(titles))):
        left, bottom = _LEFT + column * (width + _LEFT), total - (row + 1) * row_height + _BELOW
        boxes.append((left / _WIDTH, bottom / total, width / _WIDTH, height / total))
    figure = blank_figure((_WIDTH, total), boxes)
    for letter, title, ax in zip(ascii_lowercase, titles, figure.axes, strict=False):
        ax.set_label(letter)
        ax.set_title(f"({letter}) {title}" if len(titles) > 1 else title)
        ax.xaxis.set_label_coords(0.5, -0.29 / height)
        ax.yaxis.set_label_coords(-0.55 / width, 0.5)
        for axis, inches in [(ax.xaxis, width), (ax.yaxis, height)]:
            axis.set_major_locator(MaxNLocator(7 if inches > 2 else 5, steps=[1, 2, 5, 10]))
        ax.set(**{"xlabel": "Prevalence $ρ$", **settings})
    return figure, figure.axes


def sheet(width: float, height: float, *, inches: float = _WIDTH) -> tuple[Figure, Axes]:
    """A blank figure, `inches` wide, whose coordinates run from (0, 0) to (width, height)."""
    figure = blank_figure((inches, inches * height / width), [(0, 0, 1, 1)])
    (ax,) = figure.axes
    ax.set(xlim=(0, width), ylim=(0, height), xticks=[], yticks=[])
    ax.set_axis_off()
    return figure, ax


def logarithmic(
    ax: Axes, *, ylim: tuple[float, float], xlim: tuple[float, float] | None = None
) -> None:
    """Make the axes whose limits are given logarithmic, with plain numbers as labels."""
    for name, axis, limits in [("x", ax.xaxis, xlim), ("y", ax.yaxis, ylim)]:
        if limits:
            ax.set(**{f"{name}scale": "log", f"{name}lim": limits})
            is_short = limits[1] / limits[0] < 1000
            axis.set_major_locator(LogLocator(subs=(1, 2, 5) if is_short else (1,)))
            axis.set_major_formatter("{x:g}")
            axis.set_minor_locator(NullLocator())


def legend(figure: Figure) -> None:
    """One legend under all panels, with each label once."""
    entries: dict[str, Artist] = {}
    for ax in figure.axes:
        handles, labels = ax.get_legend_handles_labels()
        entries.update(zip(labels, handles, strict=True))
    needed = sum(len(re.sub(r"\\\w+|[${}_]", "", label)) + 9 for label in entries)
    rows = -(-needed // _LEGEND_CHARACTERS)
    figure.legend(
        entries.values(),
        entries.keys(),
        loc="lower center",
        ncols=-(-len(entries) // rows),
        borderaxespad=0.1,
    )
