"""Sphinx's settings for the web edition. `make site` stages the sources and runs it."""

import inspect
import re
from importlib import import_module
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx

from multipool import __version__

project = "multipool"
release = __version__
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx.ext.viewcode"]
exclude_patterns = ["_static", "_extra"]

nb_execution_mode = "off"
nb_render_markdown_format = "myst"
nb_ipywidgets_js: dict[str, Any] = {}  # The default loads scripts from a CDN.
nb_code_prompt_show = "Show the code"
nb_code_prompt_hide = "Hide the code"
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
mathjax_path = "tex-svg-full.js"
mathjax3_config = {"options": {"enableMenu": False}}  # Its menu would load more from a CDN.

default_role = "literal"
autodoc_typehints = "none"
autodoc_member_order = "bysource"
napoleon_custom_sections = [("Attributes", "params_style")]
napoleon_use_param = False
napoleon_use_rtype = False
add_module_names = False
toc_object_entries_show_parents = "hide"

html_title = project
html_theme = "furo"
templates_path = ["web/templates"]
html_css_files = [
    "playground.css",
    "site.css",
    "live.css",
    "chart.css",
    "designs.css",
    "exercises.css",
]
html_js_files = ["data.js", "multipool.js"]
html_favicon = "web/icon.svg"
html_copy_source = False
html_show_copyright = False
html_search_scorer = str(Path(__file__).parent / "web" / "js" / "scorer.js")
html_use_index = False
html_domain_indices = False
html_show_search_summary = False  # It fetches each page, which a browser refuses in a folder.
pygments_style = "a11y-high-contrast-light"
pygments_dark_style = "a11y-high-contrast-dark"


def _curve_colours(*colours: str) -> dict[str, str]:
    return {f"mp-c{number}": colour for number, colour in enumerate(colours, start=1)}


# The theme prints with the light values.
html_theme_options = {
    "top_of_page_buttons": [],
    "light_css_variables": {
        "color-brand-primary": "#00609c",
        "color-brand-content": "#00609c",
        "color-brand-visited": "#00609c",
        "color-foreground-muted": "#5a5c63",
        "mp-scheme": "light",
        "mp-picture-filter": "none",
        **_curve_colours("#c85500", "#0072b2", "#008a64", "#b8599a", "#b57d00", "#3597cf"),
    },
    "dark_css_variables": {
        "color-brand-primary": "#7cc0f0",
        "color-brand-content": "#7cc0f0",
        "color-brand-visited": "#7cc0f0",
        "color-foreground-muted": "#a5a9b0",
        "mp-scheme": "dark",
        "mp-picture-filter": "invert(0.92) hue-rotate(180deg)",  # White becomes the page's colour.
        **_curve_colours("#ff8a3d", "#56a8e8", "#2fc79c", "#e89ac6", "#f0c040", "#9adcff"),
    },
}


def _skip_field(_app: Sphinx, _what: str, _name: str, member: object, *_: object) -> bool | None:
    """Skip a named tuple's fields, which its docstring describes already."""
    if str(member.__doc__).startswith("Alias for field"):
        return True
    return None  # Sphinx decides.


def _defining_module(_app: Sphinx, module: str, name: str) -> str | None:
    """Where a function's source is. Its `__module__` gives its public home instead."""
    member = getattr(import_module(module), name, None)
    if not inspect.isfunction(member):
        return None  # Sphinx finds it.
    return str(inspect.unwrap(member).__globals__["__name__"])


def _drop_links_back(
    _app: Sphinx, page: str, _template: str, context: dict[str, Any], _tree: object
) -> None:
    """From a source's page. Sphinx gets them wrong if a file's names are public in two modules."""
    if page.startswith("_modules/"):
        context["body"] = re.sub(r'<a class="viewcode-back".*?</a>', "", context["body"])


def _mend_for_screen_readers(
    _app: Sphinx, _page: str, _template: str, context: dict[str, Any], _tree: object
) -> None:
    """Give the sidebar's headings a level, and let each fold be read by its own words."""
    for part, flaw, mended in [
        ("furo_navigation_tree", 'role="heading"', 'role="heading" aria-level="2"'),
        ("body", ' aria-label="Toggle hidden content"', ""),
    ]:
        if part in context:
            context[part] = context[part].replace(flaw, mended)


def _choose_template(_app: Sphinx, page: str, *_: object) -> str | None:
    """The front page has its own. The others keep the theme's."""
    return "front.html" if page == "index" else None


def setup(app: Sphinx) -> None:
    after_the_theme = 900
    app.connect("autodoc-skip-member", _skip_field)
    app.connect("viewcode-follow-imported", _defining_module)
    app.connect("html-page-context", _drop_links_back)
    app.connect("html-page-context", _mend_for_screen_readers, priority=after_the_theme)
    app.connect("html-page-context", _choose_template, priority=after_the_theme)
