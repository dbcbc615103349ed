"""What a phone, the dark theme and a printer make of the pages."""

from io import BytesIO

import numpy as np
import pytest
from pages import NOTEBOOKS, figure
from PIL import Image
from playwright.sync_api import expect

pytestmark = pytest.mark.browser
PHONE = {"width": 390, "height": 700}
CUT_OFF = """boxes => boxes
    .filter(box => box.scrollWidth > box.clientWidth + 1 || box.scrollHeight > box.clientHeight + 1)
    .map(box => box.textContent)"""


def brightness(element):
    """Of most of its pixels, from 0 to 255."""
    return np.median(Image.open(BytesIO(element.screenshot())).convert("L"))


def test_the_front_pages_search_leads_to_a_box(visit):
    page = visit("index", **PHONE)
    page.get_by_role("link", name="Search").tap()
    box = page.get_by_role("textbox", name="Search")
    expect(box).to_be_in_viewport()
    box.fill("households")
    page.get_by_role("button", name="Search").tap()
    expect(page.locator("#search-results li").first).to_contain_text("Households")


@pytest.mark.parametrize("name", sorted(NOTEBOOKS, key=lambda name: "03_decoding" not in name))
def test_a_notebooks_tables_fit_or_say_that_they_scroll(visit, name):
    page = visit(name, **PHONE)
    page.evaluate("window.MathJax?.startup?.promise")
    if "/course/" in name:
        assert page.locator(".table-wrapper").evaluate_all(CUT_OFF) == []
    page.wait_for_function("""() => [...document.querySelectorAll("article table")].every(table => {
        const box = table.closest(".table-wrapper, .output, .mp-text, .mp-table");
        const hint = getComputedStyle(box, "::before").content;
        return box.scrollWidth > box.clientWidth === hint.includes("Scroll");
    })""")


def test_a_spoiled_pool_keeps_its_number_on_one_line(visit):
    page = visit("index", "?play.field=8&play.layers=9&play.flipped=11,44,67", **PHONE)
    lines = page.locator("#live-play button.spoiled").evaluate_all("""all => all.map(cell => {
        const number = new Range();
        number.selectNodeContents(cell);
        return number.getClientRects().length;
    })""")
    assert lines == [1, 1, 1]


@pytest.mark.parametrize(
    ("name", "query"),
    [
        (figure(20), "?field=9&layers=10&sample=5&pool=9"),
        (figure(15), "?field=9&sample=5&pool=9"),
        ("index", "?play.field=8&play.delta=1&play.infected=1,9,12,30,45,50"),
    ],
)
def test_a_long_read_out_shows_whole(visit, name, query):
    read_outs = visit(name, query, **PHONE).locator(".mp-note, .mp-verdict")
    assert max(map(len, read_outs.all_inner_texts())) > 180
    assert read_outs.evaluate_all(CUT_OFF) == []


@pytest.mark.parametrize("name", ["*/*/households", "*/*/simulation", "README"])
def test_pictures_are_dark_in_the_dark_and_light_on_paper(visit, name):
    page = visit(name, color_scheme="dark")
    pictures = page.locator("article img")
    for picture in (pictures.first, pictures.last):
        assert brightness(picture) < 50
    page.emulate_media(media="print")
    assert brightness(pictures.first) > 200


def test_an_empty_box_prints_white_from_the_dark_theme(visit):
    page = visit(figure(3), "?q=8", color_scheme="dark")
    box = page.get_by_role("checkbox", name="1", exact=True)
    assert brightness(box) < 100
    page.emulate_media(media="print")
    assert brightness(box) > 200
