"""Heights that change within a set: a slip is named, and a real change is left in peace."""

import random

import pytest

import surveycalc
from tests.support import messages, outcome_of, solve
from tests.tasks.fieldbook.sighting import SECOND, book_of, both_faces, pointing

ROUND = both_faces("A", "BPQ")


@pytest.mark.parametrize("target", "BPQ")
@pytest.mark.parametrize("field", ["target_height", "instrument_height"])
def test_a_slip_is_named_with_its_cell_and_line(target, field):
    outcome = outcome_of(book_of(*ROUND, pointing("A", target, -1, line=41, **{field: "1.59"})))
    (problem,) = outcome.problems
    assert (problem.severity, problem.cell[-2:], problem.line) == ("warning", (6, field), 41)
    assert problem.message.startswith(f"A → {target}: the {field.replace('_', ' ')} is 1.590 m here, and 1.500 m in")
    assert "did not change" in problem.message
    assert [item.mean.target for item in outcome.result.reduced if item.suspect] == [target]


def test_the_rarer_height_is_named_although_it_comes_first():
    (problem,) = outcome_of(book_of(pointing("A", "Q", target_height="2"), *ROUND)).problems
    assert problem.cell[-2:] == (0, "target_height")


@pytest.mark.parametrize("change", [{"pole": 2.15}, {"pole": 1.2}, {"instrument": 1.7}])
def test_a_real_change_is_no_fault_despite_noise(change):
    rng = random.Random(1)
    for _trial in range(30):
        noises = ([rng.gauss(0, sigma) for sigma in (4 * SECOND, 4 * SECOND, 0.003)] for _target in "BPQ")
        again = [pointing("A", target, noise=noise, **change) for target, noise in zip("BPQ", noises, strict=True)]
        assert solve(book_of(*ROUND, *ROUND, *again))["problems"] == []


def test_a_change_that_was_written_down_wrongly_gives_the_height_that_fits():
    result = solve(book_of(*ROUND, pointing("A", "P", pole=2.15, target_height="2.51")))
    assert "it gives 2.150 m here" in messages(result)


def test_a_change_below_the_noise_is_only_noted():
    (problem,) = outcome_of(book_of(*ROUND, pointing("A", "B", pole=1.505))).problems
    assert (problem.severity, "too small" in problem.message) == ("note", True)


def test_an_instrument_height_that_nothing_checks_is_warned_of():
    result = solve(book_of(*ROUND, pointing("A", "C", instrument_height="1.05")))
    assert "No target was sighted from both heights" in messages(result)


def test_another_setup_may_stand_at_another_height():
    again = both_faces("A", "BP", instrument=1.62, setup="2")
    assert solve(book_of(*ROUND, *again, *both_faces("A", "C", instrument=1.4, setup="3")))["problems"] == []


def test_a_slip_is_found_although_the_table_begins_a_new_setup_with_it(tmp_path):
    pointings = [*ROUND, pointing("A", "Q", instrument_height="1.05"), *ROUND]
    rows = [f"A,{p.target},{p.direction},{p.zenith},{p.slope},{p.instrument_height},1.5" for p in pointings]
    header = "station,target,direction,zenith,slope,instrument height,target height"
    (tmp_path / "job.csv").write_text("\n".join([header, *rows]), encoding="utf-8")
    results = surveycalc.run(surveycalc.load(tmp_path / "job.csv"))["calculations"]
    found = "A → Q: the instrument height is 1.050 m here, and 1.500 m in line 2 of the file"
    assert found in messages(next(result for result in results if "means" in result))
