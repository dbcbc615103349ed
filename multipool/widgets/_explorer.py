"""Controls, a picture and a message: the one mechanism behind every widget."""

import inspect
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from html import escape
from itertools import islice
from typing import Any

import ipywidgets
from matplotlib.figure import Figure

from multipool.plotting._recycling import recycling
from multipool.widgets._controls import Toggles, control, follow_limits
from multipool.widgets._painting import png

_MOST_CURVES = 5  # What the figures' legends have room for.


class Explorer(ipywidgets.VBox):  # type: ignore[misc]
    """The widget that `explore` returns.

    `controls` maps argument names to widgets, `picture` shows `figure`, which the next redraw may
    draw over, and `problem` is the sentence about an impossible choice, or empty.

    Redrawing is synchronous. The browser sends a slider's next value only when the kernel is idle
    and drops the values in between, so dragging builds no backlog.
    """

    def __init__(
        self,
        draw: Callable[..., Figure],
        controls: dict[str, Any],
        describe: Callable[..., Any] | None = None,
    ) -> None:
        self.controls = controls
        self.problem = ""
        self.picture = ipywidgets.Image(format="png", layout={"max_width": "100%", "margin": "0"})
        self._draw, self._describe = draw, describe
        self._start = self.values
        self._paused = False
        self.figure = Figure()
        self._message, self._text = ipywidgets.HTML(), ipywidgets.HTML()
        reset = ipywidgets.Button(description="Reset", tooltip="Back to the starting values")
        reset.on_click(lambda _: self.reset())
        self.panel = ipywidgets.Box([*controls.values(), reset], layout={"flex_flow": "row wrap"})
        children = [self.panel, self._message, self.picture, self._text]
        super().__init__(children, layout={"align_items": "flex-start"})
        for widget in controls.values():
            widget.observe(self._changed, "value")
        self._changed()

    @property
    def values(self) -> dict[str, Any]:
        """The arguments that the controls stand for now."""
        return {name: widget.value for name, widget in self.controls.items()}

    def set(self, **values: Any) -> None:
        """Move several controls, in the order given, and redraw once."""
        with self._pause():
            for name, value in values.items():
                self.controls[name].value = value
                self._follow()
        self._changed()

    def reset(self) -> None:
        """Return to the starting values."""
        with self._pause():
            for _ in range(3):  # A follower's range may need its leader, and that one's, first.
                self.set(**self._start)
        self._changed()

    def _follow(self) -> None:
        follow_limits(self.controls)

    @contextmanager
    def _pause(self) -> Iterator[None]:
        before, self._paused = self._paused, True
        try:
            yield
        finally:
            self._paused = before

    def _changed(self, _change: Any = None) -> None:
        if self._paused:
            return
        with self._pause():
            self._follow()
        try:
            self._require_curves()
            with recycling(self.figure):
                self.figure = self._draw(**self.values)
            self.picture.value = png(self.figure)
            if self._describe:
                self._text.value = _html(self._describe(**self.values))
            self.problem = ""
        except ValueError as error:
            self.problem = str(error)
        self._message.value = self.problem and f"<b>{escape(self.problem)}</b>"
        self.picture.layout.visibility = "hidden" if self.problem else None
        self._text.layout.visibility = self.picture.layout.visibility

    def _require_curves(self) -> None:
        for name in self.controls.keys() & {"ms", "qs"}:
            widget = self.controls[name]
            if isinstance(widget, Toggles) and not 1 <= len(widget.value) <= _MOST_CURVES:
                raise ValueError(f"Choose from one to {_MOST_CURVES} values of {name[0]}.")

    def _repr_mimebundle_(self, **kwargs: Any) -> dict[str, Any]:
        # Where no kernel runs, the picture is shown in place of the widget.
        return {
            **super()._repr_mimebundle_(**kwargs),
            "text/plain": "Run this cell to get the controls.",
            "image/png": bytes(self.picture.value),
        }


def _html(description: Any) -> str:
    parts = description if isinstance(description, list) else [description]
    return "".join(
        part._repr_html_()
        if hasattr(part, "_repr_html_")
        else f'<p style="line-height: 1.4; margin: 0.5em 0; max-width: 800px">{escape(part)}</p>'
        for part in parts
    )


def explore(
    draw: Callable[..., Figure],
    describe: Callable[..., Any] | None = None,
    /,
    *,
    groups: Sequence[int] = (),
    **controls: Any,
) -> Explorer:
    """Controls for the arguments of `draw`, starting at their defaults, above its picture.

    Arguments named after the paper's symbols get a standard `control`. For any other, pass a
    widget under its name. Keyword-only arguments get none unless one is passed.

    `describe` takes the same arguments, and returns text, a `Table` or a list of both to show
    under the picture. A ValueError from either function is shown as a sentence.
    `groups` stacks the controls in columns of those lengths.
    """
    chosen = {}
    for name, argument in inspect.signature(draw).parameters.items():
        if name in controls:
            chosen[name] = controls.pop(name)
        elif argument.kind is argument.POSITIONAL_OR_KEYWORD:
            if argument.default is argument.empty:
                raise TypeError(f"Give {name} a default value: it is where its control starts.")
            chosen[name] = control(name, argument.default)
    if controls:
        raise TypeError(f"The drawing function has no argument {next(iter(controls))!r}.")
    explorer = Explorer(draw, chosen, describe)
    ungrouped = iter(explorer.panel.children)
    columns = [ipywidgets.VBox(list(islice(ungrouped, size))) for size in groups]
    explorer.panel.children = [*columns, *ungrouped]
    return explorer
