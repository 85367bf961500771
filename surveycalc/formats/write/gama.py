"""Write a network as gama-local XML, with every standard deviation spelled out."""

import math
import re
from collections import Counter
from xml.etree.ElementTree import Comment, Element, SubElement, indent, tostring

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from surveycalc.adjustment.kinds import ANGULAR
from surveycalc.adjustment.network import Role
from surveycalc.formats.read.gama import ELEMENTS
from surveycalc.i18n import _
from surveycalc.problems import InputError, Problem, listing
from surveycalc.report.render.svg import xml_text
from surveycalc.tasks.network.result import AdjustedNetwork, NetworkResult
from surveycalc.units.dimensions import GON, LENGTH
from surveycalc.units.reading import read_value

_TAGS = {kind: tag for tag, kind in ELEMENTS.items()}
_CLUSTERS = {
    "dh": "height-differences",
    **dict.fromkeys(("dx", "dy", "dz"), "vectors"),
    **dict.fromkeys("xyz", "coordinates"),
}


def write_gama(result: NetworkResult) -> tuple[bytes, list[Problem]]:
    writer = _Writer(result)
    root = writer.document()
    indent(root)
    return tostring(root, encoding="utf-8", xml_declaration=True) + b"\n", writer.problems


def _number(value: float) -> str:
    return np.format_float_positional(value, precision=15, fractional=False, trim="-")


class _Writer:
    def __init__(self, result: NetworkResult) -> None:
        self.result, self.observations = result, result.input.observations
        self.network = result.solution.design.network if isinstance(result, AdjustedNetwork) else result.network
        self.rows: list[int] = np.flatnonzero(self.network.used).tolist()
        self.sigmas = self.network.sigma / np.where(ANGULAR[self.network.kind], GON / 1e4, 1e-3)
        self.problems: list[Problem] = []
        self.correlations: list[dict[int, float]] = [{} for _row in self.observations]
        for rows, matrix in self.network.groups:
            used = self.network.used[rows]
            for i, j in np.argwhere((matrix != 0) & used & used[:, None]):
                self.correlations[rows[i]][int(rows[j])] = float(matrix[i, j])

    def warn(self, message: str) -> None:
        if all(problem.message != message for problem in self.problems):
            self.problems.append(Problem(message, "warning"))

    def document(self) -> Element:
        form = self.result.form
        root = Element("gama-local", xmlns="http://www.gnu.org/software/gama/gama-local")
        handed = "left-handed" if form.clockwise else "right-handed"
        network = SubElement(root, "network", {"axes-xy": form.axes, "angles": handed})
        SubElement(network, "description").text = xml_text(form.description or form.name)
        confidence = _number(self.result.adjustment.options.confidence)
        precision = form.precision.replace("-", "")
        SubElement(network, "parameters", {"sigma-apr": "1", "conf-pr": confidence, "sigma-act": precision})
        body = SubElement(network, "points-observations")
        for i in range(len(self.result.input.point_rows)):
            SubElement(body, "point", self.point(i))
        for cluster in self.clusters():
            self.cluster(body, cluster)
        for row in np.flatnonzero(~self.network.used):
            o = self.observations[row]
            body.append(
                Comment(re.sub("-(?=-)", "- ", xml_text(f" left out: {o.kind} {' '.join(o.points)} {o.value} ")))
            )
            self.warn(_("Observations that are left out stand in the XML only as comments."))
        return root

    def point(self, i: int) -> dict[str, str]:
        attributes = {"id": xml_text(self.network.names[i])}
        place, roles = (
            dict(zip("yxz", row[i].tolist(), strict=True)) for row in (self.network.given, self.network.roles)
        )
        attributes |= {axis: _number(place[axis]) for axis in "xyz" if not math.isnan(place[axis])}
        fix = "".join(axis for axis in "xyz" if roles[axis] == Role.FIXED)
        adj = "".join(axis.upper() if roles[axis] == Role.DATUM else axis for axis in "xyz" if roles[axis] >= Role.FREE)
        return attributes | {key: letters for key, letters in (("fix", fix), ("adj", adj)) if letters}

    def elements(self) -> list[list[int]]:
        """The rows of each XML element: a vector or an observed point has up to three."""
        elements: list[list[int]] = []
        for row in self.rows:
            o, last = self.observations[row], [self.observations[other] for other in (elements[-1] if elements else ())]
            family = _CLUSTERS.get(o.kind)
            if (
                last
                and family in ("vectors", "coordinates")
                and all(
                    (_CLUSTERS.get(other.kind), other.points) == (family, o.points) and other.kind != o.kind
                    for other in last
                )
            ):
                elements[-1].append(row)
                elements[-1].sort(key=lambda other: self.observations[other].kind)
            else:
                elements.append([row])
        return elements

    def clusters(self) -> list[list[list[int]]]:
        """Elements that share an orientation or a covariance must share a cluster. Neighbours may."""
        elements = self.elements()
        owner = {row: number for number, rows in enumerate(elements) for row in rows}
        links = [(owner[first], owner[second]) for first in self.rows for second in self.correlations[first]]
        sets: dict[int, int] = {}
        links += [
            (sets.setdefault(s, owner[row]), owner[row]) for row in self.rows if (s := self.network.setup[row]) >= 0
        ]
        graph = sparse.csr_matrix((np.ones(len(links)), np.array(links, int).reshape(-1, 2).T), (len(elements),) * 2)
        labels = connected_components(graph, directed=False)[1].tolist()
        sizes, clusters = Counter(labels), dict[int, list[list[int]]]()
        previous = None
        for label, rows in zip(labels, elements, strict=True):
            o = self.observations[rows[0]]
            place = _CLUSTERS.get(o.kind) or ("obs", o.station)
            if previous and previous[0] == place and sizes[label] == 1 and not o.traits.in_sets:
                label = previous[1]
            clusters.setdefault(label, []).append(rows)
            previous = place, label
        return list(clusters.values())

    def cluster(self, body: Element, elements: list[list[int]]) -> None:
        rows = [row for element in elements for row in element]
        tags = {_CLUSTERS.get(self.observations[row].kind, "obs") for row in rows}
        sets = {self.network.setup[row]: self.observations[row].station for row in rows if self.network.setup[row] >= 0}
        if len(tags) > 1 or len(sets) > 1:
            message = _("gama-local XML cannot hold the correlations between the observations at {points}.")
            raise InputError(message.format(points=listing(self.network.names_in(rows))))
        tag = tags.pop()
        cluster = SubElement(body, tag, {"from": xml_text(*sets.values())} if sets else {})
        for element in elements:
            self.element(cluster, element)
        position = {row: i for i, row in enumerate(rows)}
        band = max((position[other] - position[row] for row in rows for other in self.correlations[row]), default=0)
        if band or tag in ("vectors", "coordinates"):
            lines = (
                " ".join(
                    _number(self.sigmas[row] * self.sigmas[other] * self.correlation(row, other))
                    for other in rows[i : i + band + 1]
                )
                for i, row in enumerate(rows)
            )
            SubElement(cluster, "cov-mat", dim=str(len(rows)), band=str(band)).text = "\n" + "\n".join(lines) + "\n"

    def correlation(self, row: int, other: int) -> float:
        return 1.0 if row == other else self.correlations[row].get(other, 0.0)

    def element(self, cluster: Element, rows: list[int]) -> None:
        o, value = self.observations[rows[0]], self.network.value
        ends: tuple[str, ...] = ("from", "fs", "bs") if o.traits.has_backsight else ("from", "to")
        if cluster.tag == "coordinates":
            ends = ("id",)
        attributes = dict(zip(ends, map(xml_text, o.points), strict=True))
        if o.kind in _TAGS:
            if o.traits.in_sets:
                del attributes["from"]
            if not math.isnan(value[rows[0]]):
                attributes["val"] = _number(value[rows[0]] / (GON if o.traits.angular else 1))
            attributes["stdev"] = _number(self.sigmas[rows[0]])
        else:
            attributes |= {self.observations[row].kind: _number(value[row]).replace("nan", "") for row in rows}
            if cluster.tag == "vectors" and len(rows) < 3:
                self.warn(_("A vector lacks a component. SurveyCalc reads that, but gama-local needs all three."))
        last = self.observations[rows[-1]]
        for key, text in (("from_dh", last.instrument_height), ("to_dh", last.target_height)):
            if text and last.traits.uses_heights:
                attributes[key] = _number(read_value(text, LENGTH))
        SubElement(cluster, _TAGS.get(o.kind) or ("vec" if cluster.tag == "vectors" else "point"), attributes)
