"""A plate by the panel method, against the hybrid FEM."""

import numpy as np
import pytest

import wetmodes as wm

SEA = wm.Sea(depth=20)
RAFT = {"length": 60, "width": 30, "bending_stiffness": 4e8, "mass_per_area": 500, "damping_ratio": 0.01}


@pytest.mark.filterwarnings("ignore::wetmodes.ResultWarning")
@pytest.mark.parametrize("hinges", [[], [wm.Hinge(between=[(10, -15), (10, 15)])]], ids=["whole", "hinged"])
def test_the_two_methods_agree(hinges):
    waves = {
        "periods": [7],
        "headings": [25],
        "points": [[-30, 15], [-5, 4], [22, -8]],
        "pressure_points": [[0, 0, -5]],
    }
    asked = {"waves": waves} | ({} if hinges else {"modes": {"count": 3, "kinds": ["damped"]}})
    fem, panels = (
        wm.run(wm.Model(wm.Plate(**RAFT, hinges=hinges), SEA, water).case(**asked))
        for water in (wm.HybridFem(), wm.Panels())
    )
    for name in ("deflection", "bending_moment", "pressure"):
        ours, theirs = getattr(panels.waves, name), getattr(fem.waves, name)
        assert abs(ours - theirs).max() < 0.015 * abs(theirs).max()
    if not hinges:
        ours, theirs = (np.array([mode.eigenvalue for mode in results.modes.damped]) for results in (panels, fem))
        assert ours == pytest.approx(theirs, rel=0.01)


def test_what_panels_cannot_do_for_a_plate_is_refused():
    with pytest.raises(wm.InputError, match=r"hydrodynamics\.divide"):
        wm.Model(wm.Plate(**RAFT), SEA, wm.Panels(divide=False)).waves(periods=[9])
    with pytest.raises(wm.InputError, match="Choose hybrid_fem"):
        wm.Model(wm.Plate(**RAFT), SEA, wm.Panels(refinement=0.5)).water_matrices(0.1)


@pytest.mark.filterwarnings("ignore::wetmodes.ResultWarning")
def test_a_very_long_wave_does_not_bend_stiff_pontoons():
    hinges = [wm.Hinge(between=[(x, -5), (x, 5)]) for x in (-10, 10)]
    raft = wm.Plate(length=60, width=10, bending_stiffness=5e9, mass_per_area=600, hinges=hinges)
    waves = wm.Model(raft, wm.Sea(depth=15), wm.Panels()).waves(periods=[10, 20, 200], points=[[-20, 0]])
    # By the hybrid FEM, and within 1.5 % of the largest.
    assert abs(waves.bending_moment[:, 0, 0]) == pytest.approx([14995, 3043, 33], abs=0.015 * 14995)


def test_a_hinge_that_ends_inside_the_plate_is_pointed_out():
    with pytest.warns(wm.ResultWarning, match=r"Hinge 1 ends inside the plate, at \[0.0, 0.0\]"):
        wm.Model(wm.Plate(**RAFT, hinges=[wm.Hinge(between=[(0, 0), (0, 30)])]), SEA).modes(count=4, kinds=["dry"])
