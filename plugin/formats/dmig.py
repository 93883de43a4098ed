"""A structure, or the water's matrices, from Nastran's DMIG cards.

Nastran's time factor is exp(+iωt) and ours is exp(−iωt), so complex terms are conjugated.
A degree of freedom goes by its label: ten times its grid point, plus its component.
"""

import cmath
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy import sparse

from wetmodes.formats.bulk import Card, read_cards
from wetmodes.meshing.errors import InputError
from wetmodes.meshing.mesh import Array, Mesh
from wetmodes.solvers.algebra.matrix import Matrix
from wetmodes.solvers.algebra.rounding import Rounding
from wetmodes.solvers.structures.structure import Structure
from wetmodes.solvers.water.water import GivenWater
from wetmodes.solvers.wetted import GridPoints

MOST_WETTED = 10_000  # degrees of freedom: one complex block of them takes 1.6 GB
MOST_SCALAR_POINTS = 1_000_000  # in one THRU
_ROUNDING = 1e-5  # of a number in small field
_SPARE_DIGITS = 4  # a number that leaves this many unused, or zero, was not rounded
_MOST_ASYMMETRY = 0.05  # more is a mistake, not the error of a panel method
_IGNORED = re.compile(r"C(?!ORD)\w+|SPC\w*|MPC\w*|RBE\w+|RBAR\w*|RROD|GENEL")


@dataclass(frozen=True)
class _Terms:
    """One matrix, with both triangles and without zeros."""

    title: str
    labels: Array  # (terms, 2): row and column
    values: Array
    places: dict[int, tuple[Card, int]]  # where each label first appears
    half_units: Array  # of each real part's last digit; zero where it is exact

    def over(self, labels: Array) -> sparse.csr_array:
        """Over the sorted `labels`; other terms drop out."""
        kept = np.isin(self.labels, labels).all(axis=1)
        rows, columns = np.searchsorted(labels, self.labels[kept]).T
        return sparse.csr_array((self.values[kept], (rows, columns)), shape=(len(labels), len(labels)))

    def rounding(self, labels: Array) -> Rounding:
        kept = np.isin(self.labels, labels).all(axis=1) & (self.half_units > 0)
        rows, columns = np.searchsorted(labels, self.labels[kept]).T
        return Rounding(rows, columns, self.values[kept].real, self.half_units[kept])


def read_structure(path: Path, stiffness: str, mass: str, damping: str | None) -> tuple[Structure, list[str]]:
    """The structure of the named matrices, and warnings. A stiffness K(1 + ig) has the loss gK."""
    cards = read_cards(path)
    warnings = _deck_warnings(path, cards)
    terms = [_terms(path, cards, stiffness, real=False), _terms(path, cards, mass, real=True)]
    terms += [_terms(path, cards, damping, real=True)] if damping else []
    points, scalars = _grid_points(cards), _scalar_points(cards)
    for matrix in terms if points else ():
        _check_points(matrix, set(points), scalars, "has no GRID or SPOINT card. Add one, or correct the number")
    grids = np.array(sorted({*points, *scalars, *(label // 10 for matrix in terms for label in matrix.places)}))
    labels = np.setdiff1d(np.concatenate([matrix.labels for matrix in terms]), _held(cards))
    for matrix in terms[:2]:
        if not matrix.over(labels).nnz:
            raise InputError(f"{matrix.title} has no term on a free component. Check its columns, and PS on the grids")
    elastic, added_mass = (_symmetric(matrix, labels, warnings) for matrix in terms[:2])
    coordinates = np.array([points.get(grid, (0.0, 0.0, 0.0)) for grid in grids])
    structure = Structure(
        mesh=Mesh(coordinates, np.arange(len(grids))[:, None], "vertex"),
        grids=grids,
        nodes=np.searchsorted(grids, labels // 10),
        components=labels % 10,
        stiffness=_matrix(elastic.real),
        springs=Matrix(len(labels)),
        mass=_matrix(added_mass),
        damping=_matrix(terms[2].over(labels)) if damping else Matrix(len(labels)),
        loss=_matrix(-elastic.imag),
        precision=terms[0].rounding(labels),
    )
    return structure, warnings


def read_water(path: Path, added_mass: str, damping: str | None, structure: GridPoints) -> tuple[GivenWater, list[str]]:
    """The named matrices on the structure's degrees of freedom, by grid point and component, and warnings."""
    cards = read_cards(path)
    terms = [_terms(path, cards, added_mass, real=False)]
    terms += [_terms(path, cards, damping, real=True)] if damping else []
    grids, scalars = set(structure.grids.tolist()), structure.grids[structure.nodes[structure.components == 0]]
    for matrix in terms:
        mend = f"is not in the structure, whose points run from {min(grids)} to {max(grids)}. Number both alike"
        _check_points(matrix, grids - set(scalars.tolist()), set(scalars.tolist()), mend)
    _check_coordinates(path, _grid_points(cards), structure)
    free = 10 * structure.grids[structure.nodes].astype(np.int64) + structure.components
    given = np.unique(np.concatenate([matrix.labels for matrix in terms]))
    labels, dofs, _ = np.intersect1d(free, given, return_indices=True)
    if len(labels) > MOST_WETTED:
        raise InputError(
            f"{terms[0].title} wets {len(labels):,} degrees of freedom. The water is held in memory as a full matrix, "
            f"of at most {MOST_WETTED:,}. Condense it to fewer"
        )
    warnings = []
    if len(held := np.setdiff1d(given, free)):
        warnings.append(
            f"{path}: the water's terms on {len(held)} components that the structure holds fixed are dropped; "
            f"the first is {_named(held[0])}."
        )
    mass = _symmetric(terms[0], labels, warnings).toarray()
    viscous = terms[1].over(labels).toarray() if damping else np.zeros(mass.shape)
    return GivenWater(dofs, mass, viscous), warnings


def read_on_grids(path: Path, cards: list[Card], name: str, grids: Array, warnings: list[str]) -> sparse.csr_array:
    """A real, symmetric matrix over the six components of each of the sorted `grids`."""
    terms = _terms(path, cards, name, real=False)
    if np.iscomplexobj(terms.values):
        raise InputError(f"{terms.title} is complex, which a shell's matrices may not be. Give its real part")
    _check_points(terms, set(grids.tolist()), set(), "has no GRID card. Add one; a shell takes no scalar points")
    return _symmetric(terms, (10 * grids[:, None] + np.arange(1, 7)).ravel(), warnings)


def _terms(path: Path, cards: list[Card], name: str, real: bool) -> _Terms:
    name, every = name.strip().upper(), [card for card in cards if card.name == "DMIG"]
    own = [card for card in every if card.text(0) == name]
    if not own:
        present = ", ".join(sorted({card.text(0) for card in every}))
        raise InputError(f"{path} has no DMIG matrix {name}. " + (f"It has {present}" if every else "It has none"))
    headers = [card for card in own if card.integer(1) == 0]
    if len(headers) != 1:
        raise (headers or own)[-1].error(f"{name} needs one header card, with 0 in field 3, and has {len(headers)}")
    header = headers[0]
    if (form := header.integer(2)) not in (1, 6):
        raise header.error(f"{name} has form {form}. Give it as square (1) or symmetric (6)")
    if header.integer(3) not in (1, 2, 3, 4):
        raise header.error(f"{name} has type {header.text(3)}. Give it as real (1 or 2) or complex (3 or 4)")
    entries: dict[tuple[int, int], complex] = {}
    places: dict[int, tuple[Card, int]] = {}
    written: dict[tuple[int, int], tuple[float, int, int]] = {}
    for card in (card for card in own if card is not header):
        column = _label(card, 1)
        places.setdefault(column, (card, 1))
        for index, value in _column(card, header):
            row = _label(card, index)
            mirror = entries.get((column, row), value) if form == 6 else value
            if (row, column) in entries or not cmath.isclose(mirror, value):
                twice = "twice" if (row, column) in entries else "in both triangles, with different values"
                raise card.error(
                    f"{name} gives the term of {_named(row)} and {_named(column)} {twice}. Keep one", index
                )
            entries[row, column] = value
            places.setdefault(row, (card, index))
            written[row, column] = card.real(index + 2, 0.0), card.digits(index + 2), len(card.text(index + 2))
    if form == 6:
        entries |= {(column, row): value for (row, column), value in entries.items()}
        written |= {(column, row): number for (row, column), number in written.items()}
    labels, values = np.array(list(entries), np.int64).reshape(-1, 2), np.array(list(entries.values()), complex)
    if np.all(abs(values.imag) <= 1e-12 * abs(values.real)):  # a phase of 180° leaves this much
        values = values.real
    elif real:
        raise header.error(f"{name} is complex, which only a stiffness or an added mass may be. Give its real part")
    kept, half_units = values != 0, _half_units(*np.array(list(written.values())).reshape(-1, 3).T)
    return _Terms(f"{header.place()}: {name}", labels[kept], values[kept], places, half_units[kept])


def _half_units(numbers: Array, digits: Array, widths: Array) -> Array:
    """Half a unit of each number's last digit, counting the zeros that a number shorter than the rest has dropped."""
    most = digits.max(initial=0)
    digits = np.minimum(most, digits + widths.max(initial=0) - widths)
    leading = 10 ** np.floor(np.log10(abs(numbers), out=np.zeros(len(numbers)), where=numbers != 0))
    short = numbers / leading * 10 ** (min(most, 17) - _SPARE_DIGITS - 1)
    exact = (most <= _SPARE_DIGITS) | np.isclose(short, short.round(), rtol=1e-15, atol=0)
    return np.where(exact, 0, 5 * leading * 10**-digits)


def _column(card: Card, header: Card) -> Iterator[tuple[int, complex]]:
    """The first field and the value of each term."""
    is_complex, polar = header.integer(3) > 2, header.integer(5, 0) > 0
    for index in range(4, len(card.fields), 4):
        if any(card.fields[index : index + 4]):
            second = card.real(index + 3, 0.0)
            first = card.real(index + 2, 0.0 if second else None)
            if second and not is_complex:
                raise card.error(f"{card.text(0)} is real, but this term has two parts. Give its header type 4", index)
            yield index, cmath.rect(first, -math.radians(second)) if polar else complex(first, -second)


def _label(card: Card, index: int) -> int:
    grid, component = card.integer(index), card.integer(index + 1, 0)
    if grid < 1 or not 0 <= component <= 6:
        raise card.error(f"grid {grid} component {component} cannot be. Grids start at 1, components are 0 to 6", index)
    return 10 * grid + component


def _named(label: int) -> str:
    return f"grid {label // 10} component {label % 10}"


def _symmetric(terms: _Terms, labels: Array, warnings: list[str]) -> sparse.csr_array:
    half = terms.over(labels) / 2
    skew = abs(half - half.T).tocoo()
    if skew.count_nonzero():
        # Against the diagonal, so that the units of rotations do not matter; the floor keeps noise out.
        scale = np.sqrt(np.maximum(abs(half.diagonal()), 1e-8 * abs(half).max()))
        shares = skew.data / scale[skew.row] / scale[skew.col]
        worst = shares.argmax()
        between = f"{_named(labels[skew.row[worst]])} and {_named(labels[skew.col[worst]])}"
        problem = f"{terms.title} is unsymmetric by {100 * shares[worst]:.2g} % between {between}"
        if shares[worst] > _MOST_ASYMMETRY:
            raise InputError(f"{problem}. Correct the terms, or give it form 6 if they are one triangle")
        if shares[worst] > _ROUNDING:
            warnings.append(f"{problem}; its symmetric part is used.")
    return half + half.T


def _matrix(values: sparse.csr_array) -> Matrix:
    terms = values.tocoo()
    kept = terms.data != 0
    if 4 * kept.sum() > terms.shape[0] ** 2:  # a single term is stored as four
        return Matrix.of_dense(terms.toarray())
    return Matrix.of_entries(terms.shape[0], terms.row[kept], terms.col[kept], terms.data[kept])


def _grid_points(cards: list[Card]) -> dict[int, tuple[float, ...]]:
    points: dict[int, tuple[float, ...]] = {}
    for card in (card for card in cards if card.name == "GRID"):
        point = tuple(card.real(index, 0.0) for index in (2, 3, 4))
        if points.setdefault(card.integer(0), point) != point:
            raise card.error(f"grid {card.text(0)} is already at another place. Keep one GRID card")
    return points


def _scalar_points(cards: list[Card]) -> set[int]:
    points: set[int] = set()
    for card in (card for card in cards if card.name == "SPOINT"):
        if card.text(1) != "THRU":
            points.update(card.integer(index) for index, text in enumerate(card.fields) if text)
        elif card.integer(2) - card.integer(0) < MOST_SCALAR_POINTS:
            points.update(range(card.integer(0), card.integer(2) + 1))
        else:
            raise card.error(f"SPOINT may span {MOST_SCALAR_POINTS:,} points. List those that the matrices use")
    return points


def _held(cards: list[Card]) -> list[int]:
    """The labels under PS, for which GRDSET stands in where a GRID leaves it blank."""
    defaults = [card for card in cards if card.name == "GRDSET"]
    labels = []
    for card in (card for card in cards if card.name == "GRID"):
        source = defaults[0] if defaults and not card.text(6) else card
        if not re.fullmatch("0|[1-6]*", source.text(6)):
            raise source.error(f"PS is {source.text(6)!r}. List the held components, as in 1246", 6)
        labels += [10 * card.integer(0) + int(component) for component in source.text(6).strip("0")]
    return labels


def _deck_warnings(path: Path, cards: list[Card]) -> list[str]:
    warnings = []
    if ignored := sorted({card.name for card in cards if _IGNORED.fullmatch(card.name)}):
        warnings.append(f"{path}: its {', '.join(ignored)} cards are ignored; only DMIG matrices and PS count.")
    for index, field, effect in ((1, "CP", "coordinates are"), (5, "CD", "components are")):
        if local := [card for card in cards if card.name in ("GRID", "GRDSET") and card.integer(index, 0)]:
            warnings.append(
                f"{local[0].place(index)}: {field} names a coordinate system, but {effect} taken as basic x, y, z. "
                "Shapes are drawn wrongly, and the water must be given in the same system."
            )
    return warnings


def _check_points(terms: _Terms, grids: set[int], scalars: set[int], mend: str) -> None:
    for label, (card, index) in terms.places.items():
        if label // 10 not in (grids if label % 10 else scalars):
            known = label // 10 in grids or label // 10 in scalars
            fault = "has no such component. Use 1 to 6 on a GRID, and 0 on an SPOINT" if known else mend
            raise card.error(f"{card.text(0)} has a term on {_named(label)}, but that point {fault}", index)


def _check_coordinates(path: Path, points: dict[int, tuple[float, ...]], structure: GridPoints) -> None:
    tolerance = 10 * _ROUNDING * abs(structure.mesh.points).max()  # zero if the structure has no coordinates
    for grid, ours in zip(structure.grids.tolist(), structure.mesh.points.tolist(), strict=True):
        if tolerance and grid in points and math.dist(points[grid], ours) > tolerance:
            raise InputError(
                f"{path} has grid {grid} at {points[grid]}, but the structure has it at {tuple(ours)}. "
                "Give both the same mesh, numbering and units"
            )
