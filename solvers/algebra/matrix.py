"""A matrix as a sum of dense blocks on degrees of freedom and of large sparse parts, which ranks can share."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from scipy import sparse

from wetmodes.meshing.mesh import Array
from wetmodes.solvers.algebra import ranks

LARGE = 10_000  # unknowns from which a solve on several ranks repays their messages
_DENSE_FILL = 0.2  # share of nonzeros above which dense factorisation is the faster
_BATCH = 1_000_000  # terms of element matrices that are held at once

# Given a rank and the number of ranks, a real matrix of full size. Their sum over the ranks is the whole.
Shares = Callable[[int, int], sparse.csr_array]


@dataclass(frozen=True)
class Blocks:
    """Element matrices, or the water's one block. A negative degree of freedom is held, and drops out."""

    dofs: Array  # (blocks, k)
    values: Array  # (blocks, k, k)


@dataclass(frozen=True)
class Matrix:
    size: int
    terms: tuple[Blocks, ...] = ()
    parts: tuple[tuple[complex, Shares], ...] = ()  # each with its factor, so that a sweep assembles them once

    __array_ufunc__ = None  # so that a NumPy scalar times a Matrix comes here

    @classmethod
    def of_elements(cls, size: int, dofs: Array, values: Array) -> "Matrix":
        return cls(size, (Blocks(dofs, values),) if dofs.size else ())

    @classmethod
    def of_own_elements(cls, size: int, dofs: Array, values_of: Callable[[slice], Array]) -> "Matrix":
        """`values_of(chosen)` gives the real matrices of the elements `dofs[chosen]`.

        It is called when the matrix is first used, in batches, and on each rank for that rank's elements only.
        """

        def shares(rank: int, count: int) -> sparse.csr_array:
            own, step = ranks.share_of(len(dofs), rank, count), max(1, _BATCH // dofs.shape[1] ** 2)
            batches = (slice(first, min(first + step, own.stop)) for first in range(own.start, own.stop, step))
            return _sum(size, [_scattered(size, dofs[batch], values_of(batch)) for batch in batches])

        return cls(size, parts=((1.0, cache(shares)),) if dofs.size else ())

    @classmethod
    def of_block(cls, size: int, dofs: Array, values: Array) -> "Matrix":
        return cls.of_elements(size, dofs[None], values[None])

    @classmethod
    def of_dense(cls, values: Array) -> "Matrix":
        return cls.of_block(len(values), np.arange(len(values)), values)

    @classmethod
    def of_sparse(cls, values: sparse.sparray) -> "Matrix":
        whole = sparse.csr_array(values)
        if not np.iscomplexobj(whole):
            return cls(whole.shape[0], parts=((1.0, _by_rows(whole.astype(float, copy=False))),) if whole.nnz else ())
        real, imaginary = whole.real.copy(), whole.imag.copy()
        real.eliminate_zeros()
        imaginary.eliminate_zeros()
        return cls.of_sparse(real) + 1j * cls.of_sparse(imaginary)

    @classmethod
    def of_entries(cls, size: int, rows: Array, columns: Array, values: Array) -> "Matrix":
        free = (rows >= 0) & (columns >= 0)
        places = rows[free].astype(np.int32), columns[free].astype(np.int32)
        return cls.of_sparse(sparse.coo_array((values[free], places), shape=(size, size)))

    @classmethod
    def of_coupling(cls, size: int, rows: Array, columns: Array, values: Array | sparse.sparray) -> "Matrix":
        """A rectangular block on these rows and columns, and its transpose on the mirrored place."""
        block = sparse.coo_array(values)
        half = cls.of_entries(size, rows[block.row], columns[block.col], block.data)
        return cls(size, parts=tuple((factor, _mapped(_mirrored, shares)) for factor, shares in half.parts))

    def __add__(self, other: "Matrix") -> "Matrix":
        terms = list(self.terms)
        for new in other.terms:
            twin = next((i for i, old in enumerate(terms) if np.array_equal(old.dofs, new.dofs)), None)
            if twin is None:
                terms.append(new)
            else:
                terms[twin] = Blocks(new.dofs, terms[twin].values + new.values)
        factors: dict[Shares, complex] = {}
        for factor, shares in (*self.parts, *other.parts):
            factors[shares] = factors.get(shares, 0) + factor
        return Matrix(self.size, tuple(terms), tuple((factor, shares) for shares, factor in factors.items()))

    def __sub__(self, other: "Matrix") -> "Matrix":
        return self + -1 * other

    def __rmul__(self, factor: complex) -> "Matrix":
        if not factor:
            return Matrix(self.size)
        terms = tuple(Blocks(t.dofs, factor * t.values) for t in self.terms)
        return Matrix(self.size, terms, tuple((factor * old, shares) for old, shares in self.parts))

    def __abs__(self) -> "Matrix":
        terms = tuple(Blocks(t.dofs, np.abs(t.values)) for t in self.terms)
        return Matrix(self.size, terms, tuple((abs(factor), _mapped(abs, shares)) for factor, shares in self.parts))

    def __matmul__(self, vectors: Array) -> Array:
        if self._is_spread and isinstance(vectors, np.ndarray):
            return ranks.total(self.own @ vectors)
        return self.assembled @ vectors

    @property
    def real(self) -> "Matrix":
        terms = tuple(Blocks(t.dofs, t.values.real) for t in self.terms)
        return Matrix(self.size, terms, tuple((factor.real, shares) for factor, shares in self.parts if factor.real))

    @property
    def imag(self) -> "Matrix":
        terms = tuple(Blocks(t.dofs, t.values.imag) for t in self.terms if np.iscomplexobj(t.values))
        return Matrix(self.size, terms, tuple((factor.imag, shares) for factor, shares in self.parts if factor.imag))

    @property
    def is_complex(self) -> bool:
        return any(np.iscomplexobj(t.values) for t in self.terms) or any(np.iscomplexobj(f) for f, _ in self.parts)

    @property
    def is_dense(self) -> bool:
        return max((t.dofs.shape[1] for t in self.terms), default=0) ** 2 > _DENSE_FILL * self.size**2

    @property
    def is_distributed(self) -> bool:
        """Whether the ranks, as they now work, solve with it together."""
        return ranks.are_in_step() and self.size >= LARGE and not self.is_dense

    @property
    def _is_spread(self) -> bool:
        return bool(self.parts) and self.is_distributed

    def projected(self, basis: Array) -> Array:
        if self._is_spread and isinstance(basis, np.ndarray):
            return ranks.total(basis.T @ (self.own @ basis))
        return basis.T @ (self @ basis)

    def transformed(self, mapping: sparse.sparray) -> "Matrix":
        """Tᵀ A T for a real sparse T, which may tie or drop unknowns, or place them within a larger system."""
        forth, back = sparse.csr_array(mapping), sparse.csr_array(mapping.T)
        blocks = Matrix(self.size, self.terms)
        parts = [*self.parts, *((f, m.share) for f, m in ((1.0, blocks.real), (1j, blocks.imag)) if m.terms)]
        mapped = tuple((factor, _mapped(lambda share: back @ share @ forth, shares)) for factor, shares in parts)
        return Matrix(mapping.shape[1], parts=mapped)

    def trace(self) -> float:
        if self._is_spread:
            return float(ranks.total(self.own.diagonal().real).sum())
        return float(self.assembled.diagonal().real.sum())

    @cached_property
    def assembled(self) -> Array | sparse.csr_array:
        """The sum, as a NumPy array where it is dense and in compressed rows elsewhere."""
        return self.to_dense() if self.is_dense else self.to_sparse()

    @cached_property
    def own(self) -> sparse.csr_array:
        """This rank's share, of a matrix that is distributed."""
        return self.share(ranks.rank(), ranks.count())

    def share(self, rank: int, count: int) -> sparse.csr_array:
        """The sum over the elements of one rank among `count`, in new arrays."""
        pieces = [factor * shares(rank, count) for factor, shares in self.parts]
        for term in self.terms:
            own = ranks.share_of(len(term.dofs), rank, count)
            pieces.append(_scattered(self.size, term.dofs[own], term.values[own]))
        return _sum(self.size, pieces)

    def to_dense(self) -> Array:
        total = np.zeros((self.size + 1, self.size + 1), complex if self.is_complex else float)
        for term in self.terms:
            dofs = np.where(term.dofs < 0, self.size, term.dofs)
            if len(dofs) == 1 and np.array_equal(dofs[0], np.arange(self.size)):
                total[:-1, :-1] += term.values[0]
            else:
                np.add.at(total, (dofs[:, :, None], dofs[:, None, :]), term.values)
        for factor, shares in self.parts:
            total[:-1, :-1] += factor * shares(0, 1).toarray()
        return np.ascontiguousarray(total[:-1, :-1])

    def to_sparse(self) -> sparse.csr_array:
        """The whole of it, on every rank that asks."""
        return self.share(0, 1)


def real_times(real: Array | sparse.sparray, vectors: Array) -> Array:
    """The product of a large real matrix, without the complex copy that NumPy would make of it."""
    if not np.iscomplexobj(vectors):
        return real @ vectors
    parts = np.ascontiguousarray(vectors, complex).view(float).reshape(len(vectors), 2 * math.prod(vectors.shape[1:]))
    return (real @ parts).view(complex).reshape(real.shape[0], *vectors.shape[1:])


def sparse_rows(columns: Array, weights: Array, width: int) -> sparse.csr_array:
    """A row for each row of `columns`, holding its weights. A negative column is held, and drops out."""
    starts = np.arange(len(columns) + 1) * columns.shape[1]
    terms = np.where(columns >= 0, weights.reshape(columns.shape), 0).ravel(), np.maximum(columns, 0).ravel(), starts
    rows = sparse.csr_array(terms, shape=(len(columns), width))
    rows.eliminate_zeros()
    return rows


def stacked(blocks: Array, columns: Array, width: int) -> sparse.csr_array:
    """Blocks one under another, each in its own columns."""
    return sparse_rows(np.repeat(columns, blocks.shape[1], axis=0), blocks, width)


def _scattered(size: int, dofs: Array, values: Array) -> sparse.csr_array:
    dofs = dofs.astype(np.int32)
    rows, columns = np.broadcast_arrays(dofs[:, :, None], dofs[:, None, :])
    if (dofs < 0).any():
        free = (rows >= 0) & (columns >= 0)
        values, rows, columns = values[free], rows[free], columns[free]
    return sparse.csr_array((values.ravel(), (rows.ravel(), columns.ravel())), shape=(size, size))


def _sum(size: int, pieces: list[sparse.csr_array]) -> sparse.csr_array:
    """By halves, so that many pieces cost little more than two."""
    if len(pieces) < 2:
        return pieces[0] if pieces else sparse.csr_array((size, size))
    return _sum(size, pieces[: len(pieces) // 2]) + _sum(size, pieces[len(pieces) // 2 :])


def _by_rows(whole: sparse.csr_array) -> Shares:
    def shares(rank: int, count: int) -> sparse.csr_array:
        if count == 1:
            return whole
        rows = ranks.share_of(whole.shape[0], rank, count)
        first, last = whole.indptr[rows.start], whole.indptr[rows.stop]
        starts = np.clip(whole.indptr, first, last) - first
        return sparse.csr_array((whole.data[first:last], whole.indices[first:last], starts), shape=whole.shape)

    return shares


def _mapped(change: Callable[[sparse.csr_array], sparse.csr_array], shares: Shares) -> Shares:
    """Worked out at each use, which costs little beside a factorisation, and keeps no second copy."""
    return lambda rank, count: change(shares(rank, count))


def _mirrored(half: sparse.csr_array) -> sparse.csr_array:
    return half + half.T
