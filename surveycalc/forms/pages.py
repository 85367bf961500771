"""The form of any calculation."""

from surveycalc.forms.model.layout import Page, with_correlations
from surveycalc.forms.model.tables import Scope
from surveycalc.forms.traverse import traverse
from surveycalc.tasks.fieldbook.task import FieldBook
from surveycalc.tasks.levelling.task import Levelling
from surveycalc.tasks.network.task import Network
from surveycalc.tasks.traverse.task import Traverse


def pages(scope: Scope) -> list[Page]:
    """Each form but that of the first example is imported when it is first wanted, which keeps the start quick."""
    match form := scope.project.calculations[scope.index]:
        case Network():
            from surveycalc.forms.network import network

            return network(scope, form)
        case FieldBook():
            from surveycalc.forms.field_book import field_book

            return field_book(scope, form)
        case Levelling():
            from surveycalc.forms.levelling import levelling

            return levelling(scope, form)
        case Traverse():
            return with_correlations(scope, traverse(scope, form))
        case _:
            from surveycalc.forms.further_pages import further_pages

            return further_pages(scope, form)
