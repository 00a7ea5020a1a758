"""The ways in which each peer is run."""

from dataclasses import dataclass

PETSC, EIGEN, UMFPACK, SCIPY = "PETSc", "Eigen", "UMFPACK", "SciPy"
STORM, STORM_SOUND = "Storm", "Storm, sound"
PEERS = (PETSC, EIGEN, UMFPACK, SCIPY, STORM, STORM_SOUND)


@dataclass(frozen=True)
class Configuration:
    peer: str
    name: str
    options: tuple[str, ...]
    ranks: int = 1
    threads: int = 1
    factorises: bool = False
    bytes_per_entry: int = 12
    """The least memory that it takes for each entry of the matrix."""


def _petsc(name: str, ranks: int, *options: str) -> Configuration:
    where = "1 rank" if ranks == 1 else f"{ranks} ranks"
    return Configuration(PETSC, f"{name}, {where}", options, ranks)


def _krylov(method: str, levels: int, ranks: int, overlap: bool = False) -> Configuration:
    block = "-" if ranks == 1 else "-sub_"
    options = ["-ksp_type", {"BiCGStab": "bcgs", "GMRES": "gmres"}[method]]
    options += [f"{block}pc_type", "ilu", f"{block}pc_factor_levels", str(levels)]
    if ranks > 1:
        options += ["-pc_type", "asm" if overlap else "bjacobi"]
    name = f"{method}, ILU({levels}){' with overlap' if overlap else ''}"
    return _petsc(name, ranks, *options)


def _sweeps(factor: float, ranks: int) -> Configuration:
    name = "Gauss-Seidel" if factor == 1 else f"SOR({factor})"
    return _petsc(name, ranks, "-sweeps", str(factor))


# Each peer's likeliest best comes first.
CONFIGURATIONS = (
    _krylov("BiCGStab", 0, ranks=2),
    _krylov("BiCGStab", 0, ranks=1),
    _krylov("BiCGStab", 1, ranks=2),
    _krylov("BiCGStab", 1, ranks=1),
    _krylov("GMRES", 0, ranks=2),
    _krylov("GMRES", 0, ranks=1),
    _krylov("BiCGStab", 2, ranks=2, overlap=True),
    _krylov("BiCGStab", 3, ranks=1),
    _sweeps(1, ranks=2),
    _sweeps(1, ranks=1),
    _sweeps(1.2, ranks=2),
    _sweeps(1.2, ranks=1),
    _sweeps(1.4, ranks=1),
    Configuration(EIGEN, "BiCGSTAB, diagonal, 2 threads", ("diagonal",), threads=2),
    Configuration(EIGEN, "BiCGSTAB, ILUT, 2 threads", ("ilut", "1e-2", "2"), threads=2),
    Configuration(UMFPACK, "LU by AMD, 2 threads", ("amd",), threads=2, factorises=True),
    Configuration(UMFPACK, "LU by METIS, 2 threads", ("metis",), threads=2, factorises=True),
    Configuration(SCIPY, "bicgstab, diagonal", ("diagonal",)),
    Configuration(SCIPY, "splu", ("splu",), threads=2, factorises=True),
    Configuration(SCIPY, "bicgstab, spilu", ("spilu", "1e-2")),
    Configuration(STORM, "defaults", ("default",), bytes_per_entry=80),
    Configuration(STORM, "visiting times", ("visiting-times",), bytes_per_entry=80),
    Configuration(STORM_SOUND, "sound mode", ("sound",), bytes_per_entry=80),
)
