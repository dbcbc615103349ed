"""Reading pool results, before anything is known of the design. docs/files.md has the layouts."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import filterfalse

from multipool._support.files import AnyPath
from multipool.lab._files.cells import (
    Cells,
    FileError,
    Row,
    UnknownLayoutError,
    heading,
    listed,
    quoted,
)
from multipool.lab._files.loading import every_known, sheets
from multipool.lab._labels import shape
from multipool.lab._layouts.columns import Request, Table, find_table, is_internal_control
from multipool.lab._layouts.readings import Reading, readings
from multipool.lab._layouts.skipped import (
    could_hold_results,
    describes_the_run,
    footer_rows,
    heads_a_layout,
    narrow_rows,
    refuse_results_among,
    remarks_on_controls,
    result_names,
    tables,
)
from multipool.lab._layouts.values import holds_ct, is_readable
from multipool.lab._layouts.vocabulary import (
    CALLS_SHEET,
    CT,
    CURVE_POINT,
    DERIVED_SHEET,
    MAIN_SHEETS,
    MEAN,
    RESULTS_SHEET,
    SETTINGS_SHEET,
    STANDARD,
    role_of,
)

# Between spaces, "Pool 3" and "not detected" are still one cell each.
_LABEL_AND_VALUE = r"(?i)pool (?:\d+|number|id)(?!\S)|not detected|no (?:c[tq]|amp)|\S+"
# Pools would include 1 to 4, which are no Ct values.
_CT_WITH_COMMA = re.compile(r"0(,0+)?|([5-9]|[1-9][0-9])(,[0-9]+)?")
_MOST_WORDS_IN_A_TARGET = 3


@dataclass(frozen=True)
class ResultFile:
    """Readings in the file's order."""

    file: Cells
    table: Table
    readings: list[Reading]
    summary: str
    has_labels: bool
    has_wells: bool
    has_ct: bool
    with_blanks: "ResultFile | None" = None
    """For a lone column of Ct values: the same file, with its empty lines taken for pools."""
    is_derived: bool = False
    """Whether the instrument made it from its main sheet. It may lack wells, types or omissions."""
    warnings: tuple[str, ...] = ()
    """About rows that were skipped."""


def _layout(table: Table, request: Request) -> str:
    """How the table is read, for the summary."""
    label = table.roles.get("label")
    well = table.roles.get("well")
    goes_by_well = well is not None and (request.by_well or label is None)
    pools = well if goes_by_well else label
    if pools is None:
        return "one value a line, in pool order"
    if table.header_row is None:
        return "pool and result"
    names = " and ".join(quoted(table.titles[index]) for index in table.results)
    return f"pools in {quoted(table.titles[pools])}, results in {names}"


def _rows_above(file: Cells, table: Table) -> list[Row]:
    top = table.header_row
    if top is None:
        top, _ = table.body[0]
    return [(row, cells) for row, cells in file.rows if row < top]


def _from_table(file: Cells, table: Table, request: Request) -> ResultFile:
    if not table.results:
        label = table.roles.get("label")
        options = [quoted(title) for i, title in enumerate(table.titles) if title and i != label]
        fix = "Name it with --result-column, or a column for each target with --target."
        problem = f"which column holds the results: {listed(options)}? {fix}"
        raise file.error(table.header_row, problem, UnknownLayoutError)
    if not table.body:
        raise file.error(table.header_row, "nothing follows the header. Add a row for each pool.")
    above = _rows_above(file, table)
    for row, (name, *others) in above:
        if role_of(name, is_type=False) not in ("", STANDARD) and any(map(is_readable, others)):
            raise file.error(row, f"the control {quoted(name)} is above the table. Move it in.")
    footer = dict(footer_rows(table))
    narrow = dict(narrow_rows(table)) | footer
    table = replace(table, body=[(row, cells) for row, cells in table.body if row not in footer])
    found, account_of_ct = readings(file, table, request)
    in_table = [reading for reading in found if reading.row not in narrow]
    for skipped in (above, sorted(narrow.items())):
        refuse_results_among(file, skipped, in_table)
    return ResultFile(
        file,
        table,
        found,
        summary=file.describe(_layout(table, request) + account_of_ct, skipped=len(above)),
        has_labels="label" in table.roles,
        has_wells="well" in table.roles,
        has_ct=bool(account_of_ct),
        warnings=tuple(remarks_on_controls(file, [*above, *narrow.items()])),
    )


def _title(cell: str) -> str:
    """Without a known header, the line above the values counts only as far as it is understood."""
    if is_internal_control(cell) and len(cell.split()) <= _MOST_WORDS_IN_A_TARGET:
        return cell
    return "Ct" if CT.search(heading(cell)) else ""


def _has_decimal_commas(file: Cells) -> bool:
    """Whether lines like 31,5 are one number each, and not pool 31 with the result 5."""
    if file.delimiter != ",":
        return False
    lines = [",".join(cells) for _, cells in file.rows if cells[0].isdecimal()]
    end_in_bits = all(line.endswith((",0", ",1")) for line in lines)
    are_distinct = len(set(lines)) == len(lines)
    if end_in_bits and are_distinct:  # These could well be pools with their results.
        return False
    return all(map(_CT_WITH_COMMA.fullmatch, lines)) and any("," in line for line in lines)


def _first_lone_value(file: Cells) -> int:
    """The index of the first row that holds a result and nothing else."""
    for index, (_, cells) in enumerate(file.rows):
        if len(cells) == 1 and is_readable(cells[0]):
            return index
    fix = "Write a header 'pool,result' and a row for each pool."
    problem = f"these are no results in a known layout. {fix}"
    raise file.error(file.number_at(0), problem, UnknownLayoutError)


def _values_only(file: Cells, request: Request) -> ResultFile:
    start = _first_lone_value(file)
    title = ""
    first_row = 1
    if start > 0:
        title = _title(file.cells_at(start - 1)[0])
        first_row = file.number_at(start - 1) + 1
    values = {row: " ".join(cells) for row, cells in file.rows[start:]}

    def read(rows: Iterable[int]) -> ResultFile:
        body = [(row, [values[row]] if row in values else []) for row in rows]
        table = Table(header_row=None, titles=[title], body=body, results=[0])
        return _from_table(file, table, request)

    filled = read(values.keys())
    every_row = range(first_row, file.length + 1)
    if len(every_row) > len(values) and holds_ct(title, list(values.values())):
        return replace(filled, with_blanks=read(every_row))
    return filled


def _pairs_without_header(file: Cells) -> Table | None:
    """The table of a label and a result on each line, if that is what the file holds."""
    # A row of data ends in a result, or is a pool's number beside an empty cell.
    data = [
        index
        for index, (_, cells) in enumerate(file.rows)
        if len(cells) <= 2 and is_readable(cells[-1])
    ]
    pairs = [index for index in data if len(file.cells_at(index)) == 2]
    if not pairs:
        return None
    start = data[0]
    if pairs == [start]:  # That is a title, such as "Pools,48", above lone values.
        return None

    # Rows above with the same kind of label are pools too, whose results are unreadable.
    first_label, _ = file.cells_at(pairs[0])
    title = ""
    for _, cells in reversed(file.rows[:start]):
        if len(cells) > 2 or shape(cells[0]) != shape(first_label):
            title = _title(cells[-1])
            break
        start -= 1
    body = file.rows[start:]
    return Table(header_row=None, titles=["", title], body=body, results=[1], roles={"label": 0})


def _interpret(file: Cells, request: Request) -> ResultFile:
    if table := find_table(file.rows, request):
        return _from_table(file, table, request)
    if _has_decimal_commas(file):
        rows = [(row, [",".join(cells)]) for row, cells in file.rows]
        file = replace(file, rows=rows, how=file.how.replace("commas", "decimal commas"))
    elif file.is_one_column() and file.delimiter:
        spaced = file.split(_LABEL_AND_VALUE)
        if not spaced.is_one_column():
            file = spaced
            if table := find_table(file.rows, request):
                return _from_table(file, table, request)

    if request.result_column is not None:
        problem = "no header has a column 'pool'. Add one, or drop --result-column."
        raise file.error(None, problem, UnknownLayoutError)
    if table := _pairs_without_header(file):
        return _from_table(file, table, request)
    return _values_only(file, request)


def _has_ct_by_well(part: Cells, request: Request) -> bool:
    table = find_table(part.rows, request)
    if table is None or "well" not in table.roles:
        return False
    return any(CT.search(heading(table.titles[index])) for index in table.results)


def _is_ct_of_a_well(name: str) -> bool:
    return bool(CT.search(name)) and not CURVE_POINT.fullmatch(name)


def _to_be_read(parts: list[Cells], request: Request) -> tuple[list[Cells], list[Cells]]:
    """Those that may hold results, and those that are only derived from a main sheet."""
    of_wells = [part for part in parts if _has_ct_by_well(part, request)]
    titles = [heading(part.title) for part in of_wells]
    if len(parts) == 1:
        return parts, []
    if not any(title in MAIN_SHEETS for title in titles):
        return [part for part in parts if heading(part.title) != SETTINGS_SHEET] or parts, []
    likely = [part for part in of_wells if not DERIVED_SHEET.fullmatch(heading(part.title))]
    derived = []
    if list(filterfalse(CALLS_SHEET.fullmatch, titles)) != [RESULTS_SHEET]:
        derived = [part for part in of_wells if part not in likely]
    for part in parts:
        if part in of_wells:
            continue
        names = result_names(find_table(part.rows, request))
        own = list(filterfalse(MEAN.search, names))
        if describes_the_run(part):
            if any(map(_is_ct_of_a_well, own)):  # A lab may call its own sheet "Raw data" too.
                derived.append(part)
        elif names:
            (likely if own else derived).append(part)
    return likely, derived


def _is_headed(table: Table) -> bool:
    return table.header_row is not None and not heads_a_layout(table.titles)


def _without_notes(found: list[ResultFile]) -> list[ResultFile]:
    """Beside a headed table, a layout or pairs such as "Master mix,10" are no results."""
    headed = [results for results in found if _is_headed(results.table)]
    if not headed:
        return found
    return [
        results
        for results in found
        if results in headed or could_hold_results(results.file.rows, headed[0].readings)
    ]


def result_files(path: AnyPath, request: Request) -> list[ResultFile]:
    """The results in each sheet, section or table that has some: the best first."""
    parts = [part for sheet in sheets(path) for part in sheet.sections()]
    if not parts:
        raise UnknownLayoutError(f"{path}: its sections are all empty. Export the results again.")
    interpret = partial(_interpret, request=request)
    likely, derived = _to_be_read(parts, request)
    pieces = [piece for part in likely for piece in tables(part, request)]
    found = _without_notes(every_known(pieces, interpret))
    found.sort(key=lambda results: not results.has_ct)
    for part in derived:
        with suppress(FileError):
            found.append(replace(interpret(part), is_derived=True))

    read = {(results.file.title, results.file.number_at(0)) for results in found}
    every = pieces + [part for part in parts if part not in likely]
    unread = [part for part in every if (part.title, part.number_at(0)) not in read]
    best, *others = found
    for part in filterfalse(describes_the_run, unread):
        refuse_results_among(part, part.rows, best.readings)
        best = replace(best, warnings=(*best.warnings, *remarks_on_controls(part, part.rows)))
    if titles := [quoted(part.title) for part in unread if part.title]:
        best = replace(best, summary=f"{best.summary} Not read: {listed(titles)}.")
    return [best, *others]
