"""Read gama-local XML. Values keep the file's own axes and units."""

import math
import re
from typing import get_args

from msgspec.structs import replace

from surveycalc.adjustment.kinds import BY_KEY
from surveycalc.adjustment.network import MOST_POINTS
from surveycalc.formats.read.field_data import FieldData
from surveycalc.formats.read.ledger import Record
from surveycalc.formats.read.xml.covariance import BandMatrix
from surveycalc.formats.read.xml.parsing import TEXT, Parser
from surveycalc.i18n import _
from surveycalc.problems import InputError, Problem, listing, quoted
from surveycalc.project.document import Project, Settings
from surveycalc.tasks.base.form import Correlation
from surveycalc.tasks.network.form import Axes, Instrument, NetworkPoint, Observation
from surveycalc.tasks.network.input import too_many_points
from surveycalc.tasks.network.task import Network

ELEMENTS = {
    "direction": "direction", "angle": "angle", "azimuth": "bearing", "distance": "distance",
    "s-distance": "slope", "z-angle": "zenith", "dh": "dh",
}  # fmt: skip
_DEFAULTS = {
    "direction": "direction-stdev", "angle": "angle-stdev", "bearing": "azimuth-stdev",
    "zenith": "zenith-angle-stdev", "distance": "distance-stdev", "slope": "distance-stdev",
}  # fmt: skip
_CLUSTERS = ("obs", "height-differences", "vectors", "coordinates")
_CHILDREN = {
    "": {"gama-local", "gama-xml"},
    "gama-local": {"network"},
    "gama-xml": {"network"},
    "network": {"description", "parameters", "points-observations"},
    "points-observations": {"point", *_CLUSTERS},
    **{cluster: {*ELEMENTS, "vec", "point", "cov-mat"} for cluster in _CLUSTERS},
}
_UNKNOWN = "?"
"""In place of the tag of an element that is left out, with all that it holds."""
_HARMLESS = {
    "extern", "version", "epoch", "tol-abs", "algorithm", "language", "encoding", "cov-band", "parameters angles",
    "parameters angular", "update-constrained-coordinates", "obs orientation", "bs_dh", "fs_dh",
    *(f"{tag} {key}" for tag in ("direction", "angle", "azimuth", "distance") for key in ("from_dh", "to_dh")),
}  # fmt: skip
"""Labels, settings of gama-local's solver and output, and heights on observations that no height changes."""
_SEXAGESIMAL = re.compile(r"([-+]?)([0-9]{1,9})-([0-9]{1,9})-([0-9.]+)")


def read_gama(text: str, data: FieldData) -> Project:
    if (
        text.count("<point") > MOST_POINTS
        and len(set(re.findall(r"\bid\s*=\s*(\"[^\"]*\"|'[^']*')", text))) > MOST_POINTS
    ):
        raise too_many_points()
    data.ledger.harmless = _HARMLESS
    reader = _Reader(data)
    try:
        reader.parser.parse(text, reader.start, reader.end, reader.characters)
    except InputError as error:
        raise InputError(*(replace(p, line=p.line or reader.line) for p in error.problems)) from None
    return Project(Settings("dms" if reader.sexagesimal else "gon"), calculations=(reader.network(),))


class _Names(dict[str, str]):
    """Each name with single spaces. A name comes many times, and is tidied and stored once."""

    def __missing__(self, text: str) -> str:
        name = self[text] = " ".join(text.split())
        return name


class _Reader:
    """Each method pops the attributes that it uses. For speed, only what is left becomes a record."""

    def __init__(self, data: FieldData) -> None:
        self.data, self.parser = data, Parser()
        self.line = 1
        """That of the last start tag."""
        self.form = Network(precision="a-posteriori", plane_format=True)
        self.has_network = self.sexagesimal = False
        self.names = _Names()
        self.places: dict[str, dict[str, str]] = {}
        self.stated: set[tuple[str, str]] = set()
        """The points and axes whose coordinates were given, and not only observed."""
        self.roles: dict[tuple[str, str], str] = {}
        self.moved: dict[str, int] = {}
        self.recast: dict[str, int] = {}
        """`moved` and `recast` have the lines at which points get other coordinates, or another role."""
        self.observations: list[Observation] = []
        self.correlations: list[Correlation] = []
        self.instrument: dict[str, str] = {}
        self.sigma_apriori = "10"
        self.open = [""]
        self.description: list[str] = []
        self.defaults: dict[str, str] = {}
        self.served: set[tuple[str, str]] = set()
        """The kinds and units for which the instrument's default is the present default."""
        self.cluster_station = self.cluster_height = ""
        self.sets: dict[str, int] = {}
        self.cluster_sets: dict[str, str] = {}
        self.units: list[str] = []
        """The unit of each σ in the present cluster, which is also that of its covariances."""
        self.matrix: BandMatrix | None = None

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        tag, parent, self.line = tag.rpartition("}")[2], self.open[-1], self.parser.line
        if tag not in _CHILDREN.get(parent, ()):
            if parent != _UNKNOWN:
                self.data.ledger.settle(Record(f"<{tag}>", attributes, self.line))
            self.open.append(_UNKNOWN)
            return
        self.open.append(tag)
        if tag in ELEMENTS:
            self.observation(ELEMENTS[tag], attributes)
        elif tag == "point":
            self.point(attributes, observed=parent == "coordinates")
        elif tag == "vec":
            self.vector(attributes)
        else:
            self.setting(tag, attributes)
        if attributes:
            self.leave(tag, attributes)

    def leave(self, tag: str, unused: dict[str, str]) -> None:
        # An attribute in a namespace belongs to XML itself, as the place of the schema does.
        record = Record(tag, {key: value for key, value in unused.items() if "}" not in key}, self.line)
        record.used = True
        self.data.ledger.settle(record)

    def characters(self, text: str) -> None:
        tag = self.open[-1]
        if self.matrix and tag == "cov-mat":
            self.matrix.feed(text)
        elif tag == "description":
            self.description.append(text)
        elif not text.isspace() and tag != _UNKNOWN:
            self.leave(tag, {TEXT: text})

    def end(self, _tag: str) -> None:
        if self.open.pop() == "cov-mat" and self.matrix:
            self.covariances(self.matrix)

    def setting(self, tag: str, attributes: dict[str, str]) -> None:
        if tag in _CLUSTERS:
            self.cluster_station, self.cluster_height = attributes.pop("from", ""), attributes.pop("from_dh", "")
            self.cluster_sets, self.units = {}, []
        elif tag == "cov-mat":
            self.matrix = BandMatrix(attributes.pop("dim", ""), attributes.pop("band", ""), len(self.units))
        elif tag == "points-observations":
            self.defaults = {key: " ".join(attributes.pop(key, "").split()) for key in set(_DEFAULTS.values())}
            self.served = set()
        elif tag == "description":
            self.description.append("\n")
        elif tag == "network":
            self.axes(attributes)
        elif tag == "parameters":
            self.parameters(attributes)

    def axes(self, attributes: dict[str, str]) -> None:
        if self.has_network:
            raise InputError(_("The file holds more than one network. Put each in a file of its own."))
        self.has_network = True
        axes = _choice(attributes, "axes-xy", get_args(Axes))
        angles = _choice(attributes, "angles", ("left-handed", "right-handed"))
        self.form = replace(self.form, axes=axes, clockwise=angles == "left-handed")

    def parameters(self, attributes: dict[str, str]) -> None:
        self.sigma_apriori = attributes.pop("sigma-apr", self.sigma_apriori).strip()
        self.form = replace(self.form, confidence=attributes.pop("conf-pr", self.form.confidence).strip())
        if "sigma-act" in attributes:
            estimated = _choice(attributes, "sigma-act", ("aposteriori", "apriori")) == "aposteriori"
            self.form = replace(self.form, precision="a-posteriori" if estimated else "a-priori")
        if attributes.pop("latitude", "") + attributes.pop("ellipsoid", ""):
            message = _("The latitude and ellipsoid are not used: the network is computed on a plane.")
            self.data.report(message, self.line, "warning")

    def point(self, attributes: dict[str, str], *, observed: bool) -> None:
        name = self.names[attributes.pop("id", "")]
        if not name:
            raise InputError(_("A point has no id."))
        # As in gama-local, a role replaces that of an earlier element, and within one element `fix` wins.
        for axis, role in (_roles(name, "adj", attributes) | _roles(name, "fix", attributes)).items():
            if self.roles.get((name, axis), role) != role:
                self.recast.setdefault(name, self.line)
            self.roles[name, axis] = role
        place = self.places.setdefault(name, {})
        for axis in "xyz":
            value = attributes.pop(axis, "").strip()
            if value and observed:
                self.observation(axis, {"from": name, "val": value})
                place.setdefault(axis, value)
            elif value:
                if place.get(axis, value) != value and (name, axis) in self.stated:
                    self.moved.setdefault(name, self.line)
                place[axis] = value
                self.stated.add((name, axis))

    def vector(self, attributes: dict[str, str]) -> None:
        ends = {key: attributes.pop(key, "") for key in ("from", "to", "from_dh", "to_dh")}
        for kind in [kind for kind in ("dx", "dy", "dz") if kind in attributes] or ["dx"]:
            self.observation(kind, ends | {"val": attributes.pop(kind, "")})

    def observation(self, kind: str, attributes: dict[str, str]) -> None:
        take, traits = attributes.pop, BY_KEY[kind]
        station = self.names[take("from", "") or self.cluster_station]
        if traits.has_backsight:
            target, backsight = take("fs", "") or take("rs", ""), self.names[take("bs", "") or take("to", "")]
        else:
            target, backsight = take("to", ""), ""
        value, unit = take("val", "").strip(), " mm"
        if traits.angular:
            if "-" in value and (parts := _SEXAGESIMAL.fullmatch(value)):
                value, unit, self.sexagesimal = _sexagesimal(*parts.groups()), '"', True
            else:
                value, unit = value and value + " gon", " cc"
        self.units.append(unit)
        sigma = take("stdev", "").strip()
        if sigma:
            sigma += unit
        elif (kind, unit) not in self.served:
            sigma = self.default_sigma(kind, value, unit)
            if not sigma:
                self.served.add((kind, unit))

        group = below = above = length = ""
        if traits.in_sets:
            if station not in self.cluster_sets:
                self.sets[station] = self.sets.get(station, 0) + 1
                self.cluster_sets[station] = str(self.sets[station])
            group = self.cluster_sets[station]
        elif traits.uses_heights:
            below, above = (take("from_dh", "") or self.cluster_height).strip(), take("to_dh", "").strip()
        elif traits.per_kilometre and (kilometres := take("dist", "").strip()):
            length = kilometres + " km"
        target = self.names[target]
        self.observations.append(
            Observation(kind, station, target, value, sigma, group, backsight, below, above, length, line=self.line)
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

    def covariances(self, matrix: BandMatrix) -> None:
        """The matrix becomes each observation's σ and the correlations between them."""
        first = len(self.observations) - len(self.units)
        sigmas, correlations = matrix.finish()
        tags = [f"#{first + i + 1}" for i in range(len(sigmas))]
        linked: set[int] = set()
        for i, j, correlation in correlations:
            linked.update((i, j))
            self.correlations.append(Correlation(tags[i], tags[j], repr(correlation)))
        for i, (sigma, unit) in enumerate(zip(sigmas, self.units, strict=True)):
            tag = tags[i] if i in linked else ""
            self.observations[first + i] = replace(self.observations[first + i], sigma=f"{sigma!r}{unit}", tag=tag)
        self.units, self.matrix = [], None

    def network(self) -> Network:
        if not self.has_network:
            raise InputError(_("The file holds no <network>."))
        for name, line in self.moved.items():
            message = _("{point} is given different coordinates twice. The last are used.").format(point=name)
            self.data.problems.append(Problem(message, "warning", (name,), line=line))
        if self.recast:
            message = _("{points}: a later <point> gives another role, and that one is used.")
            self.data.report(message.format(points=listing(self.recast)), min(self.recast.values()), "note")
        points = []
        for name, place in self.places.items():
            y, x, z = (self.roles.get((name, axis), "none") for axis in "yxz")
            coordinates = place.get("y", ""), place.get("x", ""), place.get("z", "")
            points.append(NetworkPoint(name, *coordinates, plane=y if y == x else f"{y}/{x}", height=z))
        if any(o.length for o in self.observations):
            self.instrument["levelling"] = f"{self.sigma_apriori} mm"
        return replace(
            self.form,
            name=self.data.name,
            description="\n".join(line.strip() for line in "".join(self.description).strip().split("\n")),
            points=tuple(points),
            observations=tuple(self.observations),
            correlations=tuple(self.correlations),
            instrument=Instrument(**self.instrument),
        )


def _choice(attributes: dict[str, str], key: str, allowed: tuple[str, ...]) -> str:
    value = attributes.pop(key, allowed[0]).strip()
    if value not in allowed:
        message = _("{key} cannot be {text}. It is one of: {allowed}.")
        raise InputError(message.format(key=key, text=quoted(value), allowed=", ".join(allowed)))
    return value


def _roles(point: str, key: str, attributes: dict[str, str]) -> dict[str, str]:
    """The role of each axis that `fix` or `adj` names. In `adj`, upper case marks the datum."""
    letters = attributes.pop(key, "").strip()
    if not letters:
        return {}
    if not set(letters) <= set("xyzXYZ"):
        message = _("{key} of point {point} cannot be {text}. It lists coordinates, as in xy or xyz.")
        raise InputError(message.format(key=key, point=point, text=quoted(letters)))
    if key == "fix":
        return dict.fromkeys(letters.lower(), "fixed")
    return {letter.lower(): "datum" if letter.isupper() else "free" for letter in letters}


def _sexagesimal(sign: str, degrees: str, minutes: str, seconds: str) -> str:
    """Programs that round after splitting write 60.00 seconds, so that much is carried over."""
    if re.fullmatch(r"60\.?0*", seconds):
        minutes, seconds = str(int(minutes) + 1), "00"
    if minutes == "60" and not seconds.strip("0."):
        degrees, minutes = str(int(degrees) + 1), "00"
    return f"{sign}{degrees}°{minutes}'{seconds}\""
