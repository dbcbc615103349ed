"""The Python that draws a live figure: those statements of its notebook that the drawing needs."""

import ast
import dis
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from types import CodeType
from typing import Any

from multipool._notebooks.finding import read_notebook, source, tags

Script = dict[str, Any]  # As in js/saving.js

_STYLE = "plotting.use_style()"  # Every figure needs it, and none names it.
_SAVE = 'savefig("figure.svg")'


def _global_names(code: CodeType, *operations: str) -> set[str]:
    """Those on which this code, or code inside it, does one of these operations."""
    own = {step.argval for step in dis.get_instructions(code) if step.opname in operations}
    inner = [constant for constant in code.co_consts if isinstance(constant, CodeType)]
    return own.union(*(_global_names(part, *operations) for part in inner))


def _compiled(statement: ast.AST) -> CodeType:
    return compile(ast.unparse(statement), "<notebook>", "exec")


def _read(statement: ast.AST) -> set[str]:
    return _global_names(_compiled(statement), "LOAD_NAME", "LOAD_GLOBAL")


def _altered(statement: ast.stmt) -> Iterator[str]:
    """The `x` of `x[i] = ...`, also inside a loop."""
    if isinstance(statement, ast.FunctionDef):
        return
    for node in ast.walk(statement):
        match node:
            case ast.Subscript(value=ast.Name(id=name), ctx=ast.Store()):
                yield name


def _written(statement: ast.stmt) -> set[str]:
    return _global_names(_compiled(statement), "STORE_NAME").union(_altered(statement))


def _needed(statements: list[ast.stmt], ending: str) -> list[ast.stmt]:
    last = ast.parse(f"{_STYLE}\n{ending}")
    wanted = _read(last).difference(*map(_written, last.body))
    written = {statement: _written(statement) for statement in statements}
    kept = {statement for statement in statements if ast.unparse(statement) == _STYLE}
    while more := {statement for statement in statements if written[statement] & wanted} - kept:
        kept |= more
        wanted = wanted.union(*map(_read, more))
    return [statement for statement in statements if statement in kept]


def _first_line(statement: ast.stmt) -> int:
    decorators: list[ast.expr] = getattr(statement, "decorator_list", [])
    return decorators[0].lineno if decorators else statement.lineno


def _gap(before: ast.stmt, after: ast.stmt) -> str:
    if isinstance(before, ast.FunctionDef) or isinstance(after, ast.FunctionDef):
        return "\n\n\n"
    were_neighbours = before.end_lineno == after.lineno - 1
    return "\n" if were_neighbours else "\n\n"


def standing_alone(code: str, ending: str) -> str:
    """The `ending`, after as much of the `code` as it needs."""
    lines = code.splitlines()
    statements = _needed(ast.parse(code).body, ending)
    texts = ["\n".join(lines[_first_line(own) - 1 : own.end_lineno]) for own in statements]
    gaps = [*(_gap(before, after) for before, after in pairwise(statements)), "\n\n\n"]
    return "".join(text + gap for text, gap in zip(texts, gaps, strict=True)) + ending


def _code_cells(path: Path) -> Iterator[dict[str, Any]]:
    """Up to the widget's, and without the solutions of exercises."""
    for cell in read_notebook(path)["cells"]:
        if cell["cell_type"] == "code" and "solution" not in tags(cell):
            yield cell
        if "widgets" in tags(cell):
            return


def code_of(path: Path) -> str:
    """A notebook's code up to its widget."""
    return "\n\n".join(map(source, _code_cells(path)))


def _as_printed(path: Path, parameters: list[str]) -> str | None:
    """The notebook's code for the figure as the paper prints it, if that differs."""
    earlier: list[str] = []
    for text in map(source, _code_cells(path)):
        for node in ast.walk(ast.parse(text)):
            match node:
                case ast.Assign([ast.Name("figure_as_printed")], ast.Call(keywords=given) as call):
                    slips = [ast.unparse(own) for own in given if own.arg not in parameters]
                    ours = f"draw({', '.join(['{arguments}', *slips])})"
                    ending = text.replace(str(ast.get_source_segment(text, call)), ours)
                    return standing_alone("\n\n".join(earlier), f"{ending}.{_SAVE}")
        earlier.append(text)
    return None


def script(path: Path) -> Script:
    """It calls the notebook's `draw`."""
    code = code_of(path)
    functions = {own.name: own for own in ast.parse(code).body if isinstance(own, ast.FunctionDef)}
    parameters = [argument.arg for argument in functions["draw"].args.args]
    calls = standing_alone(code, f"figure = draw({{arguments}})\nfigure.{_SAVE}")
    return {"code": calls, "parameters": parameters, "asPrinted": _as_printed(path, parameters)}


def playground_script(first: int) -> Script:
    lines = [
        "from multipool import plotting",
        "from multipool.widgets import playground",
        "",
        _STYLE,
        f"board = playground(first={first})",
        "board.set({arguments})",
        f"board.figure.{_SAVE}",
        "board  # In Jupyter",
    ]
    parameters = ["field", "layers", "delta", "p_fp", "p_fn", "infected", "flipped"]
    return {"code": "\n".join(lines), "parameters": parameters}
