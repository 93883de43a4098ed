"""The two parts of the Green function, against their definitions."""

from itertools import pairwise

import numpy as np
import pytest
from scipy import integrate, special

from wetmodes.solvers.water.panels import kernels
from wetmodes.solvers.water.panels.green import WaveGreen
from wetmodes.solvers.water.panels.panels import Panels
from wetmodes.solvers.water.panels.rankine import Rankine, probes
from wetmodes.solvers.water.panels.symmetry import Symmetry

GRAVITY = 9.81
ALONE = Symmetry((), np.zeros(3))


def cloud(seed, depth, count=6):
    random = np.random.default_rng(seed)
    return np.column_stack([random.uniform(-9, 9, (count, 2)), -random.uniform(0.3, min(depth, 6), count)])


def wave_part(rows, columns, depth, omega):
    box = np.array([[-10, -10, -min(depth, 7)], [10, 10, -0.1]])
    tables = WaveGreen(box, box, depth, GRAVITY, max(abs(omega) ** 2 / GRAVITY, 0.5)).at(omega)
    return kernels.wave_part(rows, columns, tables.axes, tables.of_sum, tables.of_difference)


def by_its_integral(point, source, depth, omega):
    """Wehausen and Laitone's, on a path that dips under the pole, less the image in the surface."""
    radius, z, zeta, nu = np.hypot(*(point - source)[:2]), point[2], source[2], omega**2 / GRAVITY

    def integrand(mu):
        profiles = (np.exp(mu * z) + echo(mu, z)) * (np.exp(mu * zeta) + echo(mu, zeta))
        return (mu + nu) * profiles / (mu - nu - (mu + nu) * echo(mu, 0)) * special.jv(0, mu * radius)

    def echo(mu, height):
        return np.exp(-mu * (height + 2 * depth)) if np.isfinite(depth) else 0

    path = [0, 0.25 - 0.25j, 2 - 0.25j, 2.5, 10, 40]
    legs = (
        integrate.quad(lambda t, a=a, b=b: (b - a) * integrand(a + t * (b - a)), 0, 1, complex_func=True, limit=400)[0]
        for a, b in pairwise(path)
    )
    return sum(legs) - 1 / np.hypot(radius, z + zeta)


@pytest.mark.parametrize("depth", [4, 30, np.inf])
@pytest.mark.parametrize("omega", [0.2, 2.0, 1.5 - 0.3j, 1.5 + 0.3j])
def test_the_tables_give_the_integral_that_defines_the_wave_part(depth, omega):
    points, sources = cloud(1, depth, 3), cloud(2, depth, 3)
    exact = np.array([[by_its_integral(point, source, depth, omega) for source in sources] for point in points])
    found = wave_part(probes(points), probes(sources), depth, omega)
    assert found == pytest.approx(exact, abs=2e-4 * abs(exact).max())


@pytest.mark.parametrize("depth", [7, np.inf])
def test_slopes_are_the_derivatives_of_the_values(depth):
    points, sources, step = cloud(3, 6), cloud(4, 6), 1e-3
    sources[0, :2] = points[0, :2]
    m, n = np.random.default_rng(5).normal(size=(2, 6, 3))
    waves = np.array([[4.0, 10]])
    for kernel in (lambda a, b: wave_part(a, b, depth, 2.0), lambda a, b: kernels.covariance(a, b, 2.0, depth, waves)):
        around = {
            (i, j): kernel(probes(points + i * step * m), probes(sources + j * step * n))
            for i in (-1, 0, 1)
            for j in (-1, 0, 1)
        }
        expected = {
            (True, False): (around[1, 0] - around[-1, 0]) / (2 * step),
            (False, True): (around[0, 1] - around[0, -1]) / (2 * step),
            (True, True): (around[1, 1] - around[1, -1] - around[-1, 1] + around[-1, -1]) / (2 * step) ** 2,
        }
        for (of_row, of_column), values in expected.items():
            found = kernel(probes(points, m * of_row), probes(sources, n * of_column))
            assert found == pytest.approx(values, abs=1e-3 * abs(values).max())


def test_at_infinite_frequency_the_surface_has_no_potential():
    points, sources, depth = cloud(6, 5) * [1, 1, 0], cloud(7, 5), 5
    tables = WaveGreen(points, sources, depth, GRAVITY, 0.5).at(np.inf)
    rest = kernels.wave_part(probes(points), probes(sources), tables.axes, tables.of_sum, tables.of_difference)
    in_bed = 1 / np.linalg.norm(points[:, None] - (sources * [1, 1, -1] - [0, 0, 2 * depth]), axis=2)
    assert rest == pytest.approx(-in_bed, rel=1e-4)


@pytest.mark.parametrize("last", [[0.1, 1, -50], [1.3, 0.8, -50]], ids=["quadrilateral", "triangle"])
def test_a_panel_is_integrated_exactly_near_it_and_closely_far_off(last):
    panel = Panels(np.array([[[0, 0, -50], [1, 0, -50], [1.3, 0.8, -50], last]], float), np.array([False]))
    random = np.random.default_rng(8)
    directions, slopes = random.normal(size=(2, 12, 3)) + np.array([0, 0, 2])
    points = (
        panel.centroids + directions / np.linalg.norm(directions, axis=1)[:, None] * np.geomspace(0.3, 12, 12)[:, None]
    )
    cells = panel
    for _ in range(7):
        cells = cells.divided(np.ones((len(cells), 2), bool))
    assert cells.areas.sum() == pytest.approx(panel.areas[0])

    def summed(at):
        arms = at[:, None] - cells.centroids
        distances = np.linalg.norm(arms, axis=2)
        return np.array([1 / distances @ cells.areas, arms[..., 2] / distances**3 @ cells.areas])

    rankine = Rankine(panel, ~panel.thin, ALONE, np.inf, 0)
    assert np.squeeze(rankine.influence(probes(points))[:2]) == pytest.approx(summed(points), rel=3e-3)
    change = (summed(points + 1e-4 * slopes) - summed(points - 1e-4 * slopes)) / 2e-4
    assert np.squeeze(rankine.influence(probes(points, slopes))[:2]) == pytest.approx(change, rel=3e-3)
