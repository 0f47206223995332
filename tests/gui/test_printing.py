from types import SimpleNamespace

import pytest
from pypdf import PdfReader
from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QPageLayout, QPageRanges
from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import QApplication, QDialog, QFileDialog, QLineEdit, QMessageBox, QToolButton, QWidget

from desktopapp.domain.assessment import assess
from desktopapp.domain.scenario import Scenario
from desktopapp.gui.printing import printer as printing
from desktopapp.gui.printing.options import remember_options, remembered_options
from desktopapp.locations import user_folder
from desktopapp.reports.choices import Paper, PrintOptions, Section
from desktopapp.safe_write import file_in_use
from tests.domain.small_plan import PLAN, assessed
from tests.reports.printed import page_texts

WEEK = assessed("OC - " * 6, horizon_days=2)  # the overview, and a page for each of two sites


@pytest.fixture
def window(qtbot):
    QApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    widget = QWidget()
    qtbot.addWidget(widget)
    yield widget
    QApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs, False)


@pytest.fixture
def user(window):
    """Takes one step in each dialog that opens, and cancels any dialog that was not expected."""
    steps, unexpected = [], []

    def act():
        if dialog := QApplication.activeModalWidget():
            try:
                steps.pop(0)(dialog)
            except Exception as failure:
                unexpected.append((dialog.windowTitle(), failure))
                dialog.reject()

    timer = QTimer(window, interval=5, timeout=act)
    timer.start()
    yield lambda *more: steps.extend(more)
    timer.stop()
    assert (steps, unexpected) == ([], [])


@pytest.fixture
def enter(qtbot):
    return lambda dialog: qtbot.keyClick(dialog.focusWidget(), Qt.Key.Key_Return)


@pytest.fixture
def preview(qtbot, window, tmp_path):
    dialog = printing.PreviewDialog(WEEK, window, tmp_path / "suggested.pdf")
    qtbot.addWidget(dialog)
    with qtbot.waitExposed(dialog):
        dialog.show()
    return dialog


def click(qtbot, button):
    qtbot.mouseClick(button, Qt.MouseButton.LeftButton, pos=button.rect().center() * 0.5)


def naming(path):
    def step(dialog):
        assert isinstance(dialog, QFileDialog)
        dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
        dialog.accept()

    return step


def reading(words):
    def step(box):
        assert isinstance(box, QMessageBox) and words in box.text()
        (box.defaultButton() or box.buttons()[0]).click()

    return step


def use_printer(monkeypatch, path, set_up=lambda printer: None):
    """Stands in for the system's printers and its dialog: the user picks a printer that writes to a file."""

    def choose(dialog):
        dialog.printer().setOutputFileName(str(path))
        set_up(dialog.printer())
        return QDialog.DialogCode.Accepted

    installed = type("Installed", (QPrinter,), {"outputFormat": lambda _: QPrinter.OutputFormat.NativeFormat})
    monkeypatch.setattr(printing, "QPrinter", installed)
    # As on Windows, where the program asks for a printer before it opens the dialog.
    monkeypatch.setattr(printing, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(printing, "QPrintDialog", type("Chosen", (QPrintDialog,), {"exec": choose}))


def pages_between(first, last):
    def set_up(printer):
        ranges = QPageRanges()
        ranges.addRange(first, last)
        printer.setPageRanges(ranges)
        printer.setPrintRange(QPrinter.PrintRange.PageRange)

    return set_up


def test_a_pdf_has_the_chosen_sections_site_and_paper_and_all_but_the_site_are_remembered(
    qtbot, window, user, tmp_path
):
    def choose(dialog):
        click(qtbot, dialog.panel.sections[Section.OVERVIEW])
        qtbot.keyClicks(dialog.panel.site, "P")
        qtbot.keyClick(dialog.panel.paper, Qt.Key.Key_Down)
        click(qtbot, dialog.proceed)

    user(choose, naming(tmp_path / "Semana 01.03"))
    path = printing.save_pdf(WEEK, window, tmp_path / "week.pdf")
    assert path == tmp_path / "Semana 01.03.pdf"
    assert [page[:20] for page in page_texts(path)] == ["Pumping orders: PORT"]
    assert PdfReader(path).pages[0].mediabox.width == 612
    remembered = printing.OptionsDialog(WEEK, window, "", "").panel.options()
    assert remembered == PrintOptions(frozenset({Section.ORDERS}), Paper.LETTER)


def test_no_sections_cannot_be_printed_and_cancelling_remembers_nothing(qtbot, window, user):
    def clear(dialog):
        for section in PrintOptions.sections:
            click(qtbot, dialog.panel.sections[section])
        assert not dialog.proceed.isEnabled() and not dialog.panel.site.isEnabled()
        qtbot.keyClick(dialog, Qt.Key.Key_Escape)

    user(clear)
    assert not printing.print_schedule(WEEK, window)
    assert remembered_options() == PrintOptions()


def test_damaged_settings_give_the_defaults(qapp):
    (user_folder() / "printing.ini").write_text("[General]\nsections=a, b\npaper=A0\n")
    assert remembered_options() == PrintOptions()


@pytest.mark.parametrize(
    ("older", "sections"),
    [("gantt orders tanks", PrintOptions.sections), ("gantt tanks", {Section.OVERVIEW, Section.TANKS})],
)
def test_the_older_version_passes_on_a_choice_but_not_its_default(qapp, older, sections):
    (user_folder() / "printing.ini").write_text(f"[General]\nsections={older}\npaper=Letter\n")
    assert remembered_options() == PrintOptions(frozenset(sections), Paper.LETTER)
    remember_options(PrintOptions(frozenset(Section)))
    assert remembered_options() == PrintOptions(frozenset(Section))


def test_windows_without_a_printer_says_so(window, user, enter, monkeypatch):
    absent = type("Absent", (QPrinter,), {"outputFormat": lambda _: QPrinter.OutputFormat.PdfFormat})
    monkeypatch.setattr(printing, "QPrinter", absent)
    monkeypatch.setattr(printing, "sys", SimpleNamespace(platform="win32"))
    user(enter, reading("No printer is installed"))
    assert not printing.print_schedule(WEEK, window)


def test_a_pdf_that_is_open_elsewhere_can_be_tried_again(window, user, enter, tmp_path, monkeypatch):
    def held_once(assessment, path, options):
        monkeypatch.setattr(printing, "write_pdf", write)
        raise file_in_use(path)

    write = printing.write_pdf
    monkeypatch.setattr(printing, "write_pdf", held_once)
    user(enter, naming(tmp_path / "week.pdf"), reading("week.pdf is open"))
    assert len(page_texts(printing.save_pdf(WEEK, window, tmp_path / "week.pdf"))) == 3


def test_without_a_schedule_each_command_says_so(window, user, tmp_path):
    user(*[reading("no schedule to print")] * 3)
    nothing = assess(Scenario(PLAN))
    printing.preview_schedule(nothing, window, tmp_path / "week.pdf", pytest.fail)
    assert not printing.print_schedule(nothing, window)
    assert printing.save_pdf(nothing, window, tmp_path / "week.pdf") is None


def test_printing_a_range_keeps_the_page_numbers(window, user, enter, tmp_path, monkeypatch):
    use_printer(monkeypatch, tmp_path / "paper.pdf", pages_between(2, 3))
    user(enter)
    assert printing.print_schedule(WEEK, window)
    assert [page[-11:] for page in page_texts(tmp_path / "paper.pdf")] == ["Page 2 of 3", "Page 3 of 3"]
    assert PdfReader(tmp_path / "paper.pdf").pages[0].mediabox.width == 842


def test_a_range_past_the_end_and_a_printer_that_fails_are_reported(
    window, user, enter, tmp_path, monkeypatch
):
    use_printer(monkeypatch, tmp_path / "paper.pdf", pages_between(8, 9))
    user(enter, reading("the last is page 3"), enter, reading("Check the printer"))
    assert not printing.print_schedule(WEEK, window)
    use_printer(monkeypatch, tmp_path / "gone" / "paper.pdf")
    assert not printing.print_schedule(WEEK, window)


def test_a_printer_set_upright_gets_the_pages_turned_not_shrunk(window, user, enter, tmp_path, monkeypatch):
    path, heights = tmp_path / "paper.pdf", []
    use_printer(
        monkeypatch, path, lambda printer: printer.setPageOrientation(QPageLayout.Orientation.Portrait)
    )
    user(enter)
    printing.print_schedule(WEEK, window)
    page = PdfReader(path).pages[0]
    page.extract_text(visitor_text=lambda text, matrix, *_: text.strip() and heights.append(matrix[5]))
    assert (page.mediabox.width, page.mediabox.height) == (595, 842)
    assert min(heights) < 50 and max(heights) > 750


@pytest.mark.parametrize(("collate", "expected"), [(True, [2, 1, 2, 1]), (False, [2, 2, 1, 1])])
def test_copies_and_order_are_made_for_a_printer_that_cannot(qapp, tmp_path, collate, expected):
    printer = type("Simple", (QPrinter,), {"supportsMultipleCopies": lambda _: False})()
    printer.setOutputFileName(str(tmp_path / "paper.pdf"))
    printer.setCopyCount(2)
    printer.setCollateCopies(collate)
    printer.setPageOrder(QPrinter.PageOrder.LastPageFirst)
    assert printing.pages_to_print(printer, 2) == expected


def test_the_preview_turns_pages_and_keeps_its_place_when_zoomed(qtbot, preview):
    buttons = {button.toolTip(): button for button in preview.findChildren(QToolButton)}
    first = preview.pages.grab().toImage()
    assert preview.position.text() == "Page 1 of 3"
    click(qtbot, buttons["Next page"])
    assert preview.pages.grab().toImage() != first
    click(qtbot, buttons["Zoom in"])
    assert preview.position.text() == "Page 2 of 3"
    assert preview.pages.horizontalScrollBar().maximum() > 0
    click(qtbot, buttons["Zoom out"])
    qtbot.keyClick(preview.pages, Qt.Key.Key_End)
    click(qtbot, buttons["Previous page"])
    assert preview.position.text() == "Page 2 of 3"


def test_the_preview_follows_the_choices(qtbot, preview):
    click(qtbot, preview.panel.sections[Section.NEXT_DAY])
    assert preview.position.text() == "Page 1 of 4"
    for section in (Section.OVERVIEW, Section.NEXT_DAY, Section.ORDERS):
        click(qtbot, preview.panel.sections[section])
    assert preview.position.text() == "Choose at least one section."
    assert not preview.print_button.isEnabled() and not preview.pdf_button.isEnabled()


def test_the_preview_saves_what_it_shows(qtbot, preview, user, tmp_path):
    click(qtbot, preview.panel.sections[Section.ORDERS])
    user(naming(tmp_path / "week.pdf"))
    click(qtbot, preview.pdf_button)
    assert len(page_texts(tmp_path / "week.pdf")) == 1
    assert not preview.isVisible() and preview.saved == tmp_path / "week.pdf"
