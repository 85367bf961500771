"""Write a network as gama-local XML, with every standard deviation spelled out.

The file is always valid against gama-local's schema. What the schema cannot hold stands in a comment, with a warning.
"""

import math
import re
from collections import Counter
from xml.etree.ElementTree import Comment, Element, SubElement, indent, tostring

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from surveycalc.adjustment.network import Role
from surveycalc.formats.read.xml.gama import ELEMENTS
from surveycalc.formats.write.gama_network import GamaNetwork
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
    content = GamaNetwork(result)
    root = _Writer(content).document()
    indent(root)
    return tostring(root, encoding="utf-8", xml_declaration=True) + b"\n", content.problems


def _number(value: float) -> str:
    return np.format_float_positional(value, precision=15, fractional=False, trim="-")


class _Writer:
    def __init__(self, content: GamaNetwork) -> None:
        self.content, self.result = content, content.result
        self.network, self.observations = content.network, content.observations
        self.rows = sorted(row for element in content.elements for row in element)
        self.sigmas = content.sigmas / [GON / 1e4 if o.traits.angular else 1e-3 for o in self.observations]
        self.correlations = content.correlations

    def document(self) -> Element:
        form = self.result.form
        root = Element("gama-local", xmlns="http://www.gnu.org/software/gama/gama-local")
        handed = "left-handed" if form.clockwise else "right-handed"
        network = SubElement(root, "network", {"axes-xy": form.axes, "angles": handed})
        description = "\n".join(filter(None, (form.description or form.name, self.content.on_earth)))
        SubElement(network, "description").text = xml_text(description)
        confidence = _number(self.result.adjustment.options.confidence)
        # gama-local has no guarded precision, so it is told which of the two that came to.
        is_estimated = isinstance(self.result, AdjustedNetwork) and self.result.solution.statistics.estimated
        is_asked = self.result.adjustment.options.precision == "a-posteriori" and not self.result.input.planned
        precision = "aposteriori" if is_estimated or is_asked else "apriori"
        SubElement(network, "parameters", {"sigma-apr": "1", "conf-pr": confidence, "sigma-act": precision})
        body = SubElement(network, "points-observations")
        for i in range(len(self.result.input.point_rows)):
            SubElement(body, "point", self.point(i))
        for cluster in self.clusters():
            self.cluster(body, cluster)
        for row in self.content.left_out:
            o = self.observations[row]
            body.append(
                Comment(re.sub("-(?=-)", "- ", xml_text(f" left out: {o.kind} {' '.join(o.points)} {o.value} ")))
            )
        return root

    def point(self, i: int) -> dict[str, str]:
        attributes = {"id": self.content.names[i]}
        place, roles = (
            dict(zip("yxz", row[i].tolist(), strict=True)) for row in (self.content.places, self.content.roles)
        )
        attributes |= {axis: _number(place[axis]) for axis in "xyz" if not math.isnan(place[axis])}
        fix = "".join(axis for axis in "xyz" if roles[axis] == Role.FIXED)
        adj = "".join(axis.upper() if roles[axis] == Role.DATUM else axis for axis in "xyz" if roles[axis] >= Role.FREE)
        return attributes | {key: letters for key, letters in (("fix", fix), ("adj", adj)) if letters}

    def clusters(self) -> list[list[list[int]]]:
        """Elements that share an orientation or a covariance must share a cluster. Neighbours may."""
        elements = self.content.elements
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
        sets = {self.network.setup[row]: self.network.station[row] for row in rows if self.network.setup[row] >= 0}
        if len(tags) > 1 or len(sets) > 1:
            message = _("gama-local XML cannot hold the correlations between the observations at {points}.")
            raise InputError(message.format(points=listing(self.network.names_in(rows))))
        tag = tags.pop()
        cluster = SubElement(body, tag)
        for station in sets.values():
            cluster.set("from", self.content.names[station])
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
        o, value = self.observations[rows[0]], self.content.values
        ends: tuple[str, ...] = ("from", "fs", "bs") if o.traits.has_backsight else ("from", "to")
        if cluster.tag == "coordinates":
            ends = ("id",)
        attributes = {end: self.content.names[i] for end, i in zip(ends, self.network.ends[rows[0]], strict=False)}
        if o.kind in _TAGS:
            if o.traits.in_sets:
                del attributes["from"]
            attributes["val"] = _number(value[rows[0]] / (GON if o.traits.angular else 1))
            attributes["stdev"] = _number(self.sigmas[rows[0]])
            for key, text in (("from_dh", o.instrument_height), ("to_dh", o.target_height)):
                if text and o.traits.uses_heights:
                    attributes[key] = _number(read_value(text, LENGTH))
        else:
            attributes |= {self.observations[row].kind: _number(value[row]) for row in rows}
        SubElement(cluster, _TAGS.get(o.kind) or ("vec" if cluster.tag == "vectors" else "point"), attributes)
