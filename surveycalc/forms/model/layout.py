"""The parts that a form is laid out from."""

from collections.abc import Mapping
from typing import NamedTuple

from surveycalc.forms.model.fields import NUMBER_VALUE, TEXT
from surveycalc.forms.model.tables import InputTable, ListTable, Scope, Spec
from surveycalc.i18n import _
from surveycalc.problems import CellPath, listing
from surveycalc.tasks.base.form import Correlation


class Choice(NamedTuple):
    label: str
    path: CellPath
    options: Mapping[str | bool, str]
    tip: str = ""


class Command(NamedTuple):
    """A button. The window knows what each name does."""

    name: str
    label: str
    tip: str = ""


class Editor(NamedTuple):
    """Formulas, one to a line."""

    path: CellPath
    title: str
    example: str
    conditions: bool = False
    """Whether a line may have any expression before its =."""
    small: bool = False
    """Whether it does without the typeset preview."""


Item = InputTable | Editor | str | tuple[Choice | Command, ...]
"""Text is a remark, and a tuple is a row of controls."""


class Page(NamedTuple):
    title: str
    items: list[Item]


def correlations_page(scope: Scope, remark: str) -> Page:
    specs = [
        Spec(_("First"), ("first",), TEXT, remark),
        Spec(_("Second"), ("second",), TEXT, remark),
        Spec("ρ", ("value",), NUMBER_VALUE, _("The correlation coefficient, from -1 to 1")),
    ]
    return Page(_("Correlations"), [remark, ListTable(scope, scope.path("correlations"), Correlation(), specs)])


def with_correlations(scope: Scope, items: list[Item], *further: Page) -> list[Page]:
    inputs = scope.derivation.inputs if scope.derivation else {}
    if names := listing((name for name, item in inputs.items() if item.sigma), 30):
        remark = _("Name two inputs that have a σ: {names}.").format(names=names)
    else:
        remark = _("Only inputs that have a σ can be correlated.")
    return [Page(_("Data"), items), *further, correlations_page(scope, remark)]
