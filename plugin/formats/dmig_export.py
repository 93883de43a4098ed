"""A structure and its water as a Nastran deck of GRID and DMIG cards."""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy import sparse

from wetmodes.meshing.mesh import Array
from wetmodes.solvers.algebra.matrix import Matrix
from wetmodes.solvers.structures.structure import Structure
from wetmodes.solvers.water.water import GivenWater

_WIDTH = 16
_ROOTS = 20  # that the deck asks Nastran for
_ROUNDING = 5e-12  # of the twelve digits that a negative number keeps
_NOTICEABLE = 1e-3  # change of a buoyancy spring


def deck_text(structure: Structure, water: GivenWater, frequency_hz: float) -> tuple[str, list[str]]:
    """The deck, and warnings. `frequency_hz` is where the water's matrices were taken."""
    matrices = {
        "KAAX": (structure.stiffness + structure.springs).to_sparse() - 1j * structure.loss.to_sparse(),
        "MAAX": structure.mass.to_sparse(),
        "MADD": Matrix.of_block(structure.size, water.dofs, water.added_mass).to_sparse(),
        "BRAD": Matrix.of_block(structure.size, water.dofs, water.damping).to_sparse(),
    }
    if (viscous := structure.damping.to_sparse()).count_nonzero():
        matrices["BAAX"] = viscous
    lines = [*_comments(frequency_hz), *_control(matrices), "BEGIN BULK"]
    lines += [f"EIGC    {1:8}{'HESS':>8}{'MAX':>8}{'':24}{min(_ROOTS, 2 * structure.size):8}", *_points(structure)]
    for name, matrix in matrices.items():
        lines += _dmig(name, matrix, structure.grids[structure.nodes], structure.components)
    return "\n".join([*lines, "ENDDATA", ""]), _rounding_warnings(structure)


def include_text(
    matrices: dict[str, sparse.csr_array], labels: Array, units: str, frequency_hz: float, notes: Sequence[str]
) -> str:
    """The water alone, on rows of grid and component, for a deck that has the structure."""
    comments = [
        f"Written by wetmodes, in units of {units}, to INCLUDE in the bulk data of the deck.",
        "The components are along each grid's own axes (CD).",
        f"MADD and BRAD are the added mass and damping of sea and tanks at {frequency_hz:.10g} Hz.",
        "KHYD is the restoring stiffness of buoyancy and weight.",
        *notes,
        "Case control, for real modes (SOL 103):",
        "  K2GG = KHYD",
        "  M2GG = MADD",
        "and for complex modes or a frequency response also",
        "  B2GG = BRAD",
        "PARAM,WTMASS does not act on MADD, which is a mass in consistent units.",
    ]
    cards = (line for name, terms in matrices.items() for line in _dmig(name, terms, *labels.T))
    return "\n".join([*(f"$ {line}" for line in comments), *cards, ""])


def _comments(frequency_hz: float) -> list[str]:
    lines = [
        "Written by wetmodes, in SI units, for the time factor exp(+i omega t).",
        "KAAX is the stiffness with the buoyancy springs, and MAAX the dry mass.",
        f"MADD and BRAD are the added mass and radiation damping at {frequency_hz:.10g} Hz.",
        "The case control is for complex modes; its matrices also serve in SOL 108.",
        "A KAAX with structural damping needs K2PP: K2GG takes only a real matrix.",
        "M2PP does not act in SOL 103. There, with real matrices, use",
        "  M2GG = MAAX, MADD",
    ]
    return [f"$ {line}" for line in lines]


def _control(matrices: dict[str, sparse.csr_array]) -> list[str]:
    """Executive and case control, without which a file that has BEGIN BULK is no deck."""
    return [
        "SOL 107",
        "CEND",
        "K2PP = KAAX" if matrices["KAAX"].data.imag.any() else "K2GG = KAAX",
        "M2GG = MAAX",
        "M2PP = MADD",
        "B2PP = BRAD",
        *(["B2GG = BAAX"] if "BAAX" in matrices else []),
        "CMETHOD = 1",
        "DISPLACEMENT = ALL",
    ]


def _points(structure: Structure) -> Iterator[str]:
    used = np.zeros((len(structure.grids), 7), bool)
    used[structure.nodes, structure.components] = True
    for grid, point, free in zip(structure.grids, structure.mesh.points, used, strict=True):
        if free[0]:
            yield large_line("SPOINT*", grid)
            yield "*"
        else:
            x, y, z = map(large_real, point)
            yield large_line("GRID*", grid, "", x, y)
            yield large_line("*", z, "", "".join(str(component) for component in range(1, 7) if not free[component]))


def _dmig(name: str, matrix: sparse.csr_array, grids: Array, components: Array) -> Iterator[str]:
    is_complex = matrix.data.imag.any()
    is_symmetric = abs(matrix - matrix.T).max() <= _ROUNDING * abs(matrix).max()
    yield f"DMIG    {name:8}{0:8}{6 if is_symmetric else 1:8}{4 if is_complex else 2:8}{0:8}"
    terms = sparse.csc_array(sparse.triu(matrix) if is_symmetric else matrix).conj()
    terms.eliminate_zeros()
    if not terms.nnz:  # a matrix must have a column
        terms = sparse.csc_array(([0.0], ([0], [0])), shape=matrix.shape)
    heads = [large_line("*", *label) for label in zip(grids, components, strict=True)]
    for column in np.flatnonzero(np.diff(terms.indptr)):
        yield large_line("DMIG*", f"{name:{_WIDTH}}", grids[column], components[column])
        span = slice(terms.indptr[column], terms.indptr[column + 1])
        yield "\n".join(
            f"{heads[row]}{large_real(value.real):>16}" + (f"{large_real(value.imag):>16}" if is_complex else "")
            for row, value in zip(terms.indices[span].tolist(), terms.data[span].tolist(), strict=True)
        )


def large_line(head: str, *fields: object) -> str:
    return (f"{head:8}" + "".join(f"{field!s:>{_WIDTH}}" for field in fields)).rstrip()


def large_real(value: float) -> str:
    """As many digits as fit beside the D, which Nastran needs to read a number in double precision."""
    decimals = _WIDTH - 4 - int(value < 0) - int(0 < abs(value) < 0.9)
    while True:
        digits, power = f"{value:.{decimals}e}".split("e")
        if len(text := f"{digits}D{int(power)}") <= _WIDTH:
            return text
        decimals -= 1


def _rounding_warnings(structure: Structure) -> list[str]:
    elastic, springs = (abs(matrix.to_sparse().diagonal()) for matrix in (structure.stiffness, structure.springs))
    lifted = (structure.components == 3) & (springs > 0)
    change = _ROUNDING * np.max(elastic[lifted] / springs[lifted], initial=0)
    if change < _NOTICEABLE:
        return []
    return [
        f"The elements are so stiff that rounding KAAX to Nastran's {_WIDTH} characters may change the buoyancy "
        f"springs by {100 * change:.3g} %, and the lowest modes with them. Export a coarser mesh."
    ]
