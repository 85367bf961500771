"""Every example."""

from surveycalc.i18n import _
from surveycalc.project.examples.alignment import alignment_examples
from surveycalc.project.examples.course import ADJUSTED, course_examples
from surveycalc.project.examples.example import Example
from surveycalc.project.examples.first import FIRST
from surveycalc.project.examples.intersections import intersection_examples
from surveycalc.project.examples.levelling import levelling_examples
from surveycalc.project.examples.own import own_examples
from surveycalc.project.examples.parcels import parcel_examples


def examples() -> dict[str, Example]:
    """By id, in the present language."""
    return (
        course_examples()
        | own_examples()
        | intersection_examples()
        | alignment_examples()
        | levelling_examples()
        | parcel_examples()
    )


def by_handout() -> dict[str, list[str]]:
    """The ids of the course's examples, under the title of the handout that each is from."""
    true_errors = [key for key in course_examples() if key not in (FIRST, ADJUSTED)]
    true_errors.sort(key=lambda key: key.startswith("exercise"))
    return {
        _("The course: true errors"): true_errors,
        _("The course: propagation of variances"): [FIRST],
        _("The course: parametric adjustment"): [ADJUSTED],
    }
