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
    modes = wm.Model(barges, wm.Sea(depth=30), water, "scipy").modes(13, kinds=["undamped", "damped", "resonances"])
    assert modes.undamped[10].frequency_hz == pytest.approx(0.1793, rel=0.015)
    assert modes.damped[11].frequency_hz == pytest.approx(0.1857, rel=0.015)  # past where sway's mass turns negative
    hz = np.array([mode.frequency_hz for mode in modes.resonances])
    assert len(hz) == 13 and (np.diff(hz) >= 0).all()
    assert hz[-2:] == pytest.approx([0.1857, 0.2226], rel=0.015)


def test_a_peak_that_only_radiation_damps_brings_a_warning():
    def warnings(**damping):
        spar = wm.Body(shape="cylinder", radius=2, draft=20, floating=True, centre_of_gravity=(0, 0, -13), **damping)
        model = wm.Model(wm.Rigid(bodies=[spar]), wm.Sea(depth=60), wm.HybridFem(refinement=0.7))
        heave = max(
            mode.frequency_hz for mode in model.modes(6, kinds=["undamped"]).undamped if mode.frequency_hz < 0.12
        )
        return " ".join(wm.run(model.case(waves={"frequencies_hz": [heave]})).warnings)

    assert "heave of body 1" in warnings()
    assert "heave of body 1" not in warnings(extra_damping=[0, 0, 2e4, 0, 0, 0])


@pytest.mark.parametrize(("height", "warned"), [(0.2, False), (2, True)])
def test_a_long_high_wave_in_shallow_water_is_beyond_stokes(height, warned):
    pier = wm.Model(wm.Rigid(bodies=[wm.Body(shape="cylinder", radius=2)]), wm.Sea(depth=5))
    run = wm.run(pier.case(waves={"periods": [12], "second_order": True, "height": height}))
    assert ("Ursell" in " ".join(run.warnings)) == warned


def test_overdamped_modes_keep_their_places_among_the_resonances():
    springs = {"extra_stiffness": [1e3, 1e3, 0, 0, 0, 2e5], "extra_damping": [1e6, 1e6, 0, 0, 0, 0]}
    buoy = wm.Body(shape="cylinder", radius=4, draft=3, floating=True, centre_of_gravity=(0, 0, -2), **springs)
    model = wm.Model(wm.Rigid(bodies=[buoy]), wm.Sea(depth=20), wm.HybridFem(refinement=0.6))
    modes = model.modes(6, kinds=["damped", "resonances"]).data
    assert [[mode["converged"] for mode in modes[kind]] for kind in modes] == [[False] * 2 + [True] * 4] * 2
