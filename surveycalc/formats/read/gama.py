"""Read gama-local XML. Values keep the file's own axes and units."""

import math
import re
from typing import get_args
from xml.parsers.expat import errors

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser, ParseError
from msgspec.structs import replace

from surveycalc.adjustment.kinds import BY_KEY
from surveycalc.adjustment.network import MOST_POINTS
from surveycalc.i18n import _
from surveycalc.problems import InputError, Problem, quoted
from surveycalc.progress import checkpoint
from surveycalc.tasks.base.form import Correlation
from surveycalc.tasks.network.form import Axes, Instrument, NetworkPoint, Observation
from surveycalc.tasks.network.input import too_many_points
from surveycalc.tasks.network.task import Network
from surveycalc.units.dimensions import AngleUnit

ELEMENTS = {
    "direction": "direction", "angle": "angle", "azimuth": "bearing", "distance": "distance",
    "s-distance": "slope", "z-angle": "zenith", "dh": "dh",
}  # fmt: skip
_DEFAULTS = {
    "direction": "direction-stdev", "angle": "angle-stdev", "bearing": "azimuth-stdev",
    "zenith": "zenith-angle-stdev", "distance": "distance-stdev", "slope": "distance-stdev",
}  # fmt: skip
_CLUSTERS = ("obs", "height-differences", "vectors", "coordinates")
_ATTRIBUTES = {"from", "to", "val", "stdev", "from_dh", "to_dh", "bs", "fs", "rs", "bs_dh", "fs_dh", "dist", "extern"}
_SEXAGESIMAL = re.compile(r"([-+]?)([0-9]{1,9})-([0-9]{1,9})-([0-9.]+)")
_CUT_SHORT = {errors.codes[e] for e in (errors.XML_ERROR_NO_ELEMENTS, errors.XML_ERROR_UNCLOSED_TOKEN)}
_CHUNK = 1 << 16


def read_gama(text: str, name: str) -> tuple[Network, AngleUnit, list[Problem]]:
    if (
        text.count("<point") > MOST_POINTS
        and len(set(re.findall(r"\bid\s*=\s*(\"[^\"]*\"|'[^']*')", text))) > MOST_POINTS
    ):
        raise too_many_points()
    reader = _Reader()
    # The declaration names an encoding that no longer applies. Its line stays, so that numbers hold.
    text = re.sub(r"^(\s*)<\?xml[^>]*\?>", r"\1", text)
    try:
        for start in range(0, len(text), _CHUNK):
            checkpoint(_("Reading the file"))
            reader.parser.feed(text[start : start + _CHUNK])
        reader.parser.close()
    except DefusedXmlException:
        raise reader.refusal(_("The XML declares entities, which are refused for safety.")) from None
    except ParseError as error:
        if error.code in _CUT_SHORT:
            message = _("The XML ends too early: the file is cut short.")
        else:
            message = _("The XML is damaged: {reason}.").format(reason=errors.messages.get(error.code, error))
        raise InputError(Problem(message, line=error.position[0])) from None
    return reader.network(name), "dms" if reader.sexagesimal else "gon", reader.problems


class _Reader:
    """The parser's target: it gets each element as it goes by, so no tree is ever built."""

    def __init__(self) -> None:
        self.parser = DefusedXMLParser(target=self)
        # ElementTree's own handlers rename every attribute, which takes a third of the time. The guards stay.
        self.expat = self.parser.parser
        self.expat.ordered_attributes = False
        self.expat.StartElementHandler, self.expat.EndElementHandler = self.start, self.end
        self.problems: list[Problem] = []
        self.form = Network()
        self.points: dict[str, dict[str, str]] = {}
        self.observations: list[Observation] = []
        self.correlations: list[Correlation] = []
        self.instrument: dict[str, str] = {}
        self.sigma_apriori = "10"
        self.sexagesimal = False
        self.open: list[str] = []
        self.text: list[str] = []
        self.defaults: dict[str, str] = {}
        self.served: set[tuple[str, str]] = set()
        """The kinds and units for which the instrument's default is the present default."""
        self.cluster: dict[str, str] = {}
        self.cluster_start = 0
        self.sets: dict[str, int] = {}
        self.cluster_sets: dict[str, str] = {}
        self.units: list[str] = []
        """The unit of each σ in the present cluster, which is also that of its covariances."""
        self.covariance: dict[str, str] = {}
        self.seen: set[str] = set()

    @property
    def line(self) -> int:
        return int(self.expat.CurrentLineNumber)

    def refusal(self, message: str) -> InputError:
        return InputError(Problem(message, line=self.line))

    def warn(self, message: str, *points: str) -> None:
        if message not in self.seen:
            self.seen.add(message)
            self.problems.append(Problem(message, "warning", points, line=self.line))

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition("}")[2]
        parent = self.open[-1] if self.open else ""
        self.open.append(tag)
        if tag in ELEMENTS and parent in _CLUSTERS:
            self.observation(ELEMENTS[tag], attributes)
        elif not parent:
            if tag not in ("gama-local", "gama-xml"):
                raise self.refusal(_("This XML is not a gama-local network: it starts with <{tag}>.").format(tag=tag))
        elif tag == "point":
            self.point(attributes, observed=parent == "coordinates")
        elif tag == "vec" and parent in _CLUSTERS:
            for kind in [kind for kind in ("dx", "dy", "dz") if kind in attributes] or ["dx"]:
                self.observation(kind, attributes | {"val": attributes.get(kind, "")})
        elif tag in _CLUSTERS:
            self.cluster, self.cluster_start = attributes, len(self.observations)
            self.cluster_sets, self.units = {}, []
        elif tag == "points-observations":
            self.defaults = {key: " ".join(value.split()) for key, value in attributes.items()}
            self.served = set()
        elif tag in ("cov-mat", "description"):
            self.text, self.covariance = [], attributes
        elif tag == "network":
            self.axes(attributes)
        elif tag == "parameters":
            self.parameters({key: value.strip() for key, value in attributes.items()})
        else:
            self.warn(_("<{tag}> inside <{parent}> is not understood, and is left out.").format(tag=tag, parent=parent))

    def data(self, text: str) -> None:
        if self.open[-1] in ("cov-mat", "description"):
            self.text.append(text)

    def end(self, _tag: str) -> None:
        tag = self.open.pop()
        if tag == "description":
            lines = (line.strip() for line in "".join(self.text).strip().split("\n"))
            self.form = replace(self.form, description="\n".join(lines))
        elif tag == "cov-mat":
            self.covariances("".join(self.text).split())

    def axes(self, attributes: dict[str, str]) -> None:
        if "network" in self.seen:
            raise self.refusal(_("The file holds more than one network. Put each in a file of its own."))
        self.seen.add("network")
        axes = self.choice(attributes, "axes-xy", get_args(Axes))
        angles = self.choice(attributes, "angles", ("left-handed", "right-handed"))
        self.form = replace(self.form, axes=axes, clockwise=angles == "left-handed")

    def choice(self, attributes: dict[str, str], key: str, allowed: tuple[str, ...]) -> str:
        value = attributes.get(key, allowed[0]).strip()
        if value not in allowed:
            message = _("{key} cannot be {text}. It is one of: {allowed}.")
            raise self.refusal(message.format(key=key, text=quoted(value), allowed=", ".join(allowed)))
        return value

    def parameters(self, attributes: dict[str, str]) -> None:
        self.sigma_apriori = attributes.get("sigma-apr", self.sigma_apriori)
        estimated = self.choice(attributes, "sigma-act", ("aposteriori", "apriori")) == "aposteriori"
        precision = "a-posteriori" if estimated else "a-priori"
        self.form = replace(self.form, precision=precision, confidence=attributes.get("conf-pr", "0.95"))
        if attributes.keys() & {"latitude", "ellipsoid"}:
            self.warn(_("The latitude and ellipsoid are not used: the network is computed on a plane."))

    def point(self, attributes: dict[str, str], *, observed: bool) -> None:
        name = " ".join(attributes.get("id", "").split())
        if not name:
            raise self.refusal(_("A point has no id."))
        known = self.points.setdefault(name, {"fix": "", "adj": ""})
        for key in ("fix", "adj"):
            letters = attributes.get(key, "").strip()
            if letters.lower().strip("xyz"):
                message = _("{key} of point {point} cannot be {text}. It lists coordinates, as in xy or xyz.")
                raise self.refusal(message.format(key=key, point=name, text=quoted(letters)))
            known[key] += letters
        for axis in "xyz":
            value = attributes.get(axis, "").strip()
            if value and observed:
                self.observation(axis, {"from": name, "val": value})
                known.setdefault(axis, value)
            elif value:
                if known.get(axis, value) != value and axis + "!" in known:
                    self.warn(
                        _("{point} is given different coordinates twice. The last are used.").format(point=name), name
                    )
                known[axis] = known[axis + "!"] = value

    def observation(self, kind: str, attributes: dict[str, str]) -> None:
        get, traits = attributes.get, BY_KEY[kind]
        if not attributes.keys() <= _ATTRIBUTES:
            for key in attributes.keys() - _ATTRIBUTES - {"dx", "dy", "dz"}:
                self.warn(_("The attribute {key} is not understood, and is left out.").format(key=key))
        station = " ".join((get("from") or self.cluster.get("from", "")).split())
        target, backsight = get("to", ""), ""
        if traits.has_backsight:
            target, backsight = get("fs") or get("rs", ""), " ".join((get("bs") or target).split())
        value, unit = get("val", "").strip(), " mm"
        if traits.angular:
            if parts := _SEXAGESIMAL.fullmatch(value):
                value, unit, self.sexagesimal = _sexagesimal(*parts.groups()), '"', True
            else:
                value, unit = value and value + " gon", " cc"
        self.units.append(unit)
        sigma = get("stdev", "").strip()
        if sigma:
            sigma += unit
        elif (kind, unit) not in self.served:
            sigma = self.default_sigma(kind, value, unit)
            if not sigma:
                self.served.add((kind, unit))

        group = heights = length = ""
        if traits.in_sets:
            if station not in self.cluster_sets:
                self.sets[station] = self.sets.get(station, 0) + 1
                self.cluster_sets[station] = str(self.sets[station])
            group = self.cluster_sets[station]
        elif traits.uses_heights:
            heights = get("from_dh") or self.cluster.get("from_dh", "")
        elif traits.per_kilometre and get("dist", "").strip():
            length = attributes["dist"].strip() + " km"
        above = get("to_dh", "").strip() if traits.uses_heights else ""
        self.observations.append(
            Observation(
                kind,
                station,
                " ".join(target.split()),
                value,
                sigma,
                group,
                backsight,
                heights.strip(),
                above,
                length,
                line=self.line,
            )
        )

    def default_sigma(self, kind: str, value: str, unit: str) -> str:
        """Empty where the instrument's default serves; that is the first default of its kind."""
        field = BY_KEY[kind].default_sigma
        text = self.defaults.get(_DEFAULTS.get(kind, ""), "")
        if not text:
            if kind in _DEFAULTS:
                self.instrument.setdefault(field, "")
            return ""
        if " " in text and field == "distance":
            constant, growth, power = (*text.split(), "1")[:3]
            try:
                if float(power) != 1:
                    return f"{float(constant) + float(growth) * math.pow(float(value) / 1000, float(power))!r} mm"
            except (ValueError, OverflowError):
                return text
            text = f"{constant} mm + {growth} ppm"
        else:
            text += unit
        return "" if self.instrument.setdefault(field, text) == text else text

    def covariances(self, words: list[str]) -> None:
        """The upper band by rows becomes each observation's σ and the correlations between them."""
        first, count = self.cluster_start, len(self.units)
        try:
            size, band = int(self.covariance["dim"]), int(self.covariance["band"])
            numbers = [float(word) for word in words]
        except (KeyError, ValueError):
            raise self.refusal(_("<cov-mat> needs whole numbers for dim and band, and numbers inside.")) from None
        places = [(i, j) for i in range(count) for j in range(i, min(count, i + band + 1))]
        if size != count or len(numbers) != len(places) or band < 0:
            message = _("<cov-mat> has dim {size} and {found} numbers, but {count} observations need {needed}.")
            raise self.refusal(message.format(size=size, found=len(numbers), count=count, needed=len(places)))
        entries = dict(zip(places, numbers, strict=True))
        sigmas = [math.copysign(math.sqrt(abs(entries[i, i])), entries[i, i]) for i in range(count)]
        tags = {}
        for (i, j), entry in entries.items():
            if i != j and entry and sigmas[i] > 0 and sigmas[j] > 0:
                tags[i], tags[j] = f"#{first + i + 1}", f"#{first + j + 1}"
                self.correlations.append(Correlation(tags[i], tags[j], repr(entry / sigmas[i] / sigmas[j])))
        for i, (sigma, unit) in enumerate(zip(sigmas, self.units, strict=True)):
            self.observations[first + i] = replace(
                self.observations[first + i], sigma=f"{sigma!r}{unit}", tag=tags.get(i, "")
            )

    def network(self, name: str) -> Network:
        if "network" not in self.seen:
            raise InputError(_("The file holds no <network>."))
        points = []
        for point, known in self.points.items():
            y, x, z = (_role(axis, known["fix"], known["adj"]) for axis in "yxz")
            place = known.get("y", ""), known.get("x", ""), known.get("z", "")
            points.append(NetworkPoint(point, *place, plane=y if y == x else f"{y}/{x}", height=z))
        if any(o.length for o in self.observations):
            self.instrument["levelling"] = f"{self.sigma_apriori} mm"
        return replace(
            self.form,
            name=name,
            points=tuple(points),
            observations=tuple(self.observations),
            correlations=tuple(self.correlations),
            instrument=Instrument(**self.instrument),
        )


def _role(axis: str, fixed: str, adjusted: str) -> str:
    if axis in fixed.lower():
        return "fixed"
    return "datum" if axis.upper() in adjusted else "free" if axis in adjusted else "none"


def _sexagesimal(sign: str, degrees: str, minutes: str, seconds: str) -> str:
    """Programs that round after splitting write 60.00 seconds, so that much is carried over."""
    if re.fullmatch(r"60\.?0*", seconds):
        minutes, seconds = str(int(minutes) + 1), "00"
    if minutes == "60" and not seconds.strip("0."):
        degrees, minutes = str(int(degrees) + 1), "00"
    return f"{sign}{degrees}°{minutes}'{seconds}\""
