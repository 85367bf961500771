import random

import pytest

from surveycalc.tasks.base import memo
from surveycalc.tasks.base.memo import Memo


@pytest.fixture(autouse=True)
def short_blocks(monkeypatch):
    monkeypatch.setattr(memo, "BLOCK", 10)


class Reader:
    def __init__(self):
        self.read = []

    def __call__(self, rows, factor):
        self.read.append(len(rows))
        return [factor * row for row in rows]


def run(earlier, reader, rows, factor=2):
    reader.read, kept = [], Memo(earlier)
    blocks = kept.in_blocks(reader, rows, factor)
    kept.close()
    return kept, blocks


@pytest.mark.parametrize("seed", range(20))
def test_blocks_add_up_to_the_table_after_any_edits_even_where_rows_repeat(seed):
    chance, reader, kept, rows = random.Random(seed), Reader(), None, []
    for _edit in range(60):
        start = chance.randint(0, len(rows))
        end, factor = start + chance.choice([0, 0, 1, 25]), chance.choice([2] * 9 + [3])
        rows[start:end] = chance.choices(range(1 + seed % 3), k=chance.choice([0, 1, 1, 30]))
        kept, blocks = run(kept, reader, rows, factor)
        assert [value for block in blocks for value in block] == [factor * row for row in rows]
        assert all(0 < len(block) <= 10 for block in blocks) if rows else blocks == [[]]


@pytest.mark.parametrize(("middle", "read"), [([], [9]), ([-1], [10]), ([-1, -2], [5, 6])])
def test_a_row_that_goes_changes_or_comes_has_only_its_own_block_read_again(middle, read):
    reader, rows = Reader(), list(range(100))
    kept, _blocks = run(None, reader, rows)
    run(kept, reader, rows[:35] + middle + rows[36:])
    assert reader.read == read
