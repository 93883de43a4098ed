"""The water under a floating section: potential flow in the vertical plane.

The unknown is the pressure head ψ = p / ρg, which on the free surface is the elevation. With ν = ω²/g,

    (S − ν F + Z(ω)) ψ = ν G u + incoming wave,      force on the structure = ρg Gᵀ ψ × width

S comes from the BEM, F is the free surface's mass matrix, Z the open ends' impedance and G the hull's motion.
Only F and Z vary with ω, so the hull and the bed are condensed out once.
"""

from collections.abc import Callable
from copy import copy
from dataclasses import dataclass

import numpy as np
from scipy import linalg, sparse

from wetmodes.meshing.mesh import Array
from wetmodes.meshing.water.section import WaterBoundary, distance_to_path
from wetmodes.solvers.algebra.matrix import sparse_rows
from wetmodes.solvers.quadrature import gauss
from wetmodes.solvers.water.laplace_bem import LaplaceBem
from wetmodes.solvers.water.open_end import OpenEnd
from wetmodes.solvers.waves import Fluid, group_velocity
from wetmodes.solvers.wetted import Outline

_DECAY = 5  # the last evanescent wave falls by exp(−5) from the nearest obstacle to the closure, and again back


@dataclass(frozen=True)
class _AtFrequency:
    omega: complex
    ends: tuple[OpenEnd, OpenEnd]
    factors: tuple[Array, Array]


@dataclass(frozen=True)
class SectionFlow:
    """The flow of one motion, with or without an incoming wave."""

    head: Array  # p / ρg at the boundary's nodes, in m
    ends: tuple[OpenEnd, OpenEnd]
    incoming: tuple[complex, complex]  # elevation of the wave that comes in, at the left and right closures


class SectionBem:
    def __init__(self, section: Outline, boundary: WaterBoundary, margin: float, fluid: Fluid) -> None:
        self.boundary, self.fluid, self.width = boundary, fluid, section.width
        nodes = boundary.nodes
        self.depths = tuple(-float(nodes[end[0]].imag) for end in boundary.ends)
        self._evanescent = [10 + int(_DECAY * depth / (np.pi * margin)) for depth in self.depths]
        self._laplace = LaplaceBem(nodes)
        coupling = _coupling(section, boundary)
        self.dofs = np.unique(coupling.indices)
        coupling = coupling[:, self.dofs].toarray()

        self._outer = outer = np.unique(np.concatenate([*boundary.surfaces, *boundary.ends]))
        self._inner = inner = np.setdiff1d(np.arange(len(nodes)), outer)
        self._end_rows = [np.searchsorted(outer, end) for end in boundary.ends]
        energy = self._laplace.energy
        factor, across = linalg.cho_factor(energy[np.ix_(inner, inner)]), energy[np.ix_(inner, outer)]
        self._inner_of_outer = -linalg.cho_solve(factor, across)
        self._inner_of_motion = linalg.cho_solve(factor, coupling[inner])
        self._condensed = energy[np.ix_(outer, outer)] + across.T @ self._inner_of_outer
        self._surface = _surface_mass(boundary)[np.ix_(outer, outer)]
        self._coupling = coupling[outer] + self._inner_of_outer.T @ coupling[inner]
        self._near_field = coupling[inner].T @ self._inner_of_motion
        self._last: _AtFrequency | None = None

    def complex_added_mass(self, omega: complex) -> Array:
        heads = linalg.lu_solve(self._at(omega).factors, self._coupling, check_finite=False)
        waves = (self._coupling.T @ np.ascontiguousarray(heads).view(float)).view(complex)  # a real product is faster
        waves += self._near_field
        return self.fluid.density * self.width * waves

    def load(self, omega: float, heading: float) -> Array:
        state = self._at(omega)
        head = linalg.lu_solve(state.factors, self._wave_flux(state, self._incoming(state, heading)))
        return self.fluid.weight * self.width * (head @ self._coupling)

    def projected(self, shapes: Array) -> "SectionBem":
        water = copy(self)
        water.dofs = np.arange(shapes.shape[1])
        water._coupling, water._inner_of_motion = self._coupling @ shapes, self._inner_of_motion @ shapes
        water._near_field = shapes.T @ self._near_field @ shapes
        return water

    def flow(self, omega: complex, motion: Array, heading: float | None = None) -> SectionFlow:
        """The flow of a motion of `dofs`, with the unit wave of `heading` if there is one."""
        state, nu = self._at(omega), omega**2 / self.fluid.gravity
        incoming = self._incoming(state, heading)
        outer = linalg.lu_solve(state.factors, nu * self._coupling @ motion + self._wave_flux(state, incoming))
        head = np.empty(len(self.boundary.nodes), complex)
        head[self._outer] = outer
        head[self._inner] = self._inner_of_outer @ outer + nu * (self._inner_of_motion @ motion)
        return SectionFlow(head, state.ends, incoming)

    def leaving_waves(self, flow: SectionFlow) -> tuple[complex, complex]:
        """Elevations of the waves that leave to the left and to the right, with their phase at x = 0."""
        left, right = (
            (end.elevation(flow.head[nodes]) - incoming) * np.exp(-1j * end.k[0] * sign * self._x(nodes))
            for end, nodes, incoming, sign in zip(flow.ends, self.boundary.ends, flow.incoming, (-1, 1), strict=True)
        )
        return left, right

    def wave_power(self, omega: float, side: int) -> float:
        """The mean power, in W, of a unit wave in the depth of the left (0) or right (1) end."""
        return self.fluid.weight * self.width / 2 * group_velocity(omega, self.depths[side], self.fluid.gravity)

    def probe(self, points: Array) -> Callable[[SectionFlow], Array]:
        """A function that gives a flow's dynamic pressure, in Pa, at points x + iz in the water or on its edge."""
        nodes, ends = self.boundary.nodes, self.boundary.ends
        outside = [self._x(ends[0]) - points.real, points.real - self._x(ends[1])]
        inside = np.flatnonzero((outside[0] <= 0) & (outside[1] <= 0))
        closed = np.append(nodes, nodes[0])
        on_edge = distance_to_path(points[inside], closed) < 1e-6 * abs(np.diff(closed)).min()
        weights = np.empty((len(inside), len(nodes)))
        weights[on_edge] = _along_boundary(points[inside[on_edge]], nodes)
        weights[~on_edge] = self._laplace.interior(points[inside[~on_edge]])

        def pressure(flow: SectionFlow) -> Array:
            head = np.empty(len(points), complex)
            head[inside] = weights @ flow.head.real + 1j * (weights @ flow.head.imag)
            for end, rows, incoming, distance in zip(flow.ends, ends, flow.incoming, outside, strict=True):
                far = distance > 0
                head[far] = end.beyond(flow.head[rows], incoming, distance[far], points.imag[far])
            return self.fluid.weight * head

        return pressure

    def _x(self, end: Array) -> float:
        return float(self.boundary.nodes[end[0]].real)

    def _at(self, omega: complex) -> _AtFrequency:
        if self._last is None or self._last.omega != omega:
            gravity = self.fluid.gravity
            left, right = (
                OpenEnd(self.boundary.nodes[end].imag, omega, gravity, count)
                for end, count in zip(self.boundary.ends, self._evanescent, strict=True)
            )
            system = self._condensed - complex(omega) ** 2 / gravity * self._surface
            for end, rows in zip((left, right), self._end_rows, strict=True):
                system[np.ix_(rows, rows)] += end.impedance()
            self._last = _AtFrequency(omega, (left, right), linalg.lu_factor(system, check_finite=False))
        return self._last

    def _incoming(self, state: _AtFrequency, heading: float | None) -> tuple[complex, complex]:
        if heading is None:
            return 0, 0
        if heading % 360 == 0:
            return np.exp(1j * state.ends[0].k[0] * self._x(self.boundary.ends[0])), 0
        return 0, np.exp(-1j * state.ends[1].k[0] * self._x(self.boundary.ends[1]))

    def _wave_flux(self, state: _AtFrequency, incoming: tuple[complex, complex]) -> Array:
        flux = np.zeros(len(self._outer), complex)
        for end, rows, elevation in zip(state.ends, self._end_rows, incoming, strict=True):
            flux[rows] = elevation * end.incoming_flux()
        return flux


def _coupling(section: Outline, boundary: WaterBoundary) -> sparse.csr_array:
    """G = ∫ hat × inward motion ds, by Gauss points between the nodes of both meshes, which need not match."""
    edges, panels = (np.cumsum(abs(np.diff(p, prepend=p[0]))) for p in (section.hull, boundary.nodes[boundary.hull]))
    s, ds = gauss(3, np.union1d(edges, panels))

    def locate(ends: Array) -> tuple[Array, Array]:
        index = np.clip(np.searchsorted(ends, s) - 1, 0, len(ends) - 2)
        return index, (s - ends[index]) / np.diff(ends)[index]

    panel, share = locate(panels)
    nodes = boundary.hull[panel[:, None] + np.arange(2)]
    hats = sparse_rows(nodes, ds[:, None] * np.column_stack([1 - share, share]), len(boundary.nodes))
    return sparse.csr_array(hats.T @ section.inward_motion(*locate(edges)))


def _surface_mass(boundary: WaterBoundary) -> Array:
    mass = np.zeros((len(boundary.nodes),) * 2)
    for part in boundary.surfaces:
        pairs, lengths = np.column_stack([part[:-1], part[1:]]), abs(np.diff(boundary.nodes[part]))
        np.add.at(mass, (pairs[:, :, None], pairs[:, None, :]), lengths[:, None, None] * (1 + np.eye(2)) / 6)
    return mass


def _along_boundary(points: Array, nodes: Array) -> Array:
    """(points, nodes): linear interpolation on the nearest panel."""
    offset, step = points[:, None] - nodes, np.roll(nodes, -1) - nodes
    shares = np.clip((offset / step).real, 0, 1)
    panel = abs(offset - shares * step).argmin(axis=1)
    share = shares[np.arange(len(points)), panel]
    pairs = np.column_stack([panel, (panel + 1) % len(nodes)])
    return sparse_rows(pairs, np.column_stack([1 - share, share]), len(nodes)).toarray()
