"""The notebooks run, and what is made from them is up to date."""

import os
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

NBS = Path(__file__).parent.parent / "nbs"
NOTEBOOKS = sorted(
    path.relative_to(NBS).as_posix()
    for path in NBS.rglob("*.ipynb")
    if ".ipynb_checkpoints" not in path.parts
)


def nbdev(command, *arguments, cwd):
    done = subprocess.run(
        [Path(sys.executable).with_name(f"nbdev-{command}"), *arguments],
        cwd=cwd,
        env=os.environ | {"MPLBACKEND": "agg", "OPENBLAS_NUM_THREADS": "1"},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_notebook(name, root, request):
    if name == "tutorials/south_america.ipynb":
        request.getfixturevalue("outside")
    assert "Success" in nbdev("test", NBS / name, cwd=root)


def modules(package):
    return {path.relative_to(package): path.read_bytes() for path in package.rglob("*.py")}


def test_the_package_is_a_fresh_export(root, tmp_path):
    shutil.copytree(NBS, tmp_path / "nbs")
    by_hand = [path.relative_to(root) for path in (root / "frontier_cp").rglob("__init__.py")]
    for name in ["pyproject.toml", "settings.ini", *by_hand]:
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(root / name, tmp_path / name)
    nbdev("export", cwd=tmp_path)
    fresh, committed = modules(tmp_path / "frontier_cp"), modules(root / "frontier_cp")
    stale = [str(name) for name in fresh | committed if fresh.get(name) != committed.get(name)]
    assert not stale, "run `make export`, and delete any module whose notebook is gone"


def test_the_readme_is_fresh(root):
    for path, content in runpy.run_path(root / "docs" / "readme.py")["render"]().items():
        assert path.read_bytes() == content, "run `make export`"
