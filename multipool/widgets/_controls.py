"""The standard control for each of the paper's symbols, and how their ranges follow each other."""

import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from inspect import signature
from math import inf
from typing import Any

import ipywidgets

from multipool._beyond.planner import MAX_POOL_SIZE
from multipool.plotting._curves import USUAL_VALUES
from multipool.widgets._numbers import Numbers
from multipool.widgets._sliders import LABEL_WIDTH, EvenSlider, RangeSlider, StopSlider
from multipool.widgets._toggles import NumberSet

# Stops on a logarithmic scale, since a true log slider could not reach 0.
_STEPS = (1, 1.5, 2, 2.5, 3, 4, 5, 6, 7, 8, 9)
_LOG_STOPS = [round(step * 10.0**power, 10) for power in range(-4, 0) for step in _STEPS]
_RANGE_STOPS = [stop for stop in _LOG_STOPS if stop >= 0.001]

# What may be typed. Where the mathematics sets no limit, a figure must still be quick to draw.
_PROBABILITY = Numbers(0, 1, percent=True)
_POOL_SIZE = Numbers(1, 100_000, whole=True)
_MULTIPLICITY = Numbers(1, 1000, whole=True)
_FROM_ZERO = Numbers(0, 1000, whole=True)
_FIELD_SIZE = Numbers(2, 32, whole=True, prime_power=True)
_PLANNED_POOL_SIZE = Numbers(2, MAX_POOL_SIZE, whole=True)
_BATCH_SIZE = Numbers(4, 10**9, whole=True)
_CT = Numbers(1, 100)
_CT_SD = Numbers(0, 10, above_least=True)


def _within(
    numbers: Numbers, offered: Iterable[float], least: float | None, most: float | None
) -> Numbers:
    """With the caller's own limits, and widened to hold all that the control `offered`."""
    least = numbers.least if least is None else least
    most = numbers.most if most is None else most
    return replace(numbers, least=min(least, *offered), most=max(most, *offered))


def _even(
    label: str,
    value: float,
    *,
    numbers: Numbers,
    span: tuple[int, int],
    least: int | None = None,
    most: int | None = None,
) -> ipywidgets.Widget:
    start = span[0] if least is None else least
    stop = span[1] if most is None else most
    return EvenSlider(label, value, _within(numbers, [value], least, most), (start, stop))


def _stops(options: Iterable[float], least: float | None, most: float | None) -> set[float]:
    """The `options` that the caller's limits allow."""
    lowest = -inf if least is None else least
    highest = inf if most is None else most
    return {option for option in options if lowest <= option <= highest}


def _choice(
    label: str,
    value: float,
    *,
    numbers: Numbers,
    options: Iterable[float],
    least: float | None = None,
    most: float | None = None,
) -> ipywidgets.Widget:
    stops = {*_stops(options, least, most), value}
    numbers = _within(numbers, stops, least, most)
    if not all(stop in numbers for stop in stops):  # The caller uses it for something else.
        numbers = Numbers(numbers.least, numbers.most)
    return StopSlider(label, value, numbers, stops)


def _probability(
    label: str, value: float, *, options: Iterable[float], least: float = 0, most: float = 1
) -> ipywidgets.Widget:
    stops = {least, value, most, *_stops(options, least, most)}
    return StopSlider(label, value, _within(_PROBABILITY, stops, least, most), stops)


_small_probability = partial(_probability, options=_LOG_STOPS)
_large_probability = partial(_probability, options=[round(1 - stop, 10) for stop in _LOG_STOPS])


def _prevalence_range(
    label: str,
    value: tuple[float, float],
    *,
    options: Iterable[float] = _RANGE_STOPS,
    least: float = 0,
    most: float = 1,
) -> ipywidgets.Widget:
    stops = {*value, most, *_stops(options, least, most)}
    numbers = _within(_PROBABILITY, stops, least, most)
    # A range that starts above 0 may be meant for a logarithmic axis, so 0 is not allowed.
    without_zero = numbers.least == 0 and 0 not in stops
    return RangeSlider(label, value, replace(numbers, above_least=without_zero), stops)


def _switch(label: str, value: bool) -> ipywidgets.Widget:
    style = {"description_width": LABEL_WIDTH}
    return ipywidgets.Checkbox(value, description=label, style=style, layout={"width": "440px"})


def _set(
    label: str,
    value: Sequence[int],
    *,
    numbers: Numbers,
    options: Iterable[int],
    least: int | None = None,
    most: int | None = None,
) -> ipywidgets.Widget:
    stops = {*map(int, _stops(options, least, most)), *value}
    return NumberSet(label, value, _within(numbers, stops, least, most), stops)


_STANDARD: dict[str, tuple[str, Callable[..., ipywidgets.Widget]]] = {
    "q": ("Pool size q", partial(_even, numbers=_POOL_SIZE, span=(2, 64))),
    "qs": ("Pool sizes q", partial(_set, numbers=_POOL_SIZE, options=USUAL_VALUES["q"])),
    "m": ("Pools per item m", partial(_even, numbers=_MULTIPLICITY, span=(1, 17))),
    "ms": ("Pools per item m", partial(_set, numbers=_MULTIPLICITY, options=USUAL_VALUES["m"])),
    "delta": ("Negative pools forgiven δ", partial(_even, numbers=_FROM_ZERO, span=(0, 17))),
    "p_fp": ("False-positive noise p_fp", _small_probability),
    "p_fn": ("False-negative noise p_fn", _small_probability),
    "rho": ("Prevalence ρ", _small_probability),
    "rho_range": ("Prevalence range ρ", _prevalence_range),
    "sensitivity": ("Sensitivity", _large_probability),
    "specificity": ("Specificity", _large_probability),
    "min_sensitivity": ("Sensitivity at least", _large_probability),
    "min_specificity": ("Specificity at least", _large_probability),
    "max_type_i_error": ("Type I error at most", _small_probability),
    "max_pool_size": (
        "Pool size at most",
        partial(_even, numbers=_PLANNED_POOL_SIZE, span=(2, 64)),
    ),
    "max_items": (
        "Batch size at most",
        partial(
            _choice, numbers=_BATCH_SIZE, options=(24, 48, 96, 192, 384, 768, 1536, 3072, 6144)
        ),
    ),
    "compact": ("Compact designs", _switch),
    "weak_samples": ("Weak samples (the example)", _switch),
    "single_copy_ct": ("Ct of a single copy", partial(_even, numbers=_CT, span=(32, 46))),
    "ct_sd": (
        "Ct noise (standard dev.)",
        partial(_choice, numbers=_CT_SD, options=(0.1, 0.2, 0.3, 0.5, 1, 2, 3, 4, 6, 8)),
    ),
    "field": ("Field size q", partial(_choice, numbers=_FIELD_SIZE, options=(2, 3, 4, 5, 7, 8, 9))),
    "slope": ("Slope a (last: vertical)", partial(_even, numbers=_FROM_ZERO, span=(0, 9))),
    "intercept": ("Intercept b", partial(_even, numbers=_FROM_ZERO, span=(0, 8))),
    "layers": ("Layers (pools per item) m", partial(_even, numbers=_MULTIPLICITY, span=(1, 10))),
    "pool": (
        "Pool to highlight (0: none)",
        partial(_even, numbers=Numbers(0, 10_000, whole=True), span=(0, 91)),
    ),
}

# (follower, leader): the follower's largest value, given the leader's.
_LIMITS: dict[tuple[str, str], Callable[[Any], int]] = {
    ("layers", "field"): lambda q: q + 1,
    ("slope", "field"): lambda q: q,
    ("intercept", "field"): lambda q: q - 1,
    ("pool", "field"): lambda q: q * q + q + 1,
    ("delta", "m"): lambda m: m,
    ("delta", "ms"): lambda ms: min(ms, default=1),
    ("delta", "layers"): lambda m: m,
}


def _symbol_and_variant(name: str) -> tuple[str, str]:
    symbol, _, variant = name.rpartition("_")
    return (symbol, variant) if variant in ("a", "b") else (name, "")


def control(name: str, value: Any, *, label: str | None = None, **limits: Any) -> ipywidgets.Widget:
    """The standard control for an argument such as `q`, `ms` or `p_fp`, set to `value`.

    A number's control is a slider with a field, and takes any valid `value`, also between or
    beyond the slider's stops. A name that ends in `_a` or `_b` belongs to one of two strategies
    that are compared. The `limits` are `least` and `most`, which hold for typed values too, and the
    `options` of a slider with uneven stops.

    >>> noise = control("p_fn", 0.02)
    >>> noise.fields[0].value = "3,47 %"
    >>> noise.value
    0.0347
    """
    symbol, variant = _symbol_and_variant(name)
    if symbol not in _STANDARD:
        raise ValueError(
            f"There is no standard control for {name!r}. Pass one, as in explore(draw, "
            f"{name}=IntSlider()), or use one of these names: {', '.join(_STANDARD)}."
        )
    standard_label, build = _STANDARD[symbol]
    if unknown := sorted(limits.keys() - signature(build).parameters.keys()):
        raise TypeError(f"The control for {name!r} takes no {unknown[0]}=. Leave that out.")
    prefix = f"{variant.upper()}: " if variant else ""
    return build(label or prefix + standard_label, value, **limits)


def to_remember(name: str, values: Mapping[str, Any]) -> Any:
    """The value that a control should return to. The vertical layer or line stays vertical."""
    can_be_vertical = name in ("layers", "slope") and "field" in values
    if can_be_vertical and values[name] == _LIMITS[name, "field"](values["field"]):
        return sys.maxsize
    return values[name]


def follow_limits(
    controls: Mapping[str, Any], wanted: Mapping[str, Any], ceilings: Mapping[str, Any]
) -> None:
    """Give each dependent slider the range that its leader allows, as δ ≤ m, up to its ceiling.

    Within that range, it goes as near as it can to the `wanted` value that was last chosen for it.
    """
    for (follower, leader), limit in _LIMITS.items():
        for suffix in ("", "_a", "_b"):
            name = follower + suffix
            if name not in controls or leader + suffix not in controls:
                continue
            slider = controls[name]
            allowed = limit(controls[leader + suffix].value)
            if isinstance(slider, EvenSlider):
                slider.limit(allowed, wanted[name])
            elif isinstance(slider, ipywidgets.IntSlider):  # A user's own
                slider.max = max(slider.min, min(allowed, ceilings[name]))
                slider.value = min(wanted[name], slider.max)
