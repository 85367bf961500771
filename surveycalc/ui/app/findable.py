"""All that the finder can find."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import get_args

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QMenu, QMenuBar

from surveycalc import manual
from surveycalc.i18n import _
from surveycalc.project.document import Project
from surveycalc.project.examples import farm
from surveycalc.project.examples.catalogue import examples
from surveycalc.project.renaming import names_of
from surveycalc.searching import Index
from surveycalc.tasks import Task
from surveycalc.ui.app.finder import Find
from surveycalc.ui.base.session import Session

_Entry = tuple[str, str, Find]


def points(project: Project, show: Callable[[str], None]) -> Index[Find]:
    kind = _("Point")
    return Index((name, "", Find(name, kind, "point", partial(show, name))) for name in names_of(project))


def calculations(session: Session) -> Index[Find]:
    return Index(
        _entry(form.name, _(form.title), "calculation", partial(session.show_calculation.emit, index))
        for index, form in enumerate(session.project.calculations)
    )


def commands(bar: QMenuBar, session: Session) -> Index[Find]:
    entries = [entry for menu in bar.findChildren(QMenu) for entry in _menu_entries(menu)]
    for task in get_args(Task):
        title = _("New: {task}").format(task=_(task.title))
        purpose = _(task.purpose) if task.purpose else ""
        entries.append(_entry(title, _("New calculation"), "add", partial(session.add_blank, task), purpose))
    return Index(entries)


def _menu_entries(menu: QMenu) -> Iterator[_Entry]:
    for action in menu.actions():
        if action.isEnabled() and action.text() and not action.menu():
            text, _tab, keys = action.text().partition("\t")
            keys = keys or action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
            yield _entry(_spoken(text), f"{_spoken(menu.title())}   {keys}".strip(), "command", action.trigger)


def _spoken(text: str) -> str:
    """Without the mark of the underlined letter."""
    return "&".join(part.replace("&", "") for part in text.split("&&"))


def example_finds(open_example: Callable[[str], None]) -> Index[Find]:
    entries = []
    for key, example in examples().items():
        form, where = example.form, _("Example: {task}").format(task=_(example.form.title))
        entries.append(_entry(form.name, where, "example", partial(open_example, key), form.description))
    entries.append(_entry(farm.title(), _("Examples"), "example", partial(open_example, farm.KEY)))
    return Index(entries)


def manual_sections(show: Callable[[str, str], None]) -> Index[Find]:
    entries = []
    for page in manual.PAGES:
        sections = manual.sections(page)
        where = _("Manual: {page}").format(page=sections[0][0])
        entries += [_entry(heading, where, "manual", partial(show, page, heading), text) for heading, text in sections]
    return Index(entries)


def _entry(title: str, where: str, picture: str, go: Callable[[], object], more: str = "") -> _Entry:
    return title.rstrip(" …"), f"{where} {more}", Find(title, where, picture, go)
