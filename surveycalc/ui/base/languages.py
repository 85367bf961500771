"""Switch the language, Qt's own dialogs included."""

from PySide6.QtCore import QLocale, QTranslator
from PySide6.QtWidgets import QApplication

from surveycalc import i18n
from surveycalc.i18n import N_, _

QT_MESSAGES = (
    N_("OK"), N_("Cancel"), N_("Save"), N_("Discard"), N_("Close without Saving"), N_("Don't Save"), N_("Close"),
    N_("&Yes"), N_("&No"), N_("&Open"), N_("&Save"), N_("&Choose"), N_("&Cancel"), N_("&OK"), N_("&Close"),
    N_("Show Details..."), N_("Hide Details..."), N_("&Undo"), N_("&Redo"), N_("Cu&t"), N_("&Copy"), N_("&Paste"),
    N_("Delete"), N_("Select All"), N_("Copy &Link Location"), N_("Look in:"), N_("&Look in:"), N_("File &name:"),
    N_("Files of type:"), N_("Files of &type:"), N_("Directory:"), N_("Back"), N_("Forward"), N_("Go back"),
    N_("Go forward"), N_("Parent Directory"), N_("Go to the parent directory"), N_("Create New Folder"),
    N_("Create a New Folder"), N_("New Folder"), N_("&New Folder"), N_("List View"), N_("Detail View"),
    N_("Change to list view mode"), N_("Change to detail view mode"), N_("Sidebar"), N_("Files"),
    N_("List of places and bookmarks"), N_("Computer"), N_("My Computer"), N_("Name"), N_("Size"), N_("Type"),
    N_("Date Modified"), N_("Folder"), N_("File Folder"), N_("Drive"), N_("File"), N_("Unknown"), N_("bytes"),
    N_("&Rename"), N_("&Delete"), N_("Remove"), N_("Show "), N_("Show &hidden files"), N_("Recent Places"),
    N_("All Files (*)"), N_("All files (*)"), N_("Are you sure you want to delete '%1'?"),
    N_("%1 already exists.\nDo you want to replace it?"),
    N_("%1\nFile not found.\nPlease verify the correct file name was given."),
    N_("%1\nDirectory not found.\nPlease verify the correct directory name was given."),
    N_("Scroll here"), N_("Top"), N_("Bottom"), N_("Page up"), N_("Page down"), N_("Scroll up"), N_("Scroll down"),
    N_("Left edge"), N_("Right edge"), N_("Page left"), N_("Page right"), N_("Scroll left"), N_("Scroll right"),
    N_("&Select All"), N_("&Step up"), N_("Step &down"),
)  # fmt: skip
"""Qt's own texts. Qt 6 ships no Slovene for them, so they are in our catalogue."""


class _Translator(QTranslator):
    def isEmpty(self) -> bool:
        return False

    def translate(self, context: str, source: str, disambiguation: str | None = None, n: int = -1) -> str:
        # Key names, such as Delete, must stay as they are for shortcuts to be parsed.
        return _(source) if source in QT_MESSAGES and context != "QShortcut" else source.replace("%n", str(n))


def install_language(code: str) -> None:
    i18n.set_language(code)
    QLocale.setDefault(QLocale("sl_SI" if code == "sl" else "en_GB"))
    application = QApplication.instance()
    assert application
    for old in application.findChildren(_Translator):
        application.removeTranslator(old)
        old.setParent(None)
    if code != "en":
        application.installTranslator(_Translator(application))
