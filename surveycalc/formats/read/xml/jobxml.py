"""Trimble JobXML, after its schema. Lengths are metres and angles decimal degrees, whatever the job displays."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from msgspec.structs import replace

from surveycalc.formats.read.field_data import FieldData
from surveycalc.formats.read.stored_values import measured
from surveycalc.formats.read.xml.jobxml_points import JobPoints, grid_point
from surveycalc.formats.read.xml.jobxml_system import JobSystem
from surveycalc.formats.read.xml.parsing import Element, read_elements
from surveycalc.formats.read.xml.sights import (
    Position,
    Shot,
    from_second_face,
    hand_over,
    missing,
    scale_text,
    unless_zero,
    with_offsets,
)
from surveycalc.i18n import _
from surveycalc.problems import InputError
from surveycalc.tasks.fieldbook.records import Orientation, Pointing
from surveycalc.units.dimensions import AngleUnit

_SECTIONS = {"JOBFile", "FieldBook", "Reductions", "Environment"}
_FOLDED = {
    "Notes", "Features", "Stakeout", "QualityControl1", "QualityControl2", "Local", "ECEF", "ECEFDeltas",
    "LocalGrid", "ComputedLocalGrid", "StationAndOffset", "Polar", "Ground", "LaserOffset", "EnteredData", "MTA",
    "ObservationPolarDeltas", "GridStandardDeviations", "AverageResiduals", "ResectionStandardErrors", "EchoSounding",
    "Measure3DAxes", "RawTheodoliteHeight", "RawTargetHeight", "AngleOffset", "DualPrismOffset", "CircularObject",
    "RemoteObject", "Description1", "Description2", "StationResiduals", "Ellipsoid", "Datum", "VerticalAdjustment",
    "Location", "NeighbourhoodAdjustment", "LevelInstrument", "RTXECEF", "TiltRecord", "TiltData",
    "DeviceAxisOrientation", "GPSWarnings", "ConventionalWarnings", "Warnings", "Media", "MediaFiles", "AveragedPoints",
}  # fmt: skip
"""Remarks, quality figures, and the raw values behind a record's `Circle`, grid position or height."""
_READING = ("HorizontalCircle", "VerticalCircle", "EDMDistance")
_READING_DETAILS = (
    *(key + "StandardError" for key in _READING), "Face", "EDMMeasurementMode", "RawVerticalCircle", "RawEDMDistance",
    "EDMMeasurementTime", "NumberOfMeasurements",
)  # fmt: skip
_HARMLESS = {
    *_FOLDED,
    *(f"{reading}/{key}" for reading in ("Circle", "DistanceOffset/RawObservation") for key in _READING_DETAILS),
    # Records
    "UnitsRecord", "TimeZoneRecord", "NoteRecord", "FeatureCodingRecord", "JobPropertiesRecord", "EllipsoidRecord",
    "DatumRecord", "VerticalAdjustmentRecord", "InstrumentRecord", "GPSEquipmentRecord", "AntennaRecord",
    "ReferenceRecord", "RoverSurveyOptionsRecord", "BaseSurveyOptionsRecord", "SurveyEventRecord", "PostProcessRecord",
    "InitialisationRecord", "ContinuousParametersRecord", "CalibrationPointRecord", "LocalTransformationRecord",
    "LineRecord", "ArcRecord", "PolylineRecord", "StartRoundRecord", "EndRoundRecord", "StartRoundsRecord",
    "EndRoundsRecord", "RoundsRecord", "TraverseDefinitionRecord", "TraverseClosureRecord", "TraverseAdjustmentRecord",
    "ComputeInverseRecord", "ComputeAreaRecord", "ComputeAzimuthRecord", "ComputeDistanceRecord", "ImageRecord",
    "MediaFileRecord", "CameraDesignRecord", "CameraCalibrationRecord", "LinkedFilesRecord", "ActiveMapFilesRecord",
    "JobSettings", "TimeZone", "JobInformation", "LinkedFiles", "ActiveMapFiles", "DisplaySettings",
    # Fields
    "ID", "TimeStamp", "jobName", "version", "product", "productVersion", "productDBVersion", "Source", "Method",
    "SurveyMethod", "Classification", "Code", "AntennaID", "ReferenceRecordID", "RTK_Base", "InstrumentID",
    "NumberOfBacksightMeasurements", "NumberOfBacksightPoints", "ScaleType", "ScaleFactorStandardError", "StationType",
    "OrientationCorrectionStandardError", "PrismType", "RemoteTargetID", "TargetLocked", "LockType", "TargetName",
    "ApplyEarthCurvatureCorrection", "ApplyRefractionCorrection", "RefractionCoefficient", "Refraction",
    "PressureInputMethod", "SourcePoint", "BasePoint", "AzimuthType", "DistanceType", "LaserHeight",
    "LaserTargetHeight", "MagneticDeclination", "Precision/Horizontal", "Precision/Vertical",
    *(f"QualityControl3/{key}" for key in ("CovarianceNorthEast", "SemiMajorAxis", "SemiMinorAxis", "Orientation")),
    "QualityControl3/UnitVariance", "WGS84", "WGS84/Latitude", "WGS84/Longitude", "WGS84/Height",
}  # fmt: skip
_MEANS = ("MeanTurnedAngle", "MeanTurnedAngleHidden", "MatchedPair", "MatchedPairHidden")
_ANGLE_UNITS: dict[str, AngleUnit] = {"DMSDegrees": "dms", "DecimalDegrees": "deg", "Gons": "gon"}
_SAME_CIRCLE = 0.01
"""Degrees. Two orientations that are closer differ by their errors of pointing, and the circle was not set anew."""
_SAME_WEATHER = 2.0
"""ppm, which is the precision of a common distance meter."""
_PPM_PER_UNIT = {"Temperature": 1.0, "Pressure": 0.3}
"""How the atmospheric correction changes with a degree Celsius and with a hectopascal."""


class _Atmosphere(NamedTuple):
    ppm: str
    pending: bool
    weather: dict[str, str]


class _Target(NamedTuple):
    height: str
    prism: str


class _Backsight(NamedTuple):
    name: str
    circle: float | None
    orientation: float | None
    line: int

    def keeps_circle_of(self, other: "_Backsight") -> bool:
        if self.orientation is not None and other.orientation is not None:
            return abs(math.remainder(self.orientation - other.orientation, 360)) < _SAME_CIRCLE
        return (self.name, self.circle) == (other.name, other.circle)


@dataclass
class _Station:
    name: str
    height: str
    scale: str
    atmosphere: _Atmosphere | None
    setup: str = ""
    """Empty until the first pointing."""
    latest: _Backsight | None = None
    oriented_by: _Backsight | None = None


def read_jobxml(text: str, data: FieldData) -> None:
    job = _Job(data)
    data.ledger.harmless = _HARMLESS
    read_elements(text, _SECTIONS, (), _FOLDED, job.handle)
    job.finish()


class _Job:
    def __init__(self, data: FieldData) -> None:
        self.data, self.points, self.system = data, JobPoints(data), JobSystem(data)
        self.shots: list[Shot] = []
        self.sighted: set[tuple[str, str]] = set()
        self.atmospheres: dict[str, _Atmosphere] = {}
        self.stations: dict[str, _Station] = {}
        self.targets: dict[str, _Target] = {}
        self.backsights: dict[str, _Backsight] = {}
        """In each of these tables the key is a record's ID, and the empty key has the latest record."""
        self.handlers = {
            "AtmosphereRecord": self.atmosphere, "StationRecord": self.station, "TargetRecord": self.target,
            "BackBearingRecord": self.backsight, "PointRecord": self.point, "Point": self.points.reduced,
            "UnitsRecord": self.units, "DisplaySettings": self.units, **self.system.handlers,
        }  # fmt: skip

    def handle(self, record: Element) -> None:
        try:
            if record.kind in _SECTIONS:
                record.used = True
            elif record.flag("Deleted"):
                self.points.deleted.add(record.take("ID"))
                self.data.ledger.leave(_("deleted records"), record.line)
                return
            elif record.kind == "InstrumentRecord":
                # The rest of it is settings, so the ledger still lists the record.
                self.data.name_instrument(*(record.fields.get(key, "") for key in ("Model", "Serial")))
                record.used = False
            elif handler := self.handlers.get(record.kind):
                handler(record)
            else:
                record.used = False
            self.data.ledger.settle(record)
        except InputError as error:
            self.data.skip(error, record.line)

    def units(self, record: Element) -> None:
        self.data.angles = _ANGLE_UNITS.get(record.take_all().get("AngleUnits", ""))

    def atmosphere(self, record: Element) -> None:
        self.atmospheres.pop("", None)
        weather = {key: record.number(key) for key in _PPM_PER_UNIT}
        found = _Atmosphere(
            unless_zero(record.number("PPM")), record.flag("ApplyPPMToRawDistances") is not False, weather
        )
        self.atmospheres[record.take("ID")] = self.atmospheres[""] = found
        if station := self.stations.get(""):
            station.atmosphere = found

    def station(self, record: Element) -> None:
        self.stations.pop("", None)
        name, height, scale = (
            record.take("StationName"),
            record.number("TheodoliteHeight"),
            record.number("ScaleFactor"),
        )
        if not name:
            raise InputError(_("A point is missing."))
        key = record.take("AtmosphereID")
        if key and key not in self.atmospheres:
            self.data.report(missing("AtmosphereRecord", key), record.line, "warning")
        self.stations[record.take("ID")] = self.stations[""] = _Station(name, height, scale, self.atmospheres.get(key))

    def target(self, record: Element) -> None:
        self.targets.pop("", None)
        record.take_if_zero("PrismOffset")
        found = _Target(record.number("TargetHeight"), unless_zero(record.number("PrismConstant")))
        self.targets[record.take("ID")] = self.targets[""] = found

    def backsight(self, record: Element) -> None:
        station = self.station_of(record, "StationRecordID")
        first, second, orientation = (
            record.number(key) for key in ("Face1HorizontalCircle", "Face2HorizontalCircle", "OrientationCorrection")
        )
        circle = None
        if first or second:
            circle = float(first) if first else float(second) + 180
        record.take("Station")
        found = _Backsight(record.take("BackSight"), circle, float(orientation) if orientation else None, record.line)
        self.backsights[record.take("ID")] = station.latest = found

    def station_of(self, record: Element, field: str) -> _Station:
        key = record.take(field)
        if key not in self.stations:
            raise InputError(missing("StationRecord", key))
        return self.stations[key]

    def point(self, record: Element) -> None:
        method = record.take("Method")
        if method in _MEANS or "MTA" in record:
            self.mean(record)
        elif method == "AzimuthOnly":
            record.take_all()
            self.data.ledger.leave(_("keyed-in azimuths"), record.line)
        elif any(f"Circle/{key}" in record for key in _READING):
            self.shot(record)
        else:
            self.points.listed(record, method)

    def mean(self, record: Element) -> None:
        name = record.take("Name")
        self.points.computed.add(record.take("ID"))
        if (self.station_of(record, "StationID").name, name) in self.sighted:
            self.data.ledger.leave(_("means of pointings"), record.line)
        else:
            self.data.ledger.leave(
                _("a mean to {point}, without its pointings").format(point=name), record.line, "warning"
            )
        record.take_all()

    def shot(self, record: Element) -> None:
        name, code = record.take("Name"), record.take("Code")
        self.points.computed.add(record.take("ID"))
        station, key = self.station_of(record, "StationID"), record.take("TargetID")
        if not name:
            raise InputError(_("This point has no name, so it is left out."))
        if key not in self.targets and (key or self.targets):
            raise InputError(missing("TargetRecord", key))
        target = self.targets.get(key, _Target("", ""))
        direction, zenith, distance = (record.number(f"Circle/{part}") for part in _READING)
        pointing = Pointing(
            station.name, name, direction and direction + "°", zenith and zenith + "°", measured(distance, "m"),
            instrument_height=station.height, target_height=target.height, code=code, line=record.line,
        )  # fmt: skip
        if pointing.slope:
            pointing = replace(pointing, prism=target.prism, ppm=self.ppm(record, station), scale=station.scale)
        else:
            for quantity in _PPM_PER_UNIT:
                record.take(quantity)
        pointing = self.offsets(record, pointing, [direction, zenith, distance])
        if record.take("Circle/Face") == "Face2":
            pointing = from_second_face(pointing)
        place = grid_point(record, "ComputedGrid", name, code)
        pointing = replace(pointing, setup=self.setup(station, self.backsights.get(record.take("BackBearingID"))))
        self.shots.append(Shot(pointing, Position(place, record.line) if place else None))
        self.sighted.add((station.name, name))
        if record.take("Classification") != "BackSight":
            self.points.surveyed.add(name)

    def ppm(self, record: Element, station: _Station) -> str:
        """What the distance still lacks. A pointing has its own weather, which the station's ppm must fit."""
        atmosphere = station.atmosphere or _Atmosphere("", False, {})
        change = 0.0
        for quantity, rate in _PPM_PER_UNIT.items():
            own, stated = record.number(quantity), atmosphere.weather.get(quantity)
            if own and stated:
                change += rate * abs(float(own) - float(stated))
        if atmosphere.pending and change > _SAME_WEATHER:
            self.data.ledger.leave(_("a change of the weather within a setup"), record.line, "warning")
        if atmosphere.ppm and not atmosphere.pending:
            self.data.included.add("ppm", f"{atmosphere.ppm} ppm", record.line)
        return atmosphere.ppm if atmosphere.pending else ""

    def offsets(self, record: Element, pointing: Pointing, reading: list[str]) -> Pointing:
        """`Circle` is the sight to the offset point, and `RawObservation` that to the prism. They must differ."""
        raw = [record.number(f"DistanceOffset/RawObservation/{part}") for part in _READING]
        right, out, up = (
            float(record.number(f"DistanceOffset/{way}Offset") or 0) for way in ("LeftRight", "InOut", "DownUp")
        )
        way, length = record.take("DistanceOffset/Direction"), float(record.number("DistanceOffset/Distance") or 0)
        if not (right or out or up):
            right, out = {"Right": length, "Left": -length}.get(way, 0), {"Out": length, "In": -length}.get(way, 0)
        if not (right or out or up):
            return pointing
        if any(raw):
            lacks = all(float(one or 0) == float(other or 0) for one, other in zip(raw, reading, strict=True))
        else:
            choices = {"apply": _("Apply them"), "included": _("The pointings include them")}
            warning = _("The file does not say whether its pointings include their offsets. They are applied.")
            lacks = self.data.guess("offsets", _("Offsets"), choices, "apply", warning, record.line) == "apply"
        return with_offsets(pointing, right, out, up) if lacks else pointing

    def setup(self, station: _Station, named: _Backsight | None) -> str:
        """A backsight that turns the circle starts a new setup. Each round has a backsight, and most do not."""
        back = named or station.latest
        if not station.setup or (back and station.oriented_by and not back.keeps_circle_of(station.oriented_by)):
            station.setup, station.oriented_by = self.data.new_setup(station.name), None
        if back and not station.oriented_by:
            station.oriented_by = back
            if back.name and back.circle is not None:
                circle = f"{back.circle % 360:.10f}°"
                self.data.backsights.append(
                    Pointing(station.name, back.name, circle, setup=station.setup, line=back.line)
                )
            if back.orientation is not None:
                self.data.orientations.append(
                    Orientation(station.name, station.setup, f"{back.orientation % 360:.10f}°")
                )
        return station.setup

    def finish(self) -> None:
        self.system.report()
        grid = self.system.scale() if any(shot.pointing.slope for shot in self.shots) else 1.0
        shots = [
            Shot(replace(p, scale=scale_text(grid * float(p.scale or 1))) if p.slope else p, computed)
            for p, computed in self.shots
        ]
        hand_over(self.data, self.points.control(), shots)
