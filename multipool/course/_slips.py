"""The slips that students make in any exercise. Each is a way to distort the right values."""

from collections.abc import Iterator

import numpy as np

from multipool.course._values import Expected, Function
from multipool.course._words import PERCENTAGE

_MOST_DECIMALS = 6


def _roundings(value: float) -> Iterator[float]:
    """The value, rounded or cut off after fewer and fewer decimals, while it is still near."""
    for decimals in range(_MOST_DECIMALS, 0, -1):
        scale = 10**decimals
        for shortened in (round(value * scale) / scale, int(value * scale) / scale):
            if abs(shortened - value) < 0.05 * abs(value):
                yield shortened


def general_slips(right: Expected) -> list[tuple[str, Expected]]:
    """Each slip that makes sense for these values, with its hint."""

    def distorted(change: Function) -> Expected:
        return right._replace(values=[change(values) for values in right.values])

    every = np.concatenate(right.values)
    are_whole = np.all(every == every.round())
    are_within_0_and_1 = np.all((every >= 0) & (every <= 1))
    opposite = distorted(lambda values: 1 - values)

    if are_whole and are_within_0_and_1:
        return [("True and False have changed places.", opposite)]
    if are_whole:
        hint = "That is 1 too high. Do you count from 1? Python counts from 0."
        return [(hint, distorted(lambda values: values + 1))]

    slips = [
        (PERCENTAGE, distorted(lambda values: 100 * values)._replace(atol=100 * right.atol)),
        ("Check the sign.", distorted(np.negative)),
    ]
    if are_within_0_and_1:
        slips.append(("That is the complement: the chance of the opposite event.", opposite))
    if every.all():
        upside_down = distorted(np.reciprocal)._replace(rtol=max(right.rtol, 0.01))
        slips.append(("That is upside down. Divide the other way round.", upside_down))
    if every.size == 1:
        for rounded in dict.fromkeys(_roundings(every.item())):
            exactly = Expected([np.array([rounded])], rtol=1e-9, atol=0)
            slips.append(("Nearly: give more decimals, and round only at the end.", exactly))
    return slips
