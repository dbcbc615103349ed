"""From a figure to PNG, quickly. Most labels stay the same between redraws, so they are kept."""

from functools import lru_cache
from io import BytesIO
from math import ceil, floor
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg, RendererAgg
from matplotlib.figure import Figure
from PIL import Image

_SUBPIXELS = 4
_Renderer: Any = RendererAgg  # Its methods have no type annotations.


@lru_cache(maxsize=512)
def _metrics(text: str, font: Any, is_math: Any, dpi: float) -> Any:
    return _Renderer(1, 1, dpi).get_text_width_height_descent(text, font, is_math)


@lru_cache(maxsize=512)
def _stamp(label: Any, angle: float, colour: Any, offset: tuple[float, float]) -> Any:
    """The label's pixels, and the place of their lower left corner relative to its anchor."""
    text, font, is_math, dpi = label
    width, height, _ = map(ceil, _metrics(*label))
    margin = height + 4
    size = (width + 2 * margin, 2 * margin)[:: -1 if angle else 1]
    x, y = margin, size[1] - margin
    scratch = _Renderer(*size, dpi)
    context = scratch.new_gc()
    context.set_foreground(colour)
    scratch.draw_text(context, x + offset[0], y + offset[1], text, font, angle, is_math)
    return np.asarray(scratch.buffer_rgba())[::-1].copy(), -x, y - size[1]


class _StampingRenderer(_Renderer):  # type: ignore[misc]
    def get_text_width_height_descent(self, s: str, prop: Any, ismath: Any) -> Any:
        return _metrics(s, prop.copy(), ismath, self.dpi)

    def draw_text(
        self,
        gc: Any,
        x: float,
        y: float,
        s: str,
        prop: Any,
        angle: float,
        ismath: Any = False,
        mtext: Any = None,
    ) -> None:
        if angle not in (0, 90):
            super().draw_text(gc, x, y, s, prop, angle, ismath, mtext)
            return
        offset = tuple(floor(value % 1 * _SUBPIXELS) / _SUBPIXELS for value in (x, y))
        label = s, prop.copy(), ismath, self.dpi
        pixels, left, bottom = _stamp(label, angle, tuple(gc.get_rgb()), offset)
        # Text is placed from the top of the picture, and images from the bottom.
        self.draw_image(gc, floor(x) + left, self.height - floor(y) + bottom, pixels)


def png(figure: Figure) -> bytes:
    """The figure at its own resolution."""
    size = FigureCanvasAgg(figure).get_width_height()
    renderer = _StampingRenderer(*size, figure.dpi)
    figure.draw(renderer)
    content = BytesIO()
    image = Image.frombuffer("RGBA", size, renderer.buffer_rgba())
    image.convert("RGB").save(content, "png", compress_level=1)
    return content.getvalue()
