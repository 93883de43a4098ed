"""The frame in its waves, round the moment of its largest displacement."""

import numpy as np

from wetmodes.kinds.frame.model import FrameSetup
from wetmodes.meshing.mesh import Array, Mesh, chain, grid, in_vertical_plane
from wetmodes.outcome import Motion, Part
from wetmodes.solvers.analyses.history import Loading
from wetmodes.solvers.analyses.modal_system import ModalSystem
from wetmodes.solvers.kinematics import WaveTrain, direction

FRAMES = 60
_ALONG, _ACROSS = 81, 3  # points of the surface, whose crests are long


def scene(
    setup: FrameSetup,
    model: ModalSystem,
    loading: Loading,
    train: WaveTrain | None,
    times: Array,
    coordinates: Array,
    first: int,
) -> Motion:
    """`coordinates` are the modal ones at `times`; the largest is sought from the row `first` on."""
    largest = first + int(np.argmax(np.linalg.norm(coordinates[first:], axis=1)))
    start = max(0, min(largest - FRAMES // 2, len(times) - FRAMES))
    times, shapes = times[start : start + FRAMES], coordinates[start : start + FRAMES] @ model.shapes.T
    surface, distances = _surface(setup, train.heading if train else 0.0)
    elevation = np.zeros((len(times), _ALONG))
    if train:
        elevation = train.elevation(setup.water.ocean, distances, times) * loading.build_up(times)[:, None]
    elevation = np.repeat(elevation, len(surface.points) // _ALONG, axis=1)
    parts = {
        **setup.drawn(shapes),
        "surface": Part(surface, elevation[..., None] * [0, 0, 1], {"Elevation (m)": elevation}),
    }
    return Motion("history", f"From {times[0]:.4g} to {times[-1]:.4g} s", 0, parts, to_scale=True, times=times)


def _surface(setup: FrameSetup, heading: float) -> tuple[Mesh, Array]:
    """The still surface round the frame, and how far along the heading each of its rows lies."""
    points, along, across = setup.frame.mesh.points, direction(heading), direction(heading + 90)
    middle, size = points.mean(axis=0), float(np.ptp(points, axis=0).max())
    distances = middle @ along + size * np.linspace(-0.7, 0.7, _ALONG)
    if setup.frame.skeleton.plane:
        return chain(in_vertical_plane(distances * along[0], 0.0)), distances
    offsets = middle @ across + (np.ptp(points @ across) + size / 2) * np.linspace(-0.5, 0.5, _ACROSS)
    return grid(distances[:, None, None] * along + offsets[:, None] * across), distances
