"""Results by name: modes' names and periods, xarray, and the parameters that help() shows."""

import inspect
from pathlib import Path

import numpy as np
import pytest

import wetmodes as wm
from wetmodes.catalogue import ANALYSES

pytestmark = pytest.mark.filterwarnings("ignore::wetmodes.ResultWarning")
BEAM = wm.Model(wm.Beam(length=10, width=0.5, thickness=0.038, young=103e6, density=220), wm.Sea(depth=1.1))
SPECTRUM = wm.Jonswap(hs=2, tp=9)


def barge(**keys):
    outline = [(-10, -4), (10, -4), (10, 4), (-10, 4)]
    return wm.Body(shape="prism", outline=outline, draft=2, floating=True, centre_of_gravity=(0, 0, -1.5), **keys)


@pytest.fixture(scope="module")
def pair(tmp_path_factory):
    """A barge beside a pier, as stored."""
    bodies = [wm.Body(shape="cylinder", radius=3, centre=(0, 15)), barge()]
    model = wm.Model(wm.Rigid(bodies=bodies), wm.Sea(depth=12), wm.HybridFem(refinement=0.4))
    waves = {"periods": [11, 7, 8.3], "headings": [0, 30], "points": [[30, 0]]}
    wm.run(model.case(modes={"count": 6}, waves=waves, random={"spectrum": SPECTRUM})).save(
        folder := tmp_path_factory.mktemp("pair"), pictures=False
    )
    return wm.load(folder)


def test_an_rao_is_found_by_its_name(pair):
    pitch = pair.waves.rao("Pitch")
    assert (pitch.dims, pitch.units) == (("period", "heading", "body"), "rad/m")
    assert pitch.sel(period=7, heading=30, body=2) == pair.waves.motion[3, 1, 4] != 0
    assert pair.waves.rao("heave").units == "m/m" and pair.waves.rao("My").units == "N·m/m"
    assert pair.waves.rao("elevation").sel(period=8.3, heading=0) == pair.waves.elevation[4, 0]
    assert pair.waves.period.tolist() == [11, 11, 7, 7, 8.3, 8.3]
    with pytest.raises(wm.InputError, match="Did you mean pitch"):
        pair.waves.rao("ptich")


def test_every_array_has_its_dimensions_and_unit(pair):
    tree = pair.to_xarray()
    assert all(array.attrs["units"] for name in ("modes", "waves", "random") for array in tree[name].data_vars.values())
    waves, random = pair.waves.to_xarray(), pair.random.to_xarray()
    term = waves.added_mass.sel(period=7, body=2, motion="sway", radiating_body=1, radiating_motion="roll")
    assert term == pair.waves.added_mass[2, 7, 3]
    assert random.displacement_std.sel(body=2, motion="heave") == pair.random.std[1, 2]
    pitch = random.sel(body=2, motion="pitch")
    assert float(pitch.displacement_spectrum.integrate("omega")) ** 0.5 == pytest.approx(
        float(pitch.displacement_std), rel=0.02
    )
    assert tree["modes"].period.sel(kind="damped", mode=6) == 1 / pair.modes.damped[5].frequency_hz


def test_curves_run_along_what_the_user_gave(pair):
    assert {chart.x_label for chart in pair.waves.charts} == {"Period (s)"}
    waves = BEAM.waves(wavelengths=[12, 5], points=[0, 2.5])
    assert (waves.charts[0].x_label, waves.charts[0].series[0].x.tolist()) == ("Wavelength (m)", [5, 12])
    assert waves.rao("deflection").swap_dims(period="wavelength").sel(wavelength=5, point=2.5) == waves.deflection[1, 1]


def test_the_peak_of_a_beam_is_sought_between_its_points():
    few, many = (BEAM.waves(periods=[2, 1.2], points=x) for x in ([0, 10], np.linspace(0, 10, 401)))
    _, peak, where, period, _ = next(row for row in few.listings[0].rows if row[0].startswith("Bending moment"))
    wave, point = np.unravel_index(abs(many.bending_moment).argmax(), (2, 401))
    assert (peak, period) == (pytest.approx(abs(many.bending_moment).max(), rel=2e-3), many.period[wave])
    assert float(where.split()[2]) == pytest.approx(many.points[point], abs=0.05)


def test_a_rigid_bodys_modes_have_the_names_of_its_motions(pair):
    modes = {mode.name.removesuffix(" of body 2"): mode for mode in pair.modes.dry}
    assert modes.keys() == {"surge", "sway", "heave", "roll", "pitch", "yaw"}
    assert modes["heave"].period == pytest.approx(2 * np.pi * np.sqrt(2 / 9.81))
    assert modes["surge"].period == np.inf and np.flatnonzero(abs(modes["surge"].shape) > 1e-6).tolist() == [0]


def test_a_beams_modes_are_named_by_their_nodes():
    modes = BEAM.modes(5, kinds=["in_air", "undamped"])
    names = ["heave", "pitch", "first vertical bending", "second vertical bending", "third vertical bending"]
    for found in (modes.in_air, modes.undamped):
        lifts = [mode.shape[modes.dofs[:, 1] == 3] for mode in found]
        assert [mode.name for mode in found] == names
        assert [np.count_nonzero(np.diff(lift[abs(lift) > 1e-6] > 0)) for lift in lifts] == [0, 1, 2, 3, 4]


def test_a_piles_repeated_modes_are_told_apart():
    members = [wm.Members(between=[(1, 2)], diameter=2, wall=0.03)]
    pile = wm.Frame(nodes=[[0, 0, -20], [0, 0, 10]], members=members, fixed=[1], young=210e9, density=7850)
    modes = wm.Model(pile, wm.Sea(depth=20)).modes(4)
    assert [mode.name for mode in modes.damped] == [
        f"{n} bending in {axis}" for n in ("first", "second") for axis in "xy"
    ]
    assert abs(modes.damped[0].shape[modes.dofs[:, 1] == 2]).max() < 1e-6


@pytest.mark.parametrize("folder", sorted((Path(__file__).parent / "format_1").iterdir()), ids=lambda path: path.name)
def test_folders_from_before_the_labels_give_datasets_too(folder):
    results = wm.load(folder)
    assert all(outcome.to_xarray().data_vars for outcome in results.outcomes.values())
    if folder.name == "rigid":
        assert results.waves.rao("pitch").sel(period=14, heading=0) == results.waves.motion[0, 0, 4]


@pytest.mark.parametrize("analysis", ANALYSES)
def test_a_models_methods_show_the_keys_of_their_tables(analysis):
    fields, shown = ANALYSES[analysis].model_fields, dict(inspect.signature(getattr(BEAM, analysis)).parameters)
    assert list(shown) == list(fields)
    assert all(p.default in (None, fields[name].default) for name, p in shown.items() if not fields[name].is_required())


@pytest.mark.parametrize("name", [name for name in wm.__all__ if hasattr(getattr(wm, name), "model_fields")])
def test_a_table_shows_its_keys(name):
    assert list(inspect.signature(getattr(wm, name)).parameters) == list(getattr(wm, name).model_fields)


def test_a_hinge_folds_without_taking_the_name_of_a_rigid_motion():
    beam = wm.Beam(length=100, bending_stiffness=5e10, mass_per_length=857, joints=[wm.Joint(at=50)])
    modes = wm.Model(beam, wm.Sea(depth=50)).modes(3, kinds=["dry"])
    heave, pitch, _ = (mode.shape[modes.dofs[:, 1] == 3] for mode in modes.dry)
    assert [mode.name for mode in modes.dry] == ["heave", "pitch", None]
    assert heave == pytest.approx(1, abs=1e-3) and pitch == pytest.approx(np.linspace(1, -1, len(pitch)), abs=1e-3)


def test_a_frame_that_is_no_tower_has_no_names_of_one():
    members = [wm.Members(between=[(1, 2)], diameter=2, wall=0.03)]
    span = wm.Frame(nodes=[[0, -30], [0, 5]], members=members, fixed=[1, 2], young=210e9, density=7850)
    assert [mode.name for mode in wm.Model(span, wm.Sea(depth=30)).modes(2).undamped] == [None, None]
