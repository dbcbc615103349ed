"""The site's pages, and ways to use a live figure as a reader does."""

import csv
import re
from collections import defaultdict
from pathlib import Path

import numpy as np

from multipool._notebooks.finding import notebook_paths, read_notebook, tags

ROOT = Path(__file__).parents[2]


def page_name(path):
    return path.relative_to(ROOT).with_suffix("").as_posix()


def has_widget(path):
    return any("widgets" in tags(cell) for cell in read_notebook(path)["cells"])


NOTEBOOKS = [page_name(path) for path in notebook_paths()]
DERIVATIONS = [name for name in NOTEBOOKS if "/derivations/" in name]
WITH_WIDGETS = [page_name(path) for path in notebook_paths() if has_widget(path)]
LIVE_PAGES = ["index", *WITH_WIDGETS, *DERIVATIONS]


def figure(number):
    return f"*/*/fig{number:02}*"


def query_for(prefix, settings):
    return "?" + "&".join(f"{prefix}.{name}={value}" for name, value in settings.items())


def numbers(text):
    found = re.findall(r"\d+(?:\.\d+)?(?:e-?\d+)?", text.replace("−", "-"))
    return [float(number) for number in found]


def type_into(root, label, text):
    field = root.get_by_role("textbox", name=label)
    field.fill(text)
    field.press("Enter")
    return field


def saved(root, kind):
    """The text of the file that the button "SVG" or "CSV" downloads."""
    with root.page.expect_download() as download:
        root.get_by_role("button", name=kind).click()
    assert download.value.suggested_filename.endswith(f".{kind.lower()}")
    return Path(download.value.path()).read_text(encoding="utf-8")


def offered_text(root, kind):
    """What the button "Link" or "Python" shows."""
    root.get_by_role("button", name=kind, exact=True).click()
    return root.locator(".mp-drawer pre").text_content()


def curves_in(text):
    """All x and all y of a CSV, by panel and curve."""
    points = defaultdict(list)
    for row in csv.DictReader(text.splitlines()):
        points[row["panel"], row["curve"]].append([float(row["x"]), float(row["y"])])
    return {key: np.transpose(own) for key, own in points.items()}
