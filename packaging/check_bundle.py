"""Does the main job with a built bundle, as a new user on a machine without Python.

The one argument is the bundle's folder, by default dist/bombeio.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from build import BUNDLE
from environment import ROOT

CASES = ROOT / "tests" / "cases"
CASE = "peak-1"


def expect(holds: bool, claim: str) -> None:
    if not holds:
        sys.exit(f"FAILED: {claim}")
    print(f"ok: {claim}", flush=True)


class NewUser:
    """Has no settings, no cache, no screen and nothing on the path, in folders with spaces and accents."""

    def __init__(self, bundle: Path, folder: Path) -> None:
        self.program = bundle / ("bombeio.exe" if sys.platform == "win32" else "bombeio")
        self.folder = folder
        self.temporary = folder / "área temporária"
        self.temporary.mkdir()
        self.environment = {
            **{name: os.environ[name] for name in ("SYSTEMROOT", "WINDIR") if name in os.environ},
            **dict.fromkeys(("TMPDIR", "TEMP", "TMP"), str(self.temporary)),
            **dict.fromkeys(("HOME", "USERPROFILE", "PATH"), str(folder)),
            "BOMBEIO_HOME": str(folder / "settings"),
            "BOMBEIO_CACHE": str(folder / "cache"),
            "LANG": "pt_BR.UTF-8",
        }

    def run(self, *arguments: str | Path, **variables: str) -> bytes:
        command = [self.program, *arguments]
        environment = self.environment | variables
        done = subprocess.run(command, cwd=self.folder, env=environment, capture_output=True, timeout=120)
        if done.returncode or b"Traceback" in done.stderr:
            output = (done.stdout + done.stderr).decode(errors="replace")
            sys.exit(f"FAILED with status {done.returncode}: {command}\n{output}")
        return done.stdout

    def ask(self, *arguments: str | Path, **variables: str) -> dict[str, Any]:
        return json.loads(self.run(*arguments, "--json", **variables))


def check_bundle(bundle: Path) -> None:
    before = _snapshot(bundle)
    with tempfile.TemporaryDirectory(prefix="programação de março ") as scratch:
        user = NewUser(bundle, Path(scratch))
        _check_main_job(user)
        _check_inputs(user, bundle)
        expect(not (user.folder / "cache").exists(), "it has nothing to compile")
        expect(not any(user.temporary.iterdir()), "it leaves no temporary file")
    expect(_snapshot(bundle) == before, "it writes nothing in its own folder")


def _check_main_job(user: NewUser) -> None:
    best = json.loads((CASES / "expected.json").read_text(encoding="utf-8"))[CASE]["objective"]
    plan = shutil.copy(CASES / f"{CASE}.xlsx", user.folder / "plano de março.xlsx")
    solved = user.ask("solve", plan, "--out", "programação.xlsx", "--pdf", "ordens.pdf")
    expect(solved["status"] == "optimal" and abs(solved["objective"] - best) < 1, f"CBC proves {CASE} best")
    reopened = user.ask("check", "programação.xlsx")
    expect(reopened["schedule"] == solved["schedule"], "the saved workbook holds the schedule")
    expect(b"/FontFile" in (user.folder / "ordens.pdf").read_bytes(), "it prints a PDF with no screen")
    expect(b"interfaces" in user.run("check", "programação.xlsx").lower(), "it prints a readable result")
    alone = user.ask("solve", plan, "--time-limit", "5", BOMBEIO_CBC=str(user.folder / "no-cbc"))
    expect(alone["status"] == "feasible", "the quick search finds a schedule by itself")


def _check_inputs(user: NewUser, bundle: Path) -> None:
    examples = list(bundle.glob("_internal/desktopapp/resources/examples/*.xlsx"))
    others = [ROOT / "tests/operator_files" / name for name in ("excel-97.xls", "libreoffice.ods")]
    for file in (*examples, *others):
        user.run("check", file)
    expect(bool(examples), "it reads its examples, .xls and .ods")
    expect(any(bundle.rglob("qtbase_pt_BR.qm")), "Qt's dialogs have their Portuguese")
    expect((bundle / "licences/CBC/coin-license.txt").exists(), "the licences are there")


def _snapshot(folder: Path) -> dict[Path, int]:
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*") if path.is_file()}


if __name__ == "__main__":
    check_bundle(Path(sys.argv[1]).resolve() if sys.argv[1:] else BUNDLE)
