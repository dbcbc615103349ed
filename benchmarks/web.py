"""The web edition: its build, and an update in Chromium beside the notebook's redraw."""

import statistics
import time
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import Locator, Page

from benchmarks.widgets import in_kernel, redraw_seconds
from docs.web.build import build
from multipool._notebooks.finding import notebook_root
from tests.browsing import chromium

# From the slider's event to finished layout, and the time between frames while it is dragged.
DRAG = """async slider => {
    const updates = [];
    const frames = [];
    let last = await new Promise(requestAnimationFrame);
    for (let step = 0; step < 61; step++) {
        const start = performance.now();
        slider.valueAsNumber += step % 2 ? 1 : -1;
        slider.dispatchEvent(new Event("input"));
        document.body.getBoundingClientRect();  // This forces the layout.
        updates.push(performance.now() - start);
        const now = await new Promise(requestAnimationFrame);
        frames.push(now - last);
        last = now;
    }
    return [updates, frames];
}"""
# A page's first slider with one of these names is the one to drag.
SLIDERS = "[name=q], [name=rho], [name=layers], [name=slope], [name=pool], [name=m]"


def _dragged(slider: Locator, redraw_ms: float) -> list[str]:
    updates, frames = slider.evaluate(DRAG)
    update_ms = statistics.median(updates)
    frame_ms = statistics.median(frames)
    measured = f"{update_ms:.1f} ms, {1e3 / frame_ms:.0f} frames/s"
    return [measured, f"{redraw_ms:.0f} ms", f"{update_ms / redraw_ms:.2f}", "< 16 ms"]


def _page_rows(page: Page, name: str, redraw_ms: float) -> Iterator[list[str]]:
    page.evaluate("window.MathJax?.startup.promise")
    if page.locator(".mp-dots").count():  # Zooming keeps the authors' points, so it draws more.
        yield [f"{name}, zoom", *_dragged(page.locator("[name=rho_to]"), redraw_ms)]
        page.get_by_role("button", name="Reset").click()
    slider = page.locator(".mp-controls").locator(SLIDERS).first
    for _ in range(2):  # Two steps away, the drag never comes back to the paper's settings.
        slider.press("ArrowRight")
    yield [name, *_dragged(slider, redraw_ms)]


def measure() -> Iterator[list[str]]:
    paths = [
        *sorted(notebook_root().glob("figures/*.ipynb")),
        notebook_root() / "explore/playground.ipynb",
    ]
    redraws_ms = [1e3 * in_kernel(path, redraw_seconds)[0] for path in paths]
    with TemporaryDirectory() as folder:
        start = time.perf_counter()
        build(Path(folder))
        yield ["make site", f"{time.perf_counter() - start:.0f} s", "", "", "< 120 s"]
        with chromium() as browser:
            page = browser.new_page()
            for path, redraw_ms in zip(paths, redraws_ms, strict=True):
                page.goto(Path(folder, "notebooks", path.parent.name, f"{path.stem}.html").as_uri())
                yield from _page_rows(page, path.stem, redraw_ms)
