import pytest

from docs.web import build

pytestmark = pytest.mark.browser  # It needs none, but Sphinx is installed along with it.


def test_a_warning_fails_the_build_and_keeps_the_earlier_site(tmp_path, monkeypatch):
    def stage(folder, _repository):
        for name in ("_static", "_extra"):
            (folder / name).mkdir(parents=True)
        (folder / "index.md").write_text(f"# Title\n\n{text}")

    monkeypatch.setattr(build, "_stage", stage)
    monkeypatch.setattr(build.frames, "STEPS", {})
    text = "All is well."
    build.build(tmp_path)
    text = "[Gone](gone.md)"
    with pytest.raises(ValueError, match="Sphinx"):
        build.build(tmp_path)
    assert "All is well." in (tmp_path / "index.html").read_text(encoding="utf-8")
