"""[random] for whatever answers regular waves: beams, plates and rigid bodies."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, cast

import numpy as np

from wetmodes.case.case import BaseCase
from wetmodes.case.random import RandomAnalysis
from wetmodes.case.waves import WavesAnalysis
from wetmodes.journal import Journal
from wetmodes.kinds.rigid.model import RigidBodies
from wetmodes.meshing.errors import InputError
from wetmodes.meshing.mesh import Array
from wetmodes.outcome import Check
from wetmodes.results.random import RandomResponse
from wetmodes.setup import Setup, SetupWithWaves, WaveGauges
from wetmodes.solvers.algebra.engine import Engine
from wetmodes.solvers.analyses.peaks import graded
from wetmodes.solvers.analyses.spectral import Integral, Statistics, integrate
from wetmodes.solvers.spectra import Spectrum, spread_headings
from wetmodes.studies.random import tables
from wetmodes.studies.random.resonances import excited, narrow_peaks, warn_of_peaks
from wetmodes.studies.waves.study import read_waves
from wetmodes.sweeping import sweep

_TOLERANCE = 0.02  # on the bound of a variance's error, which is some tens of times the error
_PANELS, _MOST_FREQUENCIES = 12, 1200
_TAIL = 0.02  # share of a variance, at either end, for which a table of the water may be sparse
_MOST_BEYOND = 0.04  # share of a variance that may lie outside the band


@dataclass(frozen=True)
class _Quantity:
    """Some columns of a reading of regular waves, all in one unit."""

    reading: str
    columns: slice
    title: str
    unit: str
    components: Sequence[str]


_DEFLECTION = _Quantity("deflection", slice(1), "Deflection", "m", ["deflection"])
_QUANTITIES = {
    "beam": {
        "": _DEFLECTION,
        "bending_moment": _Quantity("bending_moment", slice(1), "Bending moment", "N·m", ["moment"]),
    },
    "plate": {
        "": _DEFLECTION,
        "bending_moment": _Quantity("bending_moment", slice(3), "Bending moment", "N·m/m", ["Mx", "My", "Mxy"]),
    },
    "rigid": {
        "": _Quantity("motion", slice(3), "Translation", "m", ["surge", "sway", "heave"]),
        "rotation": _Quantity("motion", slice(3, 6), "Rotation", "rad", ["roll", "pitch", "yaw"]),
        "force": _Quantity("force", slice(3), "Wave force", "N", ["Fx", "Fy", "Fz"]),
        "moment": _Quantity("force", slice(3, 6), "Wave moment", "N·m", ["Mx", "My", "Mz"]),
    },
}


def floating_response(case: BaseCase, setup: Setup, engine: Engine, journal: Journal) -> RandomResponse:
    analysis, kind = case.random, case.structure.kind
    assert analysis and analysis.spectrum
    sea, warnings = analysis.spectrum.spectrum(case.sea.gravity if case.sea else 9.81)
    journal.warn(warnings)
    headings, shares = spread_headings(analysis.heading, analysis.spreading, analysis.directions)
    waves, gauges = _gauges(analysis, setup, kind, headings, sea.peak)
    quantities = _QUANTITIES[kind]

    def gains_at(omega: float) -> dict[str, Array]:
        readings = read_waves(setup, gauges, engine, waves, omega, journal)
        gains = {}
        for quantity in quantities.values():
            values = np.array([reading[quantity.reading] for reading in readings])
            values = values.reshape(*values.shape[:2], -1)[..., quantity.columns]
            gains[quantity.title] = np.tensordot(shares, abs(values) ** 2, 1)
        return gains | {"_all": np.concatenate([values.ravel() for values in gains.values()])}

    known: dict[float, dict[str, Array]] = {}

    def gains(omegas: Array) -> dict[str, Array]:
        new = [omega for omega in omegas.tolist() if omega not in known]
        known.update(zip(new, sweep(journal, "random", new, gains_at), strict=True))
        found = [known[omega] for omega in omegas.tolist()]
        return {name: np.array([each[name] for each in found]) for name in found[0]}

    band = _band(case, sea, setup)
    integral = integrate(gains, sea, np.geomspace(*band, _PANELS + 1), _TOLERANCE, _MOST_FREQUENCIES)
    if peaks := excited(narrow_peaks(setup, gauges, band, engine, journal), gains, integral):
        edges = graded(integral.edges, peaks)
        integral = integrate(gains, sea, edges, _TOLERANCE, 4 * len(edges) + _MOST_FREQUENCIES)
        warn_of_peaks(peaks, [integral], analysis.exposure, journal)
    if isinstance(setup, RigidBodies):
        setup.check_coverage(_carrying(integral))
    places = _places(analysis, gauges, kind, integral.gains[quantities[""].title].shape[1])
    return _presented(integral, quantities, places, analysis.exposure, journal)


def _carrying(integral: Integral) -> list[float]:
    """The frequencies between the tails of the responses' spectra."""
    below = np.cumsum(shares := integral.shares(integral.gains, integral.weights), axis=0)
    return integral.omegas[((below > _TAIL) & (below[-1] - below + shares > _TAIL)).any(axis=1)].tolist()


def _gauges(
    analysis: RandomAnalysis, setup: Setup, kind: str, headings: Array, omega: float
) -> tuple[WavesAnalysis, WaveGauges]:
    if kind == "rigid" and analysis.points:
        raise InputError("rigid bodies are reported at their centres. Leave it out", "random.points")
    try:
        waves = WavesAnalysis.model_validate(
            {"omegas": [omega], "headings": headings, "points": _plain(analysis.points)}
        )
        return waves, cast(SetupWithWaves, setup).gauges(waves)
    except InputError as error:
        raise InputError(error.problem, error.key.replace("waves.", "random.").replace("headings", "heading")) from None


def _plain(points: Sequence[Any] | None) -> Sequence[Any] | None:
    if any(isinstance(point, str) for point in points or ()):
        raise InputError("give x for a beam, and [x, y] for a plate", "random.points")
    return points


def _band(case: BaseCase, sea: Spectrum, setup: Setup) -> tuple[float, float]:
    """Within the table, where the water comes from one."""
    (low, high), (least, most) = case.sea_band(), getattr(setup, "band", (0, np.inf))
    if not least < sea.peak < most and sea.low < sea.peak < sea.high:
        problem = f"its peak, {sea.peak:.3g} rad/s, is outside the water's table of {least:.3g} to {most:.3g} rad/s"
        raise InputError(problem, "random.spectrum")
    return max(low, least), min(high, most)


def _places(analysis: RandomAnalysis, gauges: WaveGauges, kind: str, count: int) -> list[str]:
    points = analysis.points or getattr(gauges, "points", None)
    if kind == "rigid" or points is None:
        return [f"{'Body' if kind == 'rigid' else 'Point'} {number}" for number in range(1, count + 1)]
    pairs = [[point.real, point.imag] if np.iscomplexobj(point) else np.ravel(point) for point in np.asarray(points)]
    return [", ".join(f"{axis} = {value:g}" for axis, value in zip("xy", pair, strict=False)) for pair in pairs]


def _presented(
    integral: Integral, quantities: dict[str, _Quantity], places: Sequence[str], duration: float, journal: Journal
) -> RandomResponse:
    data: dict[str, Any] = {"duration": duration, "sea": tables.sea_data(integral.spectrum)}
    for name, quantity in quantities.items():
        statistics = Statistics.of([integral], quantity.title)
        figures = {"std": statistics.std, "expected_max": statistics.expected_maximum(duration)}
        if name:
            data[name] = {key: (v[:, 0] if v.shape[1] == 1 else v).tolist() for key, v in figures.items()}
        else:  # a deflection is the last of x, y and z
            data |= {key: np.pad(v, ((0, 0), (3 - v.shape[1], 0))).tolist() for key, v in figures.items()}
    labels = [f"{place}: {part} ({q.unit})" for q in quantities.values() for place in places for part in q.components]
    whole = Statistics.of([integral], "_all")
    omegas, densities = tables.spectra_of([integral], "_all")
    listings = [
        tables.statistics_listing(labels, whole, whole.expected_maximum(duration), duration, {}),
        tables.spectra_listing(labels, omegas, densities),
    ]
    charts = tables.spectra_charts(labels, omegas, densities, {q.unit: q.title for q in quantities.values()})
    charts.append(tables.input_chart("sea", "Spectrum of the sea", "m²", integral.spectrum))
    checks = [tables.integral_check([integral], journal), _band_check(integral, journal)]
    return RandomResponse(data, listings, charts, (), checks, {"omegas": omegas, "spectra": densities})


def _band_check(integral: Integral, journal: Journal) -> Check:
    """What the waves outside the band would add, if the response to them stayed as it is at the band's ends."""
    sea, low, high = integral.spectrum, integral.omegas[0], integral.omegas[-1]
    shares = {}
    for name, gains in integral.gains.items():
        if name[0] != "_":
            beyond = sea.below(low) * gains[0] + (sea.variance - sea.below(high)) * gains[-5:].mean(axis=0)
            variances = integral.moment(name)
            shares[name] = float((beyond / np.maximum(variances + beyond, 0.01 * variances.max() + 1e-300)).max())
    worst = max(shares, key=lambda name: shares[name])
    if shares[worst] > _MOST_BEYOND:
        journal.warn(
            f"Waves outside {low:.3g} to {high:.3g} rad/s are left out, and may hold {shares[worst]:.0%} of the "
            f"variance of {worst.lower()}. Raise random.highest_omega, or widen the water's table if it has one."
        )
    return Check(
        "Variance outside the band, estimated", shares[worst], f"≤ {_MOST_BEYOND:g}", shares[worst] <= _MOST_BEYOND
    )
