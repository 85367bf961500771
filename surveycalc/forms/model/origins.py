"""The column that says which file and line a row came from."""

from collections.abc import Sequence

from surveycalc.forms.model.fields import TEXT
from surveycalc.forms.model.tables import Scope, Spec
from surveycalc.i18n import _
from surveycalc.project.office_changes import EditedRows
from surveycalc.project.source_files import Measurement


def file_column(scope: Scope, table: str, rows: Sequence[Measurement]) -> list[Spec]:
    """`table` is the field that holds the rows. There is no column where all of them were typed."""
    if not any(row.file for row in rows):
        return []
    edited = EditedRows(scope.project, table)

    def origin(row: Measurement) -> str:
        place = f"{row.file}:{row.line}" if row.file and row.line else row.file
        return _("{origin}, edited").format(origin=place) if row in edited else place

    return [
        Spec(_("File"), (), TEXT, _("The file and the line that it came from"), lambda _row: None, origin).secondary()
    ]
