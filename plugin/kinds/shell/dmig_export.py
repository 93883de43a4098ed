"""A shell's liquids as DMIG: to include in the user's own deck, or else with the structure as a whole deck."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from wetmodes.formats.deck_units import Units
from wetmodes.formats.dmig_export import deck_text, include_text
from wetmodes.job import Job
from wetmodes.kinds.shell.nodal_water import NodalWater
from wetmodes.kinds.shell.setup import ShellSetup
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
        """On translations, all three matrices change by the unit of mass alone."""
        restoring, told = self._restoring()
        matrices = {"KHYD": restoring, "MADD": self.added_mass, "BRAD": self.damping}
        return include_text(
            {k: terms / units.mass for k, terms in matrices.items()}, self.labels, name, self._hertz, told
        )

    def deck(self) -> str:
        structure, restoring = self._setup.structure, self._restoring()[0]
        moving = sparse.csc_array(self.nodal.spread.T @ self._setup.elastic.mapping)
        dofs = np.flatnonzero(np.diff(moving.indptr))
        springs, added_mass, damping = (
            moving[:, dofs].T @ terms @ moving[:, dofs] for terms in (restoring, self.added_mass, self.damping)
        )
        stiffness = structure.stiffness + Matrix.of_block(structure.size, dofs, springs)
        return deck_text(replace(structure, stiffness=stiffness), GivenWater(dofs, added_mass, damping), self._hertz)[0]

    def _restoring(self) -> tuple[Array, list[str]]:
        """With what it does to the dry modes, by their Rayleigh quotients."""
        elastic, shapes, restoring = self._setup.elastic, self._shapes, self.nodal.restoring()
        wet, ours = self.nodal.of(shapes), np.array([abs(mode.omega) for mode in self._modes])
        masses = (shapes * (elastic.mass @ shapes)).sum(axis=0)
        springs = (wet * (restoring @ wet)).sum(axis=0) / masses
        theirs = np.sqrt(abs(springs + (shapes * (elastic.stiffness @ shapes)).sum(axis=0) / masses))
        change, told = abs(theirs[ours > 0] / ours[ours > 0] - 1).max(initial=0), []
        if not ours.all():
            drift = np.sqrt(abs(springs[ours == 0]).max()) / (2 * np.pi)
            told.append(f"KHYD gives the free rigid motions at most {drift:.1e} Hz, before it is rounded.")
        told.append(f"With it, the {len(ours)} lowest dry frequencies are within {change:.2%} of those of wetmodes.")
        if change > _NOTICEABLE:
            self._journal.warn(
                "The exported stiffness lacks that of the static stresses, but for what rigid motions need. This moves "
                f"some of the {len(ours)} lowest frequencies by about {change:.1%}."
            )
        return restoring, told
