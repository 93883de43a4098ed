"""What a kind of structure gives the studies. Its module has `set_up(case, engine, journal, omegas) -> Setup`."""

from collections.abc import Sequence
from typing import Any, Protocol

from wetmodes.case.case import BaseCase
from wetmodes.case.sea import Sea
from wetmodes.case.table import WaterTable
from wetmodes.case.waves import WavesAnalysis
from wetmodes.formats.dmig import read_water
from wetmodes.journal import Journal
from wetmodes.meshing.mesh import Array
from wetmodes.outcome import Listing, Motion, Outcome, Part
from wetmodes.solvers.analyses.modes import NaturalMode
from wetmodes.solvers.structures.structure import Structure
from wetmodes.solvers.water.water import GivenWater, Water, WaterWithWaves
from wetmodes.waters.dmig.table import Dmig

Reading = dict[str, Any]  # an entry of `waves` in results.json; keys that start with _ stay out of the file


class Setup:
    """As it stands, a structure in a water of which there is nothing to draw."""

    chosen_water: WaterTable | None = None  # where the case left the method open

    def __init__(self, structure: Structure, water: Water, typical_omega: float = 1.0) -> None:
        self.structure, self.water = structure, water
        self.typical_omega = typical_omega  # within the range of the modes, where the water is resolved

    def parts(self, shape: Array, omega: complex | None = None, heading: float | None = None) -> dict[str, Part]:
        """What moves with a shape: the water too if `omega` is given, and the incoming wave if `heading` is."""
        return {"structure": Part(self.structure.mesh, self.structure.displacement(shape))}

    def wet_basis(self) -> Array | None:
        """Real shapes in which wet modes are sought, where the wetted degrees of freedom are too many for a(ω)."""
        return None

    def constant_modes(self, count: int, damped: bool) -> Sequence[NaturalMode] | None:
        """The wet modes, where the water is the same at every frequency and the kind has a shorter way to them."""
        return None

    def facts(self) -> list[tuple[str, Any]]:
        return [("Degrees of freedom", self.structure.size), ("Wetted degrees of freedom", len(self.water.dofs))]

    def describe(self) -> Outcome:
        """The model itself: its figures, its mesh, curves of its water, and the checks on its resolution."""
        mesh = Motion("mesh", "Mesh", 0, {"structure": Part(self.structure.mesh)})
        return Outcome(listings=[Listing("model", "Model", ["Quantity", "Value"], self.facts())], motions=[mesh])


class WaveGauges(Protocol):
    """What a kind reads from its response to regular waves. Its Setup has `gauges(analysis)`, which makes one."""

    water: WaterWithWaves

    def read(self, omega: float, heading: float, shape: Array) -> Reading: ...

    def present(self, readings: Sequence[Reading], journal: Journal) -> Outcome:
        """Tables, charts, checks and arrays; the study adds the data and the motions."""


class SetupWithWaves(Protocol):
    def gauges(self, analysis: WavesAnalysis) -> WaveGauges: ...


def sea_of(case: BaseCase, journal: Journal) -> Sea:
    """A float whose water comes from a file may have no [sea], but still needs its buoyancy."""
    if case.sea:
        return case.sea
    sea = Sea(depth=float("inf"))
    journal.warn(f"There is no [sea], so the buoyancy springs are those of water of {sea.density:g} kg/m³.")
    return sea


def given_water(table: Dmig, structure: Structure, journal: Journal) -> GivenWater:
    water, warnings = read_water(table.file, table.added_mass, table.damping, structure)
    journal.warn(warnings)
    return water
