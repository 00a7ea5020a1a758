"""SciPy on the balance equations. The option is `diagonal`, `spilu DROP_TOLERANCE` or `splu`."""

import contextlib
import sys

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.linalg import LinearOperator, bicgstab, spilu, splu

from bench.peers.drivers.referee import Referee, Vector

# The diagonal dominates, so no search for pivots is needed.
DIAGONAL_PIVOTS = {
    "permc_spec": "MMD_AT_PLUS_A",
    "diag_pivot_thresh": 0.0,
    "options": {"SymmetricMode": True},
}


class RunIsOver(Exception):
    pass


def read_matrix(referee: Referee) -> csr_array:
    values = np.fromfile(referee.folder / "values.f64")
    columns = np.fromfile(referee.folder / "columns.i32", np.int32)
    starts = np.fromfile(referee.folder / "starts.i32", np.int32)
    return csr_array((values, columns, starts), shape=(len(starts) - 1,) * 2)


def add_leak(matrix: csr_array, state: int) -> Vector:
    """Makes the matrix regular. Returns the right side that feeds back what leaks."""
    matrix[state, state] *= 2
    feed = np.zeros(matrix.shape[0])
    feed[state] = matrix[state, state]
    return feed


def iterate(matrix: csr_array, preconditioner: LinearOperator, referee: Referee) -> None:
    """Solves for a correction to a uniform vector, since a zero right side gets a zero answer."""
    distribution = np.ones(matrix.shape[0])

    def judge(correction: Vector) -> None:
        referee.pause()
        if referee.ends_with(distribution + correction):
            raise RunIsOver

    with contextlib.suppress(RunIsOver):
        while True:  # after a breakdown
            correction, _ = bicgstab(
                matrix, -(matrix @ distribution), rtol=0, M=preconditioner, callback=judge
            )
            judge(correction)
            distribution += correction


def main() -> None:
    referee = Referee(sys.argv[1:4])
    method = sys.argv[4]
    matrix = read_matrix(referee)
    if method == "diagonal":
        referee.start()
        inverse = 1 / matrix.diagonal()
        iterate(matrix, LinearOperator(matrix.shape, lambda x: inverse * x), referee)
    elif method == "spilu":
        regular = matrix.copy()
        add_leak(regular, referee.likeliest_state())
        regular = regular.tocsc()
        referee.start()
        factors = spilu(regular, drop_tol=float(sys.argv[5]), **DIAGONAL_PIVOTS)
        iterate(matrix, LinearOperator(matrix.shape, factors.solve), referee)
    else:
        feed = add_leak(matrix, referee.likeliest_state())
        matrix = matrix.tocsc()
        referee.start()
        distribution = splu(matrix, **DIAGONAL_PIVOTS).solve(feed)
        referee.pause()
        referee.ends_with(distribution)
    referee.report()


if __name__ == "__main__":
    main()
