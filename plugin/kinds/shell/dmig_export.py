"""A shell's liquids as DMIG: to include in the user's own deck, or else with the structure as a whole deck."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from wetmodes.formats.deck_units import Units
from wetmodes.formats.dmig_export import deck_text, include_text
from wetmodes.job import Job
from wetmodes.kinds.shell.nodal_restoring import restoring
from wetmodes.kinds.shell.nodal_water import NodalWater
from wetmodes.kinds.shell.setup import ShellSetup
from wetmodes.kinds.shell.table import Shell
from wetmodes.meshing.errors import InputError
from wetmodes.meshing.mesh import Array
from wetmodes.solvers.algebra.matrix import Matrix
from wetmodes.solvers.water.water import GivenWater

_MOST_MISSED = 0.04  # of an added mass
_NOTICEABLE = 0.01  # change of a frequency


class FrozenShell:
    """The job asks for its dry modes, by which the panels and the restoring stiffness are judged."""

    def __init__(self, job: Job, setup: ShellSetup, at_hz: float, own_axes: bool) -> None:
        assert job.case.modes
        if not (setup.placed.sea or setup.placed.tanks):
            raise InputError("it is missing, and there are no tanks, so there is no water to export", "sea")
        self._journal, self._setup, self._hertz = job.journal, setup, at_hz
        self.nodal = NodalWater(job, setup, own_axes)
        self._to_own = sparse.csr_array(self.nodal.turn.T @ setup.elastic.mapping)
        self._prestress = isinstance(job.case.structure, Shell) and job.case.structure.prestress
        self._modes = setup.dry_modes(job.engine, job.case.modes.count, in_air=False)
        self._shapes, omega = np.column_stack([mode.shape for mode in self._modes]), 2 * np.pi * at_hz
        terms = self.nodal.added_mass(omega, self._shapes)
        self.added_mass, self.damping = terms.real, omega * terms.imag
        if (missed := self.nodal.missed(self._shapes)) > _MOST_MISSED:
            job.journal.warn(
                f"The matrices move the plating linearly between its nodes, and so miss about {missed:.0%} of the "
                f"added mass of some of the {len(self._modes)} lowest modes. Those will be too high: refine the mesh."
            )

    @property
    def labels(self) -> Array:
        return np.column_stack([self._setup.elastic.model.grids[self.nodal.nodes], self.nodal.components])

    @property
    def points(self) -> Array:
        return self._setup.elastic.model.points[self.nodal.nodes]

    def include(self, name: str, units: Units) -> str:
        (stiffness, told), nodal, grids = self._restoring(), self.nodal, self._setup.elastic.model.grids
        matrices = {"KHYD": stiffness, "MADD": nodal.among_all(self.added_mass), "BRAD": nodal.among_all(self.damping)}
        scale = sparse.diags_array(np.tile(np.repeat([1, 1 / units.length], 3), len(grids)) / np.sqrt(units.mass))
        labels = np.column_stack([grids.repeat(6), np.tile(np.arange(1, 7), len(grids))])
        return include_text(
            {k: scale @ terms @ scale for k, terms in matrices.items()}, labels, name, self._hertz, told
        )

    def deck(self) -> str:
        structure, moving = self._setup.structure, sparse.csc_array(self._to_own[self.nodal.dofs])
        moving.eliminate_zeros()
        dofs = np.flatnonzero(np.diff(moving.indptr))
        water = (moving[:, dofs].T @ terms @ moving[:, dofs] for terms in (self.added_mass, self.damping))
        stiffness = structure.stiffness + Matrix.of_sparse(self._to_own.T.tocsr() @ self._restoring()[0] @ self._to_own)
        return deck_text(replace(structure, stiffness=stiffness), GivenWater(dofs, *water), self._hertz)[0]

    def _restoring(self) -> tuple[sparse.csr_array, list[str]]:
        """With what it does to the dry modes: their Rayleigh quotients, less what the forces left over would relax."""
        elastic, shapes, stiffness = (
            self._setup.elastic,
            self._shapes,
            restoring(self._setup, self.nodal, self._prestress),
        )
        ours, momenta = np.array([abs(mode.omega) for mode in self._modes]), elastic.mass @ shapes
        forces = self._to_own.T @ (stiffness @ (self._to_own @ shapes))
        forces += elastic.stiffness @ shapes * (ours > 0)
        left, masses = forces - momenta * ours**2, (shapes * momenta).sum(axis=0)
        works = (shapes * forces).sum(axis=0) - (left * self._setup.system.yielding(left)).sum(axis=0) * (ours == 0)
        theirs = np.sqrt(abs(works / masses))
        change = abs(theirs[ours > 0] / ours[ours > 0] - 1).max(initial=0)
        told = [
            "It has that of the static stresses, on all grids: add no preload to it."
            if self._prestress
            else "Of the static stresses it has only what rigid motions need: add no preload to it.",
            f"With it, the {len(ours)} lowest dry frequencies are within {change:.2%} of those of wetmodes.",
        ]
        if not ours.all():
            drift = theirs[ours == 0].max() / (2 * np.pi)
            told.append(f"The free rigid motions get up to about {drift:.1e} Hz, real or imaginary, before rounding.")
        if change > _NOTICEABLE:
            self._journal.warn(
                f"The exported restoring stiffness moves some of the {len(ours)} lowest frequencies by {change:.1%}."
            )
        return stiffness, told
