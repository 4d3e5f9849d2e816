"""Check that a wheel holds every source file, and that it runs outside the checkout."""

import os
import subprocess
import sys
import tempfile
import tomllib
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def expected_files() -> set[str]:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    return {
        f"{package.replace('.', '/')}/{path.relative_to(ROOT / folder).as_posix()}"
        for package, folder in project["tool"]["setuptools"]["package-dir"].items()
        for path in (ROOT / folder).rglob("*")
        if path.is_file() and "__pycache__" not in path.parts
    }


def run_from(wheel: zipfile.ZipFile) -> None:
    with tempfile.TemporaryDirectory() as folder:
        wheel.extractall(Path(folder, "site"))
        environment = os.environ | {"PYTHONPATH": str(Path(folder, "site"))}
        for command in (["init", "w"], ["-w", "w", "sql", "select count(*) from daily_kpis"]):
            arguments = [sys.executable, "-m", "rvrp", *command]
            subprocess.run(arguments, cwd=folder, env=environment, check=True, capture_output=True)


with zipfile.ZipFile(sys.argv[1]) as built:
    if missing := sorted(expected_files() - set(built.namelist())):
        sys.exit(f"The wheel lacks {', '.join(missing)}. Add them to pyproject.toml.")
    run_from(built)
print(f"The wheel holds all {len(expected_files())} source files, and runs.")
