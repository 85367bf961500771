"""The unit in which a job is shown once its files are read. It never bears on how they are read."""

from collections import Counter
from collections.abc import Iterable, Sequence

from msgspec.structs import replace

from surveycalc.formats.read.field_data import FieldData
from surveycalc.formats.read.options import ReadOptions
from surveycalc.formats.read.readers import Source
from surveycalc.geodesy.systems import CoordinateSystem
from surveycalc.i18n import _
from surveycalc.problems import Problem
from surveycalc.project.document import Project, Settings
from surveycalc.project.feet import foot_of
from surveycalc.units.dimensions import FEET, LENGTH, LengthUnit


def output_settings(
    sources: Sequence[Source], options: ReadOptions, project: Project | None, system: CoordinateSystem | None
) -> Settings:
    """The flags come first, then the job that the files join, then a saved project among them, then the files."""
    is_begun = bool(project and (project.points or project.calculations))
    saved = [source.content for source in sources if source.native and isinstance(source.content, Project)]
    settings = project.settings if project else Settings()
    if saved and not is_begun:
        settings = saved[0].settings
    if options.takes_feet and not (is_begun or saved):
        data = [source.content for source in sources if isinstance(source.content, FieldData)]
        settings = replace(settings, lengths=_foot_in(data) or foot_of(system) or settings.lengths)
    decimals = settings.decimals if options.decimals is None else options.decimals
    return replace(settings, lengths=options.output_unit or settings.lengths, decimals=decimals)


def _foot_in(files: Sequence[FieldData]) -> LengthUnit | None:
    """That of most coordinates or, where there are none, of most measured lengths."""
    units = _units(item.point.y or item.point.z for data in files for item in data.points)
    units = units or _units(text for data in files for text in _measured(data))
    usual = max(units, key=units.__getitem__, default="")
    return next((foot for foot in FEET if foot == usual), None)


def _measured(data: FieldData) -> list[str]:
    sights = [pointing.slope or pointing.horizontal for pointing in data.pointings]
    sights += [row.back or row.intermediate or row.fore for row in data.levels]
    return sights + [row.value for row in data.observations if row.traits.dimension == LENGTH]


def _units(texts: Iterable[str]) -> Counter[str]:
    return Counter(next((foot for foot in FEET if text.endswith(f" {foot}")), "") for text in texts if text)


def on_assumed_metres(data: FieldData, file: str, settings: Settings, options: ReadOptions) -> list[Problem]:
    """In the window, a job in feet makes it likely that a file with no unit is in feet too."""
    if not options.takes_feet or settings.lengths not in FEET or data.assumed_unit != "m":
        return []
    message = _("The job is shown in {unit}, but this file gives no unit and is read as metres. Check its Lengths.")
    return [Problem(message.format(unit=settings.lengths), "warning", file=file, is_transient=True)]
