"""Columns on the bed in their BEM water, with what only it can tell: run-up and second-order forces."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import numpy as np

from wetmodes.journal import Journal
from wetmodes.kinds.rigid.fleet import Fleet
from wetmodes.kinds.rigid.tables import body_chart, body_listing
from wetmodes.meshing.hulls.sketches import skins, surface_round
from wetmodes.meshing.mesh import Array, Mesh
from wetmodes.meshing.shapes import Prism
from wetmodes.outcome import Check, Listing, Motion, Outcome, Part
from wetmodes.raos import Readings, wave_title
from wetmodes.setup import Reading
from wetmodes.solvers.water.column_bem import ColumnBem

_TOLERANCE = 0.01  # of the balances of energy and of momentum
_MOST_URSELL = 26  # H L² / h³, from which the second harmonic raises a hump in the trough
_TERMS = ("waterline", "velocity", "stokes")
_APPROXIMATE = (
    "The sum of the double-frequency forces is an approximation: the stokes term leaves out the forcing on the free "
    "surface, which can be the largest part in deep water and in short waves. The mean drift is complete."
)


class ColumnWater:
    def __init__(self, fleet: Fleet, highest: float, refinement: float, second_order: bool) -> None:
        self._fleet, self._plans = fleet, [shape.plan for shape in fleet.shapes if isinstance(shape, Prism)]
        self.water = ColumnBem(self._plans, fleet.centres, fleet.depth, fleet.fluid, refinement, second_order)
        self._k = self.water.wavenumber(highest)
        self._finest = self.water.elements(self._k * (2 if second_order else 1))
        self.unknowns = self._finest.size

    def probe(self, points: Array) -> Callable[[float, Array, float | None], Array]:
        pressure = self.water.probe(points)
        return lambda omega, _, heading: np.zeros(len(points)) if heading is None else pressure(omega, heading)

    @cached_property
    def _drawn(self) -> tuple[Mesh, Mesh, Callable[[float, Array, float | None], Array]]:
        surface, size = surface_round(self._plans, 2 * np.pi / self._k)
        depth = self._fleet.depth if np.isfinite(self._fleet.depth) else np.ptp(surface.points[:, 0]) / 3
        hulls = skins(self._fleet.shapes, depth, size)
        return hulls, surface, self.probe(np.vstack([hulls.points, surface.points]))

    def parts(self, omega: float, motion: Array, heading: float | None) -> dict[str, Part]:
        hulls, surface, probe = self._drawn
        pressure, on_surface = np.split(probe(omega, motion, heading), [len(hulls.points)])
        elevation = on_surface / self._fleet.fluid.weight
        return {
            "hull": Part(hulls, scalars={"Pressure (Pa)": pressure}),
            "surface": Part(surface, np.outer(elevation, [0, 0, 1]), {"Elevation (m)": elevation}),
        }

    def describe(self) -> Outcome:
        contours = self._finest.contours
        facts = [
            ("Columns", len(self._plans)),
            ("Elements for the shortest wave", len(contours)),
            ("Unknowns", self.unknowns),
        ]
        nodes = contours.start + self.water.middle
        lines = np.column_stack([np.arange(len(contours)), contours.following])
        outlines = Mesh(np.column_stack([nodes.real, nodes.imag, 0 * nodes.real]), lines, "line")
        mesh = Motion("mesh", "Mesh", 0, {"structure": Part(self._drawn[0]), "elements": Part(outlines)})
        return Outcome(listings=[Listing("model", "Model", ["Quantity", "Value"], facts)], motions=[mesh])

    def read(self, omega: float, heading: float, height: float | None) -> Reading:
        """With a wave height, the second-order forces too."""
        far_drift, energy = self.water.far_field(omega, heading)
        reading: Reading = {"run_up": self.water.run_up(omega, heading), "_energy": energy}
        if height:
            forces = self.water.second_order(omega, heading)
            reading["second_order"] = [
                {name: (height / 2) ** 2 * values[body] for name, values in forces.items()}
                for body in range(len(self._plans))
            ]
            # The drift in long waves is the small difference of two terms, and is judged beside them.
            scale = np.linalg.norm(far_drift) + 0.01 * np.linalg.norm(forces["waterline"], axis=1).sum()
            reading["_momentum"] = float(np.linalg.norm(forces["drift"].sum(axis=0) - far_drift) / scale)
        return reading

    def present(self, readings: Readings, height: float | None, journal: Journal) -> Outcome:
        bodies, label = range(len(self._plans)), "Run-up (m/m)"
        run_up = np.array([reading["run_up"] for reading in readings])[..., None]
        listings = [
            body_listing("run_up", "Greatest run-up per unit wave amplitude", readings, run_up, [label], bodies)
        ]
        charts = body_chart("run_up", label, readings, run_up, [label], bodies)
        checks = [_balance("Energy balance", "_energy", readings, journal)]
        if height:
            journal.warn(_APPROXIMATE)
            longest = min(readings, key=lambda reading: reading["omega"])
            length = 2 * np.pi / self.water.wavenumber(longest["omega"])
            if (ursell := height * length**2 / self._fleet.depth**3) > _MOST_URSELL:
                journal.warn(
                    f"The wave of {wave_title(longest)} is too long and high for this depth: its Ursell number is "
                    f"{ursell:.3g}, and Stokes's expansion fails above {_MOST_URSELL}."
                )
            second = _second_order(readings, height)
            listings, charts = [*listings, *second.listings], [*charts, *second.charts]
            checks.append(_balance("Drift on the walls against the far field", "_momentum", readings, journal))
        return Outcome(None, listings, charts, checks=checks)


def _second_order(readings: Readings, height: float) -> Outcome:
    drift, *terms = (
        np.array([[body[name] for body in reading["second_order"]] for reading in readings])
        for name in ("drift", *_TERMS)
    )
    bodies, waves = range(drift.shape[1]), f"in waves {height:g} m high"
    twice = np.concatenate([*terms, sum(terms)], axis=2)
    drift, twice = (np.where(abs(values) > 1e-7 * abs(twice).max(), values, 0) for values in (drift, twice))
    labels = [f"{name.capitalize()} F{axis} (N)" for name in (*_TERMS, "approximate sum") for axis in "xy"]
    title = (
        f"Amplitudes at twice the frequency, {waves}. The sum is an approximation: it lacks the free surface's forcing"
    )
    listings = [
        body_listing("drift", f"Mean drift force {waves}", readings, drift, ["Fx (N)", "Fy (N)"], bodies),
        body_listing("double_frequency", title, readings, abs(twice), labels, bodies),
    ]
    charts = body_chart("drift", "Size of the mean drift force (N)", readings, drift, ["Fx", "Fy"], bodies)
    doubled = body_chart("double_frequency", "Force at twice the frequency (N)", readings, twice, labels, bodies)
    return Outcome(
        None, listings, charts + [replace(c, title="Double-frequency forces (the sum is approximate)") for c in doubled]
    )


def _balance(title: str, key: str, readings: Readings, journal: Journal) -> Check:
    worst = max(readings, key=lambda reading: reading[key])
    if not (passed := worst[key] <= _TOLERANCE):
        journal.warn(f"{title}: the error is {worst[key]:.1%} at {wave_title(worst)}. Raise hydrodynamics.refinement.")
    return Check(f"{title}: worst error", worst[key], f"≤ {_TOLERANCE:g}", bool(passed))
