import capytaine as cpt
import numpy as np
import pytest
import xarray as xr
from capytaine.io.xarray import merge_complex_values
from capytaine.post_pro import rao

import wetmodes as wm
from wetmodes.cli import main
from wetmodes.meshing.shapes import Circle, Prism
from wetmodes.solvers.water.froude_krylov import froude_krylov
from wetmodes.solvers.waves import Fluid, wavenumber
from wetmodes.solvers.wetted import transfer

SEA, WATER = wm.Sea(depth=12, density=1000, gravity=10), wm.HybridFem(refinement=0.7)
BUOY = {"shape": "cylinder", "radius": 4, "draft": 3, "floating": True, "radii_of_gyration": (2, 2.5, 3)}
WAVES = {"omegas": [0.7, 1.1], "headings": [0, 40]}


def exported(folder, bodies):
    model = wm.Model(wm.Rigid(bodies=[wm.Body(**body) for body in bodies]), SEA, WATER)
    model.export_netcdf(folder / "a.nc", **WAVES)
    return model, merge_complex_values(xr.load_dataset(folder / "a.nc"))


@pytest.mark.filterwarnings("ignore:Body . has a mass")
def test_capytaine_finds_our_motions_in_the_file(tmp_path):
    moored = {"mass": 1.4e5, "extra_stiffness": [2e4, 3e4, 1e4, 0, 1e5, 1e5], "extra_damping": [1e3] * 6}
    bodies = [
        BUOY | {"centre": (-7, 0), "centre_of_gravity": (0, 0, -2)},
        BUOY | {"centre": (7, 0), "centre_of_gravity": (0, 0, -1)} | moored,
    ]
    model, dataset = exported(tmp_path, bodies)
    theirs = rao(dataset, stiffness=dataset.extra_stiffness, dissipation=dataset.extra_damping)
    theirs = theirs.transpose("omega", "wave_direction", "radiating_dof").to_numpy().reshape(4, 2, 6)
    ours = model.waves(**WAVES).motion
    for n, body in enumerate(bodies):
        assert theirs[:, n] == pytest.approx(ours[:, n] @ transfer(np.array(body["centre_of_gravity"])).T, abs=1e-6)
    assert (dataset.body_name, dataset.radiating_dof[8]) == ("body1+body2", "body2__Heave")
    assert dataset.center_of_mass.to_numpy().tolist() == [[-7, 0, -2], [7, 0, -1]]


def test_the_file_is_what_capytaine_solves_for_the_same_buoy(tmp_path):
    centre = (7, -2, -2)
    _, ours = exported(tmp_path, [BUOY | {"centre": centre[:2], "centre_of_gravity": (0, 0, centre[2])}])
    mesh = cpt.mesh_vertical_cylinder(length=6, radius=4, center=(7, -2, 0), resolution=(8, 48, 16)).immersed_part()
    body = cpt.FloatingBody(mesh, cpt.rigid_body_dofs(rotation_center=centre), center_of_mass=centre)
    problems = {name: ours[name].to_numpy() for name in ("omega", "wave_direction", "rho", "g", "water_depth")}
    problems = xr.Dataset(coords=problems | {"radiating_dof": list(body.dofs)})
    # A coarse table, since the default one takes longer to build than all the rest.
    solver = cpt.BEMSolver(
        green_function=cpt.Delhommeau(tabulation_nr=330, tabulation_nz=180, tabulation_cache_dir=None), method="direct"
    )
    theirs = solver.fill_dataset(problems, body, progress_bar=False)
    for name in set(theirs.data_vars) - {"inertia_matrix"}:
        assert ours[name].dims == theirs[name].dims
        assert abs(ours[name].to_numpy() - theirs[name].to_numpy()).max() < 0.06 * abs(theirs[name]).max(), name
    assert list(ours.radiating_dof.to_numpy()) == list(body.dofs)
    assert ours.volume == pytest.approx(np.pi * 4**2 * 3)


def test_the_undisturbed_wave_loads_a_column_as_bessel_says():
    from scipy.special import j1

    omegas, fluid = np.array([0.3, 3.0]), Fluid(1000, 10)
    k = wavenumber(omegas, 12, 10)
    loads = froude_krylov(Prism(Circle(0, 4)), 0, omegas, np.array([90]), 12, fluid)
    assert loads[:, 0, 1] == pytest.approx(-2j * np.pi * 1e4 * 4 * j1(4 * k) * np.tanh(12 * k) / k, rel=5e-3)


def test_a_flap_on_the_bed_has_added_mass_in_results_and_files(tmp_path):
    flap = {"shape": "prism", "outline": [(-1, -4), (1, -4), (1, 4), (-1, 4)], "centre_of_gravity": (0, 0, -5)}
    _, dataset = exported(tmp_path, [flap])
    assert dataset.volume == pytest.approx(16 * 12)
    roll = 1e4 * (2 * 8**3 / 12 + 16 * 12 * (-6 + 5))
    assert dataset.hydrostatic_stiffness[3, 3] == pytest.approx(roll)

    model = wm.Model(wm.Rigid(bodies=[wm.Body(shape="prism", outline=flap["outline"])]), SEA, WATER)
    waves = model.waves(omegas=[0.7, 1.1])
    assert waves.added_mass[:, 0, 0] == pytest.approx(dataset.added_mass[:, 0, 0].to_numpy())
    assert waves.added_mass[0, 0, 0] > 1000 * np.pi * 4**2 * 12  # a thin plate's, in two dimensions
    model.export_wamit(tmp_path / "flap.1", omegas=[0.7, 1.1])
    again = wm.Model(model.structure, SEA, wm.Wamit(file=tmp_path / "flap.1")).waves(omegas=[0.7, 1.1])
    assert again.damping[:, 0, 0] == pytest.approx(waves.damping[:, 0, 0], rel=1e-5)


def test_the_command_replaces_only_what_it_wrote(tmp_path, capsys):
    case, path = tmp_path / "a.toml", tmp_path / "a.nc"
    case.write_text(
        '[sea]\ndepth = 12\n[structure]\nkind = "rigid"\nbodies = [{shape = "cylinder", radius = 4, draft = 3}]\n'
        '[hydrodynamics]\nmethod = "hybrid_fem"\nrefinement = 0.5\n[waves]\nperiods = [8]\n'
    )
    command = ["export", str(case), "--netcdf", str(path)]
    assert [main(command), main(command)] == [0, 0]
    edited = xr.load_dataset(path)
    edited["added_mass"] *= 2
    for write in (edited.to_netcdf, lambda path: path.write_text("notes")):
        write(path)
        theirs = path.read_bytes()
        assert main(command) == 2 and "Choose another name" in capsys.readouterr().err
        assert path.read_bytes() == theirs


def test_a_hull_on_the_bed_displaces_what_lies_over_its_foot(tmp_path):
    corners = [(x, y, z) for x, y in [(2, -1), (4, -1), (4, 3), (2, 3)] for z in (-12, 0)]
    walls = [[corners[(2 * side + step) % 8] for step in (0, 2, 3, 1)] for side in range(4)]
    (tmp_path / "a.gdf").write_text("Walls\n1 9.81\n0 0\n4\n" + "\n".join(map(str, np.ravel(walls))))
    _, dataset = exported(tmp_path, [{"shape": "file", "file": tmp_path / "a.gdf"}])
    assert dataset.volume == pytest.approx(2 * 4 * 12)
    assert dataset.center_of_buoyancy.to_numpy() == pytest.approx([3, 1, -6])
