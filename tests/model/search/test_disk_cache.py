"""A copy of the package, with one small kernel that calls into another file."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import rvrp_model

pytestmark = pytest.mark.slow

JIT = "from rvrp_model.search.kernels.jit import helper, kernel\n"
OUTER = JIT + "from .inner import inner\n@kernel\ndef outer(): return inner()\n"
INNER = JIT + "@helper\ndef inner(): return {}\n"
CALL = "from rvrp_model.search.kernels.outer import outer as f; print(f(), len(f.stats.cache_hits))"


@pytest.fixture
def kernels(tmp_path):
    copy, skipped = tmp_path / "rvrp_model", shutil.ignore_patterns("__pycache__")
    shutil.copytree(Path(rvrp_model.__file__).parent, copy, ignore=skipped)
    folder = copy / "search" / "kernels"
    (folder / "outer.py").write_text(OUTER)
    (folder / "inner.py").write_text(INNER.format(1))
    return folder


def call(kernels, cache, before=""):
    variables = dict.fromkeys(("NUMBA_CACHE_DIR", "XDG_CACHE_HOME", "HOME"), str(cache))
    done = subprocess.run(
        [sys.executable, "-B", "-c", before + CALL],
        cwd=kernels.parents[2],
        env=os.environ | variables,
        capture_output=True,
        text=True,
        check=True,
    )
    return done.stdout.split(), done.stderr


def test_a_change_to_any_kernel_file_compiles_anew(kernels, tmp_path):
    assert call(kernels, tmp_path) == (["1", "0"], "")
    assert call(kernels, tmp_path) == (["1", "1"], "")
    (kernels / "inner.py").write_text(INNER.format(2))
    assert call(kernels, tmp_path) == (["2", "0"], "")


def test_without_a_folder_or_without_room_it_compiles_in_memory(kernels, tmp_path):
    (kernels / "__pycache__").touch()  # a file where a folder should be stops even root
    no_room = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)); "
    for output, warning in (
        call(kernels, kernels / "__pycache__"),
        call(kernels, tmp_path, no_room),
    ):
        assert output == ["1", "0"]
        assert warning.count("Set NUMBA_CACHE_DIR") == warning.count("\n") == 1
