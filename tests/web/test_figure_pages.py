"""A figure's page: the figure once, its parameters, and the way to its erratum."""

import pytest
from pages import NOTEBOOKS, figure, type_into
from playwright.sync_api import expect

pytestmark = pytest.mark.browser
PICTURES = "article :is(.mp-shown, img) >> visible=true"
MISPLOTTED = [5, 7, 13, 14]


@pytest.mark.parametrize("name", [name for name in NOTEBOOKS if "/figures/" in name])
def test_the_figure_shows_once_and_as_a_picture_in_print_and_without_javascript(visit, name):
    page = visit(name)
    expect(page.locator(PICTURES)).to_have_class(["mp-shown"])
    expect(page.locator("#the-paper-s-parameters td").first).to_be_visible()
    versions = 2 if any(f"fig{number:02}" in name for number in MISPLOTTED) else 1
    page.emulate_media(media="print")
    for static in (page, visit(name, java_script_enabled=False)):
        expect(static.locator(PICTURES)).to_have_class(["mp-still"] * versions)


def test_a_changed_chart_is_printed_in_its_place(visit):
    page = visit(figure(3))
    type_into(page, "Pool size", "8")
    page.emulate_media(media="print")
    expect(page.locator(PICTURES)).to_have_class(["mp-shown"])


def test_the_parameters_are_those_of_the_papers_caption(visit):
    values = visit(figure(5), "?q=8").locator("#the-paper-s-parameters td:last-child")
    expect(values).to_have_text(["16", "2, 4, 6, 8, 10", "0 % to 10 %", "1", "20 %", "2 %"])


@pytest.mark.parametrize(
    ("name", "number"),
    [
        *[(figure(number), number) for number in [*MISPLOTTED, 4, 6, 10]],
        ("*/*/03_consequences", 5),
        ("*/*/06_constructions", 13),
    ],
)
def test_a_slip_leads_to_its_erratum_and_a_misplot_has_the_switch(visit, name, number):
    page = visit(name)
    root = page.locator(".mp-live:has(a:text-is('See the erratum'))").first
    expect(root.get_by_label("As the paper prints it")).to_have_count(int(number in MISPLOTTED))
    root.get_by_role("link", name="See the erratum").click()
    expect(page.locator(":target > h3")).to_contain_text(str(number))


def test_a_figure_that_is_right_speaks_of_no_slip(visit):
    expect(visit(figure(3)).locator(".mp-note")).to_have_text(
        "The dots are the authors' own points."
    )


@pytest.mark.parametrize(("label", "text"), [("Pool size", "8"), ("Pools per sample", "10")])
def test_only_the_papers_own_curves_can_be_shown_as_printed(visit, label, text):
    page = visit(figure(13))
    page.get_by_role("link", name="See it in the chart").click()
    switch = page.get_by_label("As the paper prints it")
    expect(switch).to_be_checked()
    type_into(page, label, text)
    expect(switch).not_to_be_checked()
    expect(switch).to_be_disabled()
