"""No row that could hold a pool's result is skipped: it is read as a table, or it is refused."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain, pairwise, takewhile

from multipool._beyond.formulas.ct_checks import looks_like_ct
from multipool.lab._files.cells import HEADER_WITHIN, Cells, Row, column, heading, quoted
from multipool.lab._labels import pool_key, well_name
from multipool.lab._layouts import vocabulary as words
from multipool.lab._layouts.columns import Request, Table, find_table, may_be_header, target_in
from multipool.lab._layouts.readings import Reading
from multipool.lab._layouts.values import is_readable, number, word

_TERM = re.compile(
    rf"(?i)pool[\s_\-#.]*\d+|{words.PLAIN_CONTROL.pattern}|not detected|no (?:c[tq]|amp)|"
    r"[^\s;|:=()*]+"
)
_ROWS_TO_FIND_A_RESULT = 400  # A plate may start with empty cells.
_FEWEST_BARE_RESULTS = 3  # In a line or a column, without names. Fewer may be settings.


def result_names(table: Table | None) -> list[str]:
    """The `heading`s of those of its columns that are named as results, and hold one."""
    if table is None:
        return []
    names = []
    for index in table.results:
        name = heading(table.titles[index])
        is_named = len(table.titles) > 2 or words.CT.search(name) or words.RESULT.search(name)
        cells = column(table.body, index)
        is_plainly_named = words.CT.search(name) or words.CALL.search(name)  # In whatever words
        if (is_named and any(map(is_readable, cells))) or (is_plainly_named and any(cells)):
            names.append(name)
    return names


def _starts_a_table(part: Cells, start: int, stop: int, request: Request) -> bool:
    rows = part.rows[start : min(stop, start + _ROWS_TO_FIND_A_RESULT)]
    return bool(result_names(find_table(rows, request, within=1)))


def _with_its_title(part: Cells, header: int) -> int:
    """Where a table starts: after the empty line above it, if only lone cells stand between."""
    for start in range(header, 0, -1):
        if part.number_at(start - 1) < part.number_at(start) - 1:
            return start
        if len(part.cells_at(start - 1)) > 1:
            break
    return header


def tables(part: Cells, request: Request) -> list[Cells]:
    """A sheet or section, cut wherever a table of results with another header starts."""
    candidates = [index for index, (_, cells) in enumerate(part.rows) if may_be_header(cells)]
    spans = pairwise([*candidates, len(part.rows)])
    headers = [start for start, stop in spans if _starts_a_table(part, start, stop, request)]
    others = [
        _with_its_title(part, header)
        for before, header in pairwise(headers)
        if part.cells_at(header) != part.cells_at(before)
    ]
    if not others:
        return [part]
    pieces = []
    for start, stop in pairwise([0, *others, len(part.rows)]):
        last = part.number_at(stop - 1)
        place = f"rows {part.number_at(start)} to {last}"
        title = f"{part.title}, {place}" if part.title else place
        rows = part.rows[start:stop]
        pieces.append(
            replace(part, rows=rows, length=last, title=title, how=f"{part.how}, {place}")
        )
    return pieces


def describes_the_run(part: Cells) -> bool:
    """Whether it is an instrument's sheet of settings or summaries, or holds curves."""
    if words.OTHER_SHEET.fullmatch(heading(part.title)):
        return True
    top = (cells for _, cells in part.rows[:HEADER_WITHIN] if len(cells) > 2)
    return any(words.CURVE_AXIS.fullmatch(heading(cell)) for cells in top for cell in cells)


def _is_plainly_a_result(term: str) -> bool:
    """Unlike yes, no or a whole number, of which an instrument's settings are full."""
    value = number(term)
    if value is None:
        return word(term) in words.PLAIN_RESULTS
    return looks_like_ct(value) and not term.isdecimal()


def _is_bare_result(term: str) -> bool:
    return _is_plainly_a_result(term) or term in ("0", "1", "+", "-")


def _is_ct_or_result(term: str) -> bool:
    value = number(term)
    return is_readable(term) if value is None else value in (0, 1) or looks_like_ct(value)


def _has_result_after_a_name(cells: list[str], names: set[int | str]) -> bool:
    """That may be a pool's bare number, wherever in the row it stands."""
    return any(
        pool_key(name) in names and _is_plainly_a_result(cell) for name, cell in pairwise(cells)
    )


def _has_named_result(cells: list[str], terms: list[str], names: set[int | str]) -> bool:
    """Whether it names a pool or a well, and has a result."""
    for index, term in enumerate(terms):
        is_first = index == 0
        is_a_cell = term in cells and not term.isdecimal()
        is_known = pool_key(well_name(term) or term) in names and (is_first or is_a_cell)
        if is_known or words.POOL_NAME.fullmatch(term) or (is_first and well_name(term)):
            others = terms[:index] + terms[index + 1 :]
            is_pair = is_first and len(others) == 1 and _is_ct_or_result(others[0])
            if is_pair or any(map(_is_plainly_a_result, others)):
                return True
    return False


def _is_line_of_results(terms: list[str]) -> bool:
    """As in a table that runs sideways, or in a plate map."""
    bare = list(filter(_is_bare_result, terms))
    if len(bare) < len(terms) - 1:
        return False
    is_headed = words.LINE_OF_RESULTS.fullmatch(heading(terms[0]))
    return len(bare) >= _FEWEST_BARE_RESULTS or bool(is_headed and bare)


def _is_signal(term: str) -> bool:
    is_positive = word(term) in words.POSITIVE & words.PLAIN_RESULTS
    return is_positive or looks_like_ct(number(term) or 0)


def _names_a_negative_control(text: str, *, in_recipe: bool) -> bool:
    """Water is an ingredient too, and "neg" is a result."""
    if words.PLAINLY_NO_TEMPLATE.fullmatch(heading(text)):
        return True
    if in_recipe or is_readable(text) or not words.is_only_a_control(text):
        return False
    return words.role_of(text, is_type=False) == words.NEGATIVE_CONTROL


def _has_control_with_signal(cells: list[str], terms: list[str], *, in_recipe: bool) -> bool:
    """Whether one follows a negative control's name, before the next control is named."""
    for index, term in enumerate(terms):
        if not _names_a_negative_control(term, in_recipe=in_recipe):
            continue
        for distance, other in enumerate(terms[index + 1 :]):
            if words.PLAIN_CONTROL.fullmatch(other):
                break
            # Further on in a sentence, a word may be negated, and a whole number be a count.
            is_plain = distance == 0 or other in cells or not other.isalnum()
            if is_plain and _is_signal(other):
                return True
    return False


def _has_result_under_a_name(above: list[str], cells: list[str], *, in_recipe: bool) -> bool:
    """As in a table that runs sideways, however short it is."""
    for name, cell in zip(above, cells, strict=False):
        if words.POOL_NAME.fullmatch(name) and _is_plainly_a_result(cell):
            return True
        if _names_a_negative_control(target_in(name), in_recipe=in_recipe) and _is_signal(cell):
            return True
    return False


def heads_a_layout(cells: list[str]) -> bool:
    """Whether it is a header with only such columns as pool, sample, well and volume."""
    return len(cells) > 1 and all(words.LAYOUT.fullmatch(heading(cell)) for cell in cells)


def _outside_layouts(rows: Iterable[Row]) -> Iterator[Row]:
    expected = None  # The number and the width of the row that would continue one
    for row, cells in rows:
        if heads_a_layout(cells) or (row, len(cells)) == expected:
            expected = row + 1, len(cells)
        else:
            yield row, cells


def _rows_of_recipes(rows: Iterable[Row]) -> Iterator[int]:
    """Each block of rows between empty lines is judged on its own."""
    blocks: list[dict[int, list[str]]] = []
    for row, cells in rows:
        if not blocks or row - 1 not in blocks[-1]:
            blocks.append({})
        blocks[-1][row] = cells
    for block in blocks:
        header = heading(" ".join(block[min(block)]))
        text = heading(" ".join(chain(*block.values())))
        if words.RECIPE.search(text) and not words.NO_RECIPE.search(header):
            yield from block


def _rows_with_results(rows: Iterable[Row], names: set[int | str]) -> Iterator[Row]:
    lone = []
    cells_of_row = dict(_outside_layouts(rows))
    recipes = set(_rows_of_recipes(cells_of_row.items()))
    for row, cells in cells_of_row.items():
        in_recipe = row in recipes
        terms = [term for cell in cells for term in _terms(cell, names)]
        if not terms:
            continue
        if _has_result_under_a_name(cells_of_row.get(row - 1, []), cells, in_recipe=in_recipe):
            yield row, cells
        elif len(terms) == 1 and is_readable(terms[0]):
            lone.append((row, cells))
        elif (
            _has_named_result(cells, terms, names)
            or _has_result_after_a_name(cells, names)
            or _is_line_of_results(terms)
            or _has_control_with_signal(cells, terms, in_recipe=in_recipe)
        ):
            yield row, cells
        elif len(cells) == 2 and word(cells[1]) in words.PLAIN_RESULTS:  # Of whatever name
            lone.append((row, cells))
    if len(lone) >= _FEWEST_BARE_RESULTS:
        yield from lone


def _is_well(cell: str) -> bool:
    return cell.isdecimal() or bool(well_name(cell))


def footer_rows(table: Table) -> list[Row]:
    """Those that end before the results, and have other text where the full rows have a well."""
    width = min(table.results) + 1
    rows = list(zip(table.body, table.cells("well"), strict=True))
    of_full = [well for (_, cells), well in rows if len(cells) >= width and cells != table.titles]
    if not (any(of_full) and all(map(_is_well, filter(None, of_full)))):
        return []
    narrow = (((row, cells), well) for (row, cells), well in rows if len(cells) < width)
    return [row for row, well in narrow if well and not _is_well(well)]


def narrow_rows(table: Table) -> Iterator[Row]:
    """Those that end before the results, and have one where the other rows have a name."""
    width = min(table.results) + 1
    full = [(row, cells) for row, cells in table.body if len(cells) >= width]
    of_names = [i for i in range(width) if not any(map(is_readable, column(full, i)))]
    of_targets = {table.roles.get("target"), table.roles.get("dye")}
    for (row_above, above), (row, cells) in pairwise([(0, table.titles), *table.body]):
        if not full or len(cells) >= width:
            continue
        misplaced = [i for i in of_names if i < len(cells) and _is_plainly_a_result(cells[i])]
        # Elsewhere, a word such as "negative" may be the type of a well, or a remark on it.
        if any(i in of_targets or number(cells[i]) for i in misplaced):
            if not any(map(is_readable, above)):  # It may name the pools.
                yield row_above, above
            yield row, cells


def _terms(cell: str, names: set[int | str]) -> list[str]:
    """A cell may be a sentence, or a whole line that has another separator."""
    return [cell] if pool_key(cell) in names else [term[0] for term in _TERM.finditer(cell)]


def _names_of(read: list[Reading]) -> set[int | str]:
    spelled = {name for reading in read for name in (reading.label, reading.well) if name}
    if not spelled:  # The pools are then numbered by their order.
        return set(range(1, len(read) + 1))
    # A negative control counts only with a signal.
    others = (name for name in spelled if not words.PLAINLY_NO_TEMPLATE.fullmatch(heading(name)))
    return {pool_key(well_name(name) or name) for name in others}


def could_hold_results(rows: Iterable[Row], read: list[Reading]) -> bool:
    """Whether any of the rows could hold a result of a pool that was `read`."""
    return any(_rows_with_results(rows, _names_of(read)))


def _remarks_on_a_control(cells: list[str]) -> bool:
    """Whether a negative control's name is followed by more than names and an all-clear."""
    terms = [term[0] for cell in cells for term in _TERM.finditer(cell)]
    for index, term in enumerate(terms):
        if not words.PLAINLY_NO_TEMPLATE.fullmatch(heading(term)):
            continue
        after = takewhile(lambda term: not words.PLAIN_CONTROL.fullmatch(term), terms[index + 1 :])
        said = [term for term in after if not (well_name(term) or words.POOL_NAME.fullmatch(term))]
        remark = {word(term).strip(".,") for term in said} - words.NOTHING
        if remark - words.ALL_CLEAR:
            return True
    return False


def _cited(file: Cells, cells: list[str]) -> str:
    place = f" in {quoted(file.title)}" if file.title else ""
    return quoted(" ".join(filter(None, cells))) + place


def remarks_on_controls(file: Cells, skipped: Iterable[Row]) -> Iterator[str]:
    """A warning for each `skipped` row that may say, in whatever words, that a control failed."""
    for _, cells in _outside_layouts(skipped):
        if _remarks_on_a_control(cells):
            yield f"Warning: {_cited(file, cells)} is not read. Check that negative control."


def refuse_results_among(file: Cells, skipped: Iterable[Row], read: list[Reading]) -> None:
    """Refuse the file if a `skipped` row could hold a result of a pool that was `read`."""
    for row, cells in _rows_with_results(skipped, _names_of(read)):
        problem = f"{_cited(file, cells)} could hold a result"
        fix = "Put it into the table of results, or remove it."
        raise file.error(row, f"{problem}, but stands under no known header. {fix}")
