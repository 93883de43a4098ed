"""What two probes read of a function of R and of one height: the wave part, and the kernel that stands for it.

A function comes as its value and derivatives (f, f_R / R, f_d, (f_RR − f_R / R) / R², f_Rd / R, f_dd), in which
d = s z + t ζ + b.
"""

import numpy as np

from wetmodes.meshing.mesh import Array
from wetmodes.solvers.compiling import compiled, inlined

_BATCH = 64  # columns at a time, so that the work stays in the fastest cache
_FAR = 12.0  # radii of a broad panel, beyond which its centroid stands for it
_MOST_CELLS = 24  # along a broad panel
_GAUSS = 0.5 / np.sqrt(3)


@inlined
def _shares(row: tuple, column: tuple, s: float, t: float) -> tuple:
    """Of the six terms of a function, in what the two probes read."""
    x, y = row[0] - column[0], row[1] - column[1]
    along_row, along_column = x * row[4] + y * row[5], x * column[4] + y * column[5]
    return (
        row[3] * column[3],
        column[3] * along_row - row[3] * along_column - row[4] * column[4] - row[5] * column[5],
        row[3] * t * column[6] + column[3] * s * row[6],
        -along_row * along_column,
        along_row * t * column[6] - along_column * s * row[6],
        s * t * row[6] * column[6],
    )


@inlined
def _probe(rows: Array, i: int) -> tuple:
    return rows[i, 0], rows[i, 1], rows[i, 2], rows[i, 3], rows[i, 4], rows[i, 5], rows[i, 6]


@compiled
def covariance(rows: Array, columns: Array, length: float, depth: float, waves: Array) -> Array:
    """∫ w(μ) [exp(μ(z + ζ)) + exp(−μ(z + ζ + 4h))] J0(μR) dμ: waves from the surface, and their echoes from the bed.

    It is positive definite, and made of the same waves as the wave part. w = (1 − exp(−μ length)) / μ holds short
    waves as strongly as the wave part does at ν = 1 / length. Each row (a, weight) of `waves` adds weight × a exp(−μa)
    for the travelling ones. So what interpolates this also interpolates the wave part, at all lower frequencies.
    The echoes are independent, since the wave part lacks the surface's image, and so is not even about the bed.
    """
    values = np.zeros((len(rows), len(columns)))
    for i in range(len(rows)):
        row = _probe(rows, i)
        for echo in range(2 if np.isfinite(depth) else 1):
            s, shift = (1.0, 4 * depth) if echo else (-1.0, 0.0)
            for j in range(len(columns)):
                column = _probe(columns, j)
                square, d = (row[0] - column[0]) ** 2 + (row[1] - column[1]) ** 2, s * (row[2] + column[2]) + shift
                e = d + length
                r, q = np.sqrt(square + d * d), np.sqrt(square + e * e)
                a, b, u, v = 1 / (r * (r + d)), 1 / (q * (q + e)), 1 / r, 1 / q
                f = _log((q + e) * r * a)
                f_r, f_d, f_rr = b - a, v - u, (2 * r + d) * a * a * u - (2 * q + e) * b * b * v
                f_rd, f_dd = u * u * u - v * v * v, d * u * u * u - e * v * v * v
                for wave in range(len(waves)):
                    e = d + waves[wave, 0]
                    u = 1 / (square + e * e)
                    term = waves[wave, 0] * waves[wave, 1] * np.sqrt(u)
                    f, f_r, f_d, f_rr = f + term, f_r - term * u, f_d - term * u * e, f_rr + 3 * term * u * u
                    f_rd, f_dd = f_rd + 3 * term * u * u * e, f_dd + term * u * (3 * e * e * u - 1)
                c = _shares(row, column, s, s)
                values[i, j] += c[0] * f + c[1] * f_r + c[2] * f_d + c[3] * f_rr + c[4] * f_rd + c[5] * f_dd
    return values


@compiled
def _splines(x: Array, axis: Array, firsts: Array, splines: Array) -> None:
    """At each x, the first of the four B-splines there, and in twelve rows their values, slopes and curvatures."""
    scale, stretch, density = axis[0], axis[1], axis[2]
    for j in range(len(x)):
        root = np.sqrt(x[j] * x[j] + scale * scale)
        u = stretch * _log((x[j] + root) / scale) + density * x[j] + 0.5
        firsts[j] = np.int32(u)
        t, inverse = u - firsts[j], 1 / root
        s, rate, bend = 1 - t, stretch * inverse + density, -stretch * x[j] * inverse**3
        a, b, c, d, square = -s * s / 2, t * (1.5 * t - 2), s * (2 - 1.5 * s), t * t / 2, rate * rate
        _put(splines, 0, j, s * s * s / 6, 2 / 3 - t * t * (1 - t / 2), 2 / 3 - s * s * (1 - s / 2), t * t * t / 6)
        _put(splines, 4, j, a * rate, b * rate, c * rate, d * rate)
        a, b, c, d = a * bend, b * bend, c * bend, d * bend
        _put(splines, 8, j, s * square + a, (3 * t - 2) * square + b, (3 * s - 2) * square + c, t * square + d)


@inlined
def _put(rows: Array, row: int, j: int, a: float, b: float, c: float, d: float) -> None:
    """Four rows at once. A loop over them would keep the loop over j from running on vectors."""
    at = row * _BATCH + j
    rows[at], rows[at + _BATCH], rows[at + 2 * _BATCH], rows[at + 3 * _BATCH] = a, b, c, d


@inlined
def _get(rows: Array, row: int, j: int) -> tuple:
    at = row * _BATCH + j
    return rows[at], rows[at + _BATCH], rows[at + 2 * _BATCH], rows[at + 3 * _BATCH]


@inlined
def _mix(a: float, first: tuple, b: float, second: tuple, c: float, third: tuple) -> tuple:
    return (
        a * first[0] + b * second[0] + c * third[0],
        a * first[1] + b * second[1] + c * third[1],
        a * first[2] + b * second[2] + c * third[2],
        a * first[3] + b * second[3] + c * third[3],
    )


@inlined
def _dot(terms: Array, first: np.uint64, weights: tuple) -> complex:
    a, b, c, d = terms[first], terms[first + np.uint64(1)], terms[first + np.uint64(2)], terms[first + np.uint64(3)]
    p, q, r, s = weights
    return complex(p * a.real + q * b.real + r * c.real + s * d.real, p * a.imag + q * b.imag + r * c.imag + s * d.imag)


@inlined
def _log(x: float) -> float:
    """To 1e-10, for x ≥ 1. The library's own logarithm would keep its loop from running on vectors."""
    bits = np.float64(x * np.sqrt(2)).view(np.int64) >> 52
    mantissa = x * np.int64((2046 - bits) << 52).view(np.float64)
    t = (mantissa - 1) / (mantissa + 1)
    s = t * t
    return (bits - 1023) * np.log(2) + t * (2 + s * (2 / 3 + s * (2 / 5 + s * (2 / 7 + s * (2 / 9 + s * 2 / 11)))))


@compiled
def _weigh(row: tuple, columns: Array, radii: Array, of_sum: bool, level: Array, weights: Array) -> None:
    """In twelve rows, what the four splines in R weigh with the value, the slope and the curvature in height."""
    for j in range(len(radii)):
        column = _get(columns, 0, j) + _get(columns, 4, j)
        s = -1.0 if of_sum | (row[2] < column[2]) else 1.0
        c, inverse = _shares(row, column, s, -1.0 if of_sum else -s), 1 / radii[j]
        curved, f, slope, bend = c[3] * inverse * inverse, _get(level, 0, j), _get(level, 4, j), _get(level, 8, j)
        _put(weights, 0, j, *_mix(c[0], f, (c[1] - curved) * inverse, slope, curved, bend))
        _put(weights, 4, j, *_mix(c[2], f, c[4] * inverse, slope, 0.0, bend))
        _put(weights, 8, j, c[5] * f[0], c[5] * f[1], c[5] * f[2], c[5] * f[3])


@compiled
def _gather(table: Array, firsts: Array, weights: Array, upright: Array, work: Array, values: Array) -> None:
    """The sixteen coefficients of a table round each point, each with its weight."""
    for j in range(len(values)):
        f, slope, bend = _get(upright, 0, j), _get(upright, 4, j), _get(upright, 8, j)
        a, b, c = _get(weights, 0, j), _get(weights, 4, j), _get(weights, 8, j)
        _put(work, 0, j, *_mix(a[0], f, b[0], slope, c[0], bend))
        _put(work, 4, j, *_mix(a[1], f, b[1], slope, c[1], bend))
        _put(work, 8, j, *_mix(a[2], f, b[2], slope, c[2], bend))
        _put(work, 12, j, *_mix(a[3], f, b[3], slope, c[3], bend))
    terms, step = table.ravel(), np.uint64(table.shape[1])
    for j in range(len(values)):
        at = np.uint64(firsts[0, j]) * step + np.uint64(firsts[1, j])
        values[j] += _dot(terms, at, _get(work, 0, j)) + _dot(terms, at + step, _get(work, 4, j))
        at += step + step
        values[j] += _dot(terms, at, _get(work, 8, j)) + _dot(terms, at + step, _get(work, 12, j))


@compiled
def wave_part(rows: Array, columns: Array, axes: Array, of_sum: Array, of_difference: Array) -> Array:
    """In batches of columns and in simple passes, which run on vectors."""
    values = np.zeros((len(rows), len(columns)), np.complex128)
    scratch, firsts = np.empty((5, 16 * _BATCH)), np.empty((2, _BATCH), np.int32)
    batch, level, upright, weights, work = scratch[0], scratch[1], scratch[2], scratch[3], scratch[4]
    for first in range(0, len(columns), _BATCH):
        count = min(_BATCH, len(columns) - first)
        for j in range(count):
            for term in range(7):
                batch[term * _BATCH + j] = columns[first + j, term]
        radii, heights, least = np.empty(count), np.empty(count), (1e-4 * axes[0, 0]) ** 2
        for i in range(len(rows)):
            row = _probe(rows, i)
            for j in range(count):
                radii[j] = np.sqrt((row[0] - batch[j]) ** 2 + (row[1] - batch[_BATCH + j]) ** 2 + least)
            _splines(radii, axes[0], firsts[0], level)
            for second in range(2 if len(of_difference) else 1):
                for j in range(count):
                    heights[j] = abs(row[2] + (1 - 2 * second) * batch[2 * _BATCH + j])
                _splines(heights, axes[1 + second], firsts[1], upright)
                _weigh(row, batch, radii, not second, level, weights)
                table = of_difference if second else of_sum
                _gather(table, firsts, weights, upright, work, values[i, first : first + count])
    return values


@compiled
def mean_wave_part(
    rows: Array, columns: Array, corners: Array, radii: Array, tables: tuple[Array, Array, Array], afar: bool
) -> Array:
    """With each column's probe spread over its panel, in cells no wider than their distance from the row's image.

    `afar` spreads it however far the row is. Under a plate the wave part all but cancels the rest of the identity,
    which magnifies by about k × width the (k × panel)² / 24 that a centroid misses of it.
    """
    points, weights = np.empty((4 * _MOST_CELLS**2, 7)), np.empty(4 * _MOST_CELLS**2)
    if afar:
        values, spread = np.zeros((len(rows), len(columns)), np.complex128), np.empty((len(columns), 4, 8))
        for j in range(len(columns)):
            _spread(columns[j], corners[j], 1, spread[j], spread[j, :, 7])
        for k in range(4):
            values += wave_part(rows, spread[:, k].copy(), *tables) * (spread[:, k, 7] / spread[:, :, 7].sum(axis=1))
    else:
        values = wave_part(rows, columns, *tables)
    for j in range(len(columns)):
        ready = 0
        for i in range(len(rows)):
            aside = np.sqrt((rows[i, 0] - columns[j, 0]) ** 2 + (rows[i, 1] - columns[j, 1]) ** 2)
            distance = np.sqrt(max(aside - radii[j], 0) ** 2 + (rows[i, 2] + columns[j, 2]) ** 2)
            cells = min(int(1.5 * radii[j] / distance) + 1, _MOST_CELLS)
            if cells > 1 if afar else distance < _FAR * radii[j]:
                if cells != ready:
                    _spread(columns[j], corners[j], cells, points, weights)
                ready, count = cells, 4 * cells * cells
                readings = wave_part(rows[i : i + 1], points[:count], *tables)[0]
                values[i, j] = (readings * weights[:count]).sum() / weights[:count].sum()
    return values


@compiled
def _spread(probe: Array, corners: Array, cells: int, points: Array, weights: Array) -> None:
    """Gauss's four points in each of cells × cells, and their weights."""
    along_u, along_v = np.empty(3), np.empty(3)
    for k in range(4 * cells * cells):
        i, j = divmod(k, 2 * cells)
        u, v = (i // 2 + 0.5 + _GAUSS * (2 * (i % 2) - 1)) / cells, (j // 2 + 0.5 + _GAUSS * (2 * (j % 2) - 1)) / cells
        for axis in range(3):
            a, b, c, d = corners[0, axis], corners[1, axis], corners[2, axis], corners[3, axis]
            along_u[axis], along_v[axis] = (1 - v) * (b - a) + v * (c - d), (1 - u) * (d - a) + u * (c - b)
            points[k, axis] = a + u * (b - a) + v * along_v[axis]
        for term in range(3, 7):
            points[k, term] = probe[term]
        square = 0.0
        for axis in range(3):
            square += (along_u[axis - 2] * along_v[axis - 1] - along_u[axis - 1] * along_v[axis - 2]) ** 2
        weights[k] = np.sqrt(square)
