"""An example joins a project that has work in it."""

from surveycalc.project.document import Project
from surveycalc.project.edits import merged, unused_name
from surveycalc.project.renaming import with_names
from surveycalc.tasks.network.task import Network


def with_example(project: Project, example: Project) -> Project:
    """Add an example. Those of its points whose names are in use get other names."""
    taken = {point.name for point in project.points}.union(*(form.new_points() for form in project.calculations))
    theirs = [point.name for point in example.points]
    theirs += [name for form in example.calculations if not isinstance(form, Network) for name in form.new_points()]
    names = {name: unused_name(name, taken.union(theirs), "_") for name in theirs if name in taken}
    return merged(project, with_names(example, names))
