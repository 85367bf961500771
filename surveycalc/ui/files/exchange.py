"""Import and export, from the menu and by drag and drop."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from msgspec.structs import replace
from PySide6.QtWidgets import QApplication, QCheckBox, QComboBox, QFileDialog, QLineEdit, QMessageBox, QSpinBox, QWidget

from surveycalc.i18n import _
from surveycalc.project.document import Job, Project
from surveycalc.report.render.look import Look
from surveycalc.ui.base.dialogs import prompt, tell
from surveycalc.ui.base.widgets import combo
from surveycalc.ui.files.files import Files, paths_of, readable_kinds
from surveycalc.ui.files.targets import FileKind

if TYPE_CHECKING:
    from surveycalc.formats.read.preview import Preview
    from surveycalc.ui.files.table_list import TableList


class Exchange:
    def __init__(self, files: Files) -> None:
        self.files, self.window, self.session = files, files.window, files.session
        self._last_format = 0
        """Its place in the Export dialog's list."""

    def choose_and_import(self) -> None:
        names = QFileDialog.getOpenFileNames(self.window, _("Import"), str(self.files.folder()), readable_kinds())[0]
        if names:
            self.bring_in(dict.fromkeys(names), ask=True)

    def import_clipboard(self) -> None:
        self.bring_in({_("Clipboard"): QApplication.clipboard().text().encode()}, ask=True)

    def dropped(self, paths: list[Path]) -> None:
        if len(paths) == 1 and paths[0].suffix.lower() == ".survey":
            self.files.open(paths[0])
        else:
            self.bring_in(dict.fromkeys(map(str, paths)), ask=False)

    def bring_in(self, files: Mapping[str, bytes | None], *, ask: bool) -> None:
        """Add the files to the project, as one undo step. An untouched example gives way to them."""
        self.files.finish_typing()
        self._read_into_project(files, ask=ask)

    def list_files(self) -> None:
        from surveycalc.ui.files.job_files import JobFiles

        self.files.finish_typing()
        JobFiles(self.window, self.session, self._read_again, self._remove).open()

    def _read_again(self, name: str) -> None:
        """The project keeps no folders, so the user chooses the file anew."""
        known = (path for path in reversed(self.session.read_files) if path.name == name)
        start, title = next(known, self.files.folder()), _("Read in place of {name}").format(name=name)
        if chosen := QFileDialog.getOpenFileName(self.window, title, str(start), readable_kinds())[0]:
            self._read_into_project({chosen: None}, ask=True, replacing=name)

    def _remove(self, name: str) -> None:
        from surveycalc.formats.read.loading import without_file

        if any(file.name == name for file in self.session.project.files):
            loaded = without_file(self.session.project, name)
            self.session.bring_in(loaded.project, "", [p for p in loaded.problems if p.file != name], None, loaded.gone)
            self.session.show_calculation.emit(0 if loaded.project.calculations else -1)
            lines = [problem.message if problem.file == name else str(problem) for problem in loaded.problems]
            tell(self.window, _("{name} is removed.").format(name=name), lines, QMessageBox.Icon.Information)

    def _read_into_project(self, files: Mapping[str, bytes | None], *, ask: bool, replacing: str = "") -> None:
        session, before, history = self.session, self.session.project, self.session.history
        replacing = replacing if any(file.name == replacing for file in before.files) else ""
        alone = session.is_untouched

        def overtaken() -> bool:
            self.files.finish_typing()
            if session.history is not history:
                tell(self.window, _("Another project was opened, so these files were not imported:"), list(files))
                return True
            if session.project is not before:
                session.said.emit(_("The project changed while the files were read, so they are read again."))
                self._read_into_project(files, ask=ask, replacing=replacing)
                return True
            return False

        def take(preview: "Preview") -> None:
            assert preview.loaded
            session.read_files += paths_of(files)
            name = Path(list(files)[-1]).stem if alone else ""
            session.bring_in(
                preview.loaded.project, name, preview.problems, preview.loaded.revision, preview.loaded.gone
            )
            session.show_calculation.emit(-1 if preview.loaded.shown is None else preview.loaded.shown)

        project = Project(before.settings) if alone else before
        self.files.read(files, project, take, ask=ask, overtaken=overtaken, replacing=replacing)

    def export(self, index: int | None, look: Look | None) -> None:
        from surveycalc.formats.write.writers import WRITERS

        self.files.finish_typing()
        job = self.session.project.job
        kind, extent = combo(_("Format")), combo(_("What to export"))
        kind.setObjectName("format")
        for suffix, writer in WRITERS.items():
            kind.addItem(f"{_(writer.title)} ({suffix})", suffix)
        east_first_entry = kind.findData(".txt") + 1
        kind.insertItem(east_first_entry, f"{_('Point file P,E,N,Z,D')} (.txt)", ".txt")
        kind.setCurrentIndex(self._last_format)
        extent.addItem(_("The whole project"), None)
        if index is not None:
            extent.addItem(self.session.project.calculations[index].name, index)
        working = QCheckBox(_("Include the working"))
        working.setObjectName("working")
        paper = combo(_("Paper"))
        paper.setObjectName("paper")
        paper.addItem("A4", "a4")
        paper.addItem("Letter", "letter")
        paper.setCurrentIndex(paper.findData(self.session.project.paper))
        details = {key: QLineEdit(getattr(job, key)) for key in Job.__struct_fields__}
        details["title"].setPlaceholderText(self.session.name)
        details["title"].setMinimumWidth(20 * self.window.fontMetrics().height())
        titles = (_("Job"), _("Client"), _("Surveyor"), _("Date"), _("Notes"))
        fields: dict[str, QWidget] = {_("Format"): kind, _("Content"): extent, _("Paper"): paper}
        fields |= dict(zip(titles, details.values(), strict=True))
        tables = self._table_list(extent)

        def follow_format() -> None:
            for widget in (paper, tables, working):
                widget.setEnabled(WRITERS[kind.currentData()].is_report)

        kind.currentIndexChanged.connect(follow_format)
        follow_format()

        def accept() -> None:
            typed = replace(job, **{key: line.text().strip() for key, line in details.items()})
            chosen = replace(self.session.project, job=typed, report_tables=tables.ticked(), paper=paper.currentData())
            self.session.edit(chosen)
            self._last_format = kind.currentIndex()
            suffix, east_first = kind.currentData(), kind.currentIndex() == east_first_entry
            title = _("Point file P,E,N,Z,D") if east_first else _(WRITERS[suffix].title)
            if path := self.files.choose_target(_("Export"), FileKind(title, suffix)):
                self._write(path, extent.currentData(), working.isChecked(), look, index, east_first=east_first)

        prompt(self.window, _("Export"), fields | {_("Further tables"): tables, "": working}, accept)

    def _table_list(self, extent: QComboBox) -> "TableList":
        """Counting the rows of a large job takes time, so the dialog opens first."""
        from surveycalc.formats.write.printed_report import Contents, Request
        from surveycalc.ui.files.table_list import TableList

        tables, lister = TableList(self.session.project.report_tables), self.session.errands

        def list_tables() -> None:
            computation, request = self.session.computation.apart(), Request("", extent.currentData())
            lister.start(lambda: Contents(computation, request).offers(), tables.offer)

        extent.currentIndexChanged.connect(list_tables)
        tables.destroyed.connect(lister.cancel)
        list_tables()
        return tables

    def worksheets(self, index: int | None) -> None:
        from surveycalc.formats.write.worksheets import MOST_VARIANTS, key_path, step_titles, write_worksheets
        from surveycalc.ui.files.step_list import StepList

        self.files.finish_typing()
        extent, calculations = combo(_("What to export")), self.session.project.calculations
        if index is not None:
            extent.addItem(calculations[index].name, [index])
        extent.addItem(_("The whole project"), list(range(len(calculations))))
        variants = QSpinBox(minimum=0, maximum=MOST_VARIANTS)
        variants.setSpecialValueText(_("None: these numbers"))
        variants.setObjectName("variants")
        variants.setToolTip(_("How many sheets to make, each with other numbers"))
        seed = QSpinBox(minimum=0, maximum=999_999, value=1)
        seed.setToolTip(_("The same seed gives the same sheets"))
        compact = QCheckBox(_("One page: the task, the data and the final answers"))
        compact.setObjectName("compact")
        steps, lister = StepList(), self.session.errands

        def list_steps() -> None:
            """The working is slow to build, so the dialog opens first, and lists only what is to be exported."""
            computation, wanted = self.session.computation.apart(), extent.currentData()
            missing = [i for i in wanted if not steps.lists(i)]

            def show(titles: list[dict[int, str]]) -> None:
                for i, found in zip(missing, titles, strict=True):
                    steps.add_calculation(i, calculations[i].name, found)

            steps.show_only(wanted)
            lister.start(lambda: [step_titles(computation, i) for i in missing], show)

        extent.currentIndexChanged.connect(list_steps)
        steps.destroyed.connect(lister.cancel)
        list_steps()

        def accept() -> None:
            kind = FileKind(_("PDF report"), ".pdf", companion=key_path)
            if path := self.files.choose_target(_("Worksheets"), kind):
                order = self.session.computation.apart(), extent.currentData(), path, variants.value() or None
                chosen = seed.value(), steps.chosen(), compact.isChecked()
                self.files.write(kind.files(path), lambda: write_worksheets(*order, *chosen))

        fields = {_("Content"): extent, _("Variants"): variants, _("Seed"): seed, _("Steps"): steps, "": compact}
        prompt(self.window, _("Worksheets"), fields, accept)

    def _write(
        self, path: Path, index: int | None, working: bool, look: Look | None, shown: int | None, *, east_first: bool
    ) -> None:
        from surveycalc.formats.write.printed_report import Request
        from surveycalc.formats.write.writers import WRITERS, export

        # A plot is of one calculation, and the one in view is the one that is meant.
        if index is None and WRITERS[path.suffix.lower()].one_calculation:
            index = shown
        request = Request(self.session.name, index, working, look, east_first=east_first)
        computation = self.session.computation.apart()
        self.files.write([path], lambda: export(computation, path, request))
