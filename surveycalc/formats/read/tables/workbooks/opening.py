"""Tell which kind of workbook a file is, and refuse one that is too large, damaged or something else."""

import io
import zipfile
import zlib
from xml.parsers import expat

from surveycalc.formats.read import limits
from surveycalc.formats.read.field_data import FieldData
from surveycalc.formats.read.foreign import not_read
from surveycalc.formats.read.tables.cells import Sheet
from surveycalc.formats.read.tables.workbooks import ods, xlsx
from surveycalc.formats.read.tables.workbooks.signatures import ZIP
from surveycalc.formats.read.tables.workbooks.xls import xls_sheets
from surveycalc.i18n import _
from surveycalc.problems import InputError

_OTHER_ARCHIVES = {
    "word/document.xml": "Word", "ppt/presentation.xml": "PowerPoint", "xl/workbook.bin": "XLSB", "doc.kml": "KMZ",
    "Index/Document.iwa": "Apple Numbers",
}  # fmt: skip
_DAMAGE = (
    zipfile.BadZipFile, zlib.error, expat.ExpatError, ValueError, LookupError, EOFError, OverflowError, RuntimeError,
    OSError,
)  # fmt: skip


def sheets_of(content: bytes, data: FieldData) -> list[Sheet]:
    try:
        return _zipped(content) if content.startswith(ZIP) else _compound(content, data)
    except InputError:
        raise
    except _DAMAGE as error:
        raise _damaged(error) from None


def _damaged(reason: object) -> InputError:
    return InputError(_("The spreadsheet is damaged or protected: {reason}.").format(reason=str(reason)[:200]))


def _zipped(content: bytes) -> list[Sheet]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        names = set(archive.namelist())
        if xlsx.WORKBOOK not in names and ods.CONTENT not in names:
            raise not_read(next((name for part, name in _OTHER_ARCHIVES.items() if part in names), "ZIP"))
        # zipfile gives no more of a part than its stated size, and only these two methods unpack in bounded steps.
        if sum(part.file_size for part in archive.infolist()) > limits.LARGEST_WORKBOOK:
            message = _("The workbook unpacks to more than {size} MB, which is the limit.")
            raise InputError(message.format(size=limits.LARGEST_WORKBOOK // limits.MEGABYTE))
        if any(part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for part in archive.infolist()):
            raise not_read("ZIP")
        if xlsx.WORKBOOK in names:
            return xlsx.xlsx_sheets(archive)
        if "mimetype" in names and b"spreadsheet" not in archive.read("mimetype"):
            raise not_read("OpenDocument Text")
        return ods.ods_sheets(archive)


def _compound(content: bytes, data: FieldData) -> list[Sheet]:
    def has_stream(name: str) -> bool:
        return name.encode("utf-16-le") + b"\0\0" in content

    if has_stream("EncryptedPackage"):
        raise InputError(_("The workbook has a password. Save a copy without one."))
    if has_stream("WordDocument"):
        raise not_read("Word")
    try:
        sheets = xls_sheets(content)
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException as error:
        # A panic in calamine is no Exception.
        raise _damaged(error) from None
    message = _(
        "In an XLS file, a cell in error reads as empty, hidden rows and columns are read, and a name such as 007 "
        "loses its format. Save it as XLSX if it has any of these."
    )
    data.report(message, None, "warning")
    return sheets
