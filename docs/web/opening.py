"""The front page's first picture: nine samples are mixed into six pools."""

import multipool as mp

_DESIGN = mp.affine(3, 2)
_INFECTED = 4
_WIDTH = 450
_HEIGHT = 250
# The tops of the two rows of tubes, and their sizes
_SAMPLE = {"top": 24, "width": 24, "height": 46}
_POOL = {"top": 164, "width": 38, "height": 60}
_ALT = (
    "Nine tubes of samples above six tubes of pools. Each sample flows into two pools. "
    "One sample is infected, and just its two pools are positive."
)


def _centre(index: int, count: int) -> float:
    return _WIDTH * (index + 0.5) / count


def _tube(x: float, look: str, sign: str, *, top: int, width: int, height: int) -> str:
    """An open tube with a round bottom, filled to two thirds."""
    radius = width / 2
    left = x - radius
    straight_end = top + height - radius
    bottom = f"V{straight_end}a{radius} {radius} 0 0 0 {width} 0"
    level = top + height / 3
    liquid = f'<path class="liquid" d="M{left} {level}{bottom}V{level}Z"/>'
    glass = f'<path class="glass" d="M{left - 3} {top}h3{bottom}V{top}h3"/>'
    label = f'<text x="{x}" y="{top + 0.74 * height}">{sign}</text>'
    return f'<g class="{look}">{liquid}{glass}{label}</g>'


def _flow(sample: int, pool: int) -> str:
    start = _centre(sample, _DESIGN.n), _SAMPLE["top"] + _SAMPLE["height"] + 3
    place_in_pool = _DESIGN.items_in(pool).index(sample) - 1
    end = _centre(pool, _DESIGN.t) + 9 * place_in_pool, _POOL["top"] + _POOL["height"] / 3
    middle = (start[1] + _POOL["top"]) / 2
    curve = f"M{start[0]} {start[1]}C{start[0]} {middle} {end[0]} {middle} {end[0]} {end[1]}"
    look = "flow infected" if sample == _INFECTED else "flow"
    return f'<path class="{look}" d="{curve}"/>'


def mixing() -> str:
    """An SVG, whose colours are in site.css."""
    shapes = [_flow(item, pool) for item in range(_DESIGN.n) for pool in _DESIGN.pools_of(item)]
    for sample in range(_DESIGN.n):
        look = "infected" if sample == _INFECTED else "healthy"
        shapes.append(_tube(_centre(sample, _DESIGN.n), look, str(sample + 1), **_SAMPLE))
    for pool in range(_DESIGN.t):
        look, sign = ("infected", "+") if pool in _DESIGN.pools_of(_INFECTED) else ("healthy", "−")
        shapes.append(_tube(_centre(pool, _DESIGN.t), look, sign, **_POOL))
    for y, words in [(14, "Nine samples"), (_HEIGHT - 6, "Six pools, and one test for each")]:
        shapes.append(f'<text class="row" x="{_WIDTH / 2}" y="{y}">{words}</text>')
    attributes = (
        f'class="mp-mixing" viewBox="0 0 {_WIDTH} {_HEIGHT}" role="img" aria-label="{_ALT}"'
    )
    return f"<div><svg {attributes}>{''.join(shapes)}</svg></div>"
