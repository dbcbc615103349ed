"""A notebook as a page."""

import ast
import inspect
import re
from pathlib import Path
from urllib.parse import unquote

from docs.web import downloads, exercises, frames, live, placing, scripts
from docs.web.live import Cell
from multipool._notebooks.finding import (
    Notebook,
    notebook_root,
    picture_of,
    read_notebook,
    slide_type,
    source,
    tags,
)
from multipool._notebooks.student import _without_solution
from multipool.widgets import playground

_FOLDED = "hide-input"  # MyST-NB's tag
_LEFT_OUT = {"check", "not-on-site"}
_EXERCISE = re.compile(r"### Exercise (?P<name>\d+\.\d+) \((?P<manner>[\w ]+)\)")
_PROGRESS = '<p class="mp-progress"></p>'  # js/exercises.js fills it in.


def _text(markdown: str) -> Cell:
    return {"cell_type": "markdown", "metadata": {}, "source": markdown}


def _playground(path: Path, cell: Cell, call: str) -> Cell:
    """The live playground, started as by this call of `playground`."""
    parameters = inspect.signature(playground).parameters
    arguments = {name: parameter.default for name, parameter in parameters.items()}
    for node in ast.walk(ast.parse(call)):
        if isinstance(node, ast.keyword):
            arguments[str(node.arg)] = ast.literal_eval(node.value)
    options = live.playground_options(**arguments)
    if path.stem in placing.PLAYGROUND_CONTROLS:
        options["offered"] = placing.PLAYGROUND_CONTROLS[path.stem]
    return _text(live.playground_in(cell, options))


def _widget(path: Path, cell: Cell) -> list[Cell]:
    if call := re.search(r"(?m)^playground\(.*\)$", source(cell)):
        return [_playground(path, cell, call[0])]
    name = f"{path.parent.name}/{path.stem}"
    parts = []
    if name in placing.COMPONENTS:
        values = frames.explorer_of(name).values
        start = {key: values[key] for key in values if key not in placing.ONLY_IN_FRAMES}
        parts.append(live.for_notebook(path, {"kind": placing.COMPONENTS[name], "start": start}))
    if name in frames.STEPS and parts:
        parts += [placing.BETWEEN_BOTH_KINDS, live.stepped(name, prefix="picture.")]
    elif name in frames.STEPS:
        parts.append(live.stepped(name, prefix=""))
    if not parts:
        raise ValueError("Its widget would be a still. Give it an entry in STEPS, in frames.py.")
    return [_text(part) for part in parts]


def _task(path: Path, exercise: re.Match[str], cell: Cell) -> list[Cell]:
    """The means to answer: a box, or the way to the notebook, or both."""
    parts = []
    if exercise["manner"] == "code":
        if not exercises.has_box(exercise["name"]):
            parts.append(f"```python\n{_without_solution(cell)}\n```")
        copy = downloads.student_name(path)
        parts.append(
            f'<p class="mp-in-code">This one takes Python. Download <a href="{copy}" download>the '
            'lesson without solutions</a>, and <a href="../../running.html">get the library</a>.'
            "</p>"
        )
    if exercises.has_box(exercise["name"]):
        parts.append(exercises.box(exercise["name"]))
    return [_text(part) for part in parts]


def _with_tasks(path: Path, cells: list[Cell]) -> list[Cell]:
    """Each exercise gets its task between its question and its solution."""
    extended = []
    for before, cell in zip([_text(""), *cells], cells, strict=False):
        if exercise := _EXERCISE.match(source(before)):
            extended += _task(path, exercise, cell)
        extended.append(cell)
    return extended


def _solution(cell: Cell) -> list[Cell]:
    unmarked = re.sub(r" *# (BEGIN|END) SOLUTION\n?", "", source(cell))
    opening = _text('<details class="solution"><summary>Solution</summary>')
    return [opening, cell | {"source": unmarked}, _text("</details>")]


def _code(cell: Cell, *, folded: bool) -> Cell:
    """The cell, with the metadata that folds its code and describes its picture."""
    metadata = cell["metadata"] | {"tags": [_FOLDED] if folded else []}
    if picture_of(cell):
        metadata["mystnb"] = {"image": {"alt": live.alt_of(cell)}}
    return cell | {"metadata": metadata}


def _with_sphinx_anchors(markdown: str) -> str:
    """Jupyter names a heading by its text, and Sphinx by its words in lower case."""

    def anchor(link: re.Match[str]) -> str:
        words = re.sub(r"[^\w-]", "", unquote(link["heading"]).lower())
        return f"](#{words})"

    return re.sub(r"\]\(#(?P<heading>[^)]+)\)", anchor, markdown)


def with_unbroken_percentages(markdown: str) -> str:
    return re.sub(r"(?<=\d) %", "\N{NO-BREAK SPACE}%", markdown)


def _typeset(cell: Cell) -> Cell:
    if cell["cell_type"] != "markdown":
        return cell
    # With a tag, MathJax gives a formula a least width, and it could not shrink.
    text = re.sub(r"\\tag\{([\d.]+)\}", r"\\qquad(\1)", source(cell))
    return cell | {"source": with_unbroken_percentages(_with_sphinx_anchors(text))}


def _is_beside_the_point(cell: Cell) -> bool:
    """Code that sets up, only draws, or is too dull for a slide."""
    is_set_up = re.match(r"(import|from) \w", source(cell)) is not None
    is_collapsed = cell["metadata"].get("jupyter", {}).get("source_hidden", False)
    return is_set_up or is_collapsed or slide_type(cell) == "skip"


def _shown(path: Path, cell: Cell) -> list[Cell]:
    """What stands on the page for one cell."""
    if _LEFT_OUT.intersection(tags(cell)):
        return []
    if "solution" in tags(cell):
        return _solution(cell)
    if cell["cell_type"] == "markdown":
        return [cell]
    if "widgets" in tags(cell):
        return _widget(path, cell)
    is_about_results = path.parent.name in ("figures", "explore") or path.stem == "errata"
    return [_code(cell, folded=is_about_results or _is_beside_the_point(cell))]


def _is_folded(cell: Cell) -> bool:
    return tags(cell) == [_FOLDED]


def _with_fewer_folds(cells: list[Cell]) -> list[Cell]:
    """Folded code without an output joins the folded code after it."""
    kept: list[Cell] = []
    for cell in cells:
        follows_silent_fold = bool(kept) and _is_folded(kept[-1]) and not kept[-1]["outputs"]
        if follows_silent_fold and _is_folded(cell):
            joined = f"{source(kept[-1])}\n\n\n{source(cell)}"
            kept[-1] = cell | {"source": joined}
        else:
            kept.append(cell)
    return kept


def _figure_beside(beside: placing.Beside) -> list[Cell]:
    (path,) = notebook_root().glob(f"figures/fig{beside.figure:02}_*.ipynb")
    options: live.Options = live.figure_options(path) | {
        "prefix": f"fig{beside.figure}.",
        "offered": beside.offered,
    }
    if beside.ms:
        options["start"] = options["start"] | {"ms": beside.ms}
    if beside.panel_count:
        options["panelCount"] = beside.panel_count
    if "as_printed" in beside.offered:
        options["start"] = {"as_printed": False}
        options["script"] = scripts.script(path) | {"asPrinted": scripts.as_printed(path)}
    caption = f"[Figure {beside.figure}](../figures/{path.name}). {beside.caption}"
    return [_text(live.for_notebook(path, options)), _text(caption)]


def _with_figures(path: Path, cells: list[Cell]) -> list[Cell]:
    """A derivation, with the figures that it explains."""
    cells = list(cells)
    if path.stem.endswith("dilution"):
        cells.insert(1, _text(live.step(placing.DILUTION)))
    for beside in reversed(placing.BESIDE.get(path.stem, [])):
        places = [at for at, cell in enumerate(cells) if f"\n{beside.after}" in f"\n{source(cell)}"]
        if not places:
            raise ValueError(f"No paragraph starts with {beside.after!r}, as placing.py expects.")
        after = places[0] + 1
        while cells[after]["cell_type"] == "code":  # The paragraph leads up to it.
            after += 1
        cells[after:after] = _figure_beside(beside)
    return cells


def _figure_page(path: Path, cells: list[Cell]) -> tuple[list[Cell], list[Cell]]:
    """A figure's notebook ends with what to try, and its sliders. Its page opens with them."""
    *earlier, last_words, _sliders = cells
    conclusion, _, task = source(last_words).partition("## Try it")
    figure = _text(live.for_notebook(path, live.figure_options(path)))
    try_it = _text(f"**Try it.** {task.strip()}")
    return [figure, try_it], [*earlier, last_words | {"source": conclusion}]


def _page_cells(path: Path, cells: list[Cell], buttons: Cell) -> list[Cell]:
    opening, *cells = [_typeset(cell) for cell in cells if slide_type(cell) != "notes"]
    title, question, *paragraphs = source(opening).split("\n\n")
    lead = [title, question]
    if paragraphs[0].startswith("> "):  # A derivation's statement
        lead.append(paragraphs.pop(0))
    first: list[Cell] = []
    if path.parent.name == "figures":
        first, cells = _figure_page(path, cells)
    if path.parent.name == "course":
        cells = [_text(_PROGRESS), *_with_tasks(path, cells)]
    cells = [_text("\n\n".join(lead)), *first, buttons, _text("\n\n".join(paragraphs)), *cells]
    shown = [part for cell in _with_figures(path, cells) for part in _shown(path, cell)]
    return _with_fewer_folds(shown)


def page(path: Path, repository: str | None) -> Notebook:
    """The notebook as Sphinx shall show it."""
    notebook = read_notebook(path)
    buttons = _text(downloads.buttons(path, repository))
    try:
        cells = _page_cells(path, notebook["cells"], buttons)
    except ValueError as error:
        raise ValueError(f"{path.name}: {error}") from None
    numbered = [cell | {"id": f"c{index}"} for index, cell in enumerate(cells)]
    # The rest is for nbconvert and RISE, and Sphinx would take it for front matter.
    metadata = {key: notebook["metadata"][key] for key in ("kernelspec", "language_info")}
    return notebook | {"cells": numbered, "metadata": metadata}
