"""LandXML 1.0 to 2.0, and Leica's HeXML, which extends it: points, setups and observations."""

import math
from typing import NamedTuple

from msgspec.structs import replace

from surveycalc.formats.read.distance_corrections import Correction, correction_titles
from surveycalc.formats.read.field_data import BEARINGS, FieldData, NamedSystem
from surveycalc.formats.read.job.named_systems import codes_in
from surveycalc.formats.read.stored_values import in_degrees, metres
from surveycalc.formats.read.xml.landxml_document import Document
from surveycalc.formats.read.xml.landxml_points import Points
from surveycalc.formats.read.xml.landxml_units import Units
from surveycalc.formats.read.xml.parsing import Element
from surveycalc.formats.read.xml.sights import (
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
from surveycalc.units.dimensions import ANGLE, LENGTH
from surveycalc.units.reading import read_value

_SAME_CIRCLE = math.radians(0.01)
"""Two readings on a backsight that are closer differ by their errors of pointing: the circle was not set anew."""


class _Setup(NamedTuple):
    station: str
    height: str
    element: Element


class _Target(NamedTuple):
    height: str = ""
    prism: str = ""


class _Circle(NamedTuple):
    """A setup for as long as its horizontal circle stays."""

    setup: str
    backsight: str = ""
    reading: float = math.nan
    orientation: float = math.nan


def read_landxml(text: str, data: FieldData) -> None:
    document = Document(text, data)
    survey = _Survey(document)
    document.each(survey.coordinate_system, "CoordinateSystem", "HeXML CoordinateSystem")
    document.each(survey.header, "SurveyHeader")
    document.each(lambda element: element.take_if_zero("prismEccentricity"), "Corrections")
    document.each(survey.target, "TargetSetup")
    document.each(survey.setup, "InstrumentSetup")
    document.each(survey.sight, "Backsight", "RawObservation")
    document.each(survey.reduced, "ReducedObservation")
    document.each(survey.points.listed, "CgPoint")
    document.each(survey.points.gnss, "GPSPosition", "GPSVector")
    data.orientations += survey.orientations.values()
    hand_over(data, survey.points.control([shot.pointing for shot in survey.shots]), survey.shots)
    document.settle()


class _Survey:
    def __init__(self, document: Document) -> None:
        self.document, self.data, kinds = document, document.data, document.kinds
        stated = kinds["Metric"] + kinds["Imperial"]
        self.units = Units(
            self.data, stated[0] if stated else None, kinds["RawObservation"] + kinds["ReducedObservation"]
        )
        self.points = Points(document, self.units)
        self.shots: list[Shot] = []
        self.sighted: set[tuple[str, str]] = set()
        self.setups: dict[str, _Setup] = {}
        self.targets: dict[str, _Target] = {}
        self.circles: dict[str, _Circle] = {}
        self.orientations: dict[tuple[str, str], Orientation] = {}
        self.scales: dict[Element | None, str] = {}
        """By the `Survey` that has them."""
        self.corrections = {element.take("oID"): element for element in kinds["TPSCorrection"]}
        self.corrections |= {element.take("uniqueID"): element for element in kinds["HeXML TPSCorrection"]}
        self.extensions = {
            (element.parent.take("uniqueID"), element.take("targetPntRef")): element
            for element in kinds["HeXML RawObservation"]
            if element.parent
        }

    def coordinate_system(self, element: Element) -> None:
        name, code = element.take("name") or element.take("horizontalCoordinateSystemName"), element.take("epsgCode")
        definition, description = element.take("ogcWktCode"), element.take("desc")
        code = code and "EPSG:" + code.upper().removeprefix("EPSG:")
        if title := ", ".join(filter(None, (name or description, code))) or definition:
            candidates = (code, definition, *codes_in(f"{name} {description}"), name, description)
            self.data.systems.append(NamedSystem(title, candidates, element.line))
        element.take_all()

    def header(self, element: Element) -> None:
        grid, sea_level = element.number("scaleFactor"), element.number("seaLevelCorrectionFactor")
        factor = float(grid or 1)
        if element.flag("applySeaLevelCorrection") is not False:
            factor = float(element.number("combinedFactor") or factor * float(sea_level or 1))
        self.scales[element.parent] = scale_text(factor)
        if element.flag("applyAtmosphericCorrection") and not self.corrections:
            self.data.ledger.leave(_("field {key}").format(key="applyAtmosphericCorrection"), element.line, "warning")

    def target(self, element: Element) -> None:
        element.take_if_zero("edmTargetVertOffset")
        height, prism = element.take("targetHeight"), element.take("prismConstant")
        self.targets[element.take("id")] = _Target(self.units.length(height), self.units.distance(prism))

    def setup(self, element: Element) -> None:
        key = element.take("id")
        name = self.points.name(element, "InstrumentPoint", element.take("stationName"))
        if not name:
            raise InputError(_("A point is missing."))
        height = self.units.length(element.take("instrumentHeight"))
        if "Feature/instrumentHeight" in element and not height:
            height = self.units.length(element.take("Feature/instrumentHeight"))
        self.points.add(self.points.position(element, "InstrumentPoint", name), "station")
        if key in self.setups:
            # Which of the two an observation means cannot be told, so neither may have it.
            self.setups[key] = _Setup("", "", element)
            raise InputError(_("{name} is the id of more than one setup.").format(name=key))
        self.setups[key] = _Setup(name, height, element)

    def setup_of(self, element: Element) -> tuple[str, _Setup]:
        """An observation names its setup, or its group does, or it stands inside it."""
        key = _inherited(element, "setupID")
        if not key and (around := element.enclosing("InstrumentSetup")):
            key = around.take("id")
        if key not in self.setups or not self.setups[key].station:
            raise InputError(missing("InstrumentSetup", key))
        return key, self.setups[key]

    def sight(self, element: Element) -> None:
        if element.kind == "Backsight":
            self.backsight(element)
        else:
            self.observation(element)

    def backsight(self, element: Element) -> None:
        key, setup = self.setup_of(element)
        name = self.points.name(element, "BacksightPoint")
        circle, azimuth = self.units.angle(element.take("circle")), self.units.azimuth(element.take("azimuth"))
        reading = _radians(circle)
        orientation = _radians(azimuth) - reading
        self.points.add(self.points.position(element, "BacksightPoint", name), "station")
        self.points.backsights.add(name)
        before = self.circles.get(key)
        if before and math.isnan(before.reading):
            label = before.setup
        elif before and (
            abs(math.remainder(orientation - before.orientation, math.tau)) < _SAME_CIRCLE
            or (name == before.backsight and abs(math.remainder(reading - before.reading, math.tau)) < _SAME_CIRCLE)
        ):
            return
        else:
            label = self.data.new_setup(setup.station)
        self.circles[key] = _Circle(label, name, reading, orientation)
        if name and circle:
            self.data.backsights.append(Pointing(setup.station, name, circle, setup=label, line=element.line))
        self.orient(setup.station, label, orientation)

    def orient(self, station: str, setup: str, orientation: float) -> None:
        if not math.isnan(orientation):
            self.orientations[station, setup] = Orientation(station, setup, in_degrees(orientation))

    def circle(self, key: str, setup: _Setup) -> str:
        if key not in self.circles:
            self.circles[key] = _Circle(self.data.new_setup(setup.station))
            # Leica's directions are oriented already.
            if not self.document.from_leica:
                azimuth, circle = (setup.element.take(field) for field in ("orientationAzimuth", "circleAzimuth"))
                orientation = _radians(self.units.azimuth(azimuth)) - _radians(self.units.azimuth(circle or "0"))
                self.orient(setup.station, self.circles[key].setup, orientation)
        return self.circles[key].setup

    def reduced(self, element: Element) -> None:
        if (self.setup_of(element)[1].station, self.target_name(element)) in self.sighted:
            self.document.drop(element, _("means of pointings"))
        else:
            self.observation(element)

    def target_name(self, element: Element) -> str:
        """In a cadastral plan the target is another `InstrumentSetup`."""
        other = self.setups.get(_inherited(element, "targetSetupID"))
        name = self.points.name(element, "TargetPoint") or (other.station if other else "")
        if not name:
            raise InputError(_("This point has no name, so it is left out."))
        return name

    def observation(self, element: Element) -> None:
        units, raw = self.units, element.kind == "RawObservation"
        key, setup = self.setup_of(element)
        name, target_key = self.target_name(element), _inherited(element, "targetSetupID")
        if target_key and target_key not in self.targets and target_key not in self.setups:
            raise InputError(missing("TargetSetup", target_key))
        if "targetSetup2ID" in element:
            raise InputError(_("An angle between two targets is not read."))
        target = self.targets.get(target_key, _Target())
        pointing = Pointing(
            setup.station, name, units.angle(element.take("horizAngle")), units.angle(element.take("zenithAngle")),
            units.distance(element.take("slopeDistance")),
            instrument_height=units.length(element.take("Feature/instrumentHeight")) or setup.height,
            target_height=units.length(element.take("targetHeight")) or target.height,
            code=self.points.code(element, name), line=element.line,
        )  # fmt: skip
        pointing = self.completed(element, pointing)
        if pointing.slope or pointing.horizontal:
            pointing = self.corrected(element, pointing, key, target)
        if element.flag("directFace") is False and pointing.setup != BEARINGS:
            pointing = from_second_face(pointing)
        offsets = [units.length(element.take(f"OffsetVals/offset{way}")) for way in ("LeftRight", "InOut", "UpDown")]
        right, out, up = (metres(text) for text in offsets)
        if right or out or up:
            pointing = with_offsets(pointing, right, out, up)
        if not (pointing.direction or pointing.zenith or pointing.slope or pointing.horizontal or pointing.rise):
            element.used = False
            return
        position = self.points.position(element, "TargetPoint", name, pointing.code)
        if _inherited(element, "purpose") in ("backsight", "resection"):
            self.points.backsights.add(name)
        if element.take("TargetPoint/role") == "control point" or name in self.points.backsights:
            self.points.add(position, "measured")
            position = None
        self.shots.append(Shot(replace(pointing, setup=pointing.setup or self.circle(key, setup)), position))
        if raw:
            self.sighted.add((setup.station, name))

    def completed(self, element: Element, pointing: Pointing) -> Pointing:
        """With the azimuth, the horizontal and the vertical distance, where they are not mere repetitions."""
        if not pointing.direction and (azimuth := self.units.azimuth(element.take("azimuth"))):
            pointing = replace(pointing, direction=azimuth, setup=BEARINGS)
            self.orient(pointing.station, BEARINGS, 0)
        if not (pointing.slope and pointing.zenith):
            pointing = replace(pointing, horizontal=self.units.distance(element.take("horizDistance")))
        if pointing.zenith or not (rise := self.units.length(element.take("vertDistance"))):
            return pointing
        lift = metres(pointing.target_height) - metres(pointing.instrument_height)
        if lift:
            choices = {"sight": _("from the instrument to the prism"), "marks": _("from mark to mark")}
            likely = "sight" if element.kind == "RawObservation" else "marks"
            warning = _("The file does not say how its vertical distances run. They are read {way}.")
            warning = warning.format(way=choices[likely])
            if self.data.guess("vertical", _("Vertical distances"), choices, likely, warning, element.line) == "sight":
                rise = f"{read_value(rise, LENGTH) - lift:.6f}"
        return replace(pointing, rise=rise)

    def corrected(self, element: Element, pointing: Pointing, setup_key: str, target: _Target) -> Pointing:
        """The schema does not say which corrections a distance includes. Leica's include the prism constant."""
        raw = element.kind == "RawObservation"
        reference = element.take("Feature/TPSCorrectionRef") or element.take("TargetPoint/pntRef")
        extension = self.extensions.get((setup_key, reference))
        applied = extension.take("reflectorConstant") if extension else element.take("Feature/reflectorConstant")
        if applied := self.units.distance(applied) or (target.prism if self.document.from_leica else ""):
            self.data.included.add("prism", applied, element.line)
        elif target.prism and self.lacks("prism", target.prism, element, likely=raw):
            pointing = replace(pointing, prism=target.prism)
        correction = self.corrections.get(extension.take("tpsCorrectionRef") if extension else reference)
        ppm = unless_zero(correction.number("atmosphericPPM")) if correction else ""
        if ppm and self.lacks("ppm", f"{ppm} ppm", element, likely=raw):
            pointing = replace(pointing, ppm=ppm)
        scale = self.scales.get(element.enclosing("Survey"))
        if scale and (raw or self.lacks("scale", scale, element, likely=False)):
            pointing = replace(pointing, scale=scale)
        return pointing

    def lacks(self, correction: Correction, value: str, element: Element, *, likely: bool) -> bool:
        title = correction_titles()[correction]
        choices = {"apply": _("Apply it"), "included": _("The distances include it")}
        warning = _("The file does not say whether its distances include the {correction}.").format(correction=title)
        warning += " " + (_("It is applied.") if likely else _("It is not applied."))
        chosen = self.data.guess(
            correction, title.capitalize(), choices, "apply" if likely else "included", warning, element.line
        )
        if chosen == "included":
            self.data.included.add(correction, value, element.line)
        return chosen == "apply"


def _inherited(element: Element, key: str) -> str:
    """An attribute of an observation, or else of its group."""
    group = element.enclosing("ObservationGroup")
    shared = group.take(key) if group else ""
    return element.take(key) or shared


def _radians(angle: str) -> float:
    return read_value(angle, ANGLE) if angle else math.nan
