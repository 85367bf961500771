"""The walk itself. It is a generator that a timer advances, so it goes on within a dialog's own event loop."""

import faulthandler
import json
import random
import shutil
import sys
import traceback
from collections import Counter
from contextlib import suppress
from functools import partial
from itertools import cycle, product
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QObject, Qt, QTimer
from PySide6.QtWidgets import QApplication, QMenu

from surveycalc import i18n
from tests.ui.walk import alarms
from tests.ui.walk.commands import Command, commands
from tests.ui.walk.display import ROOT
from tests.ui.walk.flaws import flaws, shown
from tests.ui.walk.gestures import BLOCKS, file_answers, gestures
from tests.ui.walk.hands import Hands
from tests.ui.walk.stage import Place, Stage

_WHIM = 0.2
"""The share of steps that are taken at random while some command has not been reached."""
_LOOK_BACK = 0, 0, 0, 1, 1, 4, 4, 16, 16
"""For each try at a command that was left behind: how many steps before its sighting the way to it begins."""
_MOST_CALCULATIONS = 8
"""A larger project is given up for a new one, for it only makes each step slower."""
_SLOW_STEPS = 6
ZOOMS = 100, 70, 100, 200, 100, 140, 100, 250
_STEPS_OF_A_LOOK = 70
"""After so many the language, the colours and the zoom change, so that each gets its share of the walk."""
_LAST_STEPS = 15
_PAUSE = 2
"""Milliseconds between two looks at a condition, which leave the processor to the window."""
_HUNG = 300
"""Seconds. No step takes this long on any machine, so the process prints where it stands and ends."""


class Step(NamedTuple):
    name: str
    seed: int
    place: Place | None
    """Where it began, unless that was in a menu or a dialog."""


class Walk:
    def __init__(self, seed, length, prepare=lambda _window: None, only=""):
        """It takes `length` steps, and then those that the remaining commands need. `only` is part of their names."""
        self.seed, self.length, self.only = seed, length, only
        self.chance = random.Random(seed)
        self.steps, self.lines, self.faults = [], [], {}
        self.sightings = {}
        """For each required command, its first and its latest: the number of steps before it, and the place if any."""
        self.reached, self.modes, self.tries, self.misses = set(), set(), Counter(), Counter()
        self._proofs, self._slow_until = [], 0
        self.offered, self.gestures, self._shown = [], [], []
        looks = list(product(i18n.LANGUAGES, ("light", "dark", "system")))
        self._looks, self._zooms = cycle(self.chance.sample(looks, len(looks))), cycle(ZOOMS)
        self._next_look = _STEPS_OF_A_LOOK
        alarms.listen(self.report)
        self.hands = Hands()
        self.stage = Stage(self.hands, prepare)

    def report(self, fault, details):
        if fault not in self.faults:
            self.faults[fault] = details
            last = "\n".join(self.lines[-_LAST_STEPS:])
            print(f"\nFAULT {len(self.faults)} with seed {self.seed}: {fault}\n{details}\n{last}", flush=True)

    def _note(self, text):
        self.lines.append(f"{len(self.steps):5} {text}  [{', '.join(self.stage.modes())}]")
        with (Path.home() / "steps.txt").open("a", encoding="utf-8") as file:
            print(self.lines[-1], file=file)
        faulthandler.dump_traceback_later(_HUNG, exit=True)

    @property
    def is_at_window(self):
        return self.stage.surface() is self.stage.window

    def _look(self):
        stage = self.stage
        yield from stage.rest()
        widgets = shown(stage.surface())
        if not stage.is_at_file_dialog() and any(fault not in self.faults for fault, _details in flaws(widgets)):
            # A layout takes a turn of the event loop for each of its levels.
            yield from stage.rest()
            widgets = shown(stage.surface())
            for fault, details in flaws(widgets):
                if fault not in self.faults:
                    picture = Path.home() / f"fault-{len(self.faults) + 1}.png"
                    stage.surface().grab().save(str(picture))
                    self.report(fault, f"{details}\n{picture}")
        # PySide gives up the children of a widget that Qt made, once nothing in Python refers to that widget.
        self._shown, surface = widgets, stage.surface()
        is_list = surface is QApplication.activePopupWidget() and not isinstance(surface, QMenu)
        if stage.is_at_file_dialog():
            self.offered, self.gestures = file_answers(stage.top_window()), []
        elif is_list:
            self.offered, self.gestures = [], []
        else:
            self.offered, self.gestures = commands(surface, widgets), gestures(widgets)
        if self.is_at_window:
            self.gestures += self._whims()
        self.modes.update(stage.modes())
        sighting = len(self.steps), stage.place() if self.is_at_window else None
        for command in self.offered:
            if command.is_required and self.only in command.name:
                self.sightings.setdefault(command.name, [sighting, sighting])[1] = sighting
        # A command that asks a question gives its proof only once that is answered.
        while self._proofs and not QApplication.activeModalWidget():
            with suppress(RuntimeError):
                QObject.disconnect(self._proofs.pop())

    def _whims(self):
        def slow_down(hands, _chance):
            if not self.stage.is_slow:
                self.stage.hold()
            self._slow_until = len(self.steps) + _SLOW_STEPS
            yield from hands.heard()

        def undo(hands, _chance):
            yield from hands.press("Ctrl+Z")

        return [Command(name, do, is_required=False) for name, do in (("slow the workers", slow_down), ("undo", undo))]

    def _do(self, command, seed=None):
        seed = self.chance.getrandbits(32) if seed is None else seed
        self.steps.append(Step(command.name, seed, self.stage.place() if self.is_at_window else None))
        self._note(command.name)
        if command.proof is not None:
            self._proofs.append(command.proof.connect(lambda *_arguments: self.reached.add(command.name)))
        if (yield from command.do(self.hands, random.Random(seed))) and command.proof is None:
            self.reached.add(command.name)
        self.misses[command.name] += 1
        yield from self._look()

    def _named(self, name):
        return [command for command in (*self.offered, *self.gestures) if command.name == name]

    def _do_named(self, name, seed=None):
        if found := self._named(name):
            yield from self._do(self.chance.choice(found), seed)

    def _press(self, keys):
        yield from self._do(Command(f"press {keys}", lambda hands, _chance: hands.press(keys)))

    def _back_to_window(self):
        while not self.is_at_window:
            yield from self._press("Esc")

    def _pursue(self, name):
        """Go the way that led to a command before: at first from here, then from where that way began."""
        attempt = self.tries[name]
        seen, place = self.sightings[name][attempt % 2]
        self.tries[name] += 1
        first = max(0, seen - _LOOK_BACK[attempt])
        if first < seen or place is None:
            first = next(number for number in range(min(first, seen - 1), -1, -1) if self.steps[number].place)
            place = self.steps[first].place
        way = self.steps[first:seen]
        if attempt or not (way and self._named(way[0].name)):
            self._note(f"go back to where “{name}” was")
            yield from self.stage.go_to(place)
            self._slow_until = len(self.steps) + _SLOW_STEPS
            yield from self._look()
        for step in way:
            if not self._named(name):
                if step.place:
                    QApplication.clipboard().setText(step.place.clipboard)
                yield from self._do_named(step.name, step.seed)
        yield from self._do_named(name)

    def _change_look(self):
        language, colours = next(self._looks)
        for menu, entry in (("Language", language), ("Colours", colours)):
            for name in ("menu View", f"menu View > {menu}", f"menu {menu} > {entry}"):
                yield from self._do_named(name)
            yield from self._back_to_window()
        # Each press restyles the whole window, so only the last one on the way to a zoom is made.
        self.stage.window.preferences.set("zoom", str(next(self._zooms) - 10))
        yield from self._press("Ctrl++" if self.stage.window.preferences.zoom > 0.7 else "Ctrl+-")
        self.stage.resize()
        yield from self._look()
        self._next_look = len(self.steps) + _STEPS_OF_A_LOOK

    def _pick(self, options):
        """Each name has the same chance, however many widgets have it."""
        name = self.chance.choice(sorted({option.name for option in options}))
        return self.chance.choice([option for option in options if option.name == name])

    def _newest(self, options):
        """What has just appeared is the likeliest to vanish. A dialog is closed last."""
        options = [option for option in options if not option.may_close] or options
        first_seen = {name: first[0] for name, (first, _latest) in self.sightings.items()}
        latest = max(first_seen.get(option.name, 0) for option in options)
        return [option for option in options if first_seen.get(option.name, 0) == latest]

    def _left_behind(self):
        return [name for name in self.sightings if name not in self.reached and self.tries[name] < len(_LOOK_BACK)]

    def _move(self):
        stage, chance = self.stage, self.chance
        offered = [command for command in self.offered if self.only in command.name]
        new = [command for command in offered if command.name not in self.reached and self.misses[command.name] < 2]
        behind = self._left_behind()
        is_whim = not self.only and chance.random() < (_WHIM if behind else 0.85)
        if stage.is_slow and len(self.steps) >= self._slow_until:
            self._note("let the workers go on")
            stage.release()
            yield from self._look()
        elif len(self.steps) >= self._next_look and self._named("menu View") and not stage.is_slow:
            yield from self._change_look()
        elif is_whim and offered:
            is_gesture = self.gestures and not isinstance(stage.surface(), QMenu) and chance.random() < 0.6
            yield from self._do(self._pick(self.gestures if is_gesture else offered))
        elif new:
            yield from self._do(self._pick(self._newest(new)))
        elif not self.is_at_window:
            is_answered = QApplication.activeModalWidget() and chance.random() < 0.5
            yield from self._press("Return" if is_answered and not stage.is_at_file_dialog() else "Esc")
        elif len(stage.session.project.calculations) > _MOST_CALCULATIONS and self._named("key Ctrl+N for New"):
            yield from self._do_named("key Ctrl+N for New")
            yield from self._do_named("message: button Discard")
        elif behind:
            yield from self._pursue(chance.choice(behind))
        else:
            yield from self._do(self._pick(self.gestures))

    def run(self):
        QApplication.clipboard().setText(BLOCKS[1])
        yield from self._look()
        while len(self.steps) < self.length or self._left_behind():
            yield from self._move()
        self.stage.release()
        yield from self._look()
        yield from self._back_to_window()
        for name in self.sightings.keys() - self.reached:
            self.report(f"Not reached: {name}", "")
        self.stage.session.close()

    def summary(self):
        return {
            "steps": len(self.steps),
            "reached": sorted(self.reached),
            "modes": sorted(self.modes),
            "faults": list(self.faults),
        }


def main(make_walk):
    """The home folder is the walk's own. It leaves its steps, its summary and a picture of each flaw there."""
    faulthandler.enable()
    faulthandler.dump_traceback_later(_HUNG, exit=True)
    files = shutil.copytree(ROOT / "resources" / "example-job", Path.home() / "files")
    shutil.copy(ROOT / "tests" / "fixtures" / "format-1.survey", files)
    (files / "broken.survey").write_text('{"format": 1, "points": [')
    QApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    application = QApplication([])
    application.setQuitOnLastWindowClosed(False)
    walk = make_walk()
    running = walk.run()

    def advance():
        try:
            next(running)
        except StopIteration:
            application.exit()
        except Exception as error:
            walk.report(f"The walk cannot go on: {error!r}", traceback.format_exc())
            walk.stage.release()
            application.exit()
        else:
            QTimer.singleShot(_PAUSE, advance)

    QTimer.singleShot(0, advance)
    application.exec()
    (Path.home() / "summary.json").write_text(json.dumps(walk.summary(), indent=1), encoding="utf-8")
    sys.exit(1 if walk.faults else 0)


if __name__ == "__main__":
    main(partial(Walk, *map(int, sys.argv[1:])))
