"""The paper's figures in the browser, against the Python library and the committed CSVs."""

import csv
import re
from itertools import product

import numpy as np
import pytest
from browsing import wait_for_layout
from pages import LIVE_PAGES, ROOT, curves_in, figure
from playwright.sync_api import Error, expect
from scipy.spatial.distance import cdist

import multipool as mp
from multipool import paper

pytestmark = pytest.mark.browser
RATES = "sensitivity specificity false_positive_rate false_negative_rate type_i_error type_ii_error"
UNSEEN = 0.06  # Pixels
PANELS = """panels => panels.map(panel => ({
    curves: [...panel.querySelectorAll("[data-curve]")].map(
        path => ({name: path.dataset.curve, xs: path.xs, ys: path.ys, d: path.getAttribute("d")})),
    dots: [...panel.querySelectorAll(".mp-dots")].map(path => path.getAttribute("d")).join(""),
    ticks: ["x", "y"].map(axis => [...panel.querySelectorAll(`text.${axis}`)].map(
        text => [Number(text.textContent.replace("k", "e3")), Number(text.getAttribute(axis))])),
}))"""
LABEL_ENDS = "texts => texts.map(text => text.getBBox()).map(({x, width}) => [x, x + width])"


def pixels(path):
    """The corners of an SVG path."""
    return np.array(re.findall(r"[ML](\S+) ([-\d.e+]+)", path), dtype=float)


def assert_follows(corners, points):
    """Each corner of the line is one of the points, and it passes through all the others."""
    assert cdist(corners, points, "chebyshev").min(axis=1).max() <= UNSEEN
    # The axes are the line's segments, the points, and x and y.
    start = corners[:-1, None]
    along = np.diff(corners, axis=0)[:, None]
    squared_length = np.maximum((along**2).sum(axis=2), 1e-9)
    share = ((points - start) * along).sum(axis=2) / squared_length
    nearest = start + np.clip(share, 0, 1)[..., None] * along
    distances = np.linalg.norm(points - nearest, axis=2)
    assert distances.min(axis=0).max() <= UNSEEN


def along_axis(ticks, values, *, log):
    """The pixels that an axis's ticks give to these values."""
    warp = np.log if log else np.asarray
    tick_values, tick_pixels = np.transpose(ticks)
    line = np.polyfit(warp(tick_values), tick_pixels, 1)
    return np.polyval(line, warp(values))


def placed(panel, x, y, *, log):
    """Where the panel's ticks say that these points belong, if they can be drawn."""
    seen = y > 0 if log else np.isfinite(y)
    x_ticks, y_ticks = panel["ticks"]
    across = along_axis(x_ticks, x[seen], log=log)
    up = along_axis(y_ticks, y[seen], log=log)
    return np.column_stack([across, up])


def stored_curves(number):
    """The points in a figure's CSV, by panel and curve."""
    (path,) = ROOT.glob(f"figures/fig{number:02}*.csv")
    return curves_in(path.read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", RATES.split())
def test_the_formulas_are_the_librarys_in_the_tails_and_at_the_edges(visit, name):
    rhos = [0, 1e-12, 1e-5, 0.02, 0.6, 1 - 1e-9, 1]
    noise = [0, 1e-9, 0.02, 0.7, 1]
    shapes = [(1, 1, 0), (2, 3, 3), (16, 8, 1), (64, 17, 0), (64, 17, 16), (1024, 64, 5)]
    cases = [
        {"rho": rho, "q": q, "m": m, "delta": delta, "p_fp": p_fp, "p_fn": p_fn}
        for rho, (q, m, delta), p_fp, p_fn in product(rhos, shapes, noise, noise)
    ]
    theirs = visit("index").evaluate(f"cases => cases.map(c => multipool.{name}(c))", cases)
    columns = {key: [case[key] for case in cases] for key in cases[0]}
    ours = getattr(mp, name)(**columns)
    np.testing.assert_allclose(theirs, ours, rtol=1e-9, atol=1e-300)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("rho: 2, q: 4, m: 2", "rho must be"),
        ("rho: '0.1', q: 4, m: 2", "rho must be"),
        ("rho: 0.1, m: 2", "q must be"),
        ("rho: 0.1, q: 4, m: 2, delta: 3", "delta must be"),
        ("rho: 0.1, q: 4, m: 2, pfp: 0.1", "no argument pfp"),
    ],
)
def test_bad_arguments_are_named(visit, arguments, message):
    with pytest.raises(Error, match=message):
        visit("README").evaluate(f"multipool.sensitivity({{{arguments}}})")


@pytest.mark.parametrize("number", range(2, 15))
def test_the_starting_curves_are_the_csvs_with_the_authors_points_on_top(visit, number):
    stored = stored_curves(number)
    printed = paper.points(number)
    log = number == 14
    panels = visit(figure(number)).locator(".mp-panel").evaluate_all(PANELS)
    for letter, panel in zip("abcd", panels, strict=False):
        dots = []
        for curve in panel["curves"]:
            key = (letter, curve["name"])
            x, y = stored.pop(key)
            defined = np.array([curve["xs"], curve["ys"]])[:, np.isfinite(curve["ys"])]
            np.testing.assert_allclose(defined, [x, y], rtol=1e-9, atol=1e-300)
            assert_follows(pixels(curve["d"]), placed(panel, x, y, log=log))
            if key in printed:
                dots.append(printed[key])
        assert len(dots) == sum(own_letter == letter for own_letter, _ in printed)
        x, y = np.hstack(dots)
        np.testing.assert_allclose(pixels(panel["dots"]), placed(panel, x, y, log=log), atol=UNSEEN)
    assert not stored


def test_a_link_carries_the_settings_and_reset_drops_them(visit):
    page = visit(figure(10))
    start = page.locator(".mp-panels").inner_html()
    page.get_by_role("slider", name="Pool size").fill("11")
    page.get_by_role("checkbox", name="2", exact=True).uncheck()
    page.get_by_role("slider", name="forgiven").fill("2")
    page.get_by_role("slider", name="False-negative").press("ArrowRight")
    expect(page).to_have_url(re.compile(r"(?=.*q=11)(?=.*ms=4,6,8,10)(?=.*delta=2).*p_fn=0.025"))
    page.reload()
    *_, panel = page.locator(".mp-panel").evaluate_all(PANELS)
    curve = panel["curves"][0]
    ours = mp.expected_counts(curve["xs"], n=121, q=11, m=4, delta=2, p_fp=0.02, p_fn=0.025)
    np.testing.assert_allclose(curve["ys"], ours.false_negatives, rtol=1e-9)
    assert curve["name"] == "m=4"
    assert not panel["dots"]
    expect(page.locator(".mp-title").last).to_have_text("(d) False negatives under NCOMP(2)")
    page.get_by_role("button", name="Reset").click()
    expect(page).to_have_url(re.compile(r"html$"))
    assert page.locator(".mp-panels").inner_html() == start


@pytest.mark.parametrize("name", ["index", figure(6), figure(14), figure(17), "*/*/table01*"])
@pytest.mark.parametrize("value", ["", "-3", "0", "1e9", "2.5", "1e-320", "<b>x", "4,4,99"])
def test_a_garbled_link_still_gives_a_picture(visit, name, value):
    keys = "q qs m ms delta p_fp rho rho_from rho_to field slope layers infected flipped seed"
    prefixes = ["play.", "weak.", "plan.", "outbreak.", "retests."] if name == "index" else [""]
    query = "&".join(f"{prefix}{key}={value}" for prefix, key in product(prefixes, keys.split()))
    page = visit(name, f"?{query}")
    expect(page.locator(".mp-controls")).to_have_count(page.locator("[data-live]").count())
    assert not re.search("NaN|Infinity", "".join(page.locator(".mp-live").all_inner_texts()))


@pytest.mark.parametrize("query", ["q=17", "delta=2", "p_fp=0.1", "p_fn=0.1"])
def test_the_authors_points_go_with_any_of_their_settings(visit, query):
    expect(visit(figure(3), f"?{query}").locator(".mp-dots")).to_have_count(0)


@pytest.mark.parametrize(
    ("name", "key"), [(figure(18), "End"), (figure(19), "ArrowLeft"), ("index", "End")]
)
def test_a_slider_stays_in_place_when_its_picture_changes_size(visit, name, key):
    slider = visit(name, width=390).locator("[name=layers]").last
    slider.evaluate("slider => slider.scrollIntoView({block: 'center', behavior: 'instant'})")
    before = slider.bounding_box()["y"]
    slider.press(key)
    wait_for_layout(slider.page)
    assert slider.bounding_box()["y"] == pytest.approx(before, abs=2)


def test_the_read_out_follows_pointer_finger_and_keys(visit):
    page = visit(figure(3), width=390)
    plot = page.locator(".mp-plot").last
    values = page.locator(".mp-readout b")
    places = set()
    for act in (
        plot.hover,
        lambda: plot.tap(position={"x": 90, "y": 50}),
        lambda: plot.press("End"),
    ):
        act()
        rho, *shown = [float(text.replace("−", "-")) for text in values.all_inner_texts()]
        ours = mp.specificity(rho, q=16, m=[2, 4, 6, 8, 10], delta=1, p_fp=0.02, p_fn=0.02)
        np.testing.assert_allclose(shown, ours, rtol=1e-3, atol=1e-6)
        places.add(rho)
    assert len(places) == 3 and max(places) == 0.3


@pytest.mark.parametrize("number", [3, 7, 10, 14])
def test_the_read_out_covers_nothing_and_moves_nothing(visit, number):
    page = visit(figure(number), width=390, height=700)
    plot = page.locator(".mp-plot").last
    readout = page.locator(".mp-readout")
    plot.scroll_into_view_if_needed()
    before = readout.bounding_box()
    plot.tap()
    assert "" not in readout.locator("b").all_inner_texts()
    assert readout.bounding_box() == before
    assert readout.evaluate("box => box.scrollWidth <= box.clientWidth")
    assert before["y"] >= plot.bounding_box()["y"] + plot.bounding_box()["height"] - 1


def test_the_read_out_gains_digits_in_a_narrow_zoom(visit):
    page = visit(figure(2), "?rho_from=0.2&rho_to=0.201")
    page.locator(".mp-plot").first.press("ArrowRight")
    expect(page.locator(".mp-readout b").first).to_have_text("0.20052")


@pytest.mark.parametrize("width", [390, 1200])
@pytest.mark.parametrize(
    ("number", "settings"),
    [
        (2, "?rho_from=0.2&rho_to=0.201"),
        (7, "?rho_to=0.005"),
        (10, "?rho_to=0.001&ms=10"),
        (10, "?rho_to=0.005&ms=8,10"),
        (12, "?rho_to=0.001&q=64"),
        (13, "?rho_from=0.001&rho_to=0.0015"),
        (14, ""),
    ],
)
def test_long_tick_labels_show_whole_and_apart(visit, number, settings, width):
    plots = visit(figure(number), settings, width=width).locator(".mp-plot > svg").all()
    assert plots
    for plot in plots:
        x_labels = plot.locator("text.x").evaluate_all(LABEL_ENDS)
        y_labels = plot.locator("text.y").evaluate_all(LABEL_ENDS)
        assert len(x_labels) >= 2
        assert min(start for start, _ in y_labels) >= 0
        edges = [0, *np.ravel(x_labels), float(plot.get_attribute("width"))]
        assert np.all(np.diff(edges) >= 0)


def test_the_thresholds_are_marked_where_they_are(visit):
    page = visit(figure(14), "?q=20&rho_from=0.001")
    (panel,) = page.locator(".mp-panel").evaluate_all(PANELS)
    marks = page.locator(".mp-mark path").evaluate_all("all => all.map(p => p.getBBox().x)")
    m = np.array([3, 4, 6])
    disjunct = mp.disjunct_threshold(n=400, m=m)
    information = mp.information_threshold(q=20, m=m)
    in_turns = np.column_stack([disjunct, information]).ravel()
    x_ticks, _ = panel["ticks"]
    np.testing.assert_allclose(marks, along_axis(x_ticks, in_turns, log=True), atol=0.01)


def test_the_erratas_switch_moves_the_mark_to_where_the_paper_has_it(visit):
    root = visit("*/*/errata", "?fig13.as_printed=true").locator("#live-fig13")
    (panel,) = root.locator(".mp-panel").evaluate_all(PANELS)
    marks = root.locator(".mp-mark path").evaluate_all("all => all.map(p => p.getBBox().x)")
    x_ticks, _ = panel["ticks"]
    printed = along_axis(x_ticks, list(paper.INFORMATION_MARKS.values()), log=False)
    np.testing.assert_allclose(marks[1::2], printed, atol=0.01)


def test_table_1(visit):
    page = visit("*/*/table01*")
    path = ROOT / "figures" / "table01_screening_paradox.csv"
    _header, *rows = csv.reader(path.read_text().splitlines())
    *counts, sensitivity, specificity, type_i_error = [round(float(row[1]), 2) for row in rows]
    in_page_order = [*counts, type_i_error, sensitivity, specificity]
    for part in ("b", "small"):
        texts = page.locator(f".mp-table {part}").all_inner_texts()
        assert [float(text.split()[-1]) for text in texts] == in_page_order
    page.locator(".mp-crowd").hover()
    expect(page.locator(".mp-note")).to_contain_text("Healthy and negative: 960")


def lit(page, kind):
    shapes = page.locator(f".lit-{kind}")
    return sorted(set(shapes.evaluate_all(f"all => all.map(g => Number(g.dataset.{kind}))")))


@pytest.mark.parametrize(
    ("number", "design", "slopes", "pool"),
    [
        (1, mp.projective(2), range(7), 6),
        (15, mp.affine(7, 8), [0, 1, 2, 7], 16),
        (16, mp.affine(7, 8), range(8), 30),
        (17, mp.affine(8, 9), [1, 2, 3, 5], 42),
        (18, mp.affine(8, 8), range(8), 30),
        (19, mp.affine(7, 8), range(8), 30),
        (20, mp.affine(8, 9), range(9), 70),
    ],
)
def test_a_sample_lights_its_pools_and_a_pool_its_samples(visit, number, design, slopes, pool):
    page = visit(figure(number), width=390)
    page.locator('[data-point=sample][data-sample="5"]').last.tap()
    assert lit(page, "pool") == [own for own in design.pools_of(5) if own // design.q in slopes]
    page.locator(f'[data-point=pool][data-pool="{pool}"]').dispatch_event("pointerover")
    assert lit(page, "sample") == design.items_in(pool) and lit(page, "pool") == [pool]


KEYS = {"checkbox": ["Space"], "range": ["End", "Home"]}  # For each type of input
DRAWN = "root => root.querySelector('.mp-shown').innerHTML"


def assert_has_fields_and_buttons(root):
    assert root.locator(".mp-slider [type=text]").count() == root.get_by_role("slider").count()
    is_chart = root.locator(".mp-boards, .mp-plan").count() == 0
    expected = ["SVG", "CSV", "Link"] if is_chart else ["Link"]
    if root.locator(".mp-saving a, .mp-command").count() == 0:
        expected.append("Python")
    expect(root.locator(".mp-saving > .mp-buttons button")).to_have_text(expected)


@pytest.mark.parametrize("name", LIVE_PAGES)
def test_every_figure_is_fully_equipped_and_every_control_changes_what_is_drawn(visit, name):
    for root in visit(name).locator("[data-live]").all():
        assert_has_fields_and_buttons(root)
        if root.locator(".mp-frame").count():  # test_frames.py moves their controls.
            continue
        start = root.evaluate(DRAWN)
        for control in root.locator(".mp-controls input[name]").all():
            if control.is_disabled():
                continue
            if control.get_attribute("name") == "compact":  # test_planning.py finds a case.
                continue
            pictures = set()
            for key in KEYS[control.get_attribute("type")]:
                control.press(key)
                pictures.add(root.evaluate(DRAWN))
            assert pictures != {start}, control.get_attribute("name")
            root.get_by_role("button", name="Reset").press("Enter")
            assert root.evaluate(DRAWN) == start


def test_the_dots_move_to_where_the_lines_meet(visit):
    page = visit(figure(15), "?slope=2&intercept=1")
    panels = page.locator(".mp-design svg").all()
    # The three fixed lines meet at the origin, and y = 2x + 1 meets each elsewhere.
    assert [panel.locator(".mp-crossing").count() for panel in panels] == [2, 2, 3, 2]
    page.locator("[name=intercept]").press("Home")
    for panel in panels:
        expect(panel.locator(".mp-crossing")).to_have_count(1)


def test_the_vertical_layer_stays_when_the_field_grows(visit):
    page = visit(figure(16))
    page.locator("[name=field]").press("End")
    expect(page.locator(".mp-design svg")).to_have_count(9 + 1)
