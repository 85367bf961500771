"""The coordinate system of a JobXML file: its name, its axes, and the scale from the ground to its grid."""

from collections.abc import Callable

from surveycalc.formats.read.field_data import FieldData, NamedSystem
from surveycalc.formats.read.job.named_systems import codes_in
from surveycalc.formats.read.xml.parsing import Element
from surveycalc.formats.read.xml.sights import scale_text
from surveycalc.i18n import _
from surveycalc.problems import Problem

_NO_MAP = ("", "ScaleOnly", "NoProjection")
_NO_CALIBRATION = ("", "NoAdjustment")
_NAMES = ("SystemName", "ZoneName", "DatumName")


class JobSystem:
    """The last definition counts: the field book has each change, and `Environment` the state at the export."""

    def __init__(self, data: FieldData) -> None:
        self.data = data
        self.name = self.projection = ""
        self.candidates: tuple[str, ...] = ()
        self.is_calibrated = False
        self.axes = "IncreasingNorthEast"
        self.from_south = self.on_ground = False
        self.fixed_scale = self.combined_scale = self.calibration_scale = ""
        self.line: int | None = None
        self.handlers: dict[str, Callable[[Element], None]] = {
            "CoordinateSystem": self._whole,
            "CoordinateSystemRecord": self._names,
            "ProjectionRecord": self._projection,
            "CorrectionsRecord": self._corrections,
            "HorizontalAdjustmentRecord": self._calibration,
        }

    def _whole(self, record: Element) -> None:
        self._names(record)
        self._corrections(record, "Projection/")
        self.calibration_scale = record.number("HorizontalAdjustment/ScaleFactor")
        self.is_calibrated = record.take("HorizontalAdjustment/Type") not in _NO_CALIBRATION
        self.combined_scale = record.number("CombinedScaleFactor/Scale")
        self._projection(record)

    def _names(self, record: Element) -> None:
        self.name, self.line = ", ".join(filter(None, map(record.take, _NAMES))), record.line
        code = record.take("ProjectedCoordinateReferenceSystemEPSG")
        named = (record.take("ZoneName"), record.take("SystemName"))
        self.candidates = (code and f"EPSG:{code}", *codes_in(self.name), *named)
        record.take_all()

    def _projection(self, record: Element) -> None:
        self.projection, self.fixed_scale = record.take("Projection/Type"), record.number("Projection/Scale")
        self.on_ground = record.take("LocalSite/Type") not in ("", "Grid")
        record.take_all()

    def _corrections(self, record: Element, path: str = "") -> None:
        self.axes = record.take(path + "GridOrientation") or self.axes
        self.from_south = bool(record.flag(path + "SouthAzimuth"))
        record.take_all()

    def _calibration(self, record: Element) -> None:
        self.calibration_scale = record.number("ScaleFactor")
        self.is_calibrated = record.take("Type") not in _NO_CALIBRATION
        record.take_all()

    def report(self) -> None:
        if self.projection and self.projection in _NO_MAP:
            if self.name:
                self.data.report(_("The job's coordinate system is {name}.").format(name=self.name), self.line, "note")
        elif name := self.name or self.projection:
            self.data.systems.append(
                NamedSystem(name, self.candidates, self.line, self.is_calibrated or self.on_ground)
            )
        if self.axes != "IncreasingNorthEast" or self.from_south:
            message = _(
                "The job's axes or azimuths do not run from north to east ({setting}). "
                "They are read as if they did, so the plot may be turned or mirrored."
            )
            setting = f"{self.axes}, SouthAzimuth" if self.from_south else self.axes
            self.data.report(message.format(setting=setting), self.line, "warning")

    def scale(self) -> float:
        """The factor that takes a horizontal distance to the job's coordinates."""
        if scale_text(float(self.calibration_scale or 1)):
            what = _("the scale of the site calibration, {value}").format(value=self.calibration_scale)
            self.data.ledger.leave(what, self.line, "warning")
        if self.projection == "ScaleOnly":
            return float(self.fixed_scale or 1)
        if not self.combined_scale:
            if self.projection not in _NO_MAP and not self.on_ground:
                message = _(
                    "The job has a map projection and no combined scale factor, so distances stay on the ground."
                )
                self.data.in_plane.append(Problem(message, "warning", line=self.line))
            return 1.0
        if self.on_ground:
            choices = {"ground": _("On the ground"), "grid": _("On the grid")}
            warning = _("The job is in ground coordinates, so its combined scale factor {value} is not applied.")
            warning = warning.format(value=self.combined_scale)
            if self.data.guess("distances", _("Distances"), choices, "ground", warning, self.line) == "ground":
                return 1.0
        return float(self.combined_scale)
