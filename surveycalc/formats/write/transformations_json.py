"""The JSON of a conversion and of a seven-parameter fit, in metres and radians."""

from surveycalc.formats.json_entries import Json, present
from surveycalc.geodesy.operations import grid_folder
from surveycalc.tasks.cogo.converting import POSITION_FIELDS, SIGMA_FIELDS, Converted
from surveycalc.tasks.cogo.spatial_fit import PARAMETERS, SpatialFit


def converted_points(result: Converted) -> dict[str, Json]:
    columns = result.values | dict(zip(SIGMA_FIELDS, result.sigmas.T, strict=True))
    rows = zip(*(column.tolist() for column in columns.values()), strict=True)
    points = {}
    for name, code, row in zip(result.coordinates.names, result.codes, rows, strict=True):
        point = points[name] = present(dict(zip(columns, row, strict=True)) | {"code": code or None})
        if result.request.target.kind == "ecef":
            point["ecef"] = [point[field] for field in POSITION_FIELDS["ecef"]]
    return points


def operation_entry(result: Converted) -> Json:
    request, account = result.request, result.account
    operation, better = account.operation, account.better
    entry = {
        "from": request.source.title,
        "to": request.target.title,
        "name": operation.name,
        "accuracy": operation.accuracy,
        "ballpark": operation.is_ballpark,
        "epoch": operation.epoch and (request.epoch or operation.epoch),
        "heights": " ".join(account.heights),
        "better": better and present(better._asdict() | {"files": list(better.files), "folder": grid_folder()}),
    }
    return present(entry)


def spatial_fit_entry(fit: SpatialFit) -> Json:
    helmert = fit.helmert
    parameters = zip(PARAMETERS, fit.parameters.tolist(), fit.parameter_sigmas.tolist(), strict=True)
    points = zip(fit.names, fit.new.tolist(), fit.sigmas.tolist(), strict=True)
    residuals = {
        name: dict(zip("XYZ", row, strict=True))
        for name, row in zip(fit.common, helmert.residuals.tolist(), strict=True)
    }
    if (local := fit.local_residuals) is not None:
        for entry, row in zip(residuals.values(), local.tolist(), strict=True):
            entry.update(zip(("east", "north", "up"), row, strict=True))
    freedom = {"degrees_of_freedom": float(helmert.redundancy)}
    small = fit.small_angle_parameters
    transformation = {
        "convention": helmert.convention,
        "rotation": helmert.rotation.tolist(),
        "scale_ppm": (helmert.scale - 1) * 1e6,
        "small_angles": None if small is None else dict(zip(PARAMETERS, small.tolist(), strict=True)),
        "proj": fit.proj_string(),
    }
    return {
        "points": {
            name: dict(zip(("X", "Y", "Z", "sX", "sY", "sZ"), place + sigmas, strict=True)) | freedom
            for name, place, sigmas in points
        },
        "results": {name: present({"value": value, "sigma": sigma}) | freedom for name, value, sigma in parameters},
        "transformation": present(transformation),
        "summary": {"observations": helmert.new.size, "redundancy": helmert.redundancy, "sigma0": helmert.sigma0},
        "residuals": residuals,
    }
