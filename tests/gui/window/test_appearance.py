import re
from pathlib import Path

from PySide6.QtCore import QLocale, Qt
from PySide6.QtGui import QTextDocumentFragment
from PySide6.QtWidgets import (
    QAbstractItemView,
    QApplication,
    QDialog,
    QLabel,
    QMenu,
    QSplitter,
    QTabBar,
    QTableView,
    QWidget,
)

from desktopapp.domain.tables import with_settings
from desktopapp.gui.document.preferences import Preferences
from desktopapp.gui.importing.sheet_pane import SheetPane
from desktopapp.gui.widgets.labels import plain_label
from desktopapp.locations import user_folder
from desktopapp.presentation.language import LANGUAGE_NAMES, PORTUGUESE, catalogue
from desktopapp.spreadsheets.saved.colleagues import user_name
from tests.gui.window.user import OPERATOR_FILES, plain

PROPERTIES = ("text", "title", "windowTitle", "toolTip", "placeholderText", "accessibleName", "iconText")
OPENING_A_DIALOG = (
    *("new", "open", "import_", "save_as", "export", "template", "print", "print_preview", "pdf"),
    *("fixed_limit", "actuals", "issue", "next_week", "log", "about"),
)
SAME_IN_BOTH = {"Bombeio", "OK", "Volume", "terminal", "Ctrl", "Alt", "Shift", "xlsx", "mar"}


def texts_in(root):
    """Everything that a widget, its children and their actions and lists have to say."""
    found = []
    users_own = [part for pane in root.findChildren(SheetPane) for part in (pane.grid, pane.tabs)]
    widgets = [part for part in (root, *root.findChildren(QWidget)) if part not in users_own]
    for part in (*widgets, *(action for widget in widgets for action in widget.actions())):
        found += [part.property(name) for name in PROPERTIES]
        if isinstance(part, QTabBar):
            found += [part.tabText(index) for index in range(part.count())]
        if isinstance(part, QAbstractItemView) and type(part.model()).__name__ != "QFileSystemModel":
            found += model_texts(part)
    return {plain(QTextDocumentFragment.fromHtml(t).toPlainText()) for t in found if isinstance(t, str) and t}


def model_texts(view):
    model, root = view.model(), view.rootIndex()
    if model is None or view.window().inherits("QFileDialog"):
        return []
    columns = range(model.columnCount(root) if isinstance(view, QTableView) else 1)
    cells = [model.index(row, column).data() for row in range(model.rowCount(root)) for column in columns]
    return cells + [model.headerData(column, Qt.Orientation.Horizontal) for column in columns]


def walk(user):
    """The texts of the window, and of every dialog that its menus and a dropped file open."""

    def read_and_dismiss(dialog):
        found.update(texts_in(dialog))
        dialog.reject()

    commands = user.window.commands
    commands.open_trial.trigger()
    commands.when.trigger()
    for page in user.pages.titles:
        user.pages.turn_to(page)
        QApplication.processEvents()
    found = texts_in(user.window)
    user.window.workspace.slot_dialog.close()
    commands.discard_trial.trigger()
    for name in OPENING_A_DIALOG:
        user.expect(read_and_dismiss)
        getattr(commands, name).trigger()
    user.expect(read_and_dismiss)
    user.drop(OPERATOR_FILES / "five-mistakes.xlsx")
    user.wait_for_answers()
    return found


def untranslated(english, portuguese, plan):
    names = {word for word in re.findall(r"\w+", repr(plan)) if word.isupper()}
    names |= SAME_IN_BOTH | {plan.settings.name, str(user_folder() / "bombeio.log"), *LANGUAGE_NAMES.values()}
    names |= {user_name()}
    names |= {product.name for product in plan.products} | {"five-mistakes", "five mistakes", "week"}
    names |= {"BARUERY", "Local"}  # as that file has them
    alike = {text for text, translation in catalogue(PORTUGUESE).items() if text == translation}
    known = "|".join(map(re.escape, sorted(names | alike, key=len, reverse=True)))
    rest = {
        text: re.sub(rf"(?<!\w)({known})(?!\w)|#\w+|.*![A-Z]\d+$", "", text) for text in english & portuguese
    }
    return {text for text, left in rest.items() if re.search("[A-Za-z]{3}", left) and not Path(text).exists()}


def test_the_language_switches_at_once_and_nothing_stays_in_english(launch, workbook):
    user = launch(workbook)
    user.document.edit_plan("Edit in English", with_settings(user.document.plan, volume_weight=2.0))
    scenario = user.document.scenario
    english = walk(user) | {"Forgotten text"}
    user.pages.turn_to("products")

    user.choose("View", "Language (Idioma)", "Português (Brasil)")

    assert user.pages.current == "products" and user.document.scenario is scenario
    assert user.window.commands.undo.text() == "Desfazer"
    assert QLocale().toString(1234.5) == "1.234,5"
    plain_label("Forgotten text").setParent(user.window.workspace)  # proves that the check can fail
    left = untranslated(english, walk(user), scenario.plan)
    assert {text for text in left if "LGPL" not in text} == {"Forgotten text"}
    assert launch(workbook).window.commands.optimise.text() == "Otimizar"


def test_portuguese_follows_the_system_and_every_tab_fits_a_small_screen(portuguese, launch, workbook):
    user = launch(workbook)
    assert user.summary.headline.text().startswith("5 interfaces, 35.720 m³")
    assert user.window.width() == 1366 and user.window.minimumSizeHint().height() < 650
    assert set(user.pages.titles) == {"schedule", *user.pages.editors}
    for page, title in user.pages.titles.items():
        if user.pages.in_sight(page):
            user.choose("Exibir", title)
        else:
            next(offer for offer in user.pages.add_table.offers.actions() if offer.text() == title).trigger()
        assert user.pages.current == page
    bar = user.pages.tabBar()
    assert bar.sizeHint().width() <= user.pages.width()


def test_shortcuts_and_menu_letters_are_not_used_twice(portuguese, launch):
    menus = launch().window.menuBar()
    actions = [action for menu in menus.findChildren(QMenu) for action in menu.actions()]
    keys = [key.toString() for action in actions for key in action.shortcuts()]
    keys += [re.search("&(.)", action.text())[1].lower() for action in menus.actions()]
    assert len(keys) == len(set(keys)) > 30


def test_the_dark_theme_reaches_icons_and_text_and_is_remembered(launch, workbook):
    def ink():
        picture = user.window.commands.save.icon().pixmap(24).toImage()
        colours = [picture.pixelColor(x, 12) for x in range(24)]
        label = user.summary.headline.palette().windowText().color()
        return max(colours, key=lambda colour: colour.alpha()).lightness(), label.lightness()

    user = launch(workbook)
    assert max(ink()) < 80
    user.choose("View", "Theme", "Dark")
    assert min(ink()) > 180 and user.window.palette().window().color().lightness() < 80
    assert Preferences().theme == "dark"


def test_the_layout_is_remembered_and_can_be_reset(launch, workbook):
    def network_width(user):
        QApplication.processEvents()
        return user.window.workspace.network.width()

    first = launch(workbook)
    usual = network_width(first)
    across = first.window.workspace.network.parent().parent()
    assert isinstance(across, QSplitter)
    across.setSizes([0, 1300])
    first.window.close()
    second = launch()
    assert second.window.workspace.network.visibleRegion().isEmpty()
    second.choose("View", "Reset the layout")
    assert abs(network_width(second) - usual) < 10


def test_damaged_settings_are_ignored(launch):
    (user_folder() / "settings.ini").write_text(
        "[General]\nlanguage=xx\ntheme=1,2\ntime_limit=-3\nrecent_files=/no/such.xlsx\n[layout]\nwindow=junk\n"
    )
    user = launch()
    assert user.window.tool_bar.caption.text() == "such.xlsx could not be opened."
    assert user.document.invented and user.window.session.preferences.time_limit is None


def test_names_are_never_taken_for_markup(launch, workbook):
    user, name = launch(workbook), "<b>P&G</b> [*]"
    user.document.open(user.document.scenario.with_plan(with_settings(user.document.plan, name=name)))
    assert user.window.windowHandle().title() == f"{name} – Bombeio"
    showing = [label for label in user.window.findChildren(QLabel) if name in label.text()]
    assert showing and all(label.textFormat() == Qt.TextFormat.PlainText for label in showing)


def test_about_gives_the_licences_and_the_invented_data_notice(launch):
    def read(dialog):
        said.extend(texts_in(dialog))
        QDialog.reject(dialog)

    said, user = [], launch()
    user.expect(read)
    user.choose("Help", "About Bombeio")
    assert all(word in " ".join(said) for word in ("invented", "reconstructed", "LGPL", "CBC"))
