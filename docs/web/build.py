"""Staging the sources in one folder, and running Sphinx on it."""

import json
import re
import shutil
import tomllib
from contextlib import chdir
from importlib.metadata import distribution
from pathlib import Path
from tempfile import TemporaryDirectory

from hatchling.build import build_wheel
from sphinx.cmd.build import build_main

from docs.web import downloads, frames, live, notebooks, opening, prose, reference
from multipool import __version__
from multipool._notebooks.finding import notebook_paths, read_notebook, source
from multipool._notebooks.student import student_copy
from multipool.widgets._scripts import SCRIPTS, bundle

WEB = Path(__file__).parent
ROOT = WEB.parents[1]
# "[!.]" leaves out hidden files, such as the ._ copies that macOS makes on shared drives.
_COPIED = [
    "LICENSE",
    "CITATION.cff",
    "multipool/data/README.md",
    "docs/references.bib",
    "docs/[!.]*.md",
    "docs/[!.]*.png",
]


def repository_address() -> str | None:
    """The one that pyproject.toml gives, if any."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    address: str | None = project.get("urls", {}).get("Repository")
    return address


def _write(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")


def _notebook_sections() -> dict[str, list[str]]:
    """The notebooks under each heading of their index."""
    cells = read_notebook(ROOT / "notebooks" / "index.ipynb")["cells"]
    index = "\n".join(map(source, cells))
    _introduction, *sections = index.split("\n## ")
    pages = {}
    for section in sections:
        heading = section.splitlines()[0]
        links = [f"notebooks/{link}" for link in re.findall(r"\]\((\S+)\.ipynb\)", section)]
        if links[0].startswith("notebooks/figures"):
            table, *figures = links
            links = [table, *sorted(figures)]
        pages[heading] = links
    return pages


def _manual_pages() -> list[str]:
    """Those in the README's table of pages."""
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    _, table = readme.split("## Documentation", 1)
    return re.findall(r"\]\((\S+)\.md\)", table)


def _toctree(caption: str, pages: list[str]) -> str:
    lines = ["```{toctree}", ":hidden:", f":caption: {caption}", *pages, "```"]
    return "\n" + "\n".join(lines) + "\n"


def _sidebar() -> str:
    sections = {
        "Start": ["Installing <README>", "running", "All notebooks <notebooks/index>"],
        **_notebook_sections(),
        "Manual": _manual_pages(),
        "Reference": [f"reference/{page}" for page in reference.pages()],
    }
    return "".join(_toctree(caption, pages) for caption, pages in sections.items())


def _papers_entry() -> str:
    entries = (ROOT / "docs" / "references.bib").read_text(encoding="utf-8").split("\n\n")
    return next(entry for entry in entries if entry.startswith("@misc{schumacher2020,"))


def _front_page() -> str:
    """docs/index.md. It moves up one folder, so its relative links must follow."""
    text = (ROOT / "docs" / "index.md").read_text(encoding="utf-8")
    text = re.sub(r"\]\((?!https:|#)", "](docs/", text)
    text = text.replace("](docs/../", "](")
    fillings = {"mixing": opening.mixing(), "bibtex": _papers_entry(), "version": __version__}
    for name, filling in fillings.items():
        text = text.replace(f"{{{name}}}", filling)
    return live.with_steps(prose.with_unbroken_percentages(text)) + _sidebar()


def _readme() -> str:
    """Sphinx drops HTML inside a link, so the thumbnails become Markdown."""
    image = r'<img src="(?P<file>\S+)" width="\d+" alt="(?P<alt>[^"]+)">'
    thumbnail = rf"\[{image}<br>(?P<caption>[^]]+)\]\((?P<link>\S+)\)"
    two_links = r"[![\g<alt>](\g<file>)](\g<link>)<br>[\g<caption>](\g<link>)"
    text = (ROOT / "README.md").read_text(encoding="utf-8")
    return re.sub(thumbnail, two_links, text)


def _stage_pages(folder: Path) -> None:
    for pattern in _COPIED:
        for path in ROOT.glob(pattern):
            copy = folder / path.relative_to(ROOT)
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, copy)
    shutil.copytree(ROOT / "figures", folder / "figures")
    (folder / "docs" / "index.md").unlink()
    _write(folder / "index.md", _front_page())
    _write(folder / "README.md", _readme())
    for page, text in reference.pages().items():
        _write(folder / "reference" / f"{page}.rst", text)


def _stage_library(folder: Path) -> None:
    """The wheel, so that a reader can run a notebook with no clone, and the page that says how."""
    with chdir(ROOT):
        wheel = build_wheel(str(folder / "_extra"))
    instructions = (WEB / "running.md").read_text(encoding="utf-8")
    _write(folder / "running.md", instructions.replace("{wheel}", wheel))


def _stage_scripts_and_styles(static: Path) -> None:
    _write(static / "data.js", f"window.multipoolData = {json.dumps(live.shared_data())};\n")
    script = bundle(WEB / "js" / "main.js")
    # Inside a function, its names stay apart from those of the page's other scripts.
    _write(static / "multipool.js", f'(() => {{\n"use strict";\n{script}}})();\n')
    for path in [SCRIPTS / "playground.css", *WEB.glob("[!.]*.css")]:
        shutil.copyfile(path, static / path.name)
    mathjax = distribution("django-static-mathjax").locate_file("mathjax/static/mathjax")
    shutil.copyfile(f"{mathjax}/es5/tex-svg-full.js", static / "tex-svg-full.js")
    shutil.copyfile(f"{mathjax}/LICENSE", static / "MathJax-LICENSE.txt")


def _stage(folder: Path, repository: str | None) -> None:
    """Write all that Sphinx shall see. It copies what is in _extra to the site unchanged."""
    _stage_pages(folder)
    for path in notebook_paths():
        inside = path.relative_to(ROOT)
        _write(folder / inside, json.dumps(notebooks.page(path, repository)))
        _write(folder / "_extra" / inside, downloads.download(path, repository))
        if path.parent.name == "course":
            copy = folder / "_extra" / inside.parent / downloads.student_name(path)
            _write(copy, student_copy(path).decode())
    _write(folder / "_extra" / ".nojekyll", "")  # Or GitHub Pages would hide _static.
    _stage_library(folder)
    _stage_scripts_and_styles(folder / "_static")


def _run_sphinx(sources: Path, written: Path, cache: Path) -> None:
    options = [
        "--quiet",
        "--fail-on-warning",
        f"--conf-dir={ROOT / 'docs'}",
        f"--doctree-dir={cache}",
        f"--define=html_static_path={sources / '_static'}",
        f"--define=html_extra_path={sources / '_extra'}",
    ]
    exit_status = build_main([*options, str(sources), str(written)])
    if exit_status != 0:
        raise ValueError("Mend what Sphinx reports above.")


def build(site: Path, repository: str | None = None) -> None:
    """Write the site. If Sphinx warns of anything, an earlier site stays as it was."""
    with TemporaryDirectory() as scratch:
        sources = Path(scratch, "sources")
        written = Path(scratch, "site")
        with frames.written_meanwhile(written / "_static"):
            _stage(sources, repository)
            _run_sphinx(sources, written, Path(scratch, "cache"))
        shutil.rmtree(site, ignore_errors=True)
        shutil.copytree(written, site)
