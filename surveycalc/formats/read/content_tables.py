"""The `contents` of files as tables, for `check` and the import preview."""

import math

from surveycalc.adjustment.kinds import BY_KEY
from surveycalc.formats.json_entries import Json
from surveycalc.formats.read.contents import AXES, dimension_of
from surveycalc.formats.read.tables.headers import COLUMNS, COMPONENTS, EARTH_CENTRED, GEOGRAPHIC, READINGS
from surveycalc.i18n import _
from surveycalc.report.model.tables import Column, Table, filled
from surveycalc.tasks.fieldbook.numbers import QUANTITIES
from surveycalc.tasks.network.form import ROLE_NAMES
from surveycalc.units.dimensions import LENGTH
from surveycalc.units.printing import Display, Format


def content_tables(entry: Json, display: Display) -> list[Table]:
    tables = [
        _pointings(entry.get("pointings", []), display),
        _observations(entry.get("observations", []), display),
        _baselines(entry.get("baselines", []), display),
        _level_book(entry.get("levelling", []), display),
        _points(entry.get("points", []), display),
    ]
    return [table for table in tables if len(table)]


def _texts(rows: list[Json], title: str, key: str) -> Column:
    return Column(title, [row.get(key, "") for row in rows])


def _numbers(rows: list[Json], title: str, key: str, shown: Format) -> Column:
    return Column(title, [row.get(key, math.nan) for row in rows], shown)


def _pointings(rows: list[Json], display: Display) -> Table:
    titles = {
        "direction": _("Direction"), "zenith": _("Zenith angle"), "slope": _("Slope distance"),
        "horizontal": _("Horizontal distance"), "instrument_height": "i", "target_height": "l", "rise": "Δh",
        "prism": _("Prism"), "ppm": "ppm", "scale": _("Scale"),
    }  # fmt: skip
    columns = filled(
        _texts(rows, _("Station"), "station"),
        _texts(rows, _("Target"), "target"),
        *(_numbers(rows, titles[key], key, display.value(dimension)) for key, dimension in QUANTITIES.items()),
        _texts(rows, _("Code"), "code"),
    )
    return Table(_("Pointings"), columns)


def _observations(rows: list[Json], display: Display) -> Table:
    kinds, length = [row["kind"] for row in rows], display.value(LENGTH)
    formats = [display.value(dimension_of(kind)) for kind in kinds]
    sigma_formats = [display.small(dimension_of(kind)) for kind in kinds]
    columns = filled(
        Column(_("Kind"), [_(BY_KEY[kind].title) if kind in BY_KEY else kind for kind in kinds]),
        _texts(rows, _("Station"), "from"),
        _texts(rows, _("Backsight"), "backsight"),
        _texts(rows, _("Target"), "to"),
        Column.mixed(_("Value"), [row.get("value", math.nan) for row in rows], formats),
        Column.mixed("σ", [row.get("sigma", math.nan) for row in rows], sigma_formats),
        _numbers(rows, "i", "instrument_height", length),
        _numbers(rows, "l", "target_height", length),
        _numbers(rows, _(COLUMNS["length"]), "length", length),
    )
    return Table(_("Observations"), columns)


def _baselines(rows: list[Json], display: Display) -> Table:
    def sigma_along(axis: str) -> Column:
        variances = [row.get(f"c{axis}{axis}", row.get("sigma", math.nan) ** 2) for row in rows]
        sigmas = [math.sqrt(variance) if variance >= 0 else math.nan for variance in variances]
        return Column(f"σ{axis.upper()}", sigmas, display.small(LENGTH))

    columns = filled(
        _texts(rows, _("From"), "from"),
        _texts(rows, _("To"), "to"),
        *(_numbers(rows, COLUMNS[key], key, display.value(LENGTH)) for key in COMPONENTS),
        *map(sigma_along, "xyz"),
    )
    return Table(_("GNSS baselines"), columns)


def _level_book(rows: list[Json], display: Display) -> Table:
    length = display.value(LENGTH)
    with_every_digit = (length.showing(row[key]) for row in rows for key in READINGS if key in row)
    staff = max(with_every_digit, key=lambda shown: shown.decimals, default=length)
    titles = {
        "back": _("BS"), "second_back": _("BS") + " 2", "intermediate": _("IS"), "fore": _("FS"),
        "second_fore": _("FS") + " 2", "dh": "Δh",
    }  # fmt: skip
    columns = filled(
        _texts(rows, _("From"), "from"),
        _texts(rows, _("To"), "to"),
        *(_numbers(rows, title, key, staff) for key, title in titles.items()),
        _numbers(rows, _("Length"), "length", length),
        _texts(rows, _("Code"), "code"),
    )
    return Table(_("Level book"), columns)


def _points(rows: list[Json], display: Display) -> Table:
    def degrees(key: str) -> Column:
        return Column(_(COLUMNS[key]), [f"{math.degrees(row[key]):.9f}°" if key in row else "" for row in rows])

    def centred(axis: int) -> Column:
        values = [row["ecef"][axis] if "ecef" in row else math.nan for row in rows]
        return Column(_(COLUMNS[EARTH_CENTRED[axis]]), values, length)

    length, titles = display.value(LENGTH), (*display.axis_titles, "z", "σy", "σx", "σz")
    columns = filled(
        _texts(rows, _("Point"), "name"),
        *(_numbers(rows, title, axis, length) for title, axis in zip(titles, AXES, strict=True)),
        *map(degrees, GEOGRAPHIC),
        _numbers(rows, _(COLUMNS["ellipsoidal_height"]), "ellipsoidal_height", length),
        *map(centred, range(3)),
        Column(_("Role"), [_(ROLE_NAMES[row["role"]]) if "role" in row else "" for row in rows]),
        _texts(rows, _("Code"), "code"),
    )
    return Table(_("Points"), columns)
