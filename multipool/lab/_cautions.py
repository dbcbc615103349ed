"""Warnings about pools and controls that passed for negative by a cell that casts doubt on it."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain
from math import isnan

from multipool._support.text import counted
from multipool.lab._files.cells import (
    RECALCULATE,
    column,
    distinct,
    formula_of,
    heading,
    named,
    quoted,
    row_numbers,
)
from multipool.lab._layouts import vocabulary as words
from multipool.lab._layouts.columns import Request, Table, is_internal_control
from multipool.lab._layouts.readings import Reading, is_formula_at_zero
from multipool.lab._layouts.values import Value, holds_ct, number, word
from multipool.lab._matching import Matching
from multipool.lab._targets import Targets

_NEAR_IN_CYCLES = 1  # Past the cutoff


def _is_minus_one(reading: Reading) -> bool:
    return word(reading.cell) in words.MINUS_ONE and not reading.value.problem


def _may_be_uncalculated(readings: list[Reading]) -> bool:
    """Whether a formula's 0 is suspect. Among 0s and 1s, it is only if no formula gives more."""
    computed = [reading for reading in readings if formula_of(reading.cell)]
    if all(map(is_formula_at_zero, computed)):
        return True
    return any(holds_ct(reading.column, [reading.cell]) for reading in computed)


def _taken_for_negative(pools: list[str]) -> str:
    verb = "was" if len(pools) == 1 else "were"
    return f"{named('pool', pools)} {verb} taken for negative"


def doubtful_negatives(
    pools: tuple[str, ...], matching: Matching, targets: Targets, values: list[Value], cutoff: float
) -> Iterator[str]:
    """The summary's warnings about them."""
    of_negatives = [
        (pool, reading)
        for pool, readings, value in zip(pools, matching.pools, values, strict=True)
        for reading in readings
        if reading.target in targets.pathogen and not (value.positive or value.problem)
    ]

    def pools_with(is_doubtful: Callable[[Reading], bool]) -> list[str]:
        """A pool stands there once for each such row."""
        rows = {(pool, r.row): pool for pool, r in of_negatives if is_doubtful(r)}
        return list(rows.values())

    if found := pools_with(_is_minus_one):
        yield (
            f"Warning: a Ct of -1 was taken for negative in {counted(len(found), 'well')}, of "
            f"{named('pool', distinct(found))}. It can also mean that the calculation failed, as "
            "in RDES: check that each curve is flat."
        )
    found = pools_with(is_formula_at_zero)
    if found and _may_be_uncalculated(matching.results.readings):
        yield (
            f"Warning: {_taken_for_negative(distinct(found))} by a formula that "
            f"stands at 0. So does one that was never calculated: {RECALCULATE}."
        )

    near = distinct(pools_with(lambda r: cutoff <= r.value.ct <= cutoff + _NEAR_IN_CYCLES))
    negatives = {pool for pool, _ in of_negatives}
    if 0 < len(near) < len(negatives):  # If all read there, it is how the file writes no Ct.
        yield (
            f"Warning: {_taken_for_negative(near)}, with a Ct within a cycle past "
            f"the cutoff of {cutoff:g}. A weak sample may be missed: try a higher --ct-cutoff."
        )


def _codes_for_none(cells_of_pools: Iterable[str], cutoff: float) -> set[float]:
    """The whole numbers from the cutoff on, such as 40 or 45, by which a file may say "no Ct"."""
    cts = filter(None, map(number, cells_of_pools))
    return {ct for ct in cts if ct >= cutoff and ct.is_integer()}


def _is_signal(cell: str, codes_for_none: set[float]) -> bool:
    ct = number(cell) or 0
    return word(cell) in words.POSITIVE or (ct > 1 and ct not in codes_for_none)


def _signals(matching: Matching, cutoff: float) -> Iterator[tuple[str, Reading]]:
    """Each negative control's name and reading that amplified, even if omitted or late."""
    cells_of_pools = (reading.cell for readings in matching.pools for reading in readings)
    codes_for_none = _codes_for_none(cells_of_pools, cutoff)
    for (role, name), readings in matching.controls.items():
        if role != words.NEGATIVE_CONTROL:
            continue
        for reading in readings:
            if reading.value.positive or _is_signal(reading.cell, codes_for_none):
                yield name, reading


def _may_be_spiked(reading: Reading, targets: Targets) -> bool:
    is_internal = reading.is_reference or is_internal_control(reading.target)
    is_human = words.HUMAN_GENE.search(heading(reading.target))
    return is_internal and not is_human and reading.target not in targets.pathogen


def suspect_controls(matching: Matching, targets: Targets, cutoff: float) -> set[tuple[str, str]]:
    """The name and the target of each negative control with a signal that no spike explains."""
    signals = _signals(matching, cutoff)
    return {(name, r.target) for name, r in signals if not _may_be_spiked(r, targets)}


def _on_a_signal(control: str, reading: Reading, targets: Targets) -> str:
    target = f" for {quoted(reading.target)}" if reading.target else ""
    fact = f"negative control {quoted(control)} amplified{target}, with {quoted(reading.cell)}"
    if _may_be_spiked(reading, targets):
        return f"The {fact}. That is right if it was added to every well."
    if reading.is_omitted:
        return f"Warning: the {fact}, in a well that is omitted. The run may be contaminated."
    if not (reading.value.positive or reading.value.problem):
        return f"Warning: the {fact}, past --ct-cutoff. The run may be contaminated."
    return f"Warning: the {fact}. Unless that was added on purpose, the run is contaminated."


def amplified_controls(matching: Matching, targets: Targets, cutoff: float) -> list[str]:
    """A sentence on each signal in a negative control that does not fail the run."""
    sentences = []
    for name, reading in _signals(matching, cutoff):
        fails_the_run = reading.target in targets.pathogen and (
            reading.value.positive or (reading.value.problem and not reading.is_omitted)
        )
        if not fails_the_run:
            sentences.append(_on_a_signal(name, reading, targets))
    return distinct(sentences)


def _tells_of_a_signal(note: str) -> bool:
    text = heading(note)
    is_excused = words.NEGATION.search(text) or is_internal_control(note)
    return bool(words.SAYS_SIGNAL.search(text)) and not is_excused


def _unread_signals(matching: Matching, of_cts: list[int], cutoff: float) -> dict[int, list[str]]:
    """By row, what speaks of a signal in these columns of Ct values, or in one of notes."""
    table = matching.results.table
    rows_of_pools = {reading.row for reading in chain(*matching.pools)}
    of_pools = [(row, cells) for row, cells in table.body if row in rows_of_pools]
    signals = defaultdict(list)
    for index, title in enumerate(table.titles):
        is_signal: Callable[[str], bool] = _tells_of_a_signal
        if index in of_cts:
            codes_for_none = _codes_for_none(column(of_pools, index), cutoff)
            is_signal = partial(_is_signal, codes_for_none=codes_for_none)
        elif not words.NOTE.search(heading(title)):
            continue
        for row, cell in zip(row_numbers(table.body), column(table.body, index), strict=True):
            if is_signal(cell):
                signals[row].append(f"{quoted(cell)} under {quoted(title)}")
    return signals


def _beside(readings: Iterable[Reading], signals: dict[int, list[str]]) -> list[str]:
    return distinct(signal for reading in readings for signal in signals.get(reading.row, []))


def amplified_in_unread_columns(matching: Matching, cutoff: float) -> Iterator[str]:
    """A warning for each negative control with a signal in a column that is not read."""
    signals = _unread_signals(matching, matching.results.table.unread_cts(), cutoff)
    for (role, name), readings in matching.controls.items():
        if role != words.NEGATIVE_CONTROL:
            continue
        not_positive = [reading for reading in readings if not reading.value.positive]
        for signal in _beside(not_positive, signals):
            fact = f"{quoted(name)} has {signal}"
            yield f"Warning: the negative control {fact}. The run may be contaminated."


def negatives_with_unread_signals(
    pools: tuple[str, ...], matching: Matching, values: list[Value], request: Request
) -> Iterator[str]:
    """A warning for each. A column of Ct values that the user has left out does not count."""
    table = matching.results.table
    of_cts = []
    if not (request.targets or request.result_column):
        titles = {index: heading(table.titles[index]) for index in table.unread_cts()}
        of_cts = [index for index, title in titles.items() if not words.HUMAN_GENE.search(title)]
    signals = _unread_signals(matching, of_cts, request.cutoff)
    for pool, readings, value in zip(pools, matching.pools, values, strict=True):
        if value.positive or value.problem:
            continue
        for signal in _beside(filter(_has_no_ct, readings), signals):
            yield f"Warning: {_taken_for_negative([pool])}, but has {signal}, which is not read."


def _has_no_ct(reading: Reading) -> bool:
    """Unlike an internal control, or a late Ct that a note may well repeat."""
    return not reading.value.positive and isnan(reading.value.ct)


def unknown_switches(table: Table) -> Iterator[str]:
    """A warning for each column that could omit wells, but says one unknown thing of them all."""
    for index, cell in table.idle_switches.items():
        yield (
            f"Warning: every row says {quoted(cell)} under {quoted(table.titles[index])}, where "
            "yes or no is expected. No well was omitted for that."
        )
