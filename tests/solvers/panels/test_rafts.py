import numpy as np
import pytest
import shapely

from wetmodes.meshing.hulls.paving import underside_panels
from wetmodes.solvers.water.panels.division import divided_water
from wetmodes.solvers.water.panels.hull import MovingSurface
from wetmodes.solvers.waves import Fluid

FLUID = Fluid(1025, 9.81)


def bending(footprints, count=1, wavenumber=0.0):
    """Heave, then ever shorter waves along x."""

    def motions(points, panels):
        return np.cos(wavenumber * np.arange(count) * points[:, :1])[:, None] * [[0], [0], [1]]

    return MovingSurface(underside_panels(footprints), motions)


def test_a_stepped_raft_with_a_pool_displaces_its_volume_and_keeps_its_plane():
    stern, bow = shapely.box(-40, -15, 10, 15) - shapely.box(-25, -5, -15, 5), shapely.box(10, -10, 40, 10)
    surface = bending([(stern, 0.5), (bow, 1.5), (shapely.box(50, -5, 60, 5), 0.5)])
    panels = surface.whole
    volumes = panels.areas @ (panels.centroids * panels.normals)  # by Gauss's theorem along x, y and z
    assert volumes == pytest.approx(3 * [0.5 * 1500 + 1.5 * 600])
    assert panels.areas[panels.normals[:, 2] == 0].sum() == pytest.approx(0.5 * (140 + 40 + 40) + 1.5 * 80 + 1 * 20)
    assert surface.symmetry.axes == (1,)


def test_a_thin_disk_many_waves_wide_radiates_the_energy_that_haskind_asks():
    k, disk = 0.2, bending([(shapely.Point(0, 0).buffer(50), 0.5)])
    omega = np.sqrt(k * FLUID.gravity)
    water = divided_water(disk, np.inf, FLUID, [omega], 0.7, judged=1, flat=True).water
    damping = k * abs(water.load(omega, 0)[0]) ** 2 / (2 * FLUID.weight * FLUID.gravity)
    assert water.complex_added_mass(omega)[0, 0].imag == pytest.approx(damping, rel=0.02)


def test_modes_that_are_not_judged_cost_no_panels():
    mat = [(shapely.box(-150, -30, 150, 30), 0.5)]
    few, many = (
        divided_water(bending(mat, n, 0.01), 58.5, FLUID, [0.7], 0.7, judged=3, longest=15, flat=True) for n in (3, 40)
    )
    assert len(few.water.panels) == len(many.water.panels)
    assert np.linalg.norm(many.water.panels.spans, axis=2).max() <= 15 / 0.7
