"""Peaks that a sampling of the response would step over."""

import numpy as np
import pytest
from pytest import approx

import wetmodes as wm
from wetmodes.journal import Journal
from wetmodes.solvers.algebra.matrix import Matrix
from wetmodes.solvers.analyses.coupled import Coupled
from wetmodes.solvers.analyses.peaks import distinct, graded, modal_peaks, peaks_near
from wetmodes.solvers.analyses.spectral import integrate
from wetmodes.solvers.spectra import Spectrum, jonswap
from wetmodes.solvers.waves import wavenumber
from wetmodes.studies.random.resonances import excited, warn_of_peaks

WHITE, EDGES = Spectrum(np.ones_like, 0.5, 1, 2), np.geomspace(0.5, 2, 13)


def test_a_tethered_column_heaves_as_haskinds_relation_says():
    """The peak's area is π |F|² S / 2BC, and B = k ω |F|² / 2ρg² in deep water, so that F drops out."""
    radius, draft, tether, density, gravity = 6, 30, 1.1e7, 1025, 9.81
    column = {"shape": "cylinder", "radius": radius, "draft": draft, "centre_of_gravity": (0, 0, -22)}
    body = wm.Body(**column, floating=True, extra_stiffness=[1e5, 1e5, tether, 0, 0, 1e7])
    model = wm.Model(wm.Rigid(bodies=[body]), wm.Sea(depth=200, density=density, gravity=gravity))
    with pytest.warns(wm.ResultWarning, match="longer than the duration"):
        found = model.random(spectrum=wm.Jonswap(hs=2, tp=5, gamma=3.3))
    stiffness = tether + density * gravity * np.pi * radius**2
    omega = np.sqrt(stiffness / (density * radius**2 * (np.pi * draft + 2.06 * radius)))
    area = np.pi * density * gravity**2 / (wavenumber(omega, 200, gravity) * omega * stiffness)
    sea = jonswap(2, 5, 3.3).density(np.array([omega]))[0]
    assert found.std[0][2] == approx(np.sqrt(area * sea), rel=0.03)


class RisingWater:
    """A total mass of ω², so that under a stiffness of 2 the peak is at ω⁴ = 2, and half as wide as in frozen water."""

    dofs = np.arange(1)

    def __init__(self, loss):
        self.loss = loss

    def complex_added_mass(self, omega):
        return np.array([[omega**2 * (1 + 1j * self.loss) - 1]])


@pytest.mark.parametrize("loss", [1e-2, 1e-5, 1e-10])
def test_a_peak_is_found_with_the_water_of_its_own_frequency(loss):
    system = Coupled(*(Matrix.of_dense(np.array([[term]])) for term in (2.0, 0.0, 1.0)), RisingWater(loss))
    (peak,) = distinct(p for omega in (1.15, 1.25) for p in peaks_near(system, omega, omega / 1.1, omega * 1.1))
    assert peak.omega == approx(2**0.25, rel=loss / 10) and peak.damping_ratio == approx(loss / 4, rel=0.05)


def oscillator(ratio, force):
    """Beside a broad response of variance 1.5."""
    return lambda omegas: {"x": 1 + force**2 * abs(1.3**2 - omegas**2 - 2.6j * ratio * omegas) ** -2}


@pytest.mark.parametrize("ratio", [1e-3, 1e-7, 1e-11])
def test_graded_edges_catch_a_peak_whose_flanks_do_not_show(ratio):
    gains, peaks = oscillator(ratio, np.sqrt(ratio)), modal_peaks(np.array([1.3]), np.array([[2.6 * ratio]]))
    assert excited(peaks, gains, integrate(gains, WHITE, EDGES, 0.02, 1200)) == peaks
    integral = integrate(gains, WHITE, graded(EDGES, peaks), 0.02, 1200)
    assert integral.moment("x") == approx(1.5 + np.pi / (4 * 1.3**3), rel=5e-3)


@pytest.mark.parametrize(("force", "warnings"), [(0, 0), (1e-3, 1)])
def test_an_undamped_peak_brings_a_warning_if_it_is_excited(force, warnings):
    peaks, journal = modal_peaks(np.array([1.3]), np.zeros((1, 1))), Journal()
    warn_of_peaks(peaks, [integrate(oscillator(0, force), WHITE, graded(EDGES, peaks), 0.02, 1200)], 1e4, journal)
    assert ["no damping" in sentence for sentence in journal.warnings] == [True] * warnings


@pytest.mark.parametrize("count", [5, 30])
def test_a_sparse_table_brings_a_warning(tmp_path, recwarn, count):
    bodies, sea = wm.Rigid(bodies=[wm.Body(shape="cylinder", radius=8, draft=3, floating=True)]), wm.Sea(depth=30)
    wm.Model(bodies, sea).export_wamit(tmp_path / "buoy.1", omegas=np.geomspace(0.3, 1.6, count))
    wm.Model(bodies, sea, wm.Wamit(file=tmp_path / "buoy.1")).random(spectrum=wm.Jonswap(hs=2, tp=9))
    assert any("Solve it at more periods" in str(each.message) for each in recwarn) == (count == 5)


@pytest.mark.filterwarnings("ignore::wetmodes.ResultWarning")
def test_a_deep_beam_is_sampled_on_the_top_of_its_narrow_bending_resonance():
    model = wm.Model(wm.Beam(length=40, width=5, thickness=12, young=3e5, density=900), wm.Sea(depth=60))
    results = wm.run(model.case(modes={"count": 4, "kinds": ["damped"]}, random={"spectrum": wm.Jonswap(hs=2, tp=6)}))
    mode, omegas = results.modes.damped[3], results.random.arrays["omegas"]
    assert mode.damping_ratio < 1e-6
    assert abs(omegas / (2 * np.pi * mode.frequency_hz) - 1).min() < 1e-5
