"""The public names of the package."""

from wetmodes.case.beam import Beam, Joint, Segment
from wetmodes.case.case import Case
from wetmodes.case.hydrodynamics import Bem, Dmig
from wetmodes.case.modes import ModesAnalysis
from wetmodes.case.nastran import Nastran
from wetmodes.case.reading import read_case
from wetmodes.case.sea import Sea
from wetmodes.case.table import Range
from wetmodes.case.waves import WavesAnalysis
from wetmodes.journal import ResultWarning
from wetmodes.meshing.errors import InputError
from wetmodes.model import Model, WaterMatrices
from wetmodes.results.folder import load
from wetmodes.results.modes import Mode, Modes
from wetmodes.results.results import Results
from wetmodes.results.waves import Waves
from wetmodes.running import run
from wetmodes.solvers.errors import SolveError

__all__ = [
    "Beam",
    "Bem",
    "Case",
    "Dmig",
    "InputError",
    "Joint",
    "Mode",
    "Model",
    "Modes",
    "ModesAnalysis",
    "Nastran",
    "Range",
    "ResultWarning",
    "Results",
    "Sea",
    "Segment",
    "SolveError",
    "WaterMatrices",
    "Waves",
    "WavesAnalysis",
    "load",
    "read_case",
    "run",
]
