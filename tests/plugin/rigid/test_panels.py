"""Rigid bodies in the panel method's water, as users ask for them."""

import numpy as np
import pytest

import wetmodes as wm
from wetmodes.solvers.water.panels import division

SEA = wm.Sea(depth=12)
OUTLINE = [[-6, -3], [6, -3], [6, 3], [-6, 3]]
AFLOAT = {"floating": True, "centre_of_gravity": (0, 0, -1), "extra_stiffness": [3e4, 3e4, 0, 0, 0, 9e5]}
WAVES = {"periods": [4, 7], "headings": [30], "points": [[9, 2]], "pressure_points": [[1, -1, -2], [-6, 1, -1]]}


@pytest.fixture
def barge(tmp_path, box, gdf):
    (tmp_path / "barge.gdf").write_text(gdf(box((-6, -3, -2), (6, 3, 0))))
    return {"shape": "file", "file": tmp_path / "barge.gdf"}


def model(*bodies, water=None, sea=SEA):
    return wm.Model(wm.Rigid(bodies=[wm.Body(**body) for body in bodies]), sea, water)


def error(one, other, key):
    found, expected = (np.array([wave[key] for wave in waves.data]) for waves in (one, other))
    return abs(found - expected).max() / abs(expected).max()


def test_panels_and_the_hybrid_fem_agree_as_both_are_refined(barge):
    errors = []
    for refinement in (0.5, 1.3):
        panels = model(barge | AFLOAT, water=wm.Panels(refinement=refinement)).waves(**WAVES)
        prism = {"shape": "prism", "outline": OUTLINE, "draft": 2} | AFLOAT
        hybrid = model(prism, water=wm.HybridFem(refinement=refinement)).waves(**WAVES)
        keys = ("added_mass", "damping", "force", "motion", "elevation", "pressure")
        errors.append(max(error(panels, hybrid, key) for key in keys))
    assert errors[1] < min(0.01, errors[0] / 2)


def test_wet_modes_and_resonances_are_those_of_the_hybrid_fem(barge):
    kinds = ["undamped", "damped", "resonances"]
    panels = model(barge | AFLOAT).modes(6, kinds=kinds).data
    hybrid = model({"shape": "prism", "outline": OUTLINE, "draft": 2} | AFLOAT).modes(6, kinds=kinds).data
    for kind in kinds:
        for found, expected in zip(panels[kind], hybrid[kind], strict=True):
            assert found["frequency_hz"] == pytest.approx(expected["frequency_hz"], rel=0.005)
            assert found.get("damping_ratio", 0) == pytest.approx(expected.get("damping_ratio", 0), abs=0.002)


def test_a_pontoon_whose_panels_are_far_wider_than_its_draft():
    pontoon = {"shape": "prism", "outline": OUTLINE, "draft": 0.1}
    panels, hybrid = (model(pontoon, water=water).waves(periods=[4]) for water in (wm.Panels(refinement=0.7), None))
    assert max(error(panels, hybrid, key) for key in ("added_mass", "damping", "force")) < 0.02


def test_two_halves_that_touch_move_the_water_as_the_whole_does(barge):
    halves = [{"shape": "prism", "outline": [[0, -3], [x, -3], [x, 3], [0, 3]], "draft": 2} for x in (-6, 6)]
    run = wm.run(model(*halves, water=wm.Panels()).case(waves={"periods": [5], "headings": [30]}))
    whole, both = model(barge).waves(periods=[5], headings=[30]), np.tile(np.eye(6), 2)
    assert both @ run.waves.added_mass[0] @ both.T == pytest.approx(
        whole.added_mass[0], abs=0.01 * whole.added_mass.max()
    )
    assert run.waves.force[0].sum(axis=0) == pytest.approx(whole.force[0, 0], abs=0.01 * abs(whole.force).max())
    assert "repairs" in [motion.name for motion in run.model.motions]
    with pytest.raises(wm.InputError, match=r'touch.*method = "panels"'):
        model(*halves).waves(periods=[5])


def test_a_hull_from_a_file_gets_panels_unless_only_the_hybrid_fem_can_take_it(barge, monkeypatch):
    def method(*bodies, sea=SEA):
        case = model(*bodies, sea=sea).case(waves={"periods": [9]}).model_dump(exclude_none=True)
        return wm.run(wm.Case(**case | {"hydrodynamics": {"refinement": 0.6}})).case["hydrodynamics"]["method"]

    assert method(barge) == "panels"
    assert (
        method(barge, {"shape": "cylinder", "radius": 2, "centre": (12, 0)}, sea=wm.Sea(depth=np.inf)) == "hybrid_fem"
    )
    monkeypatch.setattr(division, "memory_of_a_rank", lambda: 1e3)
    assert method(barge) == "hybrid_fem"
    with pytest.raises(wm.InputError, match="GB of memory"):
        model(barge, water=wm.Panels()).waves(periods=[9])


def test_coarse_panels_that_may_not_be_divided_bring_a_warning(barge):
    with pytest.warns(wm.ResultWarning, match="error of about.*divide"):
        model(barge, water=wm.Panels(divide=False)).waves(periods=[5])


def test_a_crack_in_the_bottom_does_not_spoil_the_lift_of_a_slender_spar(tmp_path, box, gdf):
    plate, column = box((-5, -5, -6), (5, 5, -5)), box((-1, -1, -5.5), (1, 1, 0))
    plate[0, 0, :2] *= 0.995
    (tmp_path / "spar.gdf").write_text(gdf([*plate, *column]))
    waves = model({"shape": "file", "file": tmp_path / "spar.gdf"}, water=wm.Panels(refinement=0.3)).waves(
        periods=[900]
    )
    assert waves.force[0, 0, 2] == pytest.approx(4 * 1025 * 9.81, rel=0.005)


@pytest.mark.parametrize(
    ("body", "depth"),
    [
        ({"shape": "cylinder", "radius": 5, "draft": 4}, 4.1),
        ({"shape": "prism", "outline": [[-7, -2], [3, -2], [7, 2], [-3, 2]], "draft": 3}, 12),
    ],
    ids=["a keel just clear of the bed", "a parallelogram, which is not its own image"],
)
def test_hard_shapes_agree_with_the_hybrid_fem(body, depth):
    panels, hybrid = (model(body, water=w, sea=wm.Sea(depth=depth)).waves(omegas=[0.5, 1]) for w in (wm.Panels(), None))
    assert panels.added_mass.diagonal(0, 1, 2)[:, :5] == pytest.approx(
        hybrid.added_mass.diagonal(0, 1, 2)[:, :5], rel=0.02
    )
    assert error(panels, hybrid, "force") < 0.02


@pytest.mark.parametrize("water", [wm.Panels(), wm.HybridFem()], ids=lambda water: water.method)
def test_a_very_long_wave_pushes_a_body_as_it_would_the_water(water):
    omega, buoy = 0.002, {"shape": "cylinder", "radius": 5, "draft": 4}
    waves = model(buoy, water=water).waves(omegas=[omega])
    inertia = 1025 * np.pi * 100 + waves.added_mass[0, 0, 0]
    assert abs(waves.force[0, 0, 0]) == pytest.approx(inertia * omega * np.sqrt(9.81 / 12), rel=0.01)


def test_a_heave_plate_adds_the_same_mass_however_it_is_drawn(tmp_path):
    spar = 'SetFactory("OpenCASCADE");\nCylinder(1) = {0, 0, -8, 0, 0, 9, 3};\nPhysical Surface("hull") = {1, 2, 3};\n'
    disc = "Disk(10) = {0, 0, -8, 7};\n"
    ring = disc + "Disk(11) = {0, 0, -8, 3};\nBooleanDifference{ Surface{10}; Delete; }{ Surface{11}; Delete; }\n"
    masses = []
    for plate in (disc, ring):
        (tmp_path / "spar.geo").write_text(spar + plate + 'Physical Surface("thin") = {10};\n')
        waves = model({"shape": "file", "file": tmp_path / "spar.geo"}, sea=wm.Sea(depth=50)).waves(periods=[10])
        masses.append(waves.added_mass[0, 2, 2])
    assert masses[0] == pytest.approx(masses[1], rel=0.015) and 0.7 < masses[0] / (1025 * 8 / 3 * 7**3) < 1.1
