"""Every live page in three engines. A broken layout throws no error, so we measure its boxes."""

import os
from pathlib import Path

import pytest
from engines import DRIVERS, Engine
from pages import LIVE_PAGES, figure
from selenium.webdriver import Keys
from selenium.webdriver.support.ui import WebDriverWait

pytestmark = pytest.mark.browser
SCREENS = {"phone": (390, 700), "zoomed": (640, 400), "desk": (1280, 800)}
LAYOUT_FLAWS = Path(__file__).with_name("layout_flaws.js").read_text(encoding="utf-8")
SHOWN = "() => document.querySelector('.mp-live:has([type=range]) .mp-shown').innerHTML"


@pytest.fixture(scope="module", params=DRIVERS)
def engine(request, tmp_path_factory):
    with DRIVERS[request.param]() as driver:
        yield Engine(driver, tmp_path_factory.mktemp("holder"))


@pytest.fixture
def show(engine, site):
    def open_page(name, query=""):
        (path,) = site.glob(f"{name}.html")
        engine.open(path.as_uri() + query, *SCREENS["phone"])

    return open_page


def flaws_by_screen(engine, name):
    flaws = {}
    for screen, size in SCREENS.items():
        engine.resize(*size)
        if found := engine.run(f"() => {{ {LAYOUT_FLAWS}; return window.layoutFlaws(); }}"):
            flaws[screen] = found
        if folder := os.environ.get("MULTIPOOL_SCREENSHOTS"):
            engine.screenshot(Path(folder, f"{Path(name).name}-{screen}-{engine.driver.name}.png"))
    return flaws


@pytest.mark.parametrize("name", LIVE_PAGES)
def test_each_control_is_on_the_screen_with_its_picture_and_nothing_overlaps(engine, show, name):
    show(name)
    assert flaws_by_screen(engine, name) == {}


@pytest.mark.parametrize(
    ("name", "query"),
    [
        ("index", "?play.field=8&play.layers=9&plan.min_sensitivity=0.95"),
        (figure(10), "?ms=1,2,3,4,6,8,10"),
        (figure(13), "?ms=1,2,3,4,6,8,10"),
        (figure(18), "?field=9&layers=10"),
        (figure(20), "?field=9&layers=10"),
        (figure(20), "?field=2&layers=3"),
    ],
)
def test_so_it_is_at_the_fullest_settings(engine, show, name, query):
    show(name, query)
    assert flaws_by_screen(engine, "fullest") == {}


@pytest.mark.parametrize(
    ("number", "style", "flaw"),
    [
        (15, ".mp-design svg { width: 700px !important }", "overlaps"),
        (15, ".mp-name text { letter-spacing: -7px }", "garbled"),
        (20, ".mp-design text { font-size: 40px }", "overlaps"),
        (10, ".mp-panels { min-height: 800px }", "not on the screen"),
        (10, ".mp-controls { width: 900px }", "too wide"),
    ],
)
def test_flaws_are_found(engine, show, number, style, flaw):
    show(figure(number))
    engine.run(
        "css => document.head.insertAdjacentHTML('beforeend', css)", f"<style>{style}</style>"
    )
    assert flaw in str(flaws_by_screen(engine, "spoiled")["phone"])


@pytest.mark.parametrize("name", ["index", figure(3), figure(17), "*/*/05_when*", "*/*/playground"])
def test_a_typed_value_changes_the_picture(engine, show, name):
    show(name)
    before = engine.run(SHOWN)
    field = engine.find(".mp-slider .mp-reading input")
    engine.run("field => field.scrollIntoView({block: 'center', behavior: 'instant'})", field)
    field.click()
    engine.run("field => field.select()", field)
    field.send_keys("3", Keys.ENTER)
    WebDriverWait(engine.driver, 10).until(lambda _: engine.run(SHOWN) != before)
    assert field.get_property("value") == "3"


def test_an_answer_is_checked_and_kept(engine, show):
    show("*/course/04*")
    box = engine.find('[name="4.2"]')
    engine.run("box => box.scrollIntoView({block: 'center', behavior: 'instant'})", box)
    box.click()
    box.send_keys("m(m-1)/2 a^2", Keys.ENTER)
    show("*/course/04*")
    verdict = "() => document.querySelector('.correct .mp-answer-verdict').textContent"
    assert engine.run(verdict) == "Exercise 4.2 is correct."
