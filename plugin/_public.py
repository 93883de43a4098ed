"""The public names of the package."""

from wetmodes.case.beam import Beam, BeamRegion, Joint, Segment
from wetmodes.case.case import Case
from wetmodes.case.frame import Frame, Members, PointMass
from wetmodes.case.hydrodynamics import AutoWater, Bem, Dmig, HybridFem, Panels
from wetmodes.case.loading import GroundRecord, Jonswap, KanaiTajimi, MeasuredSpectrum, PiersonMoskowitz, RegularWave
from wetmodes.case.modes import ModesAnalysis
from wetmodes.case.morison import Morison
from wetmodes.case.nastran import Nastran
from wetmodes.case.plate import Mooring, Plate, PlateRegion
from wetmodes.case.random import RandomAnalysis
from wetmodes.case.reading import read_case
from wetmodes.case.rigid import Body, Rigid
from wetmodes.case.sea import Sea
from wetmodes.case.simulate import SimulateAnalysis
from wetmodes.case.stability import StabilityAnalysis, StabilityPoint, StabilityWave
from wetmodes.case.table import Range
from wetmodes.case.tethered_tube import TetheredTube
from wetmodes.case.wamit import Wamit
from wetmodes.case.waves import WavesAnalysis
from wetmodes.drawings import gmsh_model
from wetmodes.journal import ResultWarning
from wetmodes.meshing.errors import InputError
from wetmodes.model import Model, WaterMatrices
from wetmodes.results.folder import load
from wetmodes.results.modes import Mode, Modes
from wetmodes.results.random import RandomResponse
from wetmodes.results.results import Results
from wetmodes.results.simulate import Simulation
from wetmodes.results.stability import Stability
from wetmodes.results.waves import Waves
from wetmodes.running import run
from wetmodes.solvers.algebra.ranks import alone, rank
from wetmodes.solvers.algebra.ranks import count as rank_count
from wetmodes.solvers.errors import SolveError

__all__ = [
    "AutoWater",
    "Beam",
    "BeamRegion",
    "Bem",
    "Body",
    "Case",
    "Dmig",
    "Frame",
    "GroundRecord",
    "HybridFem",
    "InputError",
    "Joint",
    "Jonswap",
    "KanaiTajimi",
    "MeasuredSpectrum",
    "Members",
    "Mode",
    "Model",
    "Modes",
    "ModesAnalysis",
    "Mooring",
    "Morison",
    "Nastran",
    "Panels",
    "PiersonMoskowitz",
    "Plate",
    "PlateRegion",
    "PointMass",
    "RandomAnalysis",
    "RandomResponse",
    "Range",
    "RegularWave",
    "ResultWarning",
    "Results",
    "Rigid",
    "Sea",
    "Segment",
    "SimulateAnalysis",
    "Simulation",
    "SolveError",
    "Stability",
    "StabilityAnalysis",
    "StabilityPoint",
    "StabilityWave",
    "TetheredTube",
    "Wamit",
    "WaterMatrices",
    "Waves",
    "WavesAnalysis",
    "alone",
    "gmsh_model",
    "load",
    "rank",
    "rank_count",
    "read_case",
    "run",
]
