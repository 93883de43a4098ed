"""The run that wrote the imported files."""

from collections.abc import Sequence

from wetmodes.case.rigid import Body
from wetmodes.case.sea import Sea
from wetmodes.case.wamit import Wamit
from wetmodes.journal import Journal
from wetmodes.setups.rigid.geometry import length_scale


class ImportedRun:
    def __init__(self, method: Wamit, bodies: Sequence[Body], sea: Sea, journal: Journal) -> None:
        self.path, self.length = method.file, method.length_scale or length_scale(bodies)
        self.bodies, self.sea = bodies, sea
