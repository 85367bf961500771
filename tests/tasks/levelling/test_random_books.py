import json

import numpy as np
import pytest

import surveycalc
from surveycalc.forms.model.tables import Scope
from surveycalc.forms.printed import input_tables
from surveycalc.project.computing import Computation
from surveycalc.project.teaching.variants import VariantGenerator
from surveycalc.report.build.reports import report_of
from surveycalc.report.model.steps import Line
from surveycalc.report.render.look import Look
from surveycalc.report.render.svg import figure_svg
from surveycalc.tasks.levelling.records import LevelRow
from surveycalc.tasks.levelling.task import Levelling
from surveycalc.tasks.network.task import Network
from tests.level_books import heights
from tests.report.recompute import slips
from tests.support import project_of


def careless_book(rng):
    def sometimes(share, *texts):
        return str(rng.choice(texts)) if rng.random() < share else ""

    def reading(share):
        return sometimes(share, *[f"{rng.uniform(-0.5, 3):.3f}"] * 20, "x", "1500", "0")

    def row(number):
        is_intermediate = number and rng.random() < 0.2
        return LevelRow(
            sometimes(0.9, "A", "B", "C", "1", "2", "TP1"), reading(0.05 if is_intermediate else 0.85),
            reading(is_intermediate), reading(0.8 if number and not is_intermediate else 0.05),
            sometimes(0.9, *["40"] * 20, "0", "900"), second_back=reading(0.2), second_fore=reading(0.2),
            run=sometimes(0.1, "a", "2"), mark=sometimes(0.1, "own", "shared"), used=bool(rng.random() < 0.95),
        )  # fmt: skip

    return Levelling("Levels", rows=tuple(map(row, range(rng.integers(1, 10)))), shown_line=sometimes(0.5, "2"))


@pytest.mark.parametrize("seed", range(150))
def test_a_careless_book_gives_sound_checks_or_a_reason(seed):
    rng = np.random.default_rng(seed)
    known = heights(**dict(list({"A": 10, "B": 11}.items())[: seed % 3]))
    project = project_of(careless_book(rng), Network("Network", level_book="Levels"), **known)
    json.dumps(surveycalc.run(project), allow_nan=False)
    computation = Computation(project)
    outcome = computation.outcome(0)
    input_tables(Scope(computation, 0, outcome), None)
    if not outcome.ok:
        assert outcome.problems[0].cell
        return
    report, result = report_of(outcome, project.display), outcome.result
    report.brief(outcome)
    figure_svg(report.figure, Look())
    VariantGenerator(project, outcome, rng, 1).varied()
    lines = [line for step in report.steps for line in step.blocks if isinstance(line, Line)]
    assert [slip for line in lines for slip in slips(line)] == []
    assert all(np.isfinite(line.value) for line in lines)
    for sums in filter(None, map(result.sums, result.book.lines)):
        assert [sums.rises - sums.falls, sums.last - sums.first] == pytest.approx([sums.back - sums.fore] * 2)
        assert sums.collimations - sums.sights == pytest.approx(sums.levels)
