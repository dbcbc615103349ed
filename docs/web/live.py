"""What the pages' JavaScript gets from Python: designs, starting values and the authors' points."""

import json
import re
from base64 import b64encode
from html import escape
from pathlib import Path
from typing import Any

import multipool as mp
from docs.web import frames, placing, scripts
from multipool import paper
from multipool._beyond.designs.compact import smallest_multipool
from multipool._core.fields import next_prime_power
from multipool._notebooks.finding import notebook_root, picture_of, read_notebook, tags
from multipool.widgets import playground
from multipool.widgets._board import planes, pools_of

Cell = dict[str, Any]
Options = dict[str, Any]  # As in js/live.js
_FIELDS = 2, 3, 4, 5, 7, 8, 9
_LARGEST_POOL = 64


def _smallest_batches(q: int) -> list[int]:
    """The samples in the smallest multipool with pools of q, indexed by m."""
    samples = [smallest_multipool(q, m) * q // m for m in range(1, q)]
    return [0, *samples]  # There is no design for m = 0.


def shared_data() -> dict[str, Any]:
    """The `Data` of js/live.js."""
    example = mp.Dilution.example()
    return {
        "affine": planes(_FIELDS),
        "projective": {q: pools_of(mp.projective(q)) for q in _FIELDS},
        "screening": pools_of(mp.affine(16, 8)),
        "batches": {
            "grid": [q * next_prime_power(q) for q in range(_LARGEST_POOL + 1)],
            "compact": [_smallest_batches(q) for q in range(_LARGEST_POOL + 1)],
        },
        "dilution": {
            "ct": example.ct.tolist(),
            "weights": example.weights.tolist(),
            "single_copy_ct": example.single_copy_ct,
        },
    }


def alt_of(cell: Cell) -> str:
    """What the cell's picture shows."""
    if "alt" not in cell["metadata"]:
        raise ValueError(f'Cell {cell["id"]} has a picture. Describe it as "alt" in its metadata.')
    return str(cell["metadata"]["alt"])


def image(cell: Cell, css_class: str = "") -> str:
    """The cell's picture, as HTML."""
    picture = f"data:image/png;base64,{picture_of(cell)}".replace("\n", "")
    width = cell["outputs"][0]["metadata"]["image/png"]["width"]
    return f'<img class="{css_class}" src="{picture}" width="{width}" alt="{escape(alt_of(cell))}">'


def _component(still: str, options: Options) -> str:
    """HTML that shows the still until js/main.js puts the live figure in its place."""
    options = {"prefix": "", **options}
    anchor = f"live-{options['prefix'].rstrip('.') or 'figure'}"
    given = escape(json.dumps(options))
    return f'<div class="mp-live" id="{anchor}" data-live="{given}">{still}</div>'


def _widget_cell(path: Path) -> Cell:
    cells: list[Cell] = read_notebook(path)["cells"]
    return next(cell for cell in cells if "widgets" in tags(cell))


def for_notebook(path: Path, options: Options, css_class: str = "") -> str:
    """A component whose still is that of the notebook's widget."""
    cell = _widget_cell(path)
    return _component(image(cell, css_class), {"name": path.stem, "alt": alt_of(cell)} | options)


def _svg_address(svg: str) -> str:
    return f"data:image/svg+xml;base64,{b64encode(svg.encode()).decode()}"


def stepped(name: str) -> str:
    """A widget that steps through frames. Its still is the first of them."""
    path = notebook_root() / f"{name}.ipynb"
    start = frames.start_of(name)
    first = frames.frame(name, start)
    narrow = f'<source media="(max-width: 700px)" srcset="{_svg_address(first["narrowSvg"])}">'
    wide = f'<img src="{_svg_address(first["svg"])}" alt="{escape(alt_of(_widget_cell(path)))}">'
    fixed = f'<p class="mp-note mp-fixed">{frames.fixed_settings(name)}</p>'
    text = f'<div class="mp-text">{first["text"]}</div>'
    options = {
        "kind": "frames",
        "name": path.stem,
        "start": start,
        "script": scripts.script(path),
        "frames": frames.description(name),
    }
    return _component(f"<picture>{narrow}{wide}</picture>{fixed}{text}", options)


def _authors_points(figure: int) -> dict[str, list[list[float]]]:
    """All x and all y of each curve, under keys such as "a,m=4"."""
    return {
        f"{panel},{curve}": [x.tolist(), y.tolist()]
        for (panel, curve), (x, y) in paper.points(figure).items()
    }


def number_of(path: Path) -> int | str:
    """Of the figure that a notebook draws. The table has "T1"."""
    return "T1" if path.stem.startswith("table") else int(re.findall(r"\d+", path.stem)[0])


def figure_options(path: Path) -> Options:
    """For the notebook of one of the paper's figures, or of its table."""
    figure = number_of(path)
    script = scripts.script(path)
    start = dict(paper._PARAMETERS[figure])
    for name in ("people", "fixed"):  # No control changes these.
        start.pop(name, None)
    common = {"figure": figure, "script": script}
    if isinstance(figure, str):
        return common | {"kind": "paradox", "start": start, "printed": paper.TABLE_1}
    if "field" in start:
        nothing_lit = {"sample": 0, "pool": 0}
        return common | {"kind": "design", "start": start | nothing_lit}
    start["rho_from"], start["rho_to"] = start.pop("rho_range")
    if script["asPrinted"]:
        start["as_printed"] = False
    printed = {
        "settings": start,
        "points": _authors_points(figure),
        "marks": dict(paper.INFORMATION_MARKS),
        "slip": placing.SLIPS.get(figure),
    }
    return common | {"kind": "curves", "start": start, "printed": printed}


def live_playground(widget: Any, still: Cell, options: Options) -> str:
    """It starts as the notebooks' playground `widget` stands."""
    board = widget._board
    script = scripts.playground_script(board.first)
    own = {"kind": "playground", "name": "playground", "first": board.first, "script": script}
    return _component(image(still), options | own | {"start": board.state})


def _playground_step(options: Options) -> str:
    """Its still is the picture that the notebooks' playground draws of its start."""
    with frames.own_style():
        widget = playground()
        widget.set(**options["start"])
        png, size = widget.figure._repr_png_()  # type: ignore[attr-defined]
    verdict_html = widget.children[-1].value
    between_tags = re.findall(r">([^<]+)<", verdict_html)
    alt = f"A grid of samples beside its pools. {' '.join(between_tags)}"
    output = {"data": {"image/png": b64encode(png).decode()}, "metadata": {"image/png": size}}
    return live_playground(widget, {"metadata": {"alt": alt}, "outputs": [output]}, options)


def step(options: Options) -> str:
    """A component as the front page describes one. docs/web.md lists the keys."""
    if options["kind"] == "playground":
        return _playground_step(options)
    return for_notebook(notebook_root() / f"{options['notebook']}.ipynb", options)


def with_steps(front_page: str) -> str:
    """Turn each `<!-- live {...} -->` into a component."""
    comment = re.compile(r"<!-- live (?P<options>.*?) -->", flags=re.DOTALL)
    return comment.sub(lambda found: step(json.loads(found["options"])), front_page)
