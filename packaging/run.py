"""Sets up .venv in this clone, then opens Bombeio or runs its tests.

    python packaging/run.py [arguments for bombeio]
    python packaging/run.py test [arguments for pytest]

An old Python must be able to parse this file, so that it can be told that it is too old.
"""

import sys

CHECK_QT = (
    "import sys; from desktopapp.gui.system_libraries import missing_libraries_advice; "
    "sys.exit(missing_libraries_advice(needs_screen=False))"
)
# A file's tests share slow fixtures, so each file stays on one worker.
IN_PARALLEL = ["--numprocesses=auto", "--maxprocesses=4", "--dist=loadfile"]

if __name__ == "__main__":
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("Bombeio needs Python 3.11 or later. This is Python " + sys.version.split()[0] + ".")

    import os
    import subprocess

    import environment

    if sys.argv[1:2] == ["test"]:
        environment.set_up("test")
        os.chdir(environment.ROOT)
        if sys.platform == "win32":  # where the tests' offscreen platform finds no font by itself
            os.environ.setdefault("QT_QPA_FONTDIR", str(environment.ROOT / "resources" / "fonts"))
        if subprocess.call([environment.PYTHON, "-c", CHECK_QT]):
            sys.exit(1)
        environment.hand_over("-m", "pytest", *(sys.argv[2:] or IN_PARALLEL))
    environment.set_up()
    environment.hand_over("-m", "desktopapp", *sys.argv[1:])
