"""Array types, and the few operations on sparse sets that every room needs.

A family of sets is a CSR matrix: row i holds the members of set i.
"""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from .errors import InputError, brief
from .progress import still_working

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.intp]
Mask: TypeAlias = NDArray[np.bool_]
Sets: TypeAlias = Any  # scipy.sparse.csr_array; scipy ships no types
Cell: TypeAlias = tuple[int, int]
Seed: TypeAlias = int | np.random.Generator | np.random.SeedSequence | None


def generator(rng: Any) -> np.random.Generator:
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError):
        raise InputError(
            f"rng={brief(rng)}, but it must be a whole number of 0 or more, or a numpy Generator."
        ) from None


def tally(rows: Ints, columns: Ints, shape: tuple[int, int]) -> Sets:
    """How often each (row, column) pair occurs."""
    return sparse.csr_array((np.ones(len(rows)), (rows, columns)), shape=shape)


def support(matrix: Sets) -> Sets:
    """The same sets, with every stored entry set to 1."""
    still_working()  # Every long chain of sparse operations passes through here.
    matrix = matrix.tocsr()
    return sparse.csr_array((np.ones(matrix.nnz), matrix.indices, matrix.indptr), matrix.shape)


def sets(rows: Ints, columns: Ints, shape: tuple[int, int]) -> Sets:
    return support(tally(rows, columns, shape))


def from_padded(draws: Ints, width: int) -> Sets:
    """One row per row of `draws`, leaving out the -1 that pads short rows. Repeats are kept."""
    real = draws >= 0
    starts = np.concatenate([[0], np.cumsum(real.sum(axis=1))])
    return sparse.csr_array((np.ones(starts[-1]), draws[real], starts), (len(draws), width))


def set_sizes(family: Sets) -> Ints:
    return np.diff(family.indptr).astype(np.intp)


def owners(family: Sets) -> Ints:
    """For each stored entry, its row."""
    return np.repeat(np.arange(family.shape[0]), set_sizes(family))


def members(family: Sets, chosen: Ints) -> tuple[Ints, Ints]:
    """All members of the chosen sets: each one's position in `chosen`, and the member."""
    starts = family.indptr[chosen]
    lengths = family.indptr[chosen + 1] - starts
    position = np.repeat(np.arange(len(chosen)), lengths)
    entries = np.arange(len(position)) + (starts - np.cumsum(lengths) + lengths)[position]
    return position, family.indices[entries]


def entries(matrix: Sets, rows: Ints, columns: Ints) -> NDArray[Any]:
    """matrix[rows, columns], element by element, for indices that broadcast."""
    if matrix.shape[0] * matrix.shape[1] <= 1 << 18:
        return np.take(matrix.toarray(), rows * matrix.shape[1] + columns)
    rows, columns = np.broadcast_arrays(rows, columns)
    if not rows.size:
        return np.zeros(rows.shape)
    matrix.sum_duplicates()  # sorts the rows, so that scipy bisects them
    return np.asarray(matrix[rows.ravel(), columns.ravel()]).reshape(rows.shape)


def distinct_rows(matrix: Sets) -> tuple[Ints, Ints]:
    """The first of each group of equal rows, and each row's group. Entries are whole numbers."""
    # Rows are told apart by a 64-bit hash: a million of them collide once in 10^7 times.
    salt = np.random.default_rng(0).integers(0, 2**64, matrix.shape[1], dtype=np.uint64)
    running = np.zeros(matrix.nnz + 1, np.uint64)
    np.cumsum(salt[matrix.indices] * matrix.data.astype(np.uint64), out=running[1:])
    _, first, group = np.unique(
        np.diff(running[matrix.indptr]), return_index=True, return_inverse=True
    )
    return first, group


def group_rows(table: Ints) -> tuple[Ints, Ints]:
    """`distinct_rows` for a dense table."""
    salt = np.random.default_rng(0).integers(0, 2**64, table.shape[1], dtype=np.uint64)
    keys = table.astype(np.uint64) @ salt
    _, first, group = np.unique(keys, return_index=True, return_inverse=True)
    return first, group


def gather(values: NDArray[Any], draws: Ints) -> NDArray[Any]:
    """values[draws], stored column by column, which makes sums along rows fast."""
    return np.take(values, draws.T).T


def read_only(array: NDArray[Any]) -> NDArray[Any]:
    array.setflags(write=False)
    return array
