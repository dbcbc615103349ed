import gc
import json
from io import BytesIO
from itertools import product
from pathlib import Path

import ipywidgets
import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure
from PIL import Image, ImageFilter

import multipool as mp
from multipool import plotting, widgets
from multipool._rendering import run_cells

ROOT = Path(__file__).parents[1] / "notebooks"
WITH_WIDGETS = [
    path
    for path in sorted(ROOT.glob("*/*.ipynb"))
    if any(
        "widgets" in cell["metadata"].get("tags", [])
        for cell in json.loads(path.read_bytes())["cells"]
    )
]


@pytest.fixture
def open_widget(monkeypatch):
    """Run a notebook, and get its names and the widget that it displays."""
    made, construct = [], widgets.Explorer.__init__

    def recording(self, *arguments):
        construct(self, *arguments)
        made.append(self)

    def run(prefix):
        (path,) = ROOT.glob(f"*/{prefix}*.ipynb")
        return run_cells(path, skip=()), made.pop()

    monkeypatch.setattr(widgets.Explorer, "__init__", recording)
    with matplotlib.rc_context():
        yield run


def ends(control):
    if isinstance(control, widgets.Toggles):
        options = tuple(control.buttons)
        return [(), options[:1], options[-1:], options]
    if isinstance(control, ipywidgets.IntSlider):
        return [control.min, control.max]
    values = [option[1] if isinstance(option, tuple) else option for option in control.options]
    if isinstance(control, ipywidgets.SelectionRangeSlider):
        return [
            (values[0], values[0]),
            tuple(values[:2]),
            tuple(values[-2:]),
            (values[0], values[-1]),
        ]
    return [values[0], values[-1]]


def assert_picture_or_sentence(explorer):
    # Matplotlib's and NumPy's own messages rarely end in a full stop.
    assert not explorer.problem or explorer.problem.endswith("."), explorer.problem
    assert (explorer.picture.layout.visibility == "hidden") == bool(explorer.problem)
    values = explorer.values
    assert values.get("delta", 0) <= min(values.get("ms") or [values.get("m", 99)])


def test_every_figure_notebook_ends_with_its_widget():
    for path in ROOT.glob("figures/*.ipynb"):
        last = json.loads(path.read_bytes())["cells"][-1]
        assert last["metadata"]["tags"] == ["widgets"] and "image/png" in last["outputs"][0]["data"]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("path", WITH_WIDGETS, ids=lambda path: path.stem)
def test_every_control_to_both_ends_and_back(open_widget, path):
    _, explorer = open_widget(path.stem)
    start, picture = explorer.values, bytes(explorer.picture.value)
    assert not explorer.problem
    for name, control in explorer.controls.items():
        pictures = set()
        for value in ends(control):
            control.value = value
            assert_picture_or_sentence(explorer)
            pictures.add(bytes(explorer.picture.value))
        assert pictures != {picture} or path.stem in ("playground", "03_decoding"), (
            f"{name} does nothing"
        )
        explorer.reset()
        assert explorer.values == start and bytes(explorer.picture.value) == picture
    rng = np.random.default_rng(0)
    for _ in range(6):  # Corners, where several controls are at an end at once.
        for control in explorer.controls.values():
            with explorer._pause():
                control.value = ends(control)[rng.integers(len(ends(control)))]
                explorer._follow()
        explorer.set()
        assert_picture_or_sentence(explorer)
    explorer.reset()
    assert explorer.values == start


def counts(field):
    return lambda rho, **strategy: getattr(mp.expected_counts(rho, n=121, **strategy), field)


def bounds(field):
    return lambda rho, q, m, **_: getattr(mp.variance_bounds(rho, n=121, q=q, m=m), field)


@pytest.mark.parametrize(
    ("notebook", "curve", "formula"),
    [
        ("fig02", ("b", "m=4"), mp.sensitivity),
        ("fig03", ("b", "m=4"), mp.specificity),
        ("fig04", ("a", "m=4"), mp.type_i_error),
        ("fig05", ("b", "m=4"), mp.type_i_error),
        ("fig06", ("b", "q=11"), mp.type_i_error),
        ("fig07", ("b", "false positives"), counts("false_positives")),
        ("fig08", ("b", "m=4"), counts("positives")),
        ("fig09", ("b", "m=4"), counts("positives")),
        ("fig10", ("d", "m=4"), counts("false_negatives")),
        ("fig11", ("a", "m=4"), bounds("positives")),
        ("fig12", ("b", "m=4"), bounds("false_positives")),
        ("fig13", ("a", "m=4"), counts("false_positives")),
        ("fig14", ("a", "m=4"), counts("false_positives")),
        ("accuracy", ("b", "B"), mp.type_i_error),
    ],
)
def test_the_plotted_numbers_are_the_librarys(open_widget, notebook, curve, formula):
    names, explorer = open_widget(notebook)
    if "figure" in names:  # It starts at the paper's values.
        np.testing.assert_equal(
            plotting.drawn_curves(explorer.figure), plotting.drawn_curves(names["figure"])
        )
    strategy = {"q": 11, "m": 4, "delta": 2, "p_fp": 0.05, "p_fn": 0.1}
    wanted = strategy | {"qs": (11,), "ms": (3, 4), "q_b": 11, "m_b": 4, "delta_b": 2}
    explorer.set(**{name: wanted[name] for name in explorer.controls if name in wanted})
    x, y = plotting.drawn_curves(explorer.figure)[curve]
    np.testing.assert_allclose(y, formula(x, **strategy), rtol=1e-12)


@pytest.mark.parametrize("notebook", ["fig15", "fig16", "fig17", "fig18", "fig19", "fig20"])
def test_the_drawn_cells_are_the_librarys(open_widget, notebook):
    _, explorer = open_widget(notebook)
    wanted = {"field": 9, "slope": 4, "intercept": 5, "layers": 5}
    explorer.set(**{name: wanted[name] for name in explorer.controls})
    grids, matrix = plotting.drawn_cells(explorer.figure), mp.affine(9, 5).matrix.toarray()
    if "matrix" in grids:
        assert ((grids["matrix"].T >= 0) == matrix).all()
    else:
        grid = grids[{"fig15": "c", "fig17": "d"}.get(notebook, "a=4")]
        assert ((grid.ravel() == 5) == matrix[9 * 4 + 5]).all()


def test_impossible_choices_get_a_sentence(open_widget):
    _, explorer = open_widget("fig08")
    explorer.set(q=4)
    assert "m can be at most 5, not 10" in explorer.problem
    explorer.controls["ms"].buttons[10].value = False
    assert explorer.values["ms"] == (2, 4, 6, 8) and "not 8" in explorer.problem
    explorer.set(ms=())
    assert explorer.problem == "Choose from one to 5 values of m."


def test_the_planner_shows_the_plan_or_the_obstacle(open_widget):
    _, explorer = open_widget("planner")
    assert "q=29, m=8, δ=1" in explorer.children[-1].value
    x, y = plotting.drawn_curves(explorer.figure)["b", "One stage"]
    np.testing.assert_allclose(y, mp.type_i_error(x, q=29, m=8, delta=1, p_fp=0.02, p_fn=0.02))
    explorer.set(rho=0.1)
    assert "Type I error is in the way" in explorer.children[-1].value


def test_the_playground_explains_shadows_and_misses():
    explorer = widgets.playground(field=3, layers=2, infected=[0])
    explorer.controls["infected"].buttons[5].value = True
    text = explorer.children[-1]
    assert "Found: 1, 6. Missed: none. False positives: 7, 9." in text.value
    assert "Item 7 is shadowed: pool 1 holds item 1; pool 5 holds item 6." in text.value
    explorer.set(infected=(0,), flipped=(0,))
    assert "Item 1 is missed. Its negative pools: 1." in text.value
    for p_fp, p_fn in product([0, 1], repeat=2):
        explorer.set(p_fp=p_fp, p_fn=p_fn)
        explorer.noise_button.click()
        assert explorer.values["flipped"] == ((1, 2, 4, 5) if p_fp else (0, 3) if p_fn else ())


def test_redraws_leak_nothing():
    def draw(q=2):
        figure, ax = plotting.sheet(1, 1, inches=0.5)
        ax.plot([0, q])
        return figure

    def census(redraws):
        for step in range(redraws):
            explorer.set(q=2 + step % 60)
        gc.collect()
        objects = gc.get_objects()
        return sum(isinstance(thing, Figure) for thing in objects), len(objects)

    explorer = widgets.explore(draw)
    (figures, objects), (figures_after, objects_after) = census(60), census(500)
    assert figures_after <= figures and objects_after < objects + 500


@pytest.mark.parametrize("notebook", ["fig10", "fig13", "fig16", "table01"])
def test_the_picture_is_matplotlibs_own(open_widget, notebook):
    names, explorer = open_widget(notebook)
    explorer.reset()  # Drawn over the first figure, with remembered labels.
    ours, theirs = (
        np.asarray(Image.open(BytesIO(picture)).convert("L").filter(ImageFilter.BoxBlur(1)), int)
        for picture in (explorer.picture.value, names["figure"]._repr_png_())
    )
    assert np.abs(ours - theirs).max() < 45  # Labels may sit a quarter of a pixel off.
