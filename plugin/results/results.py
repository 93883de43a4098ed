"""All that one run found."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from wetmodes.results.exhibits import Outcome
from wetmodes.results.modes import Modes
from wetmodes.results.random import RandomResponse
from wetmodes.results.simulate import Simulation
from wetmodes.results.stability import Stability
from wetmodes.results.waves import Waves

# The class of each analysis's outcome.
OUTCOMES: dict[str, type[Outcome]] = {
    "modes": Modes,
    "waves": Waves,
    "random": RandomResponse,
    "simulate": Simulation,
    "stability": Stability,
}


@dataclass(frozen=True, repr=False)
class Results:
    version: str
    engine: str
    case: dict[str, Any]  # with its defaults filled in
    warnings: list[str]
    seconds: dict[str, float]
    model: Outcome  # the mesh and the figures that describe the model
    outcomes: dict[str, Outcome]

    @property
    def modes(self) -> Modes:
        return self._outcome("modes")

    @property
    def waves(self) -> Waves:
        return self._outcome("waves")

    @property
    def random(self) -> RandomResponse:
        return self._outcome("random")

    @property
    def simulate(self) -> Simulation:
        return self._outcome("simulate")

    @property
    def stability(self) -> Stability:
        return self._outcome("stability")

    def _outcome(self, analysis: str) -> Any:
        if analysis not in self.outcomes:
            raise AttributeError(f"the case has no [{analysis}]")
        return self.outcomes[analysis]

    def __repr__(self) -> str:
        return "\n".join(map(repr, self.outcomes.values()))

    def save(self, folder: str | Path, pictures: bool = True) -> None:
        """Write results.json, the tables and the fields, and with `pictures` those and the report too."""
        from wetmodes.results.folder import save
        from wetmodes.running import announce

        announce(save(self, Path(folder), pictures))
