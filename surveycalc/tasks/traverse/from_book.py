"""Lay a traverse along a route through a field book."""

from collections import defaultdict
from collections.abc import Callable

from msgspec.structs import replace

from surveycalc.i18n import _
from surveycalc.problems import InputError
from surveycalc.tasks.fieldbook.reduction import Reduction
from surveycalc.tasks.traverse.form import Leg
from surveycalc.tasks.traverse.task import Traverse


def likely_route(reduction: Reduction, known: Callable[[str], bool]) -> list[str]:
    """A backsight, the stations as far as each sights the next, and a last known point if there is one."""
    targets: defaultdict[str, list[str]] = defaultdict(list)
    for item in reduction.reduced:
        targets[item.station].append(item.mean.target)
    visits = [station for station, _setup in reduction.setups]
    route = [next(filter(known, visits), visits[0])]
    for station in visits[visits.index(route[0]) :]:
        if station in targets[route[-1]] and (station not in route or (station == route[0] and len(route) > 2)):
            route.append(station)
    backs = [name for name in targets[route[0]] if name not in route[1:2]]
    route.insert(0, next(filter(known, backs), backs[0] if backs else route[0]))
    ahead = [name for name in targets[route[-1]] if name != route[-2] and known(name)]
    return route + ahead[:1]


def traverse_along(book: str, route: list[str], known: Callable[[str], bool]) -> Traverse:
    """One that follows the book. `route` runs from the backsight to the end, and on to a foresight if there is one."""
    if len(route) < 3:
        raise InputError(_("Name a backsight, a start and at least one more point."))
    form = Traverse(_(Traverse.title), backsight=route[0], start=route[1], field_book=book)
    if len(route) > 3 and known(route[-2]) and route[-1] != route[1] and (known(route[-1]) or route[-1] == route[2]):
        form, route = replace(form, foresight=route[-1]), route[:-1]
    form = replace(form, legs=tuple(map(Leg, route[2:])))
    if route[-1] == route[1]:
        return replace(form, closure="closed")
    return replace(form, closure="linked" if known(route[-1]) else "open")
