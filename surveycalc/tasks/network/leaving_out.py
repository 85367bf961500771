"""Leave one of a network's observations out, wherever it comes from."""

from msgspec.structs import replace

from surveycalc.adjustment.kinds import BASELINE
from surveycalc.tasks.network.form import NetworkForm
from surveycalc.tasks.network.from_book import observation_key
from surveycalc.tasks.network.result import NetworkResult


def without_observation(form: NetworkForm, result: NetworkResult, number: int) -> NetworkForm:
    """The observation is unticked. A weighted coordinate becomes free."""
    observation, row = result.input.observations[number], int(result.cell(number)[-2])
    if number < len(result.input.rows):
        if row < len(form.observations):
            unticked = replace(form.observations[row], used=False)
            return replace(form, observations=(*form.observations[:row], unticked, *form.observations[row + 1 :]))
        return replace(form, left_out=(*form.left_out, observation_key(observation)))
    if observation.kind in BASELINE:
        baseline = replace(form.baselines[row], used=False)
        return replace(form, baselines=(*form.baselines[:row], baseline, *form.baselines[row + 1 :]))
    points = list(form.points)
    at = next((at for at, listed in enumerate(points) if listed.name == observation.station), len(points))
    point = points[at] if at < len(points) else result.form.points[row]
    y, x, z = ("free" if axis == observation.kind else role for axis, role in zip("yxz", point.roles, strict=True))
    points[at : at + 1] = [replace(point, plane=y if y == x else f"{y}/{x}", height=z)]
    return replace(form, points=tuple(points))
