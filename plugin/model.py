"""The Python API: a structure in its water, of which one asks questions."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from wetmodes.case.modes import ModeKind
from wetmodes.case.sea import Sea
from wetmodes.case.table import Range
from wetmodes.catalogue import AnyStructure, AnyWater, Case
from wetmodes.journal import Journal, announce
from wetmodes.meshing.mesh import Array
from wetmodes.results.modes import Modes
from wetmodes.results.random import RandomResponse
from wetmodes.results.simulate import Simulation
from wetmodes.results.stability import Stability
from wetmodes.results.waves import Waves
from wetmodes.running import run

Numbers = Sequence[float] | Array | Range


@dataclass(frozen=True)
class WaterMatrices:
    """Over the wetted degrees of freedom, at one frequency."""

    dofs: Array  # (n, 2): grid point and component
    points: Array  # (n, 3): where each grid point is
    added_mass: Array
    damping: Array


@dataclass(frozen=True)
class Model:
    """Each method takes the keys of the case table of its name, and meshes as finely as they need."""

    structure: AnyStructure
    sea: Sea | None = None
    hydrodynamics: AnyWater | None = None
    engine: str = "auto"

    def __post_init__(self) -> None:
        self.case()

    def case(self, **analyses: Any) -> Case:
        """This model under analyses, given as tables or as dictionaries, for `wetmodes.run`."""
        return Case(sea=self.sea, structure=self.structure, hydrodynamics=self.hydrodynamics, **analyses)

    def _outcome(self, analysis: str, keys: dict[str, Any]) -> Any:
        given = {name: value for name, value in keys.items() if value is not None}
        return run(self.case(**{analysis: given}), self.engine).outcomes[analysis]

    def modes(
        self, count: int = 8, *, kinds: Sequence[ModeKind] | None = None, added_mass_at_hz: float | None = None
    ) -> Modes:
        """The lowest natural modes: dry, undamped and damped unless `kinds` says otherwise."""
        return self._outcome("modes", {"count": count, "kinds": kinds, "added_mass_at_hz": added_mass_at_hz})

    def waves(
        self,
        *,
        frequencies_hz: Numbers | None = None,
        omegas: Numbers | None = None,
        periods: Numbers | None = None,
        wavelengths: Numbers | None = None,
        wavenumbers: Numbers | None = None,
        headings: Numbers | None = None,
        **keys: Any,
    ) -> Waves:
        """The response to regular waves. Further keys, such as `points` and `method`, are those of [waves]."""
        times = {"frequencies_hz": frequencies_hz, "omegas": omegas, "periods": periods}
        lengths = {"wavelengths": wavelengths, "wavenumbers": wavenumbers}
        return self._outcome("waves", {**times, **lengths, "headings": headings, **keys})

    def random(self, **keys: Any) -> RandomResponse:
        """The response to a random sea or ground motion, in the frequency domain."""
        return self._outcome("random", keys)

    def simulate(self, **keys: Any) -> Simulation:
        """A time history, with the full nonlinear drag."""
        return self._outcome("simulate", keys)

    def stability(self, **keys: Any) -> Stability:
        """The regions of parametric instability."""
        return self._outcome("stability", keys)

    def water_matrices(self, at_hz: float) -> WaterMatrices:
        """The added mass and damping at one frequency."""
        from wetmodes.exporting import frozen_model

        journal = Journal()
        structure, water = frozen_model(self.case(), at_hz, journal)
        announce(journal.warnings)
        points = structure.mesh.points[structure.nodes[water.dofs]]
        return WaterMatrices(structure.labels[water.dofs], points, water.added_mass, water.damping)

    def export_dmig(self, path: str | Path, at_hz: float) -> None:
        """Write the structure's matrices, and the water's at one frequency, as a Nastran deck."""
        from wetmodes.exporting import export_dmig

        announce(export_dmig(self.case(), Path(path), at_hz))

    def export_wamit(self, path: str | Path, **waves: Any) -> None:
        """Write WAMIT's .1, .3 and .hst of rigid bodies, for the frequencies and headings given as for `waves`."""
        from wetmodes.exporting import export_wamit

        announce(export_wamit(self.case(waves=waves), Path(path)))

    def export_netcdf(self, path: str | Path, **waves: Any) -> None:
        """Write Capytaine's dataset of rigid bodies, for the frequencies and headings given as for `waves`."""
        from wetmodes.exporting import export_netcdf

        announce(export_netcdf(self.case(waves=waves), Path(path)))
