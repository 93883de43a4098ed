"""Bodies in their water as Capytaine's dataset, for WEC-Sim and WecOptTool."""

import numpy as np
import xarray as xr
from scipy.linalg import block_diag

from wetmodes.formats.motions import ExportedWaves, NamedBody, NamedMotions
from wetmodes.meshing.errors import InputError
from wetmodes.meshing.hulls.footprints import bounds
from wetmodes.meshing.mesh import Array
from wetmodes.solvers.structures.rigid import TILT, motion_names, rigid_ones
from wetmodes.solvers.water.froude_krylov import froude_krylov
from wetmodes.solvers.water.panels.samples import surface_samples
from wetmodes.solvers.water.tabulated import Excitation
from wetmodes.solvers.waves import depth_profile, wavenumber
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


def dataset_of(motions: NamedMotions, waves: ExportedWaves) -> xr.Dataset:
    """With rotations about each centre of gravity."""
    coefficients, excitation = motions.tables(waves, limits=False)
    if coefficients is None:
        raise InputError("a column in deep water has no added mass, which the dataset needs. Give a depth", "sea.depth")
    omegas, fluid, bodies, depth = excitation.omegas, motions.fluid, motions.bodies, motions.wetted.depth
    moving = block_diag(*(block_diag(transfer(-body.centre_of_gravity), np.eye(body.modes)) for body in bodies))

    def moved(matrix: Array) -> Array:
        return moving.T @ matrix @ moving

    def pull_on(body: NamedBody) -> Array:
        """A body that is out of balance hangs on its moorings, whose pull the solve takes at z = 0. Capytaine's
        hydrostatics leave that pull out, so its stiffness goes with theirs."""
        lift = fluid.gravity * (fluid.density * body.displacement.volume - body.matrices.inertia[0, 0])
        return np.pad(lift * body.centre_of_gravity[2] * TILT, (0, body.modes))

    undisturbed, pull = _undisturbed(motions, excitation), block_diag(*map(pull_on, bodies))
    volumes = np.array([body.displacement.volume for body in bodies])
    centres = np.array([[body.centre.real, body.centre.imag, 0] for body in bodies])
    gravity_centres = centres + [body.centre_of_gravity for body in bodies]
    added_mass = moved(coefficients.added_mass + coefficients.added_mass.swapaxes(1, 2)) / 2  # as our own solve has it
    variables = {
        "added_mass": (("omega", *_MATRIX), added_mass.real),
        "radiation_damping": (("omega", *_MATRIX), omegas[:, None, None] * added_mass.imag),
        "Froude_Krylov_force": (_LOAD, undisturbed @ moving),
        "diffraction_force": (_LOAD, (excitation.loads - undisturbed) @ moving),
        "excitation_force": (_LOAD, excitation.loads @ moving),
        "inertia_matrix": (_MATRIX, moved(motions.matrix("inertia"))),
        "hydrostatic_stiffness": (_MATRIX, moved(motions.matrix("restoring") - pull)),
        "extra_stiffness": (_MATRIX, moved(motions.matrix("stiffness") + pull)),
        "extra_damping": (_MATRIX, moved(motions.matrix("damping"))),
        "center_of_buoyancy": (_POINT, centres + [body.displacement.centroid for body in bodies]),
        "volume": ("body", volumes),
        "disp_mass": ("body", fluid.density * volumes),
        "draught": ("body", [max(-bounds(shape, depth)[0, 2] for shape in body.shapes) for body in bodies]),
    }
    points = dict.fromkeys(("center_of_mass", "rotation_center"), (_POINT, gravity_centres))
    dataset = xr.Dataset(variables, _coordinates(motions, excitation) | points, {"source": f"wetmodes {__version__}"})
    for name, unit in _UNITS.items():
        dataset[name].attrs["units"] = unit
    return dataset.squeeze("body") if len(bodies) == 1 else dataset


def _undisturbed(motions: NamedMotions, excitation: Excitation) -> Array:
    """(omegas, headings, motions): the Froude-Krylov forces."""
    omegas, headings, wetted, fluid = excitation.omegas, excitation.headings, motions.wetted, motions.fluid
    loads, rigid = np.zeros_like(excitation.loads), rigid_ones([body.modes for body in motions.bodies])
    if not rigid.all():
        k = wavenumber(omegas, wetted.depth, fluid.gravity)
        points, pushes, owners = surface_samples(wetted.facets[0], min(wetted.longest, 1.5 / k.max()))
        works = np.einsum(
            "ni,nim->nm", pushes, (wetted.motion(points, owners) @ wetted.amounts).reshape(*pushes.shape, -1)
        )
        ahead = np.column_stack([np.cos(np.radians(headings)), np.sin(np.radians(headings))]) @ points[:, :2].T
        for n, wave in enumerate(k):
            profile = depth_profile(wave, points[:, 2], wetted.depth) / depth_profile(wave, np.zeros(1), wetted.depth)
            loads[n] = fluid.weight * (profile * np.exp(1j * wave * ahead)) @ works
    for body, own in zip(motions.bodies, np.flatnonzero(rigid).reshape(-1, 6), strict=True):
        loads[..., own] = sum(froude_krylov(s, body.centre, omegas, headings, wetted.depth, fluid) for s in body.shapes)
    return loads


def _coordinates(motions: NamedMotions, excitation: Excitation) -> dict[str, object]:
    omegas, count, fluid, depth = excitation.omegas, len(motions.bodies), motions.fluid, motions.wetted.depth
    k = wavenumber(omegas, depth, fluid.gravity)
    # BEMIO finds a body's motions by its name within theirs, so no name may be the start of another.
    names = [f"body{number:0{len(str(count))}}" for number in range(1, count + 1)]
    dofs = [
        f"{name}__" * (count > 1) + motion.title().replace(" ", "_")
        for name, body in zip(names, motions.bodies, strict=True)
        for motion in motion_names(body.modes)
    ]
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
        "g": float(fluid.gravity),
        "rho": float(fluid.density),
        "water_depth": float(depth),
        "forward_speed": 0.0,
    }
