"""The layouts of an EDGE_WEIGHT_SECTION, as TSPLIB defines them."""

import numpy as np
from numpy.typing import NDArray

# A triangle by columns has its numbers in the order of the other triangle by rows.
_TRIANGLES = {
    "UPPER_ROW": (np.triu_indices, 1),
    "LOWER_COL": (np.triu_indices, 1),
    "LOWER_ROW": (np.tril_indices, -1),
    "UPPER_COL": (np.tril_indices, -1),
    "UPPER_DIAG_ROW": (np.triu_indices, 0),
    "LOWER_DIAG_COL": (np.triu_indices, 0),
    "LOWER_DIAG_ROW": (np.tril_indices, 0),
    "UPPER_DIAG_COL": (np.tril_indices, 0),
}


def full_matrix(numbers: NDArray[np.float64], layout: str, size: int) -> NDArray[np.float64]:
    matrix = np.zeros((size, size))
    if layout == "FULL_MATRIX":
        rows, columns = np.indices(matrix.shape).reshape(2, -1)
    elif layout in _TRIANGLES:
        indices, offset = _TRIANGLES[layout]
        rows, columns = indices(size, offset)
    else:
        raise ValueError(
            f"EDGE_WEIGHT_FORMAT is '{layout}', not FULL_MATRIX or one of {', '.join(_TRIANGLES)}"
        )
    if len(numbers) != len(rows):
        raise ValueError(
            f"EDGE_WEIGHT_SECTION does not fit {size} nodes: as {layout} it needs {len(rows):,} "
            f"numbers, and has {len(numbers):,}"
        )
    matrix[columns, rows] = numbers
    matrix[rows, columns] = numbers
    return matrix
