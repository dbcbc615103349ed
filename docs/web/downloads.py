"""A notebook as a download, and the buttons that lead to it."""

import json
import re
from pathlib import Path

from multipool._notebooks.finding import notebook_root, read_notebook

# Colab reads only from GitHub. This branch has the site's copies, which install the library.
_PUBLISHED_BRANCH = "gh-pages"


def student_name(lesson: Path) -> str:
    """Of its copy without solutions, which may come to lie in one folder with it."""
    return f"{lesson.stem}_student.ipynb"


def _github_name(repository: str) -> str:
    """OWNER/NAME."""
    if found := re.fullmatch(r"https://github\.com/([\w.-]+/[\w.-]+?)(\.git)?/?", repository):
        return found[1]
    raise ValueError(
        f"Colab needs a Repository like https://github.com/OWNER/NAME, not {repository!r}. "
        "Correct it in pyproject.toml."
    )


def download(path: Path, repository: str | None) -> str:
    """The notebook as stored. With a repository, its first code installs the library on Colab."""
    if not repository:
        return path.read_text(encoding="utf-8")
    notebook = read_notebook(path)
    address = f"git+https://github.com/{_github_name(repository)}"
    code = f'import sys\n\nif "google.colab" in sys.modules:\n    %pip install --quiet {address}'
    install: dict[str, object] = {
        "cell_type": "code",
        "id": "install",
        "metadata": {},
        "source": code,
        "execution_count": None,
        "outputs": [],
    }
    title, *others = notebook["cells"]
    notebook["cells"] = [title, install, *others]
    return json.dumps(notebook, indent=1, ensure_ascii=False)


def buttons(path: Path, repository: str | None) -> str:
    links = [f'<a href="{path.name}" download>Download the notebook</a>']
    if repository:
        name = _github_name(repository)
        inside = path.relative_to(notebook_root().parent).as_posix()
        colab = f"https://colab.research.google.com/github/{name}/blob/{_PUBLISHED_BRANCH}/{inside}"
        binder = f"https://mybinder.org/v2/gh/{name}/HEAD?labpath={inside}"
        links += [f'<a href="{colab}">Open in Colab</a>', f'<a href="{binder}">Open in Binder</a>']
    up = "../" if path.parent == notebook_root() else "../../"
    links.append(f'<a href="{up}running.html">How to run it</a>')
    notice = "<noscript><p>The controls and the typeset formulas need JavaScript.</p></noscript>"
    return f'<p class="notebook-links">{"".join(links)}</p>{notice}'
