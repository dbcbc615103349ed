"""Showing a student the smallest case that an answer fails."""

from collections.abc import Sequence
from numbers import Integral
from textwrap import shorten
from typing import Any

import numpy as np

from multipool.course._values import Case

_LONGEST_VALUE = 200  # In characters


def size(case: Case) -> int:
    """How much work it is to follow the case by hand."""
    return sum(int(value) if isinstance(value, Integral) else np.size(value) for value in case)


def shown(value: Any) -> str:
    """As one would type it, without NumPy's types."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, list | tuple):
        text = f"[{', '.join(map(shown, value))}]"
    elif isinstance(value, float):
        text = f"{value:.7g}"
    else:
        text = repr(value)
    return shorten(text, _LONGEST_VALUE, placeholder=" ...")


def _shown_case(names: Sequence[str], case: Case) -> str:
    """A line for each argument, and for each row of a matrix."""
    lines = []
    for name, value in zip(names, case, strict=True):
        start = f"    {name} = "
        if np.ndim(value) == 2:
            between_rows = ",\n" + " " * len(f"{start}[")
            lines.append(f"{start}[{between_rows.join(map(shown, value))}]")
        else:
            lines.append(f"{start}{np.asarray(value).tolist()}")
    return "\n".join(lines)


def outcome(given: str, right: Any) -> str:
    return f"It gives {given}, and should give {shown(right)}."


def failure(names: Sequence[str], case: Case, what_happens: str) -> str:
    return f"The smallest of our cases that it fails:\n{_shown_case(names, case)}\n{what_happens}"
