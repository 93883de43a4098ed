"""[modes]"""

import math
from collections.abc import Sequence
from typing import Literal

from wetmodes.case.table import AnalysisTable, key

MOST_MODES = 300
ModeKind = Literal["dry", "undamped", "damped", "resonances", "in_air", "sloshing"]


class ModesAnalysis(AnalysisTable):
    """Natural frequencies, decay and shapes."""

    count: int = key("Number of modes", "", "Of each kind, from the lowest.", 8, ge=1, le=MOST_MODES)
    kinds: Sequence[ModeKind] = key(
        "Kinds",
        "",
        "dry keeps the buoyancy springs, in_air drops them too; undamped adds the added mass, damped the damping "
        "too; resonances are the true decay rates; sloshing is that of a shell's tanks.",
        ("dry", "undamped", "damped"),
        min_length=1,
    )
    added_mass_at_hz: float | None = key(
        "Water taken at", "Hz", "One frequency for the water's matrices, in place of each mode's own.", None, gt=0
    )

    @property
    def water_omegas(self) -> list[float]:
        return [2 * math.pi * self.added_mass_at_hz] if self.added_mass_at_hz else []
