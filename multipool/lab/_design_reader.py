"""Reading a design in any of its layouts. docs/files.md describes them."""

from functools import partial

from multipool.lab._cells import (
    AnyPath,
    Cells,
)
from multipool.lab._labelled import DesignFile, LabelledDesign
from multipool.lab._loading import read
from multipool.lab._matrix_layouts import Axis, Orient, read_matrix
from multipool.lab._transfer_layouts import read_lists, read_pairs

_WORD = r"(?i)(?:pool|sample) \d+(?!\S)|\S+"  # Between spaces, "Pool 3" is still one label.


def _interpret(file: Cells, rows_are: Axis | None, orient: Orient) -> DesignFile:
    if file.delimiter and file.is_one_column() and not read_pairs(file):
        file = file.split(_WORD)
    return read_pairs(file) or read_matrix(file, rows_are, orient) or read_lists(file)


def design_file(path: AnyPath, rows: Axis | None, orient: Orient) -> DesignFile:
    """Read a design. `orient` is asked only about a matrix whose labels leave its axes open."""
    if rows not in (None, "pools", "samples"):
        raise ValueError(f"rows must be 'pools' or 'samples', not {rows!r}.")
    return read(path, partial(_interpret, rows_are=rows, orient=orient))


def read_design(path: AnyPath, *, rows: Axis | None = None) -> LabelledDesign:
    """A design from a file of pairs, of lists or with a 0/1 matrix.

    `rows` says what the rows of a matrix are, if its labels do not.
    """
    return design_file(path, rows, lambda *_: "and no labels that tell which are pools").labelled
