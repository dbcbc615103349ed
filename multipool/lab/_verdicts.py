"""Whether each pool is positive, negative or invalid, and whether the run's controls held."""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from math import inf, isnan, nan
from statistics import fmean

import numpy as np

from multipool._support.text import counted
from multipool.lab._cautions import (
    amplified_controls,
    amplified_in_unread_columns,
    doubtful_negatives,
    negatives_with_unread_signals,
    suspect_controls,
    unknown_switches,
)
from multipool.lab._files.cells import FileError, distinct, listed, named, quoted
from multipool.lab._labelled import DesignFile
from multipool.lab._layouts.columns import Request
from multipool.lab._layouts.readings import Reading
from multipool.lab._layouts.results import ResultFile
from multipool.lab._layouts.values import DEFAULT_CT_CUTOFF, Value, word
from multipool.lab._layouts.vocabulary import NEGATIVE_CONTROL, PASSED, POSITIVE_CONTROL, STANDARD
from multipool.lab._matching import Matching, match
from multipool.lab._targets import Targets, choose

_MISSING = "a result is missing"
_CAUSES_SPELLED_OUT = 3
_ROUNDING_OF_CT = 0.1  # Two sheets may give one Ct with more or fewer decimals.

_Well = tuple[str, str | int, str]


def _invalid(reading: Reading, cause: str) -> Value:
    return Value(problem=cause, row=reading.row)


def _has_passed(control: Reading) -> bool:
    """A low --ct-cutoff is meant for the pathogen, and does not fail an internal control."""
    is_in_time = control.value.positive or control.value.ct < DEFAULT_CT_CUTOFF
    says_passed = word(control.cell) in PASSED and not control.is_omitted
    return is_in_time or says_passed


def _well(reading: Reading) -> _Well:
    """What tells its well from the others. In a table without wells, each row is one."""
    return reading.plate, reading.well or reading.row, reading.replicate


def _failed_control(control: Reading) -> Value:
    cause = f"nothing amplified, not even the internal control {quoted(control.target)}"
    if control.value.problem and control.cell:
        cause = f"the internal control {quoted(control.target)} failed: {control.value.problem}"
    return _invalid(control, cause)


def _measured(usable: list[Reading], targets: Targets, *, positive: bool) -> Value:
    """A valid pool's result, with the mean Ct of the first target that has one below the cutoff.

    That is infinite if the pool is negative, and NaN if it is positive without a Ct. Targets differ
    in their Ct, so a mean over them would jump where one drops out.
    """
    if not positive:
        return Value(ct=inf)
    measured = []
    for target in targets.pathogen:
        values = [reading.value for reading in usable if reading.target == target]
        cts = [value.ct for value in values if value.positive and not isnan(value.ct)]
        if cts:
            # A late replicate still shows scatter, but from 40 on it may be a code for none.
            replicates = cts + [value.ct for value in values if value.ct < DEFAULT_CT_CUTOFF]
            spread = max(replicates) - min(replicates)
            measured.append(Value(positive, ct=fmean(cts), spread=spread))
    if not measured:
        return Value(positive, ct=nan)
    means = [value.ct for value in measured]
    return measured[0]._replace(target_gap=max(means) - min(means))


def _is_positive(usable: list[Reading], positive_wells: set[_Well]) -> bool:
    """Whether one target is positive in all its replicates, or each well is for some target."""
    outcomes = defaultdict(list)
    for reading in usable:
        outcomes[reading.target].append(reading.value.positive)
    if any(map(all, outcomes.values())):
        return True
    measurements = {(_well(reading), reading.target, reading.column) for reading in usable}
    is_any_repeated = len(measurements) < len(usable)
    return not is_any_repeated and all(_well(reading) in positive_wells for reading in usable)


def _unclear_result(usable: list[Reading]) -> Value | None:
    """In a pool that is not positive, any reading that is not negative makes it invalid."""
    for reading in usable:
        if reading.value.problem:
            return _invalid(reading, reading.value.problem)
    for reading in usable:
        if reading.value.positive:
            rows = distinct(str(other.row) for other in usable if other.target == reading.target)
            return _invalid(reading, f"the replicates disagree ({named('row', rows)})")
    return None


def _lost_target(target: str, readings: list[Reading], dead_wells: dict[_Well, Reading]) -> Value:
    """Why a pool has no usable reading of this target."""
    own = [reading for reading in readings if reading.target == target]
    if not own:
        return Value(problem=f"there is no result for the target {quoted(target)}")
    lost = own[0]
    if lost.value.problem:
        return _invalid(lost, lost.value.problem)
    return _failed_control(dead_wells[_well(lost)])


def _lacking_control(readings: list[Reading], names: list[str]) -> Value | None:
    """Each internal control must have passed in one of the pool's wells."""
    for name in names:
        own = [reading for reading in readings if reading.target == name]
        if not own:
            return Value(problem=f"there is no result for the internal control {quoted(name)}")
        if not any(map(_has_passed, own)):
            return _failed_control(own[0])
    return None


def verdict(readings: list[Reading], targets: Targets, required: list[str]) -> Value:
    """One pool's. It is negative only if each `required` target is, and each control amplified.

    Replicates that were omitted, or in which nothing amplified, count only if there are no others.
    """
    of_pathogen = [reading for reading in readings if reading.target in targets.pathogen]
    of_controls = [reading for reading in readings if reading.target in targets.controls]
    if not of_pathogen:
        return Value(problem=_MISSING)
    positive_wells = {_well(reading) for reading in of_pathogen if reading.value.positive}
    dead_wells = {
        _well(control): control
        for control in of_controls
        if not _has_passed(control) and _well(control) not in positive_wells
    }
    usable = [r for r in of_pathogen if not r.is_omitted and _well(r) not in dead_wells]
    if not usable:
        return _lost_target(of_pathogen[0].target, of_pathogen, dead_wells)
    if _is_positive(usable, positive_wells):
        return _measured(usable, targets, positive=True)

    if unclear := _unclear_result(usable):
        return unclear
    tested = {reading.target for reading in usable}
    for target in required:
        if target not in tested:
            return _lost_target(target, of_pathogen, dead_wells)
    if lacking := _lacking_control(of_controls, targets.controls):
        return lacking
    return _measured(usable, targets, positive=False)


def _are_alternatives(matching: Matching, names: list[str]) -> bool:
    """Where no pool has two of the targets, they are one by several names, such as two kits."""
    for readings in matching.pools:
        own = {reading.target for reading in readings if reading.target in names}
        if len(own) > 1:
            return False
    return True


def verdicts(matching: Matching, targets: Targets, request: Request) -> list[Value]:
    """Each pool's result."""
    required = targets.pathogen
    if not request.targets and _are_alternatives(matching, targets.pathogen):
        required = []
    return [verdict(readings, targets, required) for readings in matching.pools]


def _judged(readings: list[Reading], targets: Targets) -> list[Reading]:
    """Those of a control's readings by which it holds or fails."""
    return [r for r in readings if r.target in targets.pathogen and not r.is_omitted]


def control_failures(matching: Matching, targets: Targets) -> Iterator[tuple[int, str]]:
    """The row and a sentence for each control that did not do as it should."""
    # Positive controls may share the targets out, but each target must amplify in one of them.
    amplified_targets: set[str] = set()
    row_of_target: dict[str, int] = {}
    for (role, name), readings in matching.controls.items():
        judged = _judged(readings, targets)
        amplified = [reading for reading in judged if reading.value.positive]
        unclear = [reading for reading in judged if reading.value.problem]
        control = f"the {role} {quoted(name)}"
        if role == NEGATIVE_CONTROL:
            if amplified:
                yield amplified[0].row, f"{control} amplified"
            elif unclear:
                yield unclear[0].row, f"{control} is unclear: {unclear[0].value.problem}"
        elif role == POSITIVE_CONTROL:
            if amplified:
                amplified_targets |= {reading.target for reading in amplified}
                row_of_target |= {reading.target: reading.row for reading in judged}
            elif judged:
                yield judged[0].row, f"{control} did not amplify"
    for target in sorted(row_of_target.keys() - amplified_targets):
        yield row_of_target[target], f"the positive control did not amplify for {quoted(target)}"


def _causes(pools: tuple[str, ...], invalid: dict[int, Value]) -> str:
    """The invalid pools, grouped by their cause."""
    by_cause = defaultdict(list)
    for index, value in invalid.items():
        by_cause[value.problem].append(pools[index])
    causes = list(by_cause)
    first, *further = causes[:_CAUSES_SPELLED_OUT]
    text = f"{first}. That makes {named('pool', by_cause[first])} invalid"
    for cause in further:
        text += f"; likewise {named('pool', by_cause[cause])}, as {cause}"
    rest = [pool for cause in causes[_CAUSES_SPELLED_OUT:] for pool in by_cause[cause]]
    if rest:
        text += f"; likewise {named('pool', rest)}"
    return text


def refusal(design: DesignFile, matching: Matching, invalid: dict[int, Value]) -> FileError:
    """Name the invalid pools and their causes, in the file that is more likely at fault."""
    pools = design.labelled.pools
    sizes = design.labelled.design.pool_sizes
    for index, value in invalid.items():
        # A mistyped label in the design makes a small pool that has no result.
        if value.problem == _MISSING and sizes[index] < np.median(sizes) / 2:
            return FileError(
                f"{design.name}, row {design.pool_rows[index]}: pool {quoted(pools[index])} holds "
                f"only {counted(sizes[index], 'sample')} and has no result. Correct its label if "
                "that is mistyped, or add --skip-invalid."
            )
    them = "it" if len(invalid) == 1 else "them"
    fix = f"Retest or correct that, or add --skip-invalid to decode without {them}."
    if len(invalid) == len(pools):
        fix = "No pool is left, so not even --skip-invalid can decode this. Complete the results."
    first = invalid[min(invalid)]
    return matching.results.file.error(first.row, f"{_causes(pools, invalid)}. {fix}")


def _account_of_targets(matching: Matching, targets: Targets) -> Iterator[str]:
    for title, names in [("Targets", targets.pathogen), ("Internal controls", targets.controls)]:
        if any(names):
            yield f"{title}: {listed(list(filter(None, names)))}."
    every = distinct(reading.target for readings in matching.pools for reading in readings)
    used = targets.pathogen + targets.controls
    unused = [name for name in every if name and name not in used]
    if unused:
        yield f"Not used: {listed(unused)} (see --target and --internal-control)."


def _account_of_controls(matching: Matching, targets: Targets) -> str:
    controls = []
    for (role, name), readings in matching.controls.items():
        if role != STANDARD and _judged(readings, targets):
            controls.append(f"{name} ({role})")
        else:
            controls.append(f"{name} ({role}, not judged)")
    return f"Controls: {listed(controls)}." if controls else "The file has no control wells."


def account(matching: Matching, targets: Targets) -> str:
    """The summary's line on the targets, the controls and the wells that were passed over."""
    parts = [*_account_of_targets(matching, targets), _account_of_controls(matching, targets)]
    not_blank = [reading for reading in matching.unused if reading.label or reading.cell]
    if not_blank:
        wells = distinct(reading.label or reading.well for reading in not_blank)
        parts.append(f"Passed over, as no pool and not amplified: {listed(wells, most=5)}.")
    return " ".join(parts)


def pool_values(
    source: DesignFile,
    results: ResultFile,
    request: Request,
    *,
    skip_invalid: bool,
    ignore_controls: bool,
) -> tuple[list[Value], list[str]]:
    """Each pool's result, and the summary's lines on how it was found."""
    matching = match(source, results, by_well=request.by_well)
    targets = choose(matching, request)
    lines = [f"Results {matching.results.summary}", account(matching, targets)]
    for row, failure in control_failures(matching, targets):
        if not ignore_controls:
            fix = "Repeat the run, or add --ignore-controls to go on regardless."
            raise results.file.error(row, f"{failure}. {fix}")
        lines.append(f"Warning: {failure}, and that was ignored (--ignore-controls).")
    lines += amplified_controls(matching, targets, request.cutoff)
    lines += amplified_in_unread_columns(matching, request.cutoff)
    values = verdicts(matching, targets, request)
    invalid = {index: value for index, value in enumerate(values) if value.problem}
    if invalid:
        if not skip_invalid or len(invalid) == len(values):
            raise refusal(source, matching, invalid)
        causes = [f"{source.labelled.pools[i]}, as {value.problem}" for i, value in invalid.items()]
        lines.append(f"Warning: left out by --skip-invalid: pool {'; pool '.join(causes)}.")
    lines += doubtful_negatives(source.labelled.pools, matching, targets, values, request.cutoff)
    lines += negatives_with_unread_signals(source.labelled.pools, matching, values, request)
    lines += unknown_switches(results.table)
    lines += results.warnings
    return values, lines


def _in_words(value: Value) -> str:
    if value.problem:
        return f"invalid ({value.problem})"
    if not value.positive:
        return "negative"
    return "positive" if isnan(value.ct) else f"positive at Ct {value.ct:.4g}"


def _differ(value: Value, other: Value, *, is_derived: bool) -> bool:
    """A derived sheet counts only where it plainly says the opposite."""
    if value.problem or other.problem:
        return not is_derived and not (value.problem and other.problem)
    if value.positive != other.positive:
        return True
    return value.positive and not is_derived and abs(value.ct - other.ct) > _ROUNDING_OF_CT


def _suspects(source: DesignFile, results: ResultFile, request: Request) -> set[tuple[str, str]]:
    matching = match(source, results, by_well=request.by_well)
    return suspect_controls(matching, choose(matching, request), request.cutoff)


def compare_sheets(
    source: DesignFile,
    results: ResultFile,
    others: list[ResultFile],
    request: Request,
    *,
    ignore_controls: bool,
) -> list[str]:
    """Refuse other sheets that differ about a pool. Returns the summary's lines on the rest."""
    if not others:
        return []
    read = partial(pool_values, source, request=request, skip_invalid=True)
    values, said = read(results, ignore_controls=ignore_controls)
    lines = []
    for sheet in others:
        title = quoted(sheet.file.title)
        try:
            its_values, its_lines = read(sheet, ignore_controls=ignore_controls or sheet.is_derived)
        except FileError as error:
            if sheet.is_derived:
                lines.append(f"Warning: {title} could not be compared. Check its results yourself.")
                continue
            fix = "Move its results and controls into the main table, or remove it if it has none."
            raise FileError(f"{error} That is in {title}. {fix}") from None
        for pool, value, other in zip(source.labelled.pools, values, its_values, strict=True):
            if _differ(value, other, is_derived=sheet.is_derived):
                problem = (
                    f"pool {listed([pool])} is {_in_words(value)} in {quoted(results.file.title)}, "
                    f"but {_in_words(other)} in {title}. Keep only the right table or sheet."
                )
                raise results.file.error(None, problem)
        lines.append(f"The results in {title} agree.")
        if not sheet.is_derived:
            lines += [line for line in its_lines if line.startswith("Warning") and line not in said]
        elif _suspects(source, sheet, request) - _suspects(source, results, request):
            lines.append(f"Warning: a negative control amplified in {title}. Check its curve.")
    return lines
