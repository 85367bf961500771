"""Leave a network's blunders out, as an edit of the project."""

from msgspec.structs import replace

from surveycalc.adjustment.blunders import find_blunders
from surveycalc.adjustment.kinds import BASELINE
from surveycalc.i18n import _
from surveycalc.problems import listing
from surveycalc.project.computing import Computation
from surveycalc.project.document import Project
from surveycalc.project.edits import put
from surveycalc.tasks.network.from_book import observation_key
from surveycalc.tasks.network.input import describe
from surveycalc.tasks.network.result import NetworkResult
from surveycalc.units.dimensions import DEGREE, LENGTH
from surveycalc.units.printing import fixed


def without_blunders(computation: Computation, index: int) -> tuple[Project, list[str]]:
    """The project with each blunder unticked, and a sentence on each. A weighted point becomes free."""
    project, result = computation.project, computation.outcome(index).result
    if not isinstance(result, NetworkResult):
        return project, []
    display = project.display
    own, lines = result.own, []
    observations, points, left_out = list(own.observations), list(own.points), list(own.left_out)
    baselines = list(own.baselines)
    for blunder in find_blunders(result.network, result.adjustment.options):
        observation = result.input.observations[blunder.row]
        row = int(result.cell(blunder.row)[-2])
        if blunder.row < len(result.input.rows):
            if row < len(observations):
                observations[row] = replace(observation, used=False)
            else:
                left_out.append(observation_key(observation))
        elif observation.kind in BASELINE:
            baselines[row] = replace(baselines[row], used=False)
        else:
            point = result.form.points[row]
            row = next((i for i, listed in enumerate(points) if listed.name == point.name), len(points))
            if row == len(points):
                points.append(point)
            y, x, z = (
                "free" if axis == observation.kind else role
                for axis, role in zip("yxz", points[row].roles, strict=True)
            )
            points[row] = replace(points[row], plane=y if y == x else f"{y}/{x}", height=z)
        dimension = observation.traits.dimension
        large = abs(blunder.size) >= (1 if dimension == LENGTH else DEGREE / 10)
        line = _("{observation}: off by about {size}, standardized residual {value}.").format(
            observation=describe(observation),
            size=(display.value if large else display.small)(dimension).text(blunder.size),
            value=fixed(abs(blunder.standardized), 2),
        )
        if blunder.rivals:
            rivals = listing((describe(result.input.observations[rival]) for rival in blunder.rivals), 4)
            line += " " + _("The test cannot tell it from: {others}.").format(others=rivals)
        lines.append(line)
    form = replace(
        own,
        observations=tuple(observations),
        points=tuple(points),
        left_out=tuple(left_out),
        baselines=tuple(baselines),
    )
    return (put(project, ("calculations", index), form) if lines else project), lines
