"""Chosen entries of N⁻¹ from N = L·D·Lᵀ, without ever forming the dense inverse.

Split the columns into consecutive blocks. With `own` a block's columns and `rest` the later rows
that they reach, Takahashi's equations give

    Q[rest, own] = −Q[rest, rest] · L[rest, own] · L[own, own]⁻¹
    Q[own, own]  = (L[own, own] · D · L[own, own]ᵀ)⁻¹ − (L[rest, own] · L[own, own]⁻¹)ᵀ · Q[rest, own]

so the blocks are worked from the last to the first, each on a small dense matrix.
"""

import itertools

import numpy as np
from scipy import sparse
from scipy.linalg import lapack

from surveycalc.arrays import Floats, Ints
from surveycalc.progress import checkpoint

_SMALL_BRANCH = 48
"""A branch of the elimination tree up to this size is one block: the zeros cost less than the calls."""
_LIKE_ROWS = 12
"""A column joins its child's block if it has at most this many more entries, which are zeros in the child."""
_WIDEST_BLOCK = 256
"""A long thin chain, such as a traverse, would otherwise become one huge dense block."""


def selected_inverse(factor: sparse.csc_array, pivots: Floats, rows: Ints, columns: Ints) -> sparse.coo_array:
    """N⁻¹ at these places of its lower triangle. An entry may come back at its mirrored place."""
    order, bounds = _blocks(factor)
    place = np.argsort(order).astype(np.int32)
    factor = factor[:, order]
    factor = sparse.csc_array((factor.data, place[factor.indices], factor.indptr), shape=factor.shape)
    lower = np.maximum(place[rows], place[columns]), np.minimum(place[rows], place[columns])
    wanted = sparse.csc_array((np.ones(len(rows)), lower), shape=factor.shape)
    wanted.data = _takahashi(factor, pivots[order], wanted, bounds.tolist())
    found = wanted.tocoo()
    return sparse.coo_array((found.data, (order[found.row], order[found.col])), shape=factor.shape)


def _takahashi(factor: sparse.csc_array, pivots: Floats, wanted: sparse.csc_array, bounds: list[int]) -> Floats:
    block_of = np.repeat(np.arange(len(bounds) - 1), np.diff(bounds))

    # A block takes Q[rest, rest] from the block that owns its first later row, which must span them all.
    reach: list[Ints] = []
    heirs: dict[int, list[int]] = {}
    for block, (first, end) in enumerate(itertools.pairwise(bounds)):
        rows = np.concatenate(
            [m.indices[m.indptr[first] : m.indptr[end]] for m in (factor, wanted)]
            + [reach[heir] for heir in heirs.get(block, ())]
        )
        reach.append(np.unique(rows[rows >= end]))
        if len(reach[block]):
            heirs.setdefault(int(block_of[reach[block][0]]), []).append(block)

    values = np.empty(wanted.nnz)
    inherited: dict[int, Floats] = {}
    local = np.empty(len(pivots), np.intp)
    for block in range(len(reach) - 1, -1, -1):
        checkpoint()
        first, end = bounds[block], bounds[block + 1]
        width, size = end - first, end - first + len(reach[block])
        local[first:end] = np.arange(width)
        local[reach[block]] = np.arange(width, size)

        columns = np.zeros((size, width))
        span, at = block_entries(factor, first, end, local)
        columns[at] = factor.data[span]
        root = lapack.dtrtri(columns[:width], lower=1, unitdiag=1)[0]
        inverse = block_inverse((root.T / pivots[first:end]) @ root, columns[width:] @ root, inherited.pop(block, None))
        span, at = block_entries(wanted, first, end, local)
        values[span] = inverse[at]
        for heir in heirs.get(block, ()):
            chosen = local[reach[heir]]
            inherited[heir] = inverse.take(chosen, 0).take(chosen, 1)
    return values


def block_inverse(alone: Floats, coupling: Floats, rest: Floats | None) -> Floats:
    """Q on a block's own rows and those that it reaches, by Takahashi's equations.

    `alone` is (L[own, own] · D · L[own, own]ᵀ)⁻¹, and `coupling` is L[rest, own] · L[own, own]⁻¹. `rest` is
    Q[rest, rest], or None for a block that reaches no later row.
    """
    width, size = len(alone), len(alone) + len(coupling)
    inverse, own = np.empty((size, size)), alone
    if rest is not None:
        cross = rest @ -coupling
        own = alone - coupling.T @ cross
        inverse[width:, :width], inverse[:width, width:], inverse[width:, width:] = cross, cross.T, rest
    # The next block mirrors its entries, so any lack of symmetry would grow from block to block along a chain.
    inverse[:width, :width] = (own + own.T) / 2
    return inverse


def block_entries(matrix: sparse.csc_array, first: int, end: int, local: Ints) -> tuple[slice, tuple[Ints, Ints]]:
    """The stored entries of these columns, and their places in the block's dense matrix."""
    starts = matrix.indptr[first : end + 1]
    span = slice(starts[0], starts[-1])
    return span, (local[matrix.indices[span]], np.repeat(np.arange(end - first), starts[1:] - starts[:-1]))


def _blocks(factor: sparse.csc_array) -> tuple[Ints, Ints]:
    """An order of the columns that keeps L triangular, and where its blocks begin.

    Any split is correct. A fast one joins each small branch of the elimination tree, and each chain
    of columns with like rows.
    """
    count = factor.shape[0]
    heights, starts = np.diff(factor.indptr), factor.indptr[:-1]
    columns = np.repeat(np.arange(count, dtype=np.int32), heights)
    parents = np.minimum.reduceat(np.where(factor.indices > columns, factor.indices, count), starts)
    links = list(enumerate(parents.tolist()))
    sizes, tops = [1] * count + [_SMALL_BRANCH], list(range(count))
    for column, parent in links:
        sizes[parent] += sizes[column]
    for column, parent in reversed(links):
        if sizes[parent] <= _SMALL_BRANCH:
            tops[column] = tops[parent]
    top = np.array(tops, np.int32)
    # L does not store entries that cancelled, so a column can reach a row that is not its ancestor.
    while len(wrong := columns[top[factor.indices] < top[columns]]):
        top = np.where(np.isin(top, top[wrong]), np.arange(count, dtype=np.int32), top)

    order = np.argsort(top, kind="stable")
    this, following = order[:-1], order[1:]
    in_chain = (parents[this] == following) & (heights[following] - heights[this] <= _LIKE_ROWS)
    bounds = np.flatnonzero((top[this] != top[following]) & ~in_chain) + 1
    runs = zip([0, *bounds.tolist()], [*bounds.tolist(), count], strict=True)
    return order, np.array([*(start for first, end in runs for start in range(first, end, _WIDEST_BLOCK)), count])
