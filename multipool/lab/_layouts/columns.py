"""Finding the header of a table of results, and what each of its columns is for."""

import re
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

from multipool._beyond.formulas.ct_checks import looks_like_ct
from multipool.lab._files.cells import HEADER_WITHIN, Row, column, heading, quoted
from multipool.lab._labels import ID_COLUMN, POOL_COLUMN, SAMPLE_COLUMN, pool_key, well_name
from multipool.lab._layouts import vocabulary as words
from multipool.lab._layouts.values import holds_ct, is_readable, number, word

# Instruments call whatever is in a well a sample, so that name will do for want of "pool".
_LABEL_COLUMNS = (POOL_COLUMN, SAMPLE_COLUMN, ID_COLUMN, words.WELL_LABEL)
# The words in a column's name that are no part of a target's name
_GENERAL_WORDS = (words.CT, words.RESULT, words.MEAN, words.GENERAL)
_ROWS_TO_FIND_A_WELL = 50


@dataclass(frozen=True)
class Request:
    """What the user has said about the results."""

    cutoff: float
    result_column: str | None = None
    targets: tuple[str, ...] = ()
    internal_controls: tuple[str, ...] = ()
    by_well: bool = False


class Omission(NamedTuple):
    """Why a row is not to be used."""

    cause: str
    is_certain: bool
    """False if the word in its cell is unknown."""


def _leaves_out(role: str, text: str) -> bool:
    """Whether the word does, in a column whose role is "omit" or "include"."""
    return text in (words.YES if role == "omit" else words.NO)


def _lets_in(role: str, text: str, in_column: set[str]) -> bool:
    """A word that says nothing does so only if the column does not let other rows in by name."""
    if _leaves_out(role, text):
        return False
    if role == "omit":
        if text in words.NOTHING:
            return not text or in_column.isdisjoint(words.NO)
        return text in words.NO | words.KEPT
    ticks = words.YES | words.KEPT
    return text in ticks if text else in_column.isdisjoint(ticks)


@dataclass(frozen=True)
class Table:
    """Rows under a header. Columns are given by their index."""

    header_row: int | None
    """None if the file has no header, and the titles are made up."""
    titles: list[str]
    body: list[Row]
    results: list[int]
    roles: dict[str, int] = field(default_factory=dict)
    """The "label" column, and those of `vocabulary.COLUMNS`, as far as there are any."""

    def cells(self, role: str) -> list[str]:
        """The column that has this role. It is empty if there is none."""
        return column(self.body, self.roles.get(role))

    def unread_cts(self) -> list[int]:
        """The columns with each row's own Ct that are not among the results."""
        unread = []
        for index, name in enumerate(map(heading, self.titles)):
            is_derived = words.NO_RESULT.search(name) or words.MEAN.search(name)
            if index in self.results or is_derived or words.CURVE_POINT.fullmatch(name):
                continue
            is_named = words.CT.search(name) or words.HUMAN_GENE.search(name)
            cells = column(self.body, index)
            if is_named or _spells_no_ct(cells) or _has_cts_and_blanks(cells):
                unread.append(index)
        return unread

    def spellings(self, index: int) -> set[str]:
        """The `word`s in a column, apart from repeats of the header."""
        rows = [(row, cells) for row, cells in self.body if cells != self.titles]
        return set(map(word, column(rows, index)))

    @cached_property
    def _switches(self) -> dict[int, str]:
        """The columns that can leave a row out, each as "omit" or "include"."""
        switches = {}
        for index, name in enumerate(map(heading, self.titles)):
            if index in self.results or (name == words.ONLY_USE and self.describes_run(index)):
                continue
            for role in ("omit", "include"):
                if any(re.fullmatch(pattern, name) for pattern in words.COLUMNS[role]):
                    switches[index] = role
        return switches

    def describes_run(self, index: int) -> bool:
        """Whether a column says the same in every row, and that is no verdict or objection."""
        spellings = self.spellings(index)
        if len(spellings) != 1:
            return False
        (text,) = spellings
        is_verdict = text in words.YES | words.NO | words.POSITIVE
        return not (is_verdict or words.UNUSABLE.search(heading(text)))

    @cached_property
    def _switch_words(self) -> dict[int, set[str]]:
        return {index: self.spellings(index) for index in self._switches}

    @cached_property
    def idle_switches(self) -> dict[int, str]:
        """Those with the same unknown word in every row, which singles no well out; and it."""
        idle = {}
        for index, role in self._switches.items():
            spellings = self._switch_words[index]
            if len(spellings) != 1:
                continue
            (text,) = spellings
            is_known = _leaves_out(role, text) or _lets_in(role, text, spellings)
            objects = words.UNUSABLE.search(words.NOT_LEFT_OUT.sub("", heading(text)))
            is_uncalculated = text.startswith("=")
            if not (is_known or objects or is_uncalculated):
                idle[index] = column(self.body, index)[0]
        return idle

    def omission(self, cells: list[str]) -> Omission | None:
        """Whether the row is left out. An unknown word that singles it out never lets it in."""
        for index, role in self._switches.items():
            cell = cells[index] if index < len(cells) else ""
            if index in self.idle_switches or _lets_in(role, word(cell), self._switch_words[index]):
                continue
            says = f"{quoted(self.titles[index])} is {quoted(cell)}"
            if _leaves_out(role, word(cell)):
                return Omission(f"the well is omitted or excluded ({says})", is_certain=True)
            cause = f"the well may be omitted ({says}, where yes or no is expected)"
            return Omission(cause, is_certain=False)
        return None


def _is_general(part: str) -> bool:
    return any(pattern.fullmatch(part.casefold()) for pattern in _GENERAL_WORDS)


@lru_cache(maxsize=4096)  # It is asked for each row.
def target_in(name: str) -> str:
    """The target that a column's name holds: N1 for "N1 Ct" or "Result (N1)", none for "Ct"."""
    name = words.REPLICATE.sub("", name)
    name = words.NOTATION.sub("", name)
    parts = re.findall(r"[^\W_]+", name)
    return " ".join(part for part in parts if not _is_general(part))


def is_internal_control(target: str) -> bool:
    """Whether the name is one of those that are known without being told."""
    return bool(words.INTERNAL_CONTROL.search(heading(target)))


def _holds_wells(index: int, body: list[Row]) -> bool:
    return any(map(well_name, column(body[:_ROWS_TO_FIND_A_WELL], index)))


def roles_in(names: list[str], body: list[Row]) -> dict[str, int]:
    """Where the columns of `vocabulary.COLUMNS` are, among these `heading`s."""
    roles: dict[str, int] = {}
    for role, patterns in words.COLUMNS.items():
        for pattern in patterns:
            for index, name in enumerate(names):
                if not re.fullmatch(pattern, name):
                    continue
                if role != "well" or _holds_wells(index, body):
                    roles.setdefault(role, index)
    for name in words.NUMBERED_WELLS:
        if name in names:
            roles.setdefault("well", names.index(name))
    return roles


def _spells_no_ct(cells: list[str]) -> bool:
    """Whether all are results or empty, and one says "Undetermined" or the like."""
    if not all(is_readable(cell) for cell in cells if cell):
        return False
    return any(word(cell) in words.NO_CT for cell in cells)


def _has_cts_and_blanks(cells: list[str]) -> bool:
    """Whether it has both and nothing else. Whole numbers alone may be volumes or counts."""
    filled = list(filter(None, cells))
    if len(filled) == len(cells) or all(map(str.isdecimal, filled)):
        return False
    return all(looks_like_ct(number(cell) or 0) for cell in filled)


def _has_results(cells: list[str]) -> bool:
    """Whether any is a result or a formula. A column of Valid and Invalid has none."""
    usable = (cell for cell in cells if not words.UNUSABLE.search(heading(cell)))
    return any(is_readable(cell) or cell.startswith("=") for cell in usable)


def _named_by_user(table: Table, candidates: dict[int, str], request: Request) -> set[int]:
    """The columns that --target or --internal-control names, in full or by their target."""
    wanted = set(map(heading, request.targets + request.internal_controls))
    return {
        index
        for index, name in candidates.items()
        if name in wanted or heading(target_in(table.titles[index])) in wanted
    }


def _control_columns(
    table: Table, candidates: dict[int, str], named: set[int], request: Request
) -> set[int]:
    """The columns that hold the results of internal controls."""
    targets = set(map(heading, request.targets))
    controls = set()
    for index, name in candidates.items():
        is_known = name != words.ONLY_CONTROL and is_internal_control(name)
        is_told = index in named and heading(target_in(table.titles[index])) not in targets
        if not (is_known or is_told) or words.MEAN.search(name):
            continue
        if any(column(table.body, index)):
            controls.add(index)
    return controls


def _likely_columns(table: Table, candidates: dict[int, str]) -> dict[int, str]:
    """The candidates that look like results."""
    likely = {
        index: name
        for index, name in candidates.items()
        if words.CT.search(name) or words.RESULT.search(name)
    }
    if "well" in table.roles:
        return {i: name for i, name in likely.items() if not words.CURVE_POINT.fullmatch(name)}
    if likely or any(map(is_internal_control, candidates.values())):
        # Whatever its name, a further column that spells out "no Ct" holds another target.
        for index, name in candidates.items():
            if _spells_no_ct(column(table.body, index)):
                likely[index] = name
    return likely


def _best_columns(table: Table, likely: dict[int, str]) -> set[int]:
    """Those with each row's own result, unlike a mean or an instrument's verdict on the curve."""
    best = set()
    for index, name in likely.items():
        if words.MEAN.search(name) or index == table.roles.get("amplified"):
            continue
        if words.CT.search(name) or _has_results(column(table.body, index)):
            best.add(index)
    return best


def _has_one_well_a_pool(table: Table) -> bool:
    """Whether the pools are named, and none has replicates. Controls may have some."""
    rows = zip(table.cells("label"), table.cells("target"), table.cells("dye"), strict=True)
    measured = [
        (pool_key(label), target, dye)
        for label, target, dye in rows
        if label and not words.role_of(label, is_type=False)
    ]
    return bool(measured) and len(set(measured)) == len(measured)


def _second_best_columns(table: Table, likely: dict[int, str]) -> set[int]:
    """For want of better, any will do. But a mean must not hide that a pool's wells disagree."""
    if "well" not in table.roles:
        return set(likely)
    own = {index for index, name in likely.items() if not words.MEAN.search(name)}
    if own or not _has_one_well_a_pool(table):
        return own
    return set(likely)


def _result_columns(table: Table, request: Request) -> list[int]:
    """The columns of the pathogen's results and of the internal controls', from left to right."""
    label = table.roles.get("label")
    names = {index: heading(title) for index, title in enumerate(table.titles) if index != label}
    candidates = {index: name for index, name in names.items() if not words.NO_RESULT.search(name)}
    named = _named_by_user(table, candidates, request)
    controls = _control_columns(table, candidates, named, request)
    if request.result_column is not None:
        chosen = {index for index, name in names.items() if name == heading(request.result_column)}
        return sorted(chosen | controls) if chosen else []

    likely = _likely_columns(table, candidates)
    found = named | _best_columns(table, likely)
    if found <= controls:
        others = {index: name for index, name in likely.items() if not is_internal_control(name)}
        found |= _second_best_columns(table, others) or _second_best_columns(table, likely)
    if not found and len(names) == 1:
        # Under any other name, pos and neg speak for themselves, but numbers may be anything.
        found = {index for index in candidates if not holds_ct("", column(table.body, index))}
    return sorted(found | controls)


def _is_data(cells: list[str]) -> bool:
    """Whether the row has a well, and a pool or a Ct. It is no header, even if it says "Sample"."""
    if not any(map(well_name, cells)):
        return False
    for cell in cells:
        is_measured = number(cell) is not None and not cell.isdigit()
        is_no_ct = word(cell) in words.NO_CT | words.NO_NUMBER
        if is_measured or is_no_ct or words.POOL_NAME.fullmatch(cell):
            return True
    return False


def _with_pool_names(table: Table) -> Table:
    """Where no known column names the wells, any that says "Pool 1" and so on does."""
    if "well" not in table.roles or any(table.cells("label")):
        return table
    for index in range(len(table.titles)):
        names = set(filter(words.POOL_NAME.fullmatch, column(table.body, index)))
        if len(names) > 1:
            roles = {role: other for role, other in table.roles.items() if other != index}
            return replace(table, roles=roles | {"label": index})
    return table


def _table_under(rows: list[Row], index: int, label_column: re.Pattern[str] | None) -> Table | None:
    """The table, if `rows[index]` is a header: with a column of labels, or with None, of wells."""
    row, titles = rows[index]
    if len(titles) < 2:
        return None
    names = list(map(heading, titles))
    labels = []
    if label_column:
        labels = [i for i, name in enumerate(names) if label_column.fullmatch(name)]
        if not labels:
            return None

    if _is_data(titles):
        return None

    body = rows[index + 1 :]
    roles = roles_in(names, body)
    if labels and labels[0] == roles.get("well"):
        return None
    if labels and len(titles) == 2:  # The other is the result, whatever its name.
        roles = {}
    # A title line such as "Pools: 48" has a number where a header has a name.
    has_number = any(map(str.isdigit, titles))
    if "well" not in roles and (has_number or not labels):
        return None
    if labels:
        roles["label"] = labels[0]
    return _with_pool_names(Table(row, titles, body, results=[], roles=roles))


def may_be_header(cells: list[str]) -> bool:
    """A quick test: it has several cells and no number, and one could head labels or wells."""
    if len(cells) < 2 or any(number(cell) is not None for cell in cells):
        return False
    of_wells = map(re.compile, [*words.COLUMNS["well"], *words.NUMBERED_WELLS])
    patterns = [*_LABEL_COLUMNS, *of_wells]
    return any(pattern.fullmatch(name) for name in map(heading, cells) for pattern in patterns)


def find_table(rows: list[Row], request: Request, within: int = HEADER_WITHIN) -> Table | None:
    """The table under the first header that has results, or failing that, under any."""
    without_results = None
    for label_column in (*_LABEL_COLUMNS, None):
        for index in range(min(len(rows), within)):
            table = _table_under(rows, index, label_column)
            if table is None:
                continue
            if results := _result_columns(table, request):
                roles = {role: i for role, i in table.roles.items() if i not in results}
                return replace(table, results=results, roles=roles)
            is_surely_header = "label" in table.roles or len(table.titles) > 2
            if without_results is None and is_surely_header:
                without_results = table
    return without_results
