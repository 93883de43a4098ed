"""A matrix as a sum of dense blocks on degrees of freedom, which either engine assembles in its own way."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from wetmodes.meshing.mesh import Array

_DENSE_FILL = 0.2  # share of nonzeros above which dense factorisation is the faster


@dataclass(frozen=True)
class Blocks:
    """Element matrices, or the water's one block. A negative degree of freedom is held, and drops out."""

    dofs: Array  # (blocks, k)
    values: Array  # (blocks, k, k)


@dataclass(frozen=True)
class Matrix:
    size: int
    terms: tuple[Blocks, ...] = ()

    __array_ufunc__ = None  # so that a NumPy scalar times a Matrix comes here

    @classmethod
    def of_elements(cls, size: int, dofs: Array, values: Array) -> "Matrix":
        return cls(size, (Blocks(dofs, values),) if dofs.size else ())

    @classmethod
    def of_block(cls, size: int, dofs: Array, values: Array) -> "Matrix":
        return cls.of_elements(size, dofs[None], values[None])

    @classmethod
    def of_dense(cls, values: Array) -> "Matrix":
        return cls.of_block(len(values), np.arange(len(values)), values)

    @classmethod
    def of_entries(cls, size: int, rows: Array, columns: Array, values: Array) -> "Matrix":
        """Single terms, each as the corner of a 2 × 2 block."""
        blocks = np.zeros((len(values), 2, 2), values.dtype)
        blocks[:, 0, 1] = values
        return cls.of_elements(size, np.column_stack([rows, columns]), blocks)

    def __add__(self, other: "Matrix") -> "Matrix":
        terms = list(self.terms)
        for new in other.terms:
            twin = next((i for i, old in enumerate(terms) if np.array_equal(old.dofs, new.dofs)), None)
            if twin is None:
                terms.append(new)
            else:
                terms[twin] = Blocks(new.dofs, terms[twin].values + new.values)
        return Matrix(self.size, tuple(terms))

    def __sub__(self, other: "Matrix") -> "Matrix":
        return self + -1 * other

    def __rmul__(self, factor: complex) -> "Matrix":
        return Matrix(self.size, tuple(Blocks(t.dofs, factor * t.values) for t in self.terms) if factor else ())

    def __abs__(self) -> "Matrix":
        return Matrix(self.size, tuple(Blocks(t.dofs, np.abs(t.values)) for t in self.terms))

    def __matmul__(self, vectors: Array) -> Array:
        return self.assembled @ vectors

    @property
    def real(self) -> "Matrix":
        return Matrix(self.size, tuple(Blocks(t.dofs, t.values.real) for t in self.terms))

    @property
    def imag(self) -> "Matrix":
        return Matrix(self.size, tuple(Blocks(t.dofs, t.values.imag) for t in self.terms if np.iscomplexobj(t.values)))

    @property
    def is_complex(self) -> bool:
        return any(np.iscomplexobj(t.values) for t in self.terms)

    @property
    def is_dense(self) -> bool:
        return max((t.dofs.shape[1] for t in self.terms), default=0) ** 2 > _DENSE_FILL * self.size**2

    def projected(self, basis: Array) -> Array:
        return basis.T @ (self @ basis)

    def trace(self) -> float:
        return float(self.assembled.diagonal().real.sum())

    @cached_property
    def assembled(self) -> Array | sparse.csr_array:
        """The sum, as a NumPy array where it is dense and in compressed rows elsewhere."""
        return self.to_dense() if self.is_dense else self.to_sparse()

    def to_dense(self) -> Array:
        total = np.zeros((self.size + 1, self.size + 1), complex if self.is_complex else float)
        for term in self.terms:
            dofs = np.where(term.dofs < 0, self.size, term.dofs)
            if len(dofs) == 1 and np.array_equal(dofs[0], np.arange(self.size)):
                total[:-1, :-1] += term.values[0]
            else:
                np.add.at(total, (dofs[:, :, None], dofs[:, None, :]), term.values)
        return np.ascontiguousarray(total[:-1, :-1])

    def to_sparse(self) -> sparse.csr_array:
        total = sparse.csr_array((self.size, self.size))
        for term in self.terms:
            rows, columns = np.broadcast_arrays(term.dofs[:, :, None], term.dofs[:, None, :])
            free = (rows >= 0) & (columns >= 0)
            total = total + sparse.csr_array((term.values[free], (rows[free], columns[free])), shape=total.shape)
        return total
