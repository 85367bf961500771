"""A survey on the ellipsoid with a known truth. It uses PROJ's own pipelines, and nothing of the program's geodesy."""

import math
import random
from functools import cache

import numpy as np
import pyproj

import surveycalc
from surveycalc.geodesy.geoid import GeoidGrid
from surveycalc.project.document import Project
from surveycalc.project.georeference import GeoidPiece, Georeference
from surveycalc.tasks.base.form import Point
from surveycalc.tasks.fieldbook.records import Pointing
from surveycalc.tasks.fieldbook.task import FieldBook
from surveycalc.tasks.network.form import Baseline, NetworkPoint, Observation

REFRACTION, RADIUS = 0.13, 6_371_000
SIGMAS = {"direction": 1e-5, "angle": 1e-5, "zenith": 2e-5, "slope": 0.003, "distance": 0.003, "dh": 0.002}
GRIDS = {
    "Slovenia": (3794, "+proj=tmerc +lon_0=15 +k=0.9999 +x_0=500000 +y_0=-5000000 +ellps=GRS80", 1, (16.3, 46.6)),
    "Ferro": (31283, "+proj=tmerc +lon_0=16.333333333333333 +ellps=bessel", 1, (15.5, 47.5)),
    "feet": (
        2263,
        "+proj=lcc +lat_0=40.1666666666667 +lon_0=-74 +lat_1=41.0333333333333 +lat_2=40.6666666666667 +x_0=300000 "
        "+ellps=GRS80",
        1,
        (-73.2, 40.8),
    ),
    "south": (2053, "+proj=tmerc +lon_0=29 +ellps=WGS84", -1, (28.2, -25.7)),
    "Mercator": (3395, "+proj=merc +ellps=WGS84", 1, (14.5, 46.0)),
}
"""The code; the same grid in metres and from Greenwich; the sign of its axes; and a longitude and latitude on it."""


class World:
    """Six marks in a ring. The geoid, if there is one, rises by 4 m for each degree east and falls 3 m to the north."""

    def __init__(self, grid="Slovenia", size=6000, relief=400, geoid=False, seed=None):
        self.code, definition, self.sign, self.centre = GRIDS[grid]
        self.projection, self.has_geoid = pyproj.Proj(definition), geoid
        self.cartesian = pyproj.Transformer.from_pipeline("+proj=cart " + definition.split()[-1])
        self.instrument, self.target = 1.55, 2.15
        self.noise = None if seed is None else random.Random(seed)
        y, x = (self.sign * value for value in self.projection(*self.centre))
        shape = [(0.1, 1, 0.2), (1.1, 0.8, 0.9), (2.2, 0.9, 0.5), (3.0, 1, 0), (4.3, 0.7, 1), (5.2, 0.9, 0.6)]
        self.truth = {
            name: (y + reach * size / 2 * math.sin(turn), x + reach * size / 2 * math.cos(turn), 800 + rise * relief)
            for name, (turn, reach, rise) in zip("ABCDEF", shape, strict=True)
        }
        names = list(self.truth)
        self.pairs = [(name, names[(i + step) % 6]) for i, name in enumerate(names) for step in (-2, -1, 1, 2)]
        self.frame = cache(self.frame)

    def geographic(self, place):
        longitude, latitude = self.projection(self.sign * place[0], self.sign * place[1], inverse=True)
        return longitude, latitude, place[2] + self.separation(longitude, latitude)

    def separation(self, longitude, latitude):
        return 46 + 4 * (longitude - self.centre[0]) - 3 * (latitude - self.centre[1]) if self.has_geoid else 0

    def frame(self, place):
        """The mark, and east, north and up in its horizon. Up is square to the geoid below it."""
        longitude, latitude, height = self.geographic(place)

        def on_geoid(east, north):
            at = longitude + east, latitude + north
            return np.array(self.cartesian.transform(*at, self.separation(*at)))

        east, north = on_geoid(0.005, 0) - on_geoid(-0.005, 0), on_geoid(0, 0.005) - on_geoid(0, -0.005)
        up = np.cross(east, north)
        axes = np.array([east, np.cross(up, east), up])
        mark = np.array(self.cartesian.transform(longitude, latitude, height))
        return mark, axes / np.linalg.norm(axes, axis=1)[:, None]

    def value(self, kind, station, target, backsight=None):
        """From places, each a tuple of y, x and the height."""
        if kind == "dh":
            return target[2] - station[2]
        if kind == "angle":
            return (self.value("direction", station, target) - self.value("direction", station, backsight)) % math.tau
        (start, horizon), (end, other) = self.frame(station), self.frame(target)
        east, north, up = horizon @ (end + self.target * other[2] - start - self.instrument * horizon[2])
        flat, slope = math.hypot(east, north), math.hypot(east, north, up)
        zenith = math.atan2(flat, up) - REFRACTION * flat / (2 * RADIUS)
        level = slope * math.sin(zenith) * (1 - (1 - REFRACTION) * slope * math.cos(zenith) / (2 * RADIUS))
        return {"direction": math.atan2(east, north) % math.tau, "zenith": zenith, "slope": slope, "distance": level}[
            kind
        ]

    def measured(self, kind, *names):
        error = self.noise.gauss(0, SIGMAS[kind]) if self.noise else 0
        unit = " m" if kind in ("slope", "distance", "dh") else " rad"
        return f"{float(self.value(kind, *(self.truth[name] for name in names))) + error!r}{unit}"

    def observations(self, *kinds):
        rows = []
        for kind in kinds:
            sigma = f"{SIGMAS[kind]} {'m' if kind in ('slope', 'distance', 'dh') else 'rad'}"
            for number, (station, target) in enumerate(self.pairs):
                back = self.pairs[number ^ 1][1] if kind == "angle" else ""
                text = self.measured(kind, *filter(None, (station, target, back)))
                rows.append(
                    Observation(kind, station, target, text, sigma, "", back, str(self.instrument), str(self.target))
                )
        return tuple(rows)

    def book(self, **settings):
        heights = {"instrument_height": str(self.instrument), "target_height": str(self.target)}
        pointings = [
            Pointing(*pair, *(self.measured(kind, *pair) for kind in ("direction", "zenith", "slope")), **heights)
            for pair in self.pairs
        ]
        return FieldBook("Book", pointings=tuple(pointings), **settings)

    COVARIANCE = np.array([[40, -14, 30], [-14, 15, -12], [30, -12, 68]]) * 1e-6

    def baselines(self, pairs):
        rows = []
        for start, end in pairs:
            vector = self.frame(self.truth[end])[0] - self.frame(self.truth[start])[0]
            if self.noise:
                vector = vector + np.linalg.cholesky(self.COVARIANCE) @ [self.noise.gauss(0, 1) for _axis in "XYZ"]
            covariance = map(repr, self.COVARIANCE[np.triu_indices(3)].tolist())
            rows.append(Baseline(start, end, *map(repr, vector.tolist()), "", *covariance))
        return tuple(rows)

    def control(self, names, axes=3):
        return tuple(Point(name, *map(repr, self.truth[name][:axes])) for name in names)

    def points(self, fixed, others="free", heights=True, approximate=False):
        points = []
        for name, place in self.truth.items():
            role = "fixed" if name in fixed else others
            given = map(repr, place) if name in fixed or approximate else ()
            points.append(NetworkPoint(name, *given, plane=role, height=role if heights else "none"))
        return tuple(points)

    def georeference(self):
        if not self.has_geoid:
            return Georeference(f"EPSG:{self.code}")
        west, south = self.centre[0] - 2, self.centre[1] - 2
        nodes = np.array([[self.separation(west + j, south + i) for j in range(5)] for i in range(5)])
        return Georeference(f"EPSG:{self.code}", GeoidPiece.of("plane.gtx", GeoidGrid(west, south, 1.0, 1.0, nodes)))

    def project(self, *forms, points=()):
        return Project(points=points, calculations=forms, georeference=self.georeference())

    def solve(self, *forms, points=()):
        """The JSON of the first calculation."""
        return surveycalc.run(self.project(*forms, points=points))["calculations"][0]
