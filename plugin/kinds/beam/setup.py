"""From a case to a floating section in its water."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from wetmodes.case.case import BaseCase
from wetmodes.case.sea import Sea
from wetmodes.journal import Journal
from wetmodes.kinds.beam.drawn import DrawnAxis, DrawnSection
from wetmodes.kinds.beam.floating import FloatingBeam
from wetmodes.kinds.beam.limits import beam_limits
from wetmodes.kinds.beam.resolution import Demand, demand_on
from wetmodes.kinds.beam.stepped import SteppedBeam, resolution_check
from wetmodes.kinds.beam.table import Beam
from wetmodes.kinds.theory import leading_omega
from wetmodes.meshing.errors import InputError
from wetmodes.meshing.mesh import Array
from wetmodes.meshing.session import import_gmsh
from wetmodes.meshing.water.section import Bed, water_boundary
from wetmodes.outcome import Check
from wetmodes.setup import Setup, given_water, sea_of
from wetmodes.solvers.algebra.engine import Engine
from wetmodes.solvers.structures.beam_resolution import OUT_OF_REACH, Spans, panel_sizes, surface_wavenumber
from wetmodes.solvers.structures.section import Section
from wetmodes.solvers.water.section_bem import SectionBem
from wetmodes.waters.bem.table import Bem
from wetmodes.waters.dmig.table import Dmig

_DEEP = 30  # lengths of the beam: a bed so far down moves its lowest frequency by about 2e-5
_LEAST_PANELS = 10  # in a wavelength, for an error near 1e-2


def set_up(case: BaseCase, engine: Engine, journal: Journal, omegas: Sequence[float]) -> Setup:
    beam, sea = case.structure, sea_of(case, journal)
    assert isinstance(beam, Beam)
    axis: SteppedBeam | DrawnAxis | DrawnSection
    with journal.stage("mesh"):
        axis = (SteppedBeam if beam.file is None else DrawnAxis if beam.element == "beam" else DrawnSection)(beam)
    length = float(np.ptp(axis.stations))
    lowest = max((-point[-1] for point in case.waves.pressure_points if point), default=0) if case.waves else 0
    bed = _bed(sea, length, omegas, lowest)
    stiffness, mass = axis.properties.bending_stiffness / beam.width, axis.properties.mass_per_length / beam.width
    drafts = mass / sea.density
    gaps = _gaps(np.column_stack([axis.stations[:-1], axis.stations[1:]]) - 1j * drafts[:, None], bed)
    spans = Spans(np.diff(axis.stations), stiffness, mass, gaps, sea.fluid)
    journal.warn(beam_limits(beam, spans, case.modes, leading_omega(case, sea.gravity)))
    demand = demand_on(spans, case.modes, omegas)
    with journal.stage("mesh"):
        sizes = axis.element_lengths(spans, demand.bending)
    checks = [resolution_check(beam.element, sizes, demand.bending, length, journal)]
    import_gmsh()  # so that the stages do not time it
    section = axis.section(spans, sizes, journal)
    if isinstance(case.hydrodynamics, Dmig):
        with journal.stage("assembly"):
            return Setup(section.structure, given_water(case.hydrodynamics, section.structure, journal))
    assert isinstance(case.hydrodynamics, Bem)
    omega = demand.omega or spans.frequency_of_mode(3, spans.wet_wavenumbers)
    water, check = _water(section, spans, bed, Demand(demand.bending, omega, demand.wave_omega), sizes, case, journal)
    return FloatingBeam(section, water, bed, omega, [*checks, check])


def _bed(sea: Sea, length: float, omegas: Sequence[float], lowest: float) -> Bed:
    """No deeper than can be felt by the beam, the waves, or a pressure point at the depth `lowest`."""
    if sea.bed:
        return Bed(*np.array(sea.bed).T)
    unfelt = max([_DEEP * length, 2 * lowest, *(2 * np.pi * sea.gravity / omega**2 for omega in omegas)])
    return Bed(np.zeros(1), np.array([min(sea.up_wave_depth(), unfelt)]))


def _gaps(edges: Array, bed: Bed) -> Array:
    """The least height above the bed of each straight edge of the hull, given by its two ends x + iz."""
    gaps = []
    for edge in edges:
        left, right = sorted(edge, key=lambda point: point.real)
        x = np.concatenate([[left.real, right.real], bed.x[(bed.x > left.real) & (bed.x < right.real)]])
        drafts, depths = -np.interp(x, [left.real, right.real], [left.imag, right.imag]), bed.at(x)
        worst = int(np.argmin(depths - drafts))
        if drafts[worst] > 0.999 * depths[worst]:
            raise InputError(
                f"the structure touches the bed: at x = {x[worst]:g} m its draft is {drafts[worst]:.4g} m, and the "
                f"depth is {depths[worst]:.4g} m. Deepen the water, or lighten the structure",
                "sea",
            )
        gaps.append(depths[worst] - drafts[worst])
    return np.array(gaps)


def _water(
    section: Section, spans: Spans, bed: Bed, demand: Demand, elements: Array, case: BaseCase, journal: Journal
) -> tuple[SectionBem, Check]:
    assert isinstance(case.hydrodynamics, Bem)
    _gaps(np.array(list(pairwise(section.hull))), bed)
    # A stiff float's high modes would make ripples that never reach its underside, and need no resolving.
    reach = OUT_OF_REACH / float(spans.mass.min() / spans.fluid.density)
    k = min(surface_wavenumber(demand.omega, bed, spans.fluid), reach)
    if demand.wave_omega:
        k = max(k, surface_wavenumber(demand.wave_omega, bed, spans.fluid))
    refinement = case.hydrodynamics.refinement
    sizes = panel_sizes(spans, bed, demand.omega, k, float(np.average(elements, weights=spans.lengths)), refinement)
    # Far from the hull the panels matter only to the pressure there, and to decaying waves, which grow with distance.
    if (case.waves and case.waves.pressure_points) or (case.modes and "resonances" in case.modes.kinds):
        sizes = replace(sizes, growth=sizes.growth / 4)
    with journal.stage("mesh"):
        boundary = water_boundary(section.hull, bed, sizes)
    with journal.stage("assembly"):
        water = SectionBem(section, boundary, sizes.margin, spans.fluid)
    phase = max(sizes.surface * k, sizes.hull * float(spans.wet_wavenumbers(demand.omega).max())) / refinement
    panels = 2 * np.pi / phase
    if panels < _LEAST_PANELS:
        journal.warn(
            f"The water's mesh is too coarse: the shortest wave spans {panels:.1f} panels, and needs {_LEAST_PANELS} "
            f"at the least. Set hydrodynamics.refinement to {2 * refinement * _LEAST_PANELS / panels:.2g}."
        )
    return water, Check("Panels per wavelength", panels, f"≥ {_LEAST_PANELS}", panels >= _LEAST_PANELS)
