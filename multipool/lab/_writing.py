"""Writing tables whose text stays text."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from multipool._atomic import write_atomically
from multipool.lab._cells import MAX_FILE_BYTES, AnyPath
from multipool.lab._labelled import LabelledDesign
from multipool.lab._labels import escaped

Rows = Iterable[Sequence[object]]


def refuse_overwriting(output: AnyPath, *others: AnyPath) -> None:
    """Raise if `output` is one of the other files, under whatever name."""
    target = Path(output)
    for other in map(Path, others):
        linked = target.exists() and other.exists() and target.samefile(other)
        if linked or target.resolve() == other.resolve():
            raise ValueError(
                f"{output}: writing there would overwrite {other}. Choose another name."
            )


def as_csv(rows: Rows) -> str:
    """CSV in which no cell can run as a formula."""
    text = io.StringIO()
    plain = csv.writer(text, lineterminator="\n")
    # Where spreadsheets split at semicolons, an unquoted one would start a new cell.
    quoting = csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC)
    for row in rows:
        cells = [escaped(cell) if isinstance(cell, str) else cell for cell in row]
        (quoting if re.search(r"[;\t]", str(cells[0])) else plain).writerow(cells)
    return text.getvalue()


def table_content(rows: Rows, path: AnyPath) -> bytes:
    """A workbook if the path ends in .xlsx, otherwise CSV in UTF-8."""
    suffix = Path(path).suffix.lower()
    if suffix in (".xls", ".ods", ".pdf"):
        raise ValueError(f"{path}: {suffix} cannot be written. End the name in .csv or .xlsx.")
    if suffix != ".xlsx":
        return as_csv(rows).encode()
    from multipool.lab._workbooks import as_workbook

    # Text cells need no escape, except where reading would take an apostrophe for one.
    return as_workbook(
        [escaped(c) if isinstance(c, str) and c[:1] == "'" else c for c in row] for row in rows
    )


def _transfers(labelled: LabelledDesign) -> Iterator[tuple[str, str]]:
    yield "sample", "pool"
    for item, sample in enumerate(labelled.samples):
        for pool in labelled.design.pools_of(item):
            yield sample, labelled.pools[pool]


def write_design(labelled: LabelledDesign, path: AnyPath) -> None:
    """Write the design file: a header `sample,pool`, then a row for each transfer."""
    design = labelled.design
    if not (design.multiplicities.all() and design.pool_sizes.all()):
        raise ValueError(
            "A design file cannot hold an empty pool or a sample in no pool. Remove it."
        )
    content = table_content(_transfers(labelled), path)
    if len(content) > MAX_FILE_BYTES:
        raise ValueError(
            f"{path}: it would be past the size limit of {MAX_FILE_BYTES >> 20} MB for reading it "
            "back. Split the samples into batches."
        )
    write_atomically(Path(path), content)
