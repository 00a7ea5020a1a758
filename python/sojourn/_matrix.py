"""Turns the matrices of SciPy and NumPy into chains. SciPy itself is never imported."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from sojourn import _core
from sojourn._errors import InputError


def real_array(values: Any, what: str) -> NDArray[np.float64]:
    try:
        array = np.asarray(values)
        if array.dtype.kind in "biufO":
            return np.ascontiguousarray(array, dtype=np.float64)
    except (TypeError, ValueError):
        pass
    raise InputError(f"{what} must be an array of real numbers")


def _check_square(shape: tuple[int, ...]) -> None:
    if len(shape) != 2 or shape[0] != shape[1]:
        raise InputError(f"the matrix must be square, but its shape is {shape}")


def chain_from_matrix(matrix: Any, options: _core.Options) -> _core.Chain:
    if hasattr(matrix, "tocsr"):
        _check_square(matrix.shape)
        rows = matrix.tocsr()
        if not rows.has_canonical_format:
            rows = rows.copy()
            rows.sum_duplicates()
        starts = rows.indptr
        columns, values = rows.indices[: starts[-1]], rows.data[: starts[-1]]
    else:
        dense = real_array(matrix, "the matrix")
        _check_square(dense.shape)
        sources, columns = np.nonzero(dense)
        values = dense[sources, columns]
        starts = np.searchsorted(sources, np.arange(len(dense) + 1))
    index = np.int32 if starts.dtype == columns.dtype == np.int32 else np.int64
    return _core.Chain.from_csr(
        np.ascontiguousarray(starts, dtype=index),
        np.ascontiguousarray(columns, dtype=index),
        real_array(values, "the matrix"),
        options,
    )
