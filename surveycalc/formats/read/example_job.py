"""The example job: simulated field files, and the project that they make once their two slips are mended."""

from pathlib import Path

from msgspec.structs import replace

from surveycalc import resources
from surveycalc.formats.read.loading import load
from surveycalc.formats.read.options import ReadOptions
from surveycalc.i18n import _
from surveycalc.project import disk
from surveycalc.project.document import Job, Project
from surveycalc.project.edits import put
from surveycalc.project.examples import farm
from surveycalc.project.office_changes import with_changes_noted
from surveycalc.project.renaming import point_renamed
from surveycalc.tasks.fieldbook.task import FieldBook
from surveycalc.tasks.network.task import Network

_FILES = "control.csv", "gnss.csv", "day-1.gsi", "day-2.gsi", "day-3.gsi"
_OPTIONS = ReadOptions(crs="EPSG:3794", geoid="46.5")
_RAISED_POLE = "day-2.gsi", "S2", "S3"


def field_files() -> list[Path]:
    return [resources.FOLDER / "example-job" / name for name in _FILES]


def write_field_files(parent: Path) -> Path:
    """Into a folder of their own, which is returned."""
    folder = parent / farm.KEY
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise disk.not_written(folder, error) from None
    disk.write_atomically({folder / path.name: path.read_bytes() for path in field_files()})
    return folder


def finished_job() -> Project:
    as_read = load(*field_files(), options=_OPTIONS).project
    project = point_renamed(as_read, "S7", "S1")
    network, book = project.calculations
    assert isinstance(network, Network)
    assert isinstance(book, FieldBook)
    row = [(pointing.file, pointing.station, pointing.target) for pointing in book.pointings].index(_RAISED_POLE)
    book = replace(put(book, ("pointings", row, "target_height"), "1.800"), name=_("Farm, field book"))
    network = replace(network, name=_("Farm"), description=farm.description(), field_book=book.name)
    return with_changes_noted(as_read, replace(project, calculations=(network, book), job=Job(farm.title())))
