"""Handing a widget's last figure back to its drawing function, emptied.

Making axes and their ticks takes longer than everything else in a redraw.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from io import BytesIO

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox

Box = tuple[float, float, float, float]

_spare: ContextVar[Figure | None] = ContextVar("spare", default=None)


class _Picture(Figure):
    """A figure that shows itself in a notebook without pyplot."""

    frame: object = None

    def _repr_png_(self) -> bytes:
        png = BytesIO()
        self.savefig(png, format="png", dpi=self.dpi)
        return png.getvalue()

    def __repr__(self) -> str:
        return "<Figure>"


@contextmanager
def recycling(figure: Figure) -> Iterator[None]:
    """Within this, the first `blank_figure` reuses `figure` if it has the same frame."""
    token = _spare.set(figure)
    try:
        yield
    finally:
        _spare.reset(token)


def _empty(ax: Axes) -> None:
    """What `ax.clear` does for our figures, without throwing the ticks away."""
    for artist in [*ax.lines, *ax.collections, *ax.patches, *ax.texts, *ax.images, *ax.artists]:
        artist.remove()
    ax.containers.clear()
    ax.legend_ = None
    ax.dataLim.set(Bbox.null())
    ax.ignore_existing_data_limits = True
    ax.set_prop_cycle(None)
    ax.set_axis_on()
    ax.set(xscale="linear", yscale="linear", xlim=(0, 1), ylim=(0, 1), autoscale_on=True)
    ax.set(xlabel="", ylabel="")


def blank_figure(size: tuple[float, float], boxes: Sequence[Box]) -> Figure:
    """A figure of `size` inches with empty axes at the `boxes`."""
    spare = _spare.get()
    _spare.set(None)
    if (
        isinstance(spare, _Picture)
        and spare.frame == (size, boxes)
        and len(spare.axes) == len(boxes)
    ):
        spare.legends.clear()
        spare.texts.clear()
        for ax in spare.axes:
            _empty(ax)
        return spare
    figure = _Picture(figsize=size)
    figure.frame = size, boxes
    for box in boxes:
        figure.add_axes(box)
    return figure
