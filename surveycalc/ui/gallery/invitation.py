"""What an empty tab shows: a card to start each of its tasks, and its examples."""

from collections.abc import Sequence
from functools import partial

from surveycalc.i18n import _
from surveycalc.project.examples import farm
from surveycalc.project.examples.catalogue import examples
from surveycalc.tasks import Task
from surveycalc.tasks.fieldbook.task import FieldBook
from surveycalc.tasks.levelling.task import Levelling
from surveycalc.tasks.network.task import Network
from surveycalc.ui.base.session import Session
from surveycalc.ui.gallery.cards import Card, CommandCard
from surveycalc.ui.gallery.shelves import Shelves


class Invitation(Shelves):
    def __init__(self, session: Session, tasks: Sequence[type[Task]]) -> None:
        super().__init__(session)
        self._session = session
        starts = [self._new_card(task, tasks) for task in tasks]
        if tasks[0] in (Network, FieldBook, Levelling):
            sentence = _("Read an instrument's file or a spreadsheet") + "."
            starts.append(CommandCard("start-import", _("Import…"), sentence, "import"))
            starts[-1].clicked.connect(session.import_wanted)
        self.add(_("Start afresh"), starts)
        forms = {key: example.form for key, example in examples().items() if type(example.form) in tasks}
        cards = [self.example_card(key, form.name, form.description) for key, form in forms.items()]
        if tasks[0] in (Network, FieldBook):
            cards.append(self.example_card(farm.KEY, farm.title(), farm.description()))
        self.add(_("Or open an example"), cards)

    def _new_card(self, task: type[Task], tasks: Sequence[type[Task]]) -> Card:
        name = "start-blank" if task is tasks[0] else f"start-{task().task}"
        sentence = _(task.purpose) if task.purpose else _("Start with an empty form.")
        card = CommandCard(name, _("New: {task}").format(task=_(task.title)), sentence, "add")
        card.clicked.connect(partial(self._start, task))
        return card

    def _start(self, task: type[Task], _checked: bool = False) -> None:
        self._session.add_blank(task)
