"""Print, print preview and PDF, each with the choice of sections and paper."""

import sys
from collections.abc import Callable
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QPushButton,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from desktopapp.domain.assessment import Assessment
from desktopapp.domain.problems import UserError
from desktopapp.gui.printing.options import PrintOptionsPanel, remember_options
from desktopapp.gui.printing.preview import PagesView
from desktopapp.gui.widgets.labels import plain_label
from desktopapp.gui.widgets.prompts import ask, busy_cursor, choose_new_name, file_stem, run_dialog, tell
from desktopapp.presentation.language import say, tr
from desktopapp.reports.choices import PrintOptions, Section, order_sites
from desktopapp.reports.pdf import write_pdf
from desktopapp.reports.report import Report, require_printable
from desktopapp.safe_write import FileInUse


def print_schedule(assessment: Assessment, parent: QWidget) -> bool:
    """Whether the pages went to a printer."""
    options = _choose_options(assessment, parent, tr("Print the schedule"), tr("&Print…"))
    return options is not None and _print(assessment, options, parent)


def save_pdf(assessment: Assessment, parent: QWidget, suggested: Path) -> Path | None:
    """The file that was written, if any."""
    options = _choose_options(assessment, parent, tr("Save as PDF"), tr("&Save PDF…"))
    return _save(assessment, options, parent, suggested) if options else None


def preview_schedule(
    assessment: Assessment, parent: QWidget, suggested: Path, on_done: Callable[[Path | None], None]
) -> None:
    """`on_done` gets the PDF that was saved, or None if the pages went to a printer."""
    if _is_printable(assessment, parent):
        dialog = PreviewDialog(assessment, parent, suggested)
        if run_dialog(dialog):
            on_done(dialog.saved)


def preview_review(
    assessment: Assessment, parent: QWidget, suggested: Path, on_done: Callable[[Path | None], None]
) -> None:
    """The page that sets the week against its first issue."""
    if _is_printable(assessment, parent):
        dialog = PreviewDialog(assessment, parent, suggested, only=Section.REVIEW)
        dialog.setWindowTitle(tr("How did the week go?"))
        if run_dialog(dialog):
            on_done(dialog.saved)


class OptionsDialog(QDialog):
    def __init__(self, assessment: Assessment, parent: QWidget, title: str, action: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.panel = PrintOptionsPanel(order_sites(assessment.scenario.plan))
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.proceed = buttons.addButton(action, QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.panel.changed.connect(self._on_change)
        layout = QVBoxLayout(self)
        layout.setSizeConstraint(QVBoxLayout.SizeConstraint.SetFixedSize)
        layout.addWidget(self.panel)
        layout.addSpacing(8)
        layout.addWidget(buttons)
        self.proceed.setDefault(True)
        self.proceed.setFocus()

    def _on_change(self) -> None:
        self.proceed.setEnabled(bool(self.panel.options().sections))


class PreviewDialog(QDialog):
    def __init__(
        self, assessment: Assessment, parent: QWidget, suggested: Path, only: Section | None = None
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Print preview"))
        self.setWindowFlag(Qt.WindowType.WindowMaximizeButtonHint)
        self._assessment, self._suggested, self._only = assessment, suggested, only
        self.saved: Path | None = None
        self.panel = PrintOptionsPanel(order_sites(assessment.scenario.plan))
        self.pages = PagesView()
        self.position = plain_label()
        self.print_button = QPushButton(tr("&Print…"))
        self.pdf_button = QPushButton(tr("&Save PDF…"))
        close = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)

        side = QVBoxLayout()
        side.addWidget(self.panel)
        if only:
            self.panel.hide()
        side.addSpacing(8)
        side.addWidget(self.print_button)
        side.addWidget(self.pdf_button)
        side.addStretch()
        paper = QVBoxLayout()
        paper.addWidget(self.pages)
        paper.addLayout(self._navigation(close))
        layout = QHBoxLayout(self)
        layout.addLayout(side)
        layout.addLayout(paper, 1)

        self.panel.changed.connect(self._lay_out)
        self.pages.moved.connect(self._show_position)
        self.print_button.clicked.connect(self._print)
        self.pdf_button.clicked.connect(self._save)
        close.rejected.connect(self.reject)
        self.print_button.setDefault(True)
        self.resize(self.screen().availableSize() * 0.9)
        self.pages.setFocus()
        self._lay_out()

    def _navigation(self, close: QWidget) -> QHBoxLayout:
        pages, keys = self.pages, QKeySequence.StandardKey
        row = QHBoxLayout()
        for sign, name, key, handler in (
            ("‹", tr("Previous page"), keys.Back, pages.previous_page),
            ("›", tr("Next page"), keys.Forward, pages.next_page),
            ("−", tr("Zoom out"), keys.ZoomOut, pages.zoom_out),
            ("+", tr("Zoom in"), keys.ZoomIn, pages.zoom_in),
        ):
            button = QToolButton()
            button.setText(sign)
            button.setToolTip(name)
            button.setAccessibleName(name)
            button.setShortcut(QKeySequence(key))
            button.setMinimumWidth(2 * self.fontMetrics().height())
            button.clicked.connect(handler)
            row.addWidget(button)
        row.insertSpacing(2, 12)
        row.addSpacing(12)
        row.addWidget(self.position, 1)
        row.addWidget(close)
        return row

    def _options(self) -> PrintOptions:
        options = self.panel.options()
        return replace(options, sections=frozenset({self._only})) if self._only else options

    def _lay_out(self) -> None:
        options = self._options()
        with busy_cursor():
            report = Report(self._assessment, options, datetime.now()) if options.sections else None
        self.pages.show_report(report)
        for button in (self.print_button, self.pdf_button):
            button.setEnabled(report is not None)
        if report and not self._only:
            remember_options(options)

    def _show_position(self) -> None:
        number, count = self.pages.page_number, self.pages.page_count
        self.position.setText(
            tr("Page {number} of {count}", number=number, count=count)
            if count
            else tr("Choose at least one section.")
        )

    def _print(self) -> None:
        if _print(self._assessment, self._options(), self):
            self.accept()

    def _save(self) -> None:
        self.saved = _save(self._assessment, self._options(), self, self._suggested)
        if self.saved:
            self.accept()


def _is_printable(assessment: Assessment, parent: QWidget) -> bool:
    try:
        require_printable(assessment)
    except UserError as failure:
        tell(parent, say(failure.message))
        return False
    return True


def _choose_options(assessment: Assessment, parent: QWidget, title: str, action: str) -> PrintOptions | None:
    if not _is_printable(assessment, parent):
        return None
    dialog = OptionsDialog(assessment, parent, title, action)
    if not run_dialog(dialog):
        return None
    remember_options(dialog.panel.options())
    return dialog.panel.options()


def _print(assessment: Assessment, options: PrintOptions, parent: QWidget) -> bool:
    with busy_cursor():
        report = Report(assessment, options, datetime.now())
        printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    # With no printer, only Linux's dialog opens, to print to a file. The others close without a word.
    if sys.platform != "linux" and printer.outputFormat() != QPrinter.OutputFormat.NativeFormat:
        tell(parent, tr("No printer is installed on this computer. Add one, or use Save as PDF."))
        return False
    # "Print to file" makes a file name of it.
    printer.setDocName(file_stem(assessment.scenario.plan.settings.name))
    printer.setPageSize(report.layout(1).pageSize())
    printer.setPageOrientation(report.layout(1).orientation())
    dialog = QPrintDialog(printer, parent)
    dialog.setMinMax(1, len(report.pages))
    if not run_dialog(dialog):
        return False
    printer.setFullPage(True)
    numbers = pages_to_print(printer, len(report.pages))
    if not numbers:
        tell(parent, tr("Those pages do not exist: the last is page {count}.", count=len(report.pages)))
        return False
    try:
        with busy_cursor():
            report.print_on(printer, numbers)
    except UserError as failure:
        tell(parent, say(failure.message))
        return False
    return True


def pages_to_print(printer: QPrinter, count: int) -> list[int]:
    """Qt leaves the range and order to the program, and the copies too if the printer cannot make them."""
    ranges = printer.pageRanges()
    everything = printer.printRange() != QPrinter.PrintRange.PageRange or ranges.isEmpty()
    numbers = [number for number in range(1, count + 1) if everything or ranges.contains(number)]
    if printer.pageOrder() == QPrinter.PageOrder.LastPageFirst:
        numbers.reverse()
    copies = 1 if printer.supportsMultipleCopies() else printer.copyCount()
    return numbers * copies if printer.collateCopies() else [n for n in numbers for _ in range(copies)]


def _save(assessment: Assessment, options: PrintOptions, parent: QWidget, suggested: Path) -> Path | None:
    path = _choose_pdf_name(parent, suggested)
    while path:
        try:
            with busy_cursor():
                write_pdf(assessment, path, options)
        except FileInUse as failure:
            if ask(parent, say(failure.message), tr("Retry")) is None:
                return None
        except UserError as failure:
            tell(parent, say(failure.message))
            path = _choose_pdf_name(parent, path)
        else:
            return path
    return None


def _choose_pdf_name(parent: QWidget, suggested: Path) -> Path | None:
    return choose_new_name(parent, tr("Save as PDF"), suggested, tr("PDF files (*.pdf)"))
