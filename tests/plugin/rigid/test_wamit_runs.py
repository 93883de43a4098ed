"""One barge, written as other runs would write it. Each reading gives the same motion, or says that it may not."""

import warnings
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import wetmodes as wm
from wetmodes.journal import Journal
from wetmodes.kinds.rigid.wamit_export import named_motions, set_up_for_export
from wetmodes.solvers.waves import wavenumber
from wetmodes.solvers.wetted import transfer
from wetmodes.waters.wamit import files as wamit
from wetmodes.waters.wamit.export import exported_waves

pytestmark = pytest.mark.filterwarnings("error::wetmodes.ResultWarning")

SEA, OMEGAS = wm.Sea(depth=12, density=1000, gravity=10), [0.1, 0.15, 0.2, 0.3, 0.7, 1.1]
MASS = {"floating": True, "mass": 1000 * 6 * 10 * 3, "centre_of_gravity": (0, 0, -2), "radii_of_gyration": (2, 3, 3)}
BARGE = {"shape": "prism", "outline": [(-5, -3), (5, -3), (5, 3), (-5, 3)], "draft": 3, **MASS}
NONE = {"shape": "none", **MASS}
WAVES = {"omegas": OMEGAS[-2:], "headings": [0, 30]}
POT = "A title\n12. HBOT\n1 1\n1\n6.\n1\n0.\n1 NBODY\nbarge.gdf\n{} XBODY(1-4)\n1 1 1 1 1 1\n"
OUT = """ Input from Geometric Data File:  barge.gdf
 Gravity:    10.00000                Length scale:        2.00000
 Water depth:       12.00000
 XBODY =    0.0000 YBODY =    0.0000 ZBODY =   -1.0000 PHIBODY =   0.0
 Volumes (VOLX,VOLY,VOLZ):           180.000      180.000      180.000
 Center of Gravity  (Xg,Yg,Zg):     0.000000     0.000000    -0.500000
"""
COLUMNS = {
    "omega": lambda omega: omega,
    "wavenumber": lambda omega: wavenumber(omega, 12, 10),
    "deep_wavenumber": lambda omega: omega**2 / 10,
    "wavelength": lambda omega: 2 * np.pi / wavenumber(omega, 12, 10),
    "wavenumber_ulen": lambda omega: 2 * wavenumber(omega, 12, 10),
}


@cache
def solved():
    model = wm.Model(wm.Rigid(bodies=[wm.Body(**BARGE)]), SEA, wm.HybridFem(refinement=0.7))
    waves = WAVES | {"omegas": OMEGAS}
    with warnings.catch_warnings(action="ignore"):
        setup = set_up_for_export(case := model.case(waves=waves), Journal())
        tables = named_motions(setup, case.structure).tables(exported_waves(case), limits=False)
        return setup.fleet, *tables, model.waves(**waves).motion[-4:]


def write(folder, origin=(0, 0, 0), turn=0, gravity_z=0, column=None, length=1, rows=slice(None), names="aaa", **more):
    scene, coefficients, excitation, _ = solved()
    cos, sin = np.cos(np.radians(turn)), np.sin(np.radians(turn))
    moving = transfer(-np.array(origin)) @ np.kron(np.eye(2), [[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]])
    buoyancy = scene.floats[0].buoyancy - 1e4 * 180 * (origin[2] + gravity_z) * np.diag([0, 0, 0, 1, 1, 0])
    omegas = (2 * np.pi / COLUMNS[column](excitation.omegas) if column else excitation.omegas)[rows]
    scales, added_mass = wamit.Scales(1, length, SEA.fluid), moving.T @ coefficients.added_mass[rows] @ moving
    texts = {
        ".1": wamit.coefficients_text(replace(coefficients, omegas=omegas, added_mass=added_mass), scales),
        ".3": wamit.excitation_text(replace(excitation, omegas=omegas, loads=excitation.loads[rows] @ moving), scales),
        ".hst": wamit.restoring_text(moving.T @ buoyancy @ moving, scales),
    }
    folder.mkdir(parents=True, exist_ok=True)
    for name, (suffix, text) in zip(names, texts.items(), strict=True):
        (folder / f"{name}{suffix}").write_text(text)
    for suffix, text in more.items():
        (folder / f"a.{suffix}").write_text(text)
    return folder / f"{names[0]}.1"


def model(path, body=BARGE, sea=SEA, **keys):
    return wm.Model(wm.Rigid(bodies=[wm.Body(**body)]), sea, wm.Wamit(file=path, **keys), "scipy")


def moves_as_solved(path, body=BARGE, **keys):
    return model(path, body, **keys).waves(**WAVES).motion == pytest.approx(solved()[3], abs=1e-3)


@pytest.mark.parametrize("body", [BARGE, NONE], ids=["hull", "none"])
@pytest.mark.parametrize("gravity_z", [0, -1], ids=["buoyancy", "weight"])
def test_the_origin_comes_from_a_key_or_the_pot_and_the_weight_is_found_out(tmp_path, body, gravity_z):
    assert moves_as_solved(write(tmp_path, (0, 0, -1), 0, gravity_z), body | {"origin_z": -1})
    assert moves_as_solved(write(tmp_path, (0, 0, -1), 25, gravity_z, pot=POT.format("0 0 -1 25")), body)


def test_an_out_or_a_frc_tells_of_a_weight_that_is_not_the_case_s(tmp_path):
    assert moves_as_solved(write(tmp_path / "out", (0, 0, -1), 0, -0.5, length=2, out=OUT), NONE)
    first = "Title\n1 1 1\n-1.5 VCG\n1 0 0\n0 1 0\n0 0 1\n0\n"
    second = "Title\n1 1 1\n1000 RHO\n0 0 -3\n1\n" + "9e4 0 0 0 0 0\n" * 6
    for frc in (first, second):
        assert moves_as_solved(write(tmp_path, gravity_z=-1.5, pot=POT.format("0 0 0 0"), frc=frc), NONE)


def test_a_body_placed_elsewhere_than_in_its_run_meets_the_wave_later(tmp_path):
    path = write(tmp_path, pot=POT.format("0 0 0 0"))
    moved = model(path, NONE | {"centre": (20, 0)}).waves(omegas=[0.7]).motion
    assert moved[0] == pytest.approx(solved()[3][0] * np.exp(20j * wavenumber(0.7, 12, 10)), abs=1e-3)


@pytest.mark.parametrize("column", COLUMNS)
def test_the_first_column_is_given_or_found_out(tmp_path, column):
    path = write(tmp_path, column=column, length=2)
    assert moves_as_solved(path, length_scale=2, first_column=column)
    with pytest.warns(wm.ResultWarning, match=f'first_column = "{column}"'):
        assert moves_as_solved(path, length_scale=2)
    with pytest.raises(wm.InputError, match=f'do with "{column}"'):
        moves_as_solved(path, length_scale=2, first_column="period")


def test_hams_is_read_by_its_own_names_and_control_file(tmp_path):
    names = ("AmssDamp", "ExcForce", "Hydrostat")
    path = write(tmp_path / "Output" / "Wamit_format", (1, 0.5, -2), column="omega", length=2, names=names)
    (tmp_path / "Input").mkdir()
    (tmp_path / "Input" / "ControlFile.in").write_text(
        "Waterdepth 12.D0\nOutput_frequency_type 3\nReference_body_center 1.0 0.5 -2.0\nReference_body_length 2.D0\n"
    )
    assert moves_as_solved(path)


@pytest.mark.parametrize(
    ("written", "read", "said"),
    [
        ({"origin": (0, 0, -2)}, {}, r"near z = -(2|1\.9).*origin_z"),
        ({"origin": (0, 0, -2)}, {"body": NONE}, "Nothing tells the height.*origin_z"),
        ({"length": 2}, {}, "length_scale of about 2"),
        ({}, {"sea": wm.Sea(depth=30, density=1000, gravity=10)}, "sea.depth of about 1[123]"),
        ({"pot": POT.format("0 0 0 0")}, {"sea": wm.Sea(depth=30, density=1000, gravity=10)}, "sea.depth = 12"),
        ({"pot": POT.format("0,0 0,0 -1,5 0,0")}, {}, "line 10: expected the four numbers"),
        ({}, {"weight_in_hst": True}, "does not fit body 1"),
        ({}, {"body": BARGE | {"draft": 4}}, "volume of 1[78].* m³, not 240"),
    ],
)
def test_a_misread_names_its_mend(tmp_path, written, read, said):
    path = write(tmp_path, **written)
    with pytest.raises((wm.ResultWarning, wm.InputError), match=said):
        model(path, **read).waves(**WAVES)


def test_what_nothing_tells_is_asked_for(tmp_path):
    path, body = write(tmp_path, gravity_z=-2, rows=slice(-1, None)), NONE | {"origin_z": 0}
    with pytest.raises(wm.InputError, match="weight_in_hst"):
        model(path, body, length_scale=1).waves(omegas=[1.1])
    told = model(path, body, length_scale=1, weight_in_hst=True).waves(omegas=[1.1])
    assert told.motion[0] == pytest.approx(solved()[3][2], abs=1e-3)
    with pytest.raises(wm.InputError, match="puts the origin at z = -1"):
        moves_as_solved(write(tmp_path, pot=POT.format("0 0 -1 0")), body)
    with pytest.raises(wm.InputError, match="give mass, centre_of_gravity, radii_of_gyration"):
        wm.Body(shape="none", floating=True)
    with pytest.raises(wm.InputError, match='method = "wamit"'):
        wm.Model(wm.Rigid(bodies=[wm.Body(shape="none")]), SEA)


def test_a_lone_1_file_gives_the_modes_of_a_hull(tmp_path):
    def frequencies():
        modes = model(path).modes(6, kinds=["undamped"], added_mass_at_hz=0.7 / (2 * np.pi))
        return [mode["frequency_hz"] for mode in modes.data["undamped"]]

    path = write(tmp_path)
    whole = frequencies()
    for suffix in (".3", ".hst"):
        path.with_suffix(suffix).unlink()
    with pytest.warns(wm.ResultWarning):
        assert frequencies() == pytest.approx(whole, abs=1e-6)
    with pytest.raises(wm.InputError, match=r"a\.3, which does not exist"):
        model(path).waves(**WAVES)


def test_our_own_files_need_neither_hull_nor_keys(tmp_path):
    barge = wm.Model(wm.Rigid(bodies=[wm.Body(**BARGE, centre=(3, 1))]), SEA, wm.HybridFem(refinement=0.7))
    barge.export_wamit(tmp_path / "a.1", **WAVES)
    again = model(tmp_path / "a.1", NONE | {"centre": (3, 1)})
    assert again.waves(**WAVES).motion == pytest.approx(barge.waves(**WAVES).motion, abs=1e-4)
