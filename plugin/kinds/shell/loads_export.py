"""The pressures on a shell in still water and in each wave, with the weight and inertia that balance them."""

from collections.abc import Iterator

import numpy as np

from wetmodes.formats.deck_units import Units
from wetmodes.formats.load_cards import FIRST, INERTIA, PRESSURES, Loads, load_cards
from wetmodes.job import Job
from wetmodes.kinds.shell.liquids import Liquids
from wetmodes.kinds.shell.nodal_water import level_spring, wetted_faces
from wetmodes.kinds.shell.setup import ShellSetup
from wetmodes.kinds.shell.wetting import wetted_plating
from wetmodes.meshing.errors import InputError
from wetmodes.meshing.mesh import Array
from wetmodes.meshing.plating.spaces import Faces
from wetmodes.solvers.responses import Oscillation
from wetmodes.solvers.structures.shells.elastic import ElasticModel
from wetmodes.solvers.water.panels.panels import Panels
from wetmodes.studies.waves.harmonic import harmonic

_UNBALANCED = 0.05
_MOST_BYTES, _BYTES_PER_CARD = 2e9, 130


def loads_text(job: Job, setup: ShellSetup, name: str, units: Units) -> str:
    analysis, model, omegas = job.case.waves, setup.elastic.model, job.case.wave_omegas()
    assert analysis
    loading, count = _Loading(setup), len(omegas) * len(analysis.directions)
    size = (2 * count + 1) * _BYTES_PER_CARD * (2 * len(model.grids) + len(model.shells.numbers))
    if size > _MOST_BYTES:
        raise InputError(f"the loads of {count} waves would take about {size / 1e9:.3g} GB. Export fewer", "waves")

    def cards(number: int, pressures: Array, forces: Array) -> str:
        return load_cards(number, Loads(pressures, forces), model.shells.numbers, model.grids, units)

    lines = [f"$ {line}" for line in _comments(name)] + [
        f"$ LOAD = {FIRST}: still water",
        cards(FIRST, *loading.still()),
    ]
    solve = harmonic(job, setup, analysis)
    for index, wave in enumerate((wave for omega in omegas for wave in solve(omega)), 1):
        job.journal.progress("waves", index - 1, count)
        number, (pressures, forces) = FIRST + 10 * index, (part.conj() for part in loading.in_wave(wave))
        lines.append(
            f"$ LOAD = {number}, {number + 1}: period {2 * np.pi / wave.omega:.6g} s, heading {wave.heading:g} degrees"
        )
        lines += [cards(number, pressures.real, forces.real), cards(number + 1, pressures.imag, forces.imag)]
    steepness = np.repeat(omegas, len(analysis.directions)) ** 2 / setup.placed.fluid.gravity
    if (worst := max(loading.relieved[1:] / steepness)) > _UNBALANCED:
        job.journal.warn(
            f"The pressures on the elements miss the body's acceleration by up to {worst:.0%} of that of the wave. The "
            "inertia loads take up the difference. Smaller wetted elements would lessen it."
        )
    return "\n".join([*lines, ""])


def _comments(name: str) -> Iterator[str]:
    yield f"Written by wetmodes, in units of {name}, to INCLUDE in the bulk data of the deck."
    yield "Each wave has two sets, Re and Im, for the time factor exp(+i omega t):"
    yield "  load = Re cos(omega t) - Im sin(omega t)"
    yield "in a wave of 1 m amplitude whose crest is at the sea's x = y = 0 at t = 0."
    yield f"Set N + {PRESSURES} is the pressure of the sea and the tanks on the moving body."
    yield f"Set N + {INERTIA} is the structure's inertia and the turning of its weight;"
    yield "in still water it is the weight. LOAD = N is their sum, for a static solution."
    yield "That is in balance: hold a free model at three points, or use PARAM,INREL,-2."


class _Wet:
    """The samples of one liquid."""

    def __init__(self, elastic: ElasticModel, faces: Faces, weight: float, level: float) -> None:
        self.samples = samples = wetted_plating(elastic, faces, np.inf, level).samples
        cells, thin = (np.repeat(of, len(samples.areas) // len(faces.cells)) for of in (faces.cells, faces.thin))
        points, self.cells = samples.points + np.array([0, 0, level]), np.maximum(cells, 0)
        self._weights = weight * ~thin  # a sheet has the same still pressure on both its sides
        self.still = -self._weights * samples.points[:, 2]
        self._rises = elastic.plating.motion(points, self.cells)[2::3] @ elastic.mapping
        self._swept, self._walls = samples.motion.T @ (samples.areas * ~thin), ~thin
        sides = np.sign((_elements(elastic).normals[self.cells] * samples.normals).sum(axis=1))
        self.pushes = -(sides * samples.areas * (cells >= 0))[:, None] * _corner_shares(elastic, points, self.cells)

    def change(self, motion: Array, spring: float) -> Array:
        """Of the still pressure, as the plating moves and any level with it."""
        return spring * (self._swept @ motion) * self._walls - self._weights * (self._rises @ motion)


class _Loading:
    """In the body's own axes, with which the still pressures turn."""

    def __init__(self, setup: ShellSetup) -> None:
        self._setup, elastic = setup, setup.elastic
        self.relieved: list[float] = []  # for each load, the rms acceleration in g that balanced it
        self._liquids = [_Wet(elastic, *liquid) for liquid in wetted_faces(setup)]
        self._gravity, elements = np.array([0, 0, -setup.placed.fluid.gravity]), _elements(elastic)
        points, shares = elements.samples(2)
        values = _corner_shares(elastic, points.reshape(-1, 3), np.arange(len(elements)).repeat(4)).reshape(-1, 4, 4)
        self._fitting = np.linalg.pinv(np.einsum("nq,nqa,nqb->nab", shares * elements.areas[:, None], values, values))

    def still(self) -> tuple[Array, Array]:
        return self._loads([liquid.still for liquid in self._liquids], self._gravity, 0)

    def in_wave(self, wave: Oscillation) -> tuple[Array, Array]:
        setup, elastic, (motions, amounts) = self._setup, self._setup.elastic, self._setup.elastic.movable
        assert isinstance(setup.water, Liquids)
        springs = [*map(level_spring, setup.placed.tanks), 0]
        liquids = zip(self._liquids, setup.water.pressures(wave.flow), springs, strict=True)
        pressures = [dynamic + liquid.change(wave.motion, spring) for liquid, dynamic, spring in liquids]
        momenta = elastic.mass @ motions
        turn = (amounts @ np.linalg.pinv(motions.T @ momenta) @ (momenta.T @ wave.motion))[3:]
        inertia = wave.omega**2 * (elastic.mapping @ wave.motion)
        return self._loads(pressures, np.cross(self._gravity, turn), inertia)

    def _loads(self, pressures: list[Array], uniform: Array, further: Array | float) -> tuple[Array, Array]:
        """From those at the samples, and the accelerations: at the corners, and (nodes, 6) in the file's axes."""
        elastic, rigid = self._setup.elastic, self._setup.elastic.freedom.rigid
        forces = elastic.whole_mass @ (np.tile(np.pad(uniform, (0, 3)), len(elastic.model.points)) + further)
        pushes = np.zeros(self._fitting.shape[:2], pressures[0].dtype)
        left = rigid.T @ (elastic.mapping.T @ forces)
        for liquid, own in zip(self._liquids, pressures, strict=True):
            np.add.at(pushes, liquid.cells, liquid.pushes * own[:, None])
            left = left + rigid.T @ liquid.samples.forces(own)
        # A free model is relieved by its inertia of whatever is out of balance.
        relief = np.linalg.pinv(rigid.T @ (elastic.mass @ rigid)) @ left
        scale = np.sqrt(elastic.total_mass) * self._setup.placed.fluid.gravity
        self.relieved.append(float(np.sqrt(abs(np.vdot(relief, left))) / scale))
        forces = forces - elastic.whole_mass @ (elastic.mapping @ (rigid @ relief))
        # These pressures give each corner the same force, also on an element that is only partly wet.
        corners = np.einsum("nab,nb->na", self._fitting, pushes)
        return corners, (forces.reshape(-1, 3) @ self._setup.placed.turn).reshape(-1, 6)


def _elements(elastic: ElasticModel) -> Panels:
    corners = elastic.model.points[elastic.model.shells.nodes]
    return Panels(corners, np.zeros(len(corners), bool))


def _corner_shares(elastic: ElasticModel, points: Array, cells: Array) -> Array:
    """(points, 4): the linear shape functions. A triangle's fourth is zero."""
    nodes, along = elastic.model.shells.nodes[cells], elastic.plating.motion(points, cells)[::3]
    shares = along[np.arange(len(nodes)).repeat(4), 6 * nodes.ravel()].reshape(-1, 4)
    shares[nodes[:, 2] == nodes[:, 3], 3] = 0
    return shares
