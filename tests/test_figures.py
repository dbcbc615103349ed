import csv
import json
import shutil
import subprocess
import sys
from collections import defaultdict
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from PIL import Image

from multipool import paper, plotting
from multipool._cli import main
from multipool._rendering import run_cells

ROOT = Path(__file__).parents[1]
NOTEBOOKS = sorted((ROOT / "notebooks" / "figures").glob("*.ipynb"))


def regenerate(folder, *arguments):
    command = [sys.executable, "-m", "multipool", "figures", "--out", folder, *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def contents(folder):
    return {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*.*")}


def read_rows(path):
    return list(csv.reader(path.read_text(encoding="utf-8").splitlines()))


@pytest.fixture(scope="module")
def fresh(tmp_path_factory):
    folder = tmp_path_factory.mktemp("figures")
    assert regenerate(folder).count("agrees") == len(NOTEBOOKS) == 21
    return folder


def test_committed_figures_are_not_stale(fresh):
    committed, advice = ROOT / "figures", "is stale: run `make figures`"
    assert contents(committed).keys() == contents(fresh).keys(), f"figures/ {advice}"
    for name in contents(fresh):
        if name.endswith(".csv"):
            old, new = (np.array(read_rows(folder / name)) for folder in (committed, fresh))
            assert old.shape == new.shape, f"{name} {advice}"
            differ = old != new  # The last digits depend on the machine.
            np.testing.assert_allclose(
                old[differ].astype(float),
                new[differ].astype(float),
                rtol=1e-9,
                err_msg=f"{name} {advice}",
            )
        if name.endswith(".png"):
            with Image.open(committed / name) as old, Image.open(fresh / name) as new:
                assert old.size == new.size, f"{name} {advice}"
                if old.info["Software"] == new.info["Software"]:  # Pixels depend on the version.
                    assert np.abs(np.asarray(old, int) - np.asarray(new, int)).max() <= 16, (
                        f"{name} {advice}"
                    )


def test_two_runs_give_identical_bytes(fresh, tmp_path):
    regenerate(tmp_path / "again")
    assert contents(tmp_path / "again") == contents(fresh)
    for name in "ab":
        regenerate(tmp_path / name, "T1", "07", "--format", "svg")
    assert contents(tmp_path / "a") == contents(tmp_path / "b")
    assert len(contents(tmp_path / "a")) == 3


@pytest.mark.parametrize("number", range(2, 15))
def test_csv_holds_the_authors_curves(fresh, number):
    (path,) = (fresh / "as_printed" if number in (5, 7) else fresh).glob(f"fig{number:02}*.csv")
    header, *rows = read_rows(path)
    curves = defaultdict(list)
    for panel, name, x, y in rows:
        curves[panel, name].append((float(x), float(y)))
    assert header == ["panel", "curve", "x", "y"] and curves.keys() == paper.points(number).keys()
    figure, axes = plotting.panels(*"abcd")
    for (panel, name), points in curves.items():
        plotting.curve(axes["abcd".index(panel)], name, *np.transpose(points))
    assert paper.compare(figure, number).agrees


def test_only_misprinted_figures_have_a_second_version(fresh):
    names = sorted(path.name[:5] for path in (fresh / "as_printed").glob("*.pdf"))
    assert names == ["fig05", "fig07", "fig13", "fig14"]


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_no_label_is_clipped_or_overlaps_another(path):
    figure = run_cells(path)["figure"]
    FigureCanvasAgg(figure).draw()
    labels = list(figure.legends)
    for ax in figure.axes:
        texts = [*ax.texts, ax.title, ax.xaxis.label, ax.yaxis.label]
        for axis in (ax.xaxis, ax.yaxis):
            low, high = sorted(axis.get_view_interval())
            ticks = zip(axis.get_majorticklocs(), axis.get_majorticklabels(), strict=True)
            texts += [label for at, label in ticks if low <= at <= high + 1e-12]
        labels += [text for text in texts if text.get_text()]
    for label in labels:
        assert figure.bbox.count_contains(label.get_window_extent().corners()) == 4, label
    for one, other in combinations(labels, 2):
        assert not one.get_window_extent().overlaps(other.get_window_extent()), (one, other)


@pytest.mark.parametrize(
    ("number", "shift", "agrees"),
    [
        (3, lambda x: 0.0009, True),
        (3, lambda x: 0.0011, False),
        (3, lambda x: np.where(x > 0.2, np.nan, 0), False),
        (4, lambda x: 0.019 * (x < 0.05), True),
        (4, lambda x: 0.021 * (x < 0.05), False),
        (4, lambda x: 0.001 * (x > 0.05), False),
    ],
)
def test_the_comparison_has_the_stated_tolerance(number, shift, agrees):
    figure, axes = plotting.panels("a", "b")
    assert "not drawn" in str(paper.compare(figure, number))
    for (panel, name), (x, y) in paper.points(number).items():
        plotting.curve(axes["ab".index(panel)], name, x, y + shift(x))
    assert paper.compare(figure, number).agrees == agrees


@pytest.mark.parametrize(
    ("edits", "message"),
    [
        ({"P_FN = 0.02": "P_FN = 0.03"}, "cell 6, line 2: AssertionError: Differs"),
        ({"P_FN = 0.02": "P_FN = 0.03", "assert comparison": "comparison"}, "cell 6: Differs"),
        ({"mp.sensitivity(rho": "mp.nonsense(rho"}, "cell 4, line 7: AttributeError"),
    ],
)
def test_a_failure_names_the_cell_and_leaves_files_whole(fresh, tmp_path, capsys, edits, message):
    main(["notebooks", str(tmp_path / "copy")])
    path = tmp_path / "copy" / "figures" / "fig02_sensitivity.ipynb"
    text = path.read_text(encoding="utf-8")
    for old, new in edits.items():
        text = text.replace(old, new)
    path.write_text(text, encoding="utf-8")
    out = shutil.copytree(fresh, tmp_path / "out")
    assert (
        main(["figures", "2", "3", "--notebooks", str(tmp_path / "copy"), "--out", str(out)]) == 1
    )
    assert f"fig02_sensitivity.ipynb, {message}" in capsys.readouterr().err
    assert contents(out) == contents(fresh)


def test_an_unknown_figure(capsys):
    assert main(["figures", "21"]) == 1
    assert "no figure '21'. Give 1 to 20" in capsys.readouterr().err


def test_a_notebook_writes_nothing(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    before = contents(ROOT / "figures")
    run_cells(NOTEBOOKS[1], skip=())
    assert not list(tmp_path.iterdir()) and contents(ROOT / "figures") == before


def test_copying_keeps_changed_notebooks_unless_forced(tmp_path, capsys):
    assert main(["notebooks", str(tmp_path)]) == 0
    index = tmp_path / "index.ipynb"
    index.write_text("my notes")
    main(["notebooks", str(tmp_path)])
    assert index.read_text() == "my notes" and "--force" in capsys.readouterr().err
    main(["notebooks", str(tmp_path), "--force"])
    assert json.loads(index.read_bytes())["cells"]
