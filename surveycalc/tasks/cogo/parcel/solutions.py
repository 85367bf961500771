"""Choose among the lines that a search has found, or say why there is none."""

from typing import NoReturn

from surveycalc.i18n import _
from surveycalc.problems import quoted
from surveycalc.tasks.base.picture import Stroke
from surveycalc.tasks.cogo.parcel.boundary import Boundary
from surveycalc.tasks.cogo.parcel.outline import Edge, Spot
from surveycalc.tasks.cogo.parcel.search import Division, Search
from surveycalc.units.dimensions import AREA, LENGTH

_MOST_DESCRIBED = 6


def require_a_solution(boundary: Boundary, search: Search, factor: float) -> None:
    """`factor` turns the area as it was typed into that on the grid."""
    derivation = boundary.derivation
    if search.is_endless:
        message = _("Endlessly many lines through this point cut off this area. Choose another point.")
        derivation.refuse(message, "through")
    if search.divisions:
        return
    parts = [_("No such line cuts the parcel in two so that this part has this area.")]
    if search.nearest is not None:
        nearest = derivation.context.display.value(AREA).text(max(search.nearest, 0) / factor)
        parts.append(_("The nearest that it comes is {area}.").format(area=nearest))
    if search.has_more_pieces:
        parts.append(_("Drawn right across, some of these lines would cut the parcel into more than two pieces."))
    derivation.refuse(" ".join(parts), "size", "value")


def chosen(boundary: Boundary, divisions: list[Division], number: str, *, starts_on_boundary: bool) -> Division:
    """`number` is as it was typed. A line that starts on the boundary plainly stops at the first side that it meets."""
    derivation, count = boundary.derivation, len(divisions)
    numbered = {str(i): division for i, division in enumerate(divisions, 1)}
    if number and number not in numbered:
        _offer(boundary, numbered, _("There is no solution {text}.").format(text=quoted(number)))
    if not number and count > 1:
        _offer(boundary, numbered, _("More than one line cuts off this area. Type the number of yours under Solution."))
    if not number and divisions[0].crosses_again and not starts_on_boundary:
        message = _(
            "Drawn right across, the line would cut the parcel into more than two pieces. "
            "To divide it along one stretch alone, type 1 under Solution."
        )
        _offer(boundary, numbered, message)
    division = numbered[number or "1"]
    if count > 1:
        message = _("This is solution {number} of {count}. Empty the cell Solution to see them all on the plot.")
        label = _("Take the other solution") if count == 2 else _("Take the next solution")
        remedy = derivation.setting(label, "solution", str(int(number) % count + 1))
        derivation.remark(message.format(number=number, count=count), remedy=remedy)
    if division.crosses_again:
        derivation.remark(
            _("Produced, the dividing line would pass through the parcel again. It divides nothing there.")
        )
    return division


def _offer(boundary: Boundary, numbered: dict[str, Division], reason: str) -> NoReturn:
    """Refuse, with the lines to choose from in words and in the picture."""
    sentences = []
    for number, division in numbered.items():
        one, two = sorted(division[:2])
        _draw(boundary, number, numbered)
        message = _("Solution {number} joins {first} to {second}.")
        sentences.append(message.format(number=number, first=_place(boundary, one), second=_place(boundary, two)))
    if len(sentences) > _MOST_DESCRIBED:
        sentences[_MOST_DESCRIBED:] = [_("The plot shows the others.")]
    boundary.derivation.refuse(" ".join([reason, *sentences]), "solution")


def _draw(boundary: Boundary, number: str, numbered: dict[str, Division]) -> None:
    """The lines may cross, so each has its label on the half that lies farther from the others."""
    derivation, outline = boundary.derivation, boundary.outline
    lines = {key: Edge(outline.at(line.first), outline.at(line.last)) for key, line in numbered.items()}
    own = lines.pop(number)

    def room(place: complex) -> float:
        return min((other.distance(place) for other in lines.values()), default=0.0)

    crowded, free = sorted((own.start, own.end), key=room)
    names = f"_crowded {number}", f"_middle {number}", f"_free {number}"
    for name, place in zip(names, (crowded, own.middle, free), strict=True):
        derivation.spots[name] = (place + outline.origin).imag, (place + outline.origin).real
    derivation.strokes += [
        Stroke(names[0], names[1], "unknown", offered=True),
        Stroke(names[1], names[2], "unknown", offered=True, label=_("Solution {number}").format(number=number)),
    ]


def _place(boundary: Boundary, spot: Spot) -> str:
    side = boundary.sides[spot.side]
    if spot.along in (0, boundary.outline.edges[spot.side].length):
        return _("the corner {corner}").format(corner=(side.end if spot.along else side.start).name)
    distance = boundary.derivation.context.display.value(LENGTH).text(spot.along)
    message = _("the side {side} ({distance} from the corner {corner})")
    return message.format(side=side.label, distance=distance, corner=side.start.name)
