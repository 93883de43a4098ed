"""A tube on tension legs. It has no water of its own: its mass holds the added mass."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from wetmodes.case.slips import STEEL_SOUND
from wetmodes.job import Job
from wetmodes.kinds.tethered_tube.table import TetheredTube
from wetmodes.meshing.errors import InputError
from wetmodes.meshing.mesh import Array, Mesh, in_vertical_plane
from wetmodes.outcome import Part
from wetmodes.setup import Setup
from wetmodes.solvers.algebra.matrix import Matrix
from wetmodes.solvers.structures.structure import Structure
from wetmodes.solvers.structures.tethered_tube import HEAVE, ROLL, SWAY, Tube
from wetmodes.solvers.water.water import GivenWater
from wetmodes.waters.water import WaterModel

_RIM = 48  # points on the drawn section
_LEAST_STIFFNESS = 1e-12  # ratio of the two ω² below which the lower is rounding


class TubeSetup(Setup):
    in_hertz = False  # like the pulsation of the legs

    def __init__(self, tube: Tube, submergence: float) -> None:
        self.tube = tube
        mesh, empty = _drawing(tube, submergence), Matrix(3)
        structure = Structure(
            mesh,
            grids=np.arange(1, len(mesh.points) + 1),
            nodes=np.zeros(3, int),
            components=np.array([1, 3, 5]),
            stiffness=Matrix.of_dense(tube.stiffness),
            springs=empty,
            mass=Matrix.of_dense(tube.mass_matrix),
            damping=Matrix.of_dense(tube.damping),
            loss=empty,
            patterns=lambda: dict(zip(("sway", "heave", "roll"), np.eye(3), strict=True)),
        )
        super().__init__(structure, WaterModel(GivenWater.none(), tube.heave_omega))

    def drawn(self, shape: Array) -> dict[str, Part]:
        """The shape may have a first axis of time."""
        mesh = self.structure.mesh
        x, _, z = (mesh.points - mesh.points[0]).T
        rigid = np.zeros((3, len(x), 3))
        rigid[SWAY, :, 0], rigid[HEAVE, :, 2], rigid[ROLL] = 1, 1, in_vertical_plane(z, -x)
        rigid[:, -2:] = 0  # the anchors
        anchors = {"Anchors": len(x) - np.array([[2], [1]])}
        return {"structure": Part(mesh, np.tensordot(shape, rigid, 1), marks=anchors)}

    def facts(self) -> list[tuple[str, Any]]:
        tube, stiffness = self.tube, self.tube.stiffness
        facts = [
            ("Pretension of a leg (N)", tube.pretension),
            ("Sway stiffness (N/m)", stiffness[SWAY, SWAY]),
            ("Heave stiffness (N/m)", stiffness[HEAVE, HEAVE]),
            ("Roll stiffness (N·m/rad)", stiffness[ROLL, ROLL]),
            ("Coupling of sway and roll (N/rad)", stiffness[SWAY, ROLL]),
            ("Heave frequency (rad/s)", tube.heave_omega),
        ]
        for geometry in ("exact", "simplified"):
            legs = replace(tube, exact=geometry == "exact")
            modes = zip(legs.lateral_names(), np.maximum(legs.lateral_modes()[0], 0) ** 0.5, strict=True)
            facts += [(f"{name.title()} frequency, {geometry} (rad/s)", float(omega)) for name, omega in modes]
        return facts


def set_up(job: Job) -> Setup:
    case, journal = job.case, job.journal
    table = case.structure
    assert isinstance(table, TetheredTube)
    with journal.stage("assembly"):
        tube = _tube(table)
        _require_static_stability(tube)
        journal.warn(_leg_limit(tube))
        if case.modes and "dry" in case.modes.kinds:
            journal.warn("The tube's mass is taken as given, with any added mass: its dry modes are the undamped ones.")
        return TubeSetup(tube, table.submergence or 0.0)


def _tube(table: TetheredTube) -> Tube:
    lower, higher, heave = [*table.damping_ratios, 0.0][:3]
    return Tube(
        table.radius,
        table.mass,
        table.inertia,
        table.net_buoyancy,
        table.leg_length,
        table.leg_axial_stiffness,
        np.radians(table.leg_angle),
        np.radians(table.attachment_angle),
        (lower, higher, heave),
        exact=table.leg_model == "exact",
    )


def _require_static_stability(tube: Tube) -> None:
    """The exact geometry decides, since the simplified one never shows a tube that rolls over."""

    def is_held(tube: Tube) -> bool:
        lower, higher = tube.lateral_modes()[0]
        return bool(lower > _LEAST_STIFFNESS * higher)

    if not is_held(replace(tube, exact=True)):
        raise InputError(
            "the layout is statically unstable: under a steady tension the tube rolls over. Attach the legs lower, "
            "or change leg_angle",
            "structure.attachment_angle",
        )
    if not is_held(tube):
        raise InputError(
            "the simplified model gives legs that meet in one point no stiffness in roll. Choose exact",
            "structure.leg_model",
        )


def _leg_limit(tube: Tube) -> Iterator[str]:
    """A taut string has ω = π/l √(T/m), and m = EA / c² for a material in which sound travels at c."""
    string = np.pi / tube.leg_length * STEEL_SOUND * np.sqrt(tube.pretension / tube.leg_axial_stiffness)
    highest = max(tube.heave_omega, np.sqrt(tube.lateral_modes()[0].max()))
    if string < highest:
        yield (
            f"Legs of steel would vibrate as strings from {string:.3g} rad/s, among the tube's own modes, which reach "
            f"{highest:.3g} rad/s. The legs' vibration is left out."
        )


def _drawing(tube: Tube, submergence: float) -> Mesh:
    """Points: the axis, the rim, the two attachments, the two anchors. Spokes to the attachments show the roll."""
    angles = np.linspace(0, 2 * np.pi, _RIM, endpoint=False)
    rim = tube.radius * np.column_stack([np.sin(angles), -np.cos(angles)])
    mirror = np.array([[1, 1], [-1, 1]])
    x, z = np.vstack([np.zeros(2), rim, mirror * tube.attachment, mirror * tube.anchor]).T
    around, attachments = np.arange(1, _RIM + 1), np.array([_RIM + 1, _RIM + 2])
    ends = [(around, np.roll(around, -1)), (0 * attachments, attachments), (attachments, attachments + 2)]
    return Mesh(in_vertical_plane(x, z - submergence), np.vstack([np.column_stack(pair) for pair in ends]), "line")
