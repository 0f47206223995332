"""The import preview on a sheet of 10,000 rows: opening, scrolling and correcting."""

import os
import statistics
import tempfile
import time
from datetime import timedelta
from pathlib import Path

from tests.spreadsheets.operator_books import NETWORK, START, write

ROWS, FRAMES = 10_000, 200


def long_sheet():
    yield ["Retiradas por cliente"]
    yield ["Local", "Produto", "Tipo", "Início", "Fim", "Volume (m³)", "Nome", "Observação"]
    for row in range(ROWS):
        begins = START + timedelta(minutes=row)
        yield ["RECAP", "OC", "Demanda", begins, begins + timedelta(hours=1), 1, f"Pedido {row}", "firme"]


def seconds(work):
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def measure():
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    from PySide6.QtWidgets import QApplication

    from desktopapp.gui.importing.dialog import ImportDialog
    from desktopapp.gui.importing.teaching import Teaching
    from desktopapp.spreadsheets.formats.files import read_sheets
    from desktopapp.spreadsheets.teaching import corrections

    application = QApplication.instance() or QApplication([])
    with tempfile.TemporaryDirectory() as folder:
        path = write(Path(folder, "long.xlsx"), {"Movimentações": list(long_sheet())})
        began = time.perf_counter()
        teaching = Teaching(read_sheets(path), path, NETWORK, as_log=False)
    dialog = ImportDialog(teaching)
    dialog.show()
    dialog.resize(1297, 700)
    application.processEvents()
    opening = time.perf_counter() - began
    grid = dialog.sheet.grid
    bar = grid.verticalScrollBar()

    def frame(position):
        bar.setValue(position)
        grid.viewport().update()
        application.processEvents()

    frames = sorted(seconds(lambda k=k: frame(bar.maximum() * k // FRAMES)) for k in range(1, FRAMES + 1))
    unnamed = corrections.set_meaning(teaching.layout, teaching.layout.blocks[0], [7], "")
    correcting = seconds(lambda: (teaching.correct(unnamed), application.processEvents()))
    dialog.done(0)
    return {
        "Open the import preview on 10,000 rows": f"{opening:.1f} s",
        "Scroll it by a page: median, and the slowest in twenty": (
            f"{statistics.median(frames) * 1000:.0f} ms, {frames[FRAMES * 19 // 20] * 1000:.0f} ms"
        ),
        "Correct a column of it": f"{correcting:.1f} s",
    }
