"""Input that is valid, but seldom what was meant, gets a warning."""

import pytest

import wetmodes as wm
from wetmodes.case.slips import slips_in
from wetmodes.catalogue import Case
from wetmodes.journal import Journal
from wetmodes.running import set_up
from wetmodes.solvers.algebra.choice import choose_engine

NODES = [[0, -30], [0, 10], [0, -10], [10, -10], [10, -30]]


@pytest.mark.parametrize(
    ("between", "depth", "words"),
    [
        ([[1, 2], [3, 4], [4, 5]], 30, "Node 3 lies on the member from node 1 to node 2"),
        ([[1, 3], [3, 2], [1, 2], [3, 4], [4, 5]], 30, "Node 3 lies on the member from node 1 to node 2"),
        ([[1, 3], [3, 2], [3, 4], [4, 5]], 100, "well above the bed"),
    ],
)
def test_frames(between, depth, words):
    members = [wm.Members(between=between, diameter=1, wall=0.03)]
    frame = wm.Frame(nodes=NODES, members=members, fixed=[1, 5], young=210e9, density=7850)
    with pytest.warns(wm.ResultWarning, match=words):
        wm.Model(frame, wm.Sea(depth=depth)).modes(1, kinds=["dry"])


def test_inertias_given_for_radii_of_gyration():
    buoy = wm.Body(shape="cylinder", radius=10, draft=5, floating=True, radii_of_gyration=[4e3, 4e3, 8e3])
    with pytest.warns(wm.ResultWarning, match="not moments of inertia"):
        wm.Model(wm.Rigid(bodies=[buoy]), wm.Sea(depth=20), wm.HybridFem(refinement=0.5)).waves(periods=[20])


@pytest.mark.filterwarnings("ignore:Body 1 has a mass")
def test_a_float_in_tonnes():
    buoy = wm.Body(shape="cylinder", radius=10, draft=5, floating=True, mass=1610)
    for sea, key in ((wm.Sea(depth=20), r"bodies\[1\].mass"), (wm.Sea(depth=20, density=1.025), "sea.density")):
        with pytest.warns(wm.ResultWarning, match=key):
            wm.Model(wm.Rigid(bodies=[buoy]), sea, wm.HybridFem(refinement=0.5)).waves(periods=[20])


MEMBERS = [{"between": [[1, 2]], "diameter": 1, "wall": 0.03}]
FRAME = {"kind": "frame", "nodes": NODES[:2], "members": MEMBERS, "fixed": [1], "young": 210e9, "density": 7850}
BEAM = {"kind": "beam", "length": 10, "thickness": 0.04, "young": 103e6, "density": 220}
PLATE = BEAM | {"kind": "plate", "width": 2}
RUNWAY = {"kind": "beam", "length": 1000, "bending_stiffness": 5e10, "mass_per_length": 857}
TUBE = {"kind": "tethered_tube", "radius": 10, "mass": 46.5e6, "inertia": 1.3e9, "net_buoyancy": 175e6}
TUBE |= {"leg_length": 50, "leg_axial_stiffness": 5e9, "attachment_angle": 45}
MATERIALS = {
    "steel": (210e9, 7850),
    "aluminium": (70e9, 2700),
    "concrete": (30e9, 2400),
    "carbon fibre": (140e9, 1600),
    "timber": (11e9, 450),
    "rigid foam": (5e6, 15),
    "soft foam": (2e4, 30),
    "rubber": (1e6, 950),
    "silicone": (2e5, 1100),
}


def keys_named(structure, **sea):
    case = Case(sea={"depth": 30, **sea}, structure=structure)
    return [sentence.split()[0] for sentence in slips_in(case)]


@pytest.mark.parametrize(("young", "density"), MATERIALS.values(), ids=MATERIALS)
def test_a_real_material_passes_and_its_slips_do_not(young, density):
    def named(young, density):
        return keys_named(FRAME | {"young": young, "density": density})

    assert named(young, density) == []
    assert named(young / 1e6, density) == named(young / 1e9, density) == ["structure.young"]
    assert named(young, density / 1000) == ["structure.density"]
    assert named(young / 1e6, density / 1000) == ["structure.density", "structure.young"]


@pytest.mark.parametrize(
    ("structure", "key"),
    [
        (FRAME | {"young": 2.1e8}, "young"),
        (FRAME | {"density": 77e3}, "density"),
        (BEAM | {"segments": [{"length": 4}, {"length": 6, "young": 103}]}, "segments[2].young"),
        (BEAM | {"segments": [{"length": 4}, {"length": 6}], "density": 0.22}, "density"),
        (PLATE | {"young_y": 50}, "young_y"),
        (PLATE | {"shear_modulus": 40}, "shear_modulus"),
        (RUNWAY | {"mass_per_length": 0.857}, "mass_per_length"),
        (TUBE | {"inertia": 1.3e6}, "inertia"),
        (TUBE | {"mass": 46.5e3, "inertia": 1.3e6}, "net_buoyancy"),
        (TUBE | {"net_buoyancy": 175e3}, "net_buoyancy"),
    ],
)
def test_a_slip_is_named_where_it_is_written(structure, key):
    assert set(keys_named(structure)) == {f"structure.{key}"}


def test_slips_in_the_sea():
    assert keys_named(FRAME, density=1.025, gravity=981) == ["sea.density", "sea.gravity"]


@pytest.mark.parametrize("structure", [FRAME, BEAM, PLATE, RUNWAY, TUBE], ids=lambda structure: structure["kind"])
def test_every_kind_warns_before_the_solve(structure):
    assert keys_named(structure) == []
    case = Case(sea={"depth": 30, "gravity": 32.2}, structure=structure, modes={"count": 1, "kinds": ["dry"]})
    set_up(case, choose_engine("scipy"), journal := Journal())
    assert journal.warnings[0].startswith("sea.gravity")


@pytest.mark.parametrize(
    ("young", "density", "keys"),
    [
        (2.1e11, 7.85e-9, ["density"]),
        (210e3, 7.85e-9, ["density", "young"]),
        (2.1e12, 7850, ["young"]),
        (1e14, 1e-9, []),
    ],
)
def test_the_units_of_a_deck_in_millimetres_and_a_zero_too_many(young, density, keys):
    members = [wm.Members(between=[[1, 2]], diameter=1, wall=0.03)]
    frame = wm.Frame(nodes=NODES[:2], members=members, fixed=[1], young=young, density=density)
    slips = slips_in(Case(sea=wm.Sea(depth=30), structure=frame))
    assert [slip.split()[0] for slip in slips] == [f"structure.{key}" for key in keys]
