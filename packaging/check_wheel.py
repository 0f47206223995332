"""Installs a built wheel, then the last commit by git+file://, and does the main job outside the checkout."""

import subprocess
import sys
import tempfile
from pathlib import Path

from check_bundle import NewUser, check_examples, check_main_job
from environment import PYTHON, ROOT, VENV


def check_installed(requirement: str, environment: Path) -> None:
    python = environment / PYTHON.relative_to(VENV)
    subprocess.run([sys.executable, "-m", "venv", "--clear", environment], check=True)
    subprocess.run([python, "-m", "pip", "install", "--quiet", requirement], check=True)
    with tempfile.TemporaryDirectory(prefix="programação de março ", ignore_cleanup_errors=True) as folder:
        user = NewUser([python.with_stem("bombeio")], Path(folder))
        check_main_job(user)
        check_examples(user, next(environment.glob("[Ll]ib/**/site-packages/desktopapp")))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        wheel = ["-m", "pip", "wheel", "--quiet", "--no-deps", "--wheel-dir", scratch, str(ROOT)]
        subprocess.run([sys.executable, *wheel], check=True)
        for source in (str(next(Path(scratch).glob("*.whl"))), f"git+{ROOT.as_uri()}"):
            print(f"Installing {source}", flush=True)
            check_installed(source, Path(scratch, "environment"))
