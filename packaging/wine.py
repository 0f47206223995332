"""A Windows 10 under Wine that shares nothing with the user's own."""

import os
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def private_wine(folder: Path) -> Iterator[dict[str, str]]:
    """Gives the environment variables that select it."""
    variables = {
        "WINEPREFIX": str(folder / "wine"),
        # With a home of its own, Wine does not link the user's real desktop and documents.
        "HOME": str(folder),
        "PATH": os.environ["PATH"],
        "LC_ALL": "C.UTF-8",
        "WINEDEBUG": "-all",
        "WINEDLLOVERRIDES": "mscoree,mshtml,winemenubuilder.exe=",
    }
    (folder / "wine").mkdir()
    try:
        # Or else Wine would shut down after each program, and take seconds to start the next.
        subprocess.run(["wineserver", "--persistent"], env=variables, check=True)
        subprocess.run(["wine", "winecfg", "-v", "win10"], env=variables, check=True)
        yield variables
    finally:
        subprocess.run(["wineserver", "--kill"], env=variables)
