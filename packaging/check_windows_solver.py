"""Solves cases on Linux with PuLP's cbc.exe under Wine: Bombeio's own models, arguments and reading."""

import json
import shlex
import sys
import tempfile
from pathlib import Path

from check_bundle import CASES, NewUser, expect
from contents import cbc_program
from wine import private_wine

CASE_NAMES = ("steady-1", "peak-1", "rules-1", "impossible-1")


def check_solver(scratch: Path) -> None:
    windows_cbc = cbc_program().parents[2] / "win" / "i64" / "cbc.exe"
    runs, stand_in = scratch / "runs", scratch / "cbc"
    expected = json.loads((CASES / "expected.json").read_text(encoding="utf-8"))
    with private_wine(scratch) as variables:
        lines = [f"echo >> {shlex.quote(str(runs))}", f'exec wine {shlex.quote(str(windows_cbc))} "$@"']
        stand_in.write_text("\n".join(["#!/bin/sh", *lines]), encoding="utf-8")
        stand_in.chmod(0o755)
        user = NewUser([sys.executable, "-m", "desktopapp"], scratch)
        user.environment |= variables | {"BOMBEIO_CBC": str(stand_in)}
        for name in CASE_NAMES:
            runs.write_bytes(b"")
            answer = user.ask("solve", CASES / f"{name}.xlsx", "--time-limit", "100")
            status, best = expected[name]["status"], expected[name].get("objective")
            agrees = answer["status"] == status and (best is None or abs(answer["objective"] - best) < 1)
            count = runs.stat().st_size
            expect(agrees and count > 0, f"{name} is proven {status} by {count} runs of cbc.exe")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(prefix="programação de março ", ignore_cleanup_errors=True) as temporary:
        check_solver(Path(temporary))
