"""Settings that no control on the page changes, in words."""

import re
from typing import Any

from multipool.widgets._controls import _STANDARD

_LABELS = {name: label for name, (label, _) in _STANDARD.items()} | {
    "m": "Pools per sample m",
    "ms": "Pools per sample m",
    "people": "People",
    "slope": "Slope a of the pool that moves",
    "fixed": "Slope and intercept of the other pools",
}
_SHARES = {"rho", "rho_range", "p_fp", "p_fn", "sensitivity", "specificity"}


def _written(name: str, value: Any) -> str:
    if name == "rho_range":
        return " to ".join(_written("rho", end) for end in value)
    if name in _SHARES:
        return f"{100 * value:g}\N{NO-BREAK SPACE}%"
    return ", ".join(map(str, value)) if isinstance(value, tuple) else str(value)


def in_words(values: dict[str, Any]) -> list[tuple[str, str]]:
    """Each setting's label, as HTML, and its value."""
    labels = [re.sub(r"_(\w+)", r"<sub>\1</sub>", _LABELS[name]) for name in values]
    return list(zip(labels, map(_written, values, values.values()), strict=True))
