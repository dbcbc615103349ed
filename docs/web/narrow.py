"""A notebook's figure, laid out anew for a phone. Merely shrunk, its labels would be too small."""

from math import ceil

from matplotlib.figure import Figure

# In inches
_WIDTH = 4.4
_MARGIN = {"left": 0.8, "right": 0.2, "above": 0.32, "below": 0.52}
_PANEL_HEIGHTS = {1: 2.5, 2: 1.6}  # By the number of panels
_LABEL_DISTANCE = {"x": 0.29, "y": 0.55}
_LEGEND_ROW = 0.23
_LEGEND_COLUMNS = 2


def restack(figure: Figure) -> None:
    """Put its panels under one another. With more than two it stays as it is, or it would not fit."""
    count = len(figure.axes)
    if count not in _PANEL_HEIGHTS or len(figure.legends) != 1:
        return
    legend = figure.legends.pop()
    labels = [text.get_text() for text in legend.get_texts()]
    handles = [handle for handle in legend.legend_handles if handle]
    figure.legend(handles, labels, loc="lower center", ncols=_LEGEND_COLUMNS, borderaxespad=0.1)

    width = _WIDTH - _MARGIN["left"] - _MARGIN["right"]
    height = _PANEL_HEIGHTS[count]
    row = _MARGIN["above"] + height + _MARGIN["below"]
    total = count * row + _LEGEND_ROW * ceil(len(labels) / _LEGEND_COLUMNS)
    figure.set_size_inches(_WIDTH, total)
    for index, ax in enumerate(figure.axes):
        bottom = total - (index + 1) * row + _MARGIN["below"]
        ax.set_position((_MARGIN["left"] / _WIDTH, bottom / total, width / _WIDTH, height / total))
        ax.xaxis.set_label_coords(0.5, -_LABEL_DISTANCE["x"] / height)
        ax.yaxis.set_label_coords(-_LABEL_DISTANCE["y"] / width, 0.5)
