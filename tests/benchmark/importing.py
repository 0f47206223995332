"""How long a file takes to read or to be refused, and in how much memory. Each is read in a new process."""

import json
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

from desktopapp.spreadsheets.formats.files import read_sheets
from desktopapp.spreadsheets.formats.grid import MOST_BYTES, MOST_CELLS
from desktopapp.spreadsheets.reading import preview, read_workbook
from desktopapp.spreadsheets.teaching import store
from tests.spreadsheets.operator_books import TESTS, rewrite

WEEK = TESTS / "cases" / "steady-1.xlsx"
WEEKLY = TESTS / "spreadsheets" / "teaching" / "weekly_files"
SHEET = "xl/worksheets/sheet5.xml"
READ = """
import json, pathlib, sys, threading, time, psutil
peak = [0]
def watch():
    while True:
        peak[0] = max(peak[0], psutil.Process().memory_info().rss)
        time.sleep(0.01)
threading.Thread(target=watch, daemon=True).start()
began = time.perf_counter()
from desktopapp.spreadsheets.reading import read_workbook
network = read_workbook(pathlib.Path(sys.argv[2])).scenario if sys.argv[2:] else None
began = time.perf_counter() if network else began
reading = read_workbook(pathlib.Path(sys.argv[1]), network, *sys.argv[3:])
print(json.dumps([time.perf_counter() - began, peak[0], reading.scenario is not None]))
"""


def figure(path, *network_and_layout, readable=True):
    command = [sys.executable, "-c", READ, path, *network_and_layout]
    runs = sorted(
        json.loads(subprocess.run(command, capture_output=True, check=True).stdout) for _ in range(3)
    )
    seconds, memory, was_read = runs[1]
    assert was_read == readable
    return f"{seconds:.2f} s, {memory / 1e6:.0f} MB"


def with_rows(path, rows):
    return rewrite(
        shutil.copy(WEEK, path), SHEET, lambda xml: xml.replace(b"</sheetData>", rows + b"</sheetData>")
    )


def oversized(path):
    shutil.copy(WEEK, path)
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive, archive.open("xl/big.xml", "w") as part:
        for _ in range(10):
            part.write(b" " * MOST_BYTES)
    return path


def measure():
    with tempfile.TemporaryDirectory() as name:
        folder, operators = Path(name), TESTS / "operator_files"
        stray = with_rows(folder / "stray.xlsx", b'<row r="1000000"><c r="C1000000"><v>1</v></c></row>')
        crowded = with_rows(
            folder / "crowded.xlsx", (b"<row>" + b"<c><v>1</v></c>" * 100 + b"</row>") * (MOST_CELLS // 99)
        )
        weekly, network, layout = (
            WEEKLY / "department-workbook.xlsx",
            WEEKLY / "network.xlsx",
            folder / "layout",
        )
        store.write(preview(read_sheets(weekly), "", read_workbook(network).scenario, {}).layout, layout)
        return {
            "Read a clean week, with imports": figure(WEEK),
            "Import a weekly file over the open plan": figure(weekly, network),
            "The same with a taught layout": figure(weekly, network, layout),
            "Read a week typed as text": figure(operators / "typed-as-text.xlsx"),
            "Read a week in .xls": figure(operators / "excel-97.xls"),
            "Read a week in .ods": figure(operators / "libreoffice.ods"),
            "Read a week with a stray cell in row 1,000,000": figure(stray),
            "Refuse a workbook of over 1,000,000 cells": figure(crowded, readable=False),
            "Refuse a workbook that unpacks to 1 GB": figure(oversized(folder / "big.xlsx"), readable=False),
        }
