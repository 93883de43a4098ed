"""What the analyses of a case demand of the water round a plate."""

from collections.abc import Sequence
from dataclasses import astuple

import numpy as np

from wetmodes.journal import Journal
from wetmodes.outcome import Check
from wetmodes.solvers.structures.plate import BendingPlate
from wetmodes.solvers.structures.plate_resolution import PlateParts
from wetmodes.solvers.water.hybrid.resolution import meshed_depth
from wetmodes.solvers.waves import frequency, wavenumber
from wetmodes.waters.hybrid_fem.plate_mesh import FOR_MODES, FOR_SPECTRA, FOR_WAVES, Rule, WaterSizes, radius_of

_SHORTER, _FASTER = 2.5, 5  # the dry modes kept reach these multiples of a wave's number and frequency...
_BASIS_PER_MODE, _BASIS_SPARE = 3, 20  # ...or of the number of wet modes; and these many more
_MODE_MARGIN = 1.1  # on the estimate of the highest wet frequency
_MODE_KR, _MODE_RIPPLES = 40, 5  # modes' waves are meshed up to this k × radius, or this multiple of their bending
_LEAST_PER_WAVE = 2.5  # elements of water in a wavelength
_THICKEST = 0.1  # draft per width


class Demand:
    def __init__(
        self,
        plate: BendingPlate,
        parts: PlateParts,
        regular: Sequence[float],
        band: Sequence[float],
        modes: int,
        refinement: float,
    ) -> None:
        """For the frequencies of regular waves, those of a random sea, and a number of wet modes."""
        self.parts, self.refinement, self._radius, self._modes = parts, refinement, radius_of(plate), modes
        self.depth = meshed_depth(parts.depth, self._radius, [*regular, *band], parts.fluid.gravity)
        self.omega, self._mode_omega = max([0.0, *regular, *band]), 0.0  # the highest resolved, and the highest mode's
        self._needs: list[tuple[Rule, float, float]] = [  # with the wavenumbers in the sea and in the plate
            (rule, self._wavenumber(max(omegas)), parts.wet_wavenumber(max(omegas)))
            for rule, omegas in ((FOR_WAVES, regular), (FOR_SPECTRA, band))
            if omegas
        ]
        self.modes_in_waves = 0.0
        if self.omega:
            shorter, faster = _SHORTER * parts.wet_wavenumber(self.omega), parts.wet_wavenumber(_FASTER * self.omega)
            self.modes_in_waves = parts.modes_below(max(shorter, faster))
        if modes:
            bending, self._mode_omega = parts.wavenumber_of_mode(max(modes, 3)), parts.frequency_of_wet_mode(modes)
            most = refinement * max(_MODE_KR / self._radius, _MODE_RIPPLES * bending)
            k = min(self._wavenumber(_MODE_MARGIN * self._mode_omega), most)
            self._needs.append((FOR_MODES, k, bending))
            self.omega = max(self.omega, float(frequency(k, self.depth, parts.fluid.gravity)))
        self.k = self._wavenumber(self.omega)

    def _wavenumber(self, omega: float) -> float:
        return float(wavenumber(omega, self.depth, self.parts.fluid.gravity))

    def basis(self, for_waves: bool) -> int:
        """How many dry modes serve the wet ones, and the waves too if they are solved that way."""
        return int(max(for_waves * self.modes_in_waves, _BASIS_PER_MODE * self._modes) + _BASIS_SPARE * self.refinement)

    def sizes(self) -> WaterSizes:
        each = [
            WaterSizes.of(rule, self.parts, self._radius, k, bending, self.refinement)
            for rule, k, bending in self._needs
        ]
        return WaterSizes(*np.min([astuple(sizes) for sizes in each], axis=0))

    def check(self, journal: Journal) -> Check:
        parts, per_wave = self.parts, 2 * np.pi / (self.k * self.sizes().sea)
        if self._mode_omega > self.omega:
            journal.warn(
                f"Modes above {self.omega / (2 * np.pi):.3g} Hz make waves too short to mesh, so their water follows "
                "its asymptote. Their frequencies are good to about 1 %, but their damping is an estimate. "
                "hydrodynamics.refinement raises that limit."
            )
        if per_wave < _LEAST_PER_WAVE:
            journal.warn(
                f"The water's mesh is too coarse: the shortest wave spans {per_wave:.1f} elements, and needs "
                f"{_LEAST_PER_WAVE} at the least. Raise hydrodynamics.refinement."
            )
        if parts.drafts.max() > _THICKEST * 4 * parts.area / parts.perimeter:
            journal.warn(
                f"A draft of {parts.drafts.max():.3g} m is deep for a plate of this width. The pressure on its sides, "
                "its surge and sway, and the height of its centre of gravity are left out; kind rigid has them."
            )
        return Check("Water elements per wavelength", per_wave, f"≥ {_LEAST_PER_WAVE}", per_wave >= _LEAST_PER_WAVE)
