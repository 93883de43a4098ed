import numpy as np
import pytest

import wetmodes as wm

pytestmark = pytest.mark.filterwarnings("ignore::wetmodes.ResultWarning")


@pytest.mark.parametrize("water", [wm.HybridFem(refinement=0.7), wm.Panels(refinement=0.5)], ids=lambda w: w.method)
def test_the_gap_between_two_barges_has_a_resonance_of_its_own(water):
    """The roots at 0.1857 and 0.2226 Hz were found by a scan of the hybrid FEM's matrices."""
    barge = {"shape": "prism", "outline": [[-20, -5], [20, -5], [20, 5], [-20, 5]], "draft": 5, "floating": True}
    mass = {"centre_of_gravity": (0, 0, -1.8), "radii_of_gyration": (3.5, 10, 10)}
    barges = wm.Rigid(bodies=[wm.Body(**barge, **mass, centre=(0, y)) for y in (-7, 7)])
    modes = wm.Model(barges, wm.Sea(depth=30), water, "scipy").modes(13, kinds=["damped", "resonances"])
    assert modes.damped[11].frequency_hz == pytest.approx(0.1857, rel=0.015)  # past where sway's mass turns negative
    hz = np.array([mode.frequency_hz for mode in modes.resonances])
    assert len(hz) == 13 and (np.diff(hz) >= 0).all()
    assert hz[-2:] == pytest.approx([0.1857, 0.2226], rel=0.015)
