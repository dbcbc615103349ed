"""Typed values, links, and what a figure lets its reader take away."""

import re
from xml.etree import ElementTree

import numpy as np
import pytest
from pages import curves_in, figure, offered_text, saved, type_into
from playwright.sync_api import expect

import multipool as mp
from multipool.widgets import control

pytestmark = pytest.mark.browser


TYPED = [
    *["17", " 23 ", "1,536", "1 536", "2.000", "2.5", "2,0", "1e2", "0", "-3", "+4", "100001"],
    *["3,47 %", "3.47%", ".5", "5.", "1e-3", "", "abc", "0x10", "Infinity", "1,2,3", "<b>"],
]


@pytest.mark.parametrize(("name", "label"), [("q", "Pool size"), ("p_fn", "False-negative")])
def test_a_field_takes_what_the_notebooks_field_takes(visit, name, label):
    root = visit(figure(3)).locator(".mp-live")
    theirs = control(name, {"q": 16, "p_fn": 0.02}[name])
    for text in TYPED:
        theirs.fields[0].value = text
        field = type_into(root, label, text)
        assert float(field.input_value()) == float(theirs.fields[0].value), text
        is_refused = theirs._numbers.read(text) is None
        assert bool(root.locator(".mp-refusal:not(:empty)").count()) == is_refused, text


def test_a_refusal_goes_when_the_value_in_use_is_typed_and_a_long_value_shows_whole(visit):
    root = visit(figure(3)).locator(".mp-live")
    for text in ("0", "16"):
        type_into(root, "Pool size", text)
    expect(root).not_to_contain_text("Not 0")
    field = type_into(root, "up to", "0.00012")
    assert field.evaluate("field => field.scrollWidth <= field.clientWidth")


def test_a_typed_member_joins_a_set_in_a_style_of_its_own(visit):
    root = visit(figure(4)).locator(".mp-live")
    for text in ("5", "12", "13"):
        type_into(root, "Pools per sample", text)
    curves = root.locator("[data-curve]")
    names = curves.evaluate_all("all => all.map(path => path.dataset.curve)")
    assert names == [f"m={m}" for m in (2, 4, 5, 6, 8, 10, 12)]
    assert len(set(curves.evaluate_all("all => all.map(path => path.classList.value)"))) == 7
    expect(root).to_contain_text("There is room for 7.")


def test_a_sample_and_a_slope_are_typed_by_name(visit):
    root = visit(figure(15)).locator(".mp-live")
    type_into(root, "Light a sample", "2,3")
    expect(root).to_contain_text("Sample (2, 3) is in pools")
    expect(type_into(root, "Slope", "inf")).to_have_value("∞")


@pytest.mark.parametrize(
    ("name", "query"),
    [
        (figure(3), "q=100&ms=5,12"),
        (figure(3), "p_fn=0,05"),
        (figure(3), "p_fn=5%25&utm_source=mail"),
        (figure(13), "rho_from=0.1&rho_to=0.5"),
    ],
)
def test_a_link_beyond_the_sliders_is_honoured(visit, name, query):
    root = visit(name, f"?{query}").locator(".mp-live")
    expect(root.get_by_role("alert")).not_to_contain_text(["link"])
    (_, curve), (x, y) = next(iter(curves_in(saved(root, "CSV")).items()))
    if "rho_from" in query:
        expected = mp.expected_counts(x, n=256, q=16, m=3, p_fp=0.02, p_fn=0.02).false_positives
        assert (x[0], x[-1]) == (0.1, 0.5)
    elif "ms" in query:
        expected = mp.specificity(x, q=100, m=5, p_fp=0.02, p_fn=0.02)
    else:
        expected = mp.specificity(x, q=16, m=2, p_fp=0.02, p_fn=0.05)
    np.testing.assert_allclose(y, expected, rtol=1e-9, err_msg=curve)


@pytest.mark.parametrize(
    ("name", "query", "words"),
    [
        (figure(3), "q=1e9", "“q=1e9”, but you see “q=64”. It takes a whole number from 1 to"),
        (figure(3), "q=many", "“q=many”, but you see “q=16”"),
        (figure(3), "p_fn=5", "“p_fn=5”, but you see “p_fn=1”"),
        (figure(3), "ms=2,0", "“ms=2,0”, but you see “ms=2”"),
        (figure(3), "delta=3", "“delta=3”, but you see “delta=2”"),
        (figure(3), "rho_from=0.5", "“rho_from=0.5”"),
        (figure(3), "pfn=0.1", "“pfn”, which this page does not have"),
        (figure(16), "q=5", "It has field, layers"),
        ("*/*/02_sens*", "q=100", "Name its figure too: fig2.q or fig3.q."),
        (figure(16), "field=6", "one of 2, 3, 4, 5, 7, 8, 9"),
        ("index", "play.infected=1,99", "“infected=1,99”, but you see “infected=1”"),
        ("index", "play.noisy=maybe", "“noisy=maybe”"),
        ("*/*/05_when*", "rho=0.047", "“rho=0.047”, but you see “rho=0.05”"),
    ],
)
def test_a_link_that_cannot_be_honoured_says_so(visit, name, query, words):
    notices = visit(name, f"?{query}").locator(".mp-notice:not(:empty)")
    expect(notices).to_contain_text(words)


def test_the_offered_link_leads_to_one_figure_as_it_is(visit):
    page = visit("index", "?outbreak.rho=0.05")
    root = page.locator("#live-weak")
    type_into(root, "Pool size", "77")
    link = offered_text(root, "Link")
    assert link.endswith("index.html?weak.q=77#live-weak")
    drawn = saved(root, "CSV")
    page.goto(link)
    expect(root).to_be_in_viewport()
    assert saved(root, "CSV") == drawn


def test_the_accuracy_tables_are_the_notebooks(visit, open_widget):
    settings = {"rho": 0.06, "q_a": 5, "m_a": 6, "q_b": 23, "delta_b": 2}
    query = "&".join(f"{name}={value}" for name, value in settings.items())
    root = visit("*/explore/accuracy", f"?{query}").locator(".mp-live")
    names, explorer = open_widget("accuracy")
    tables = names["describe"](**explorer.values | settings)
    for table, on_page in zip(tables, root.locator("table").all(), strict=True):
        for row, (name, *theirs) in zip(
            on_page.locator("tr").all()[1:], list(zip(*table._rows, strict=True))[1:], strict=True
        ):
            assert row.locator("th").inner_text() == name
            for ours, their in zip(row.locator("td").all_inner_texts(), theirs, strict=True):
                if their != "none":
                    numbers = [float(re.sub(r"[^\d.]", "", text)) for text in (ours, their)]
                    assert numbers[0] == pytest.approx(numbers[1], rel=0.006, abs=0.001), name


@pytest.mark.parametrize(
    ("name", "words"), [(figure(10), "m = 10"), (figure(15), "Π(2, 2)"), ("*/*/table01*", "960")]
)
def test_an_svg_stands_alone_in_the_light_theme(visit, tmp_path, name, words):
    page = visit(name, color_scheme="dark")
    root = page.locator(".mp-live")
    shapes = root.locator(".mp-shown svg :is(path, rect)").count()
    text = saved(root, "SVG")
    assert "var(" not in text
    assert words in ElementTree.fromstring(text).itertext()
    assert page.evaluate("getComputedStyle(document.body).color") != "rgb(0, 0, 0)"

    file = tmp_path / "saved.svg"
    file.write_text(text, encoding="utf-8")
    page.goto(file.as_uri())
    assert page.locator("path, rect").count() == shapes + 1  # And its white ground
    whole = page.locator("svg").first.bounding_box()
    label = page.get_by_text(words, exact=True).first
    box = label.bounding_box()
    assert 0 < box["x"] < whole["width"] and 0 < box["y"] < whole["height"]
    assert label.get_attribute("fill") == "rgb(0, 0, 0)"
