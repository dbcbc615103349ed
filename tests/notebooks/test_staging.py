"""What the site's build does to the notebooks. This needs no browser."""

import json
import re
from collections import Counter
from pathlib import Path

import nbformat
import pytest

from docs.web import downloads, frames, notebooks, placing, scripts
from multipool._notebooks.finding import notebook_paths, picture_of, source
from multipool.widgets._scripts import bundle

FIGURE = next(path for path in notebook_paths() if path.stem == "fig03_specificity")
REPOSITORY = "https://github.com/OWNER/NAME"


def text_of(notebook):
    return "\n".join(map(source, notebook["cells"]))


@pytest.mark.slow
@pytest.mark.parametrize("path", notebook_paths(), ids=lambda path: path.stem)
def test_each_notebook_becomes_a_page_with_no_invented_address(path):
    text = text_of(notebooks.page(path, None))
    assert "Download the notebook" in text and "Open in" not in text


def test_an_explorers_page_keeps_its_text_and_drops_the_hint():
    explorer = next(path for path in notebook_paths() if path.stem == "graceful_failure")
    page = json.dumps(notebooks.page(explorer, None))
    assert "Binomial (Corollary 10)" in page and "No sliders above" not in page


def test_a_widget_that_would_be_a_still_is_refused(monkeypatch):
    lesson = next(path for path in notebook_paths() if path.stem == "01_why_pool")
    monkeypatch.setattr(placing, "COMPONENTS", {})
    with pytest.raises(ValueError, match=r"01_why_pool.*frames\.py"):
        notebooks.page(lesson, None)


def test_a_frames_start_must_be_among_its_stops(monkeypatch):
    monkeypatch.setitem(frames.STEPS, "course/01_why_pool", {"rho": [0.01, 0.03]})
    with pytest.raises(ValueError, match=r"rho=0\.02"):
        frames.start_of("course/01_why_pool")


def test_a_script_has_what_its_ending_needs_and_no_more():
    code = """
import math
import os
table = {}
for key in [size for size in "ab"]:
    table[key] = math.pi
size = 3
def draw(size):
    return table["a"] * size  # Its own
assert os.name
result = draw(1 / 0)
"""
    script = scripts.standing_alone(code, "result = draw(2)")
    names = {}
    exec(script, names)
    assert names["result"] == pytest.approx(6.283, abs=0.001)
    assert not {"os", "size"} & names.keys()
    assert "# Its own" in script


def test_no_two_modules_of_the_site_share_a_top_level_name():
    script = bundle(Path(notebooks.__file__).parent / "js" / "main.js")
    names = re.findall(r"(?m)^(?:async )?(?:function\*?|const|let|class) (\w+)", script)
    assert len(names) > 100
    assert [name for name, count in Counter(names).items() if count > 1] == []


def test_a_repository_brings_the_buttons_and_the_install_cell():
    text = text_of(notebooks.page(FIGURE, REPOSITORY + ".git"))
    assert "/github/OWNER/NAME/blob/gh-pages/notebooks/figures/fig03_specificity.ipynb" in text
    assert "/gh/OWNER/NAME/HEAD?labpath=notebooks/figures/fig03_specificity.ipynb" in text
    copy = nbformat.reads(downloads.download(FIGURE, REPOSITORY), 4)
    nbformat.validate(copy)
    first = next(cell for cell in copy.cells if cell.cell_type == "code")
    assert first.source.endswith(f"%pip install --quiet git+{REPOSITORY}")
    with pytest.raises(ValueError, match=r"pyproject\.toml"):
        notebooks.page(FIGURE, "OWNER/NAME")


def test_a_picture_without_alt_text_is_refused(tmp_path):
    notebook = json.loads(FIGURE.read_bytes())
    next(filter(picture_of, notebook["cells"]))["metadata"].pop("alt")
    (tmp_path / FIGURE.name).write_text(json.dumps(notebook))
    with pytest.raises(ValueError, match=r'fig03.*Describe it as "alt"'):
        notebooks.page(tmp_path / FIGURE.name, None)


def test_bundling_takes_each_module_once_and_in_order(tmp_path):
    (tmp_path / "a.js").write_text("export const a = 1;\n")
    (tmp_path / "b.js").write_text('import { a } from "./a.js";\nexport const b = a;\n')
    imports = 'import {\n  b,\n} from "./b.js";\nimport { a } from "./a.js";\n'
    (tmp_path / "c.js").write_text(imports + "export default a + b;\n")
    assert bundle(tmp_path / "c.js") == "const a = 1;\n\nconst b = a;\n\nexport default a + b;\n"
