"""Rigid bodies in their water as Capytaine's dataset, for WEC-Sim and WecOptTool."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import xarray as xr
from scipy.linalg import block_diag

from wetmodes.case.case import BaseCase
from wetmodes.formats.netcdf import check_ours, write_dataset
from wetmodes.journal import Journal
from wetmodes.kinds.rigid.fleet import Fleet
from wetmodes.kinds.rigid.floats import float_of
from wetmodes.kinds.rigid.table import Body, Rigid
from wetmodes.kinds.rigid.wamit_export import solved_tables
from wetmodes.meshing.errors import InputError
from wetmodes.meshing.hulls.footprints import bounds
from wetmodes.meshing.mesh import Array
from wetmodes.solvers.responses import MOTIONS
from wetmodes.solvers.structures.rigid import TILT, Float
from wetmodes.solvers.water.froude_krylov import froude_krylov
from wetmodes.solvers.water.tabulated import Coefficients, Excitation
from wetmodes.solvers.waves import wavenumber
from wetmodes.solvers.wetted import transfer
from wetmodes.version import __version__

_MATRIX = ("influenced_dof", "radiating_dof")
_LOAD = ("omega", "wave_direction", "influenced_dof")
_POINT = ("body", "space_coordinate")
_UNITS = {
    "omega": "rad/s",
    "freq": "Hz",
    "period": "s",
    "wavenumber": "rad/m",
    "wavelength": "m",
    "wave_direction": "rad",
}


def export_netcdf(case: BaseCase, path: Path) -> list[str]:
    """Write the dataset at the frequencies and headings of [waves]. Returns the warnings."""
    assert isinstance(case.structure, Rigid) and case.hydrodynamics
    tables = case.structure.bodies
    if case.hydrodynamics.method == "bem":
        raise InputError("the dataset needs added mass, which bem does not give. Choose panels", "hydrodynamics.method")
    for number, table in enumerate(tables, 1):
        if table.shape == "none":
            raise InputError(
                "the dataset needs the hull, for its Froude-Krylov force and its centre of buoyancy. Give one",
                f"structure.bodies[{number}].shape",
            )
    check_ours(path)
    # The mass of a held body has no effect on a solve, which would say so; but the dataset takes it.
    bare = [table.model_copy(update=dict.fromkeys(table.unused)) for table in tables]
    solved = case.model_copy(update={"structure": case.structure.model_copy(update={"bodies": bare})})
    fleet, coefficients, excitation = solved_tables(solved, journal := Journal(), limits=False)
    if coefficients is None:
        raise InputError("a column in deep water has no added mass, which the dataset needs. Give a depth", "sea.depth")
    write_dataset(path, _dataset(fleet, _floats(fleet, tables), coefficients, excitation))
    return journal.warnings


def _floats(fleet: Fleet, tables: Sequence[Body]) -> list[Float]:
    """Of every body. One that is held has its centre of gravity on z = 0, unless it is given."""
    return [
        fleet.floats.get(index)
        or float_of(
            table.model_copy(update={"centre_of_gravity": table.centre_of_gravity or (0, 0, 0)}), body, fleet.fluid
        )
        for index, (table, body) in enumerate(zip(tables, fleet.bodies, strict=True))
    ]


def _dataset(fleet: Fleet, floats: list[Float], coefficients: Coefficients, excitation: Excitation) -> xr.Dataset:
    omegas, fluid, bodies = excitation.omegas, fleet.fluid, fleet.bodies
    moving = block_diag(*(transfer(-afloat.centre_of_gravity) for afloat in floats))

    def moved(matrix: Array) -> Array:
        return moving.T @ matrix @ moving

    def blocks(matrices: list[Array]) -> Array:
        return moved(block_diag(*matrices))

    undisturbed = np.concatenate(
        [froude_krylov(body.shape, body.centre, omegas, excitation.headings, fleet.depth, fluid) for body in bodies], -1
    )
    volumes = np.array([body.displacement.volume for body in bodies])
    # A body that is out of balance hangs on its moorings, whose pull the solve takes at z = 0. Capytaine's
    # hydrostatics leave that pull out, so its stiffness goes with theirs.
    lifts = fluid.gravity * (fluid.density * volumes - [afloat.mass for afloat in floats])
    pulls = [lift * afloat.centre_of_gravity[2] * TILT for lift, afloat in zip(lifts, floats, strict=True)]
    restoring, pull = blocks([afloat.restoring(fluid.gravity) for afloat in floats]), blocks(pulls)
    centres = np.array([[centre.real, centre.imag, 0] for centre in fleet.wetted.centres])
    gravity_centres = centres + [afloat.centre_of_gravity for afloat in floats]
    added_mass = moved(coefficients.added_mass + coefficients.added_mass.swapaxes(1, 2)) / 2  # as our own solve has it
    variables = {
        "added_mass": (("omega", *_MATRIX), added_mass.real),
        "radiation_damping": (("omega", *_MATRIX), omegas[:, None, None] * added_mass.imag),
        "Froude_Krylov_force": (_LOAD, undisturbed @ moving),
        "diffraction_force": (_LOAD, (excitation.loads - undisturbed) @ moving),
        "excitation_force": (_LOAD, excitation.loads @ moving),
        "inertia_matrix": (_MATRIX, blocks([afloat.inertia for afloat in floats])),
        "hydrostatic_stiffness": (_MATRIX, restoring - pull),
        "extra_stiffness": (_MATRIX, blocks([afloat.mooring for afloat in floats]) + pull),
        "extra_damping": (_MATRIX, blocks([afloat.damping for afloat in floats])),
        "center_of_buoyancy": (_POINT, centres + [body.displacement.centroid for body in bodies]),
        "volume": ("body", volumes),
        "disp_mass": ("body", fluid.density * volumes),
        "draught": ("body", [-bounds(body.shape, fleet.depth)[0, 2] for body in bodies]),
    }
    points = dict.fromkeys(("center_of_mass", "rotation_center"), (_POINT, gravity_centres))
    dataset = xr.Dataset(variables, _coordinates(fleet, excitation) | points, {"source": f"wetmodes {__version__}"})
    for name, unit in _UNITS.items():
        dataset[name].attrs["units"] = unit
    return dataset.squeeze("body") if len(bodies) == 1 else dataset


def _coordinates(fleet: Fleet, excitation: Excitation) -> dict[str, object]:
    omegas, count = excitation.omegas, len(fleet.bodies)
    k = wavenumber(omegas, fleet.depth, fleet.fluid.gravity)
    # BEMIO finds a body's motions by its name within theirs, so no name may be the start of another.
    names = [f"body{number:0{len(str(count))}}" for number in range(1, count + 1)]
    dofs = [f"{name}__" * (count > 1) + motion.title() for name in names for motion in MOTIONS]
    return {
        "omega": omegas,
        "freq": ("omega", omegas / (2 * np.pi)),
        "period": ("omega", 2 * np.pi / omegas),
        "wavenumber": ("omega", k),
        "wavelength": ("omega", 2 * np.pi / k),
        "wave_direction": np.radians(excitation.headings),
        **dict.fromkeys(_MATRIX, dofs),
        "body": names,
        "body_name": "+".join(names),
        "space_coordinate": list("xyz"),
        "g": float(fleet.fluid.gravity),
        "rho": float(fleet.fluid.density),
        "water_depth": float(fleet.depth),
        "forward_speed": 0.0,
    }
