"""The part of the Green function that is free of ω: 1/r, and its images in the surface and in the bed.

A probe is a row (x, y, z, c, mx, my, mz). It reads c f + m·∇f of a field f at its point: the value, or a slope.
"""

from typing import NamedTuple

import numpy as np

from wetmodes.meshing.mesh import Array
from wetmodes.meshing.symmetry import Symmetry
from wetmodes.solvers.compiling import compiled, inlined
from wetmodes.solvers.water.panels.panels import Panels

_NEAR = 4.0  # radii of a panel, within which it is integrated exactly. Beyond, its second moments leave under 0.1 %
_IN_PLANE = 1e-9  # of a panel's radius: a probe so near takes the principal value


def probes(points: Array, slopes: Array | None = None) -> Array:
    """Of the slope along each row of `slopes` that is not zero, and else of the value."""
    slopes = np.zeros(points.shape) if slopes is None else slopes
    return np.column_stack([points, ~slopes.any(axis=1), slopes])


def mirrored(rows: Array, symmetry: Symmetry) -> Array:
    """(images, n, 7). A probe's image reads of a panel what the probe reads of the panel's image."""
    images = np.tile(rows, (len(symmetry.flips), 1, 1))
    images[..., :3], images[..., 4:] = symmetry.images(rows[:, :3]), rows[:, 4:] * symmetry.flips[:, None]
    return images


class Influence(NamedTuple):
    sources: Array  # ∫ G dS over each panel and its images, as the probes read it: (classes, probes, panels)
    dipoles: Array  # ∫ ∂G/∂n dS
    angles: Array  # the solid angle of the walls and their image in the surface: −4π inside a closed hull, 0 outside


class Rankine:
    def __init__(self, panels: Panels, walls: Array, symmetry: Symmetry, depth: float, surface_sign: float = 1) -> None:
        """The surface's image has the sign +1 of a rigid lid, or the −1 of zero pressure."""
        self._panels, self._symmetry = panels, symmetry
        bed = [[-1, -2 * depth, 1]] if np.isfinite(depth) else []
        self._levels = np.array([[1, 0, 1], [-1, 0, surface_sign], *bed], float)  # z becomes a z + b, with a weight
        second = panels.moments[:, [0, 1, 2, 0, 0, 1], [0, 1, 2, 1, 2, 2]] * [1, 1, 1, 2, 2, 2]
        terms = [panels.centroids, panels.normals, panels.areas, second, panels.radii, walls]
        self._terms = np.ascontiguousarray(np.column_stack(terms).T)

    def influence(self, rows: Array) -> Influence:
        signs, images = self._symmetry.signs, mirrored(rows, self._symmetry)
        sources, dipoles = np.empty((2, len(signs), len(rows), len(self._panels)), np.float32)
        angles = _influence(images, self._levels, signs, self._terms, self._panels.flat, sources, dipoles)
        return Influence(sources, dipoles, angles)


@compiled
def _influence(
    rows: Array, levels: Array, signs: Array, terms: Array, corners: Array, sources: Array, dipoles: Array
) -> Array:
    images, count = len(rows), len(corners)
    source, dipole = np.empty((images, count)), np.empty((images, count))
    near, angles = np.empty(count, np.bool_), np.zeros(rows.shape[1])
    for i in range(rows.shape[1]):
        source[:], dipole[:] = 0, 0
        for image in range(images):
            x, y, height, value, mx, my, mz = rows[image, i]
            before = 0.0
            for level in range(len(levels)):
                flip, shift, weight = levels[level]
                z, direction = flip * height + shift, (mx, my, flip * mz)
                if value:
                    found = _far_values(x, y, z, weight, terms, source[image], dipole[image], near)
                else:
                    found = _far_slopes(x, y, z, direction, weight, terms, source[image], dipole[image], near)
                for j in range(count if found else 0):
                    if near[j]:
                        of_source, of_dipole = _exact(x, y, z, value, direction, corners, terms, j)
                        source[image, j] += weight * of_source
                        dipole[image, j] += weight * of_dipole
                if level < 2:
                    total = _dot(dipole[image], terms[14])
                    angles[i], before = angles[i] + weight * (total - before), total
        for kind in range(images):
            _combine(signs[kind], source, sources[kind, i])
            _combine(signs[kind], dipole, dipoles[kind, i])
    return angles


@compiled
def _dot(values: Array, weights: Array) -> float:
    total = 0.0
    for j in range(len(values)):
        total += values[j] * weights[j]
    return total


@compiled
def _combine(signs: Array, images: Array, total: Array) -> None:
    total[:] = 0
    for image in range(len(signs)):
        sign, values = signs[image], images[image]
        for j in range(len(total)):
            total[j] += sign * values[j]


@compiled
def _far_values(
    x: float, y: float, z: float, weight: float, terms: Array, source: Array, dipole: Array, near: Array
) -> int:
    """By area and second moments, with no branch, so that it runs on vectors. Returns the count of near panels."""
    found = 0
    for j in range(len(source)):
        dx, dy, dz = x - terms[0, j], y - terms[1, j], z - terms[2, j]
        square = dx * dx + dy * dy + dz * dz
        close = square < (_NEAR * terms[13, j]) ** 2
        inverse = 0.0 if close else np.float64(np.float32(1) / np.sqrt(np.float32(square)))
        u, trace = inverse * inverse, terms[7, j] + terms[8, j] + terms[9, j]
        q = dx * (terms[7, j] * dx + terms[10, j] * dy + terms[11, j] * dz)
        q = u * (q + dy * (terms[8, j] * dy + terms[12, j] * dz) + terms[9, j] * dz * dz)
        height = dx * terms[3, j] + dy * terms[4, j] + dz * terms[5, j]
        source[j] += weight * inverse * (terms[6, j] + u * (1.5 * q - 0.5 * trace))
        dipole[j] += weight * inverse * u * height * (terms[6, j] + u * (7.5 * q - 1.5 * trace))
        near[j] = close
        found += close
    return found


@compiled
def _far_slopes(
    x: float, y: float, z: float, m: tuple, weight: float, terms: Array, source: Array, dipole: Array, near: Array
) -> int:
    """The derivatives of `_far_values` along m. Slopes nearly cancel among neighbours, so near reaches further."""
    found = 0
    for j in range(len(source)):
        dx, dy, dz = x - terms[0, j], y - terms[1, j], z - terms[2, j]
        square = dx * dx + dy * dy + dz * dz
        close = square < (2 * _NEAR * terms[13, j]) ** 2
        inverse = 0.0 if close else 1 / np.sqrt(square)
        u, trace, area = inverse * inverse, terms[7, j] + terms[8, j] + terms[9, j], terms[6, j]
        qx = 2 * terms[7, j] * dx + terms[10, j] * dy + terms[11, j] * dz
        qy = terms[10, j] * dx + 2 * terms[8, j] * dy + terms[12, j] * dz
        qz = terms[11, j] * dx + terms[12, j] * dy + 2 * terms[9, j] * dz
        q, q_slope = u * (dx * qx + dy * qy + dz * qz) / 2, m[0] * qx + m[1] * qy + m[2] * qz
        height = dx * terms[3, j] + dy * terms[4, j] + dz * terms[5, j]
        along, tilt = dx * m[0] + dy * m[1] + dz * m[2], m[0] * terms[3, j] + m[1] * terms[4, j] + m[2] * terms[5, j]
        strength = area + u * (7.5 * q - 1.5 * trace)
        change = 7.5 * u * q_slope - along * (3 * area + u * (52.5 * q - 7.5 * trace))
        source[j] += weight * inverse * u * (1.5 * u * q_slope - along * strength)
        dipole[j] += weight * inverse * u * (tilt * strength + u * height * change)
        near[j] = close
        found += close
    return found


@inlined
def _exact(
    x: float, y: float, z: float, value: float, m: tuple, corners: Array, terms: Array, j: int
) -> tuple[float, float]:
    """Side by side round a flat panel. The dipoles' potential is its solid angle, and their flow that of a vortex."""
    nx, ny, nz = terms[3, j], terms[4, j], terms[5, j]
    height = (x - terms[0, j]) * nx + (y - terms[1, j]) * ny + (z - terms[2, j]) * nz
    source, swirl, turn = 0.0, 0.0, 1 + 0j
    bx, by, bz = corners[j, 3, 0] - x, corners[j, 3, 1] - y, corners[j, 3, 2] - z
    to_end = np.sqrt(bx * bx + by * by + bz * bz)
    for k in range(4):
        ax, ay, az, to_start = bx, by, bz, to_end
        bx, by, bz = corners[j, k, 0] - x, corners[j, k, 1] - y, corners[j, k, 2] - z
        to_end = np.sqrt(bx * bx + by * by + bz * bz)
        ex, ey, ez = bx - ax, by - ay, bz - az
        length = np.sqrt(ex * ex + ey * ey + ez * ez)
        apart = to_start * to_end + ax * bx + ay * by + az * bz  # zero on the side itself
        if length < _IN_PLANE * terms[13, j] or apart <= 1e-15 * to_start * to_end:
            continue
        cx, cy, cz = ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx
        swept, both = cx * nx + cy * ny + cz * nz, to_start + to_end
        line = np.log((both + length) ** 2 / (2 * apart)) / length
        turn *= complex(apart + abs(height) * both, swept)  # half of each side's solid angle adds to its argument
        if value:
            source += swept * line
        else:
            source -= ((ey * nz - ez * ny) * m[0] + (ez * nx - ex * nz) * m[1] + (ex * ny - ey * nx) * m[2]) * line
            swirl -= both / (to_start * to_end * apart) * (cx * m[0] + cy * m[1] + cz * m[2])
    angle = 0.0
    if abs(height) > _IN_PLANE * terms[13, j]:
        angle = 2 * np.arctan2(abs(turn.imag), turn.real) * np.sign(height)
    if value:
        return source - height * angle, angle
    return source - angle * (nx * m[0] + ny * m[1] + nz * m[2]), swirl
