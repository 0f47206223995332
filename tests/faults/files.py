"""Invented workbooks on which a release once went wrong."""

from functools import cache
from pathlib import Path

from desktopapp import api

FAULTS = Path(__file__).parent


@cache
def loaded(name):
    return api.load(FAULTS / f"{name}.xlsx")
