"""The package as a user installs it: no checkout, no extras."""

import subprocess
import sys
from pathlib import Path

from uv import find_uv_bin

ROOT = Path(__file__).parents[1]


def test_the_wheel_alone_regenerates_the_figures(tmp_path):
    def run(*command):
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    uv, scripts = (
        find_uv_bin(),
        tmp_path / "env" / ("Scripts" if sys.platform == "win32" else "bin"),
    )
    run(uv, "build", "--out-dir", "dist", ROOT)  # The wheel is built from the source archive.
    (wheel,) = tmp_path.glob("dist/*.whl")
    run(uv, "venv", "--python", sys.executable, "env")
    run(uv, "pip", "install", "--python", "env", "--constraint", ROOT / "requirements.txt", wheel)
    assert "ipywidgets" not in run(uv, "pip", "list", "--python", "env")

    assert run(scripts / "multipool", "figures").count("agrees") == 21
    assert len(list(tmp_path.glob("figures/*.pdf"))) == 21
    run(scripts / "multipool", "notebooks", "copy", "--student")
    assert len(list(tmp_path.glob("copy/*/*.ipynb"))) == len(list(ROOT.glob("notebooks/*/*.ipynb")))
