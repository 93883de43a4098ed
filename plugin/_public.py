"""The public names of the package."""

from wetmodes.case.loading import GroundRecord, Jonswap, KanaiTajimi, MeasuredSpectrum, PiersonMoskowitz, RegularWave
from wetmodes.case.modes import ModesAnalysis
from wetmodes.case.random import RandomAnalysis
from wetmodes.case.sea import Sea
from wetmodes.case.simulate import SimulateAnalysis
from wetmodes.case.stability import StabilityAnalysis, StabilityPoint, StabilityWave
from wetmodes.case.table import Range
from wetmodes.case.waves import WavesAnalysis
from wetmodes.catalogue import Case
from wetmodes.drawings import gmsh_model
from wetmodes.journal import ResultWarning
from wetmodes.kinds.beam.table import Beam, BeamRegion, Joint, Segment
from wetmodes.kinds.frame.table import Frame, Members, PointMass
from wetmodes.kinds.nastran.table import Nastran
from wetmodes.kinds.plate.table import Hinge, Mooring, Plate, PlateRegion
from wetmodes.kinds.rigid.table import Body, Rigid
from wetmodes.kinds.tethered_tube.table import TetheredTube
from wetmodes.meshing.errors import InputError
from wetmodes.model import Model, WaterMatrices
from wetmodes.reading import read_case
from wetmodes.results.modes import Mode, Modes
from wetmodes.results.random import RandomResponse
from wetmodes.results.results import Results, load
from wetmodes.results.simulate import Simulation
from wetmodes.results.stability import Stability
from wetmodes.results.waves import Waves
from wetmodes.running import run
from wetmodes.solvers.algebra.ranks import alone, rank
from wetmodes.solvers.algebra.ranks import count as rank_count
from wetmodes.solvers.errors import SolveError
from wetmodes.waters.auto.table import AutoWater
from wetmodes.waters.bem.table import Bem
from wetmodes.waters.dmig.table import Dmig
from wetmodes.waters.hybrid_fem.table import HybridFem
from wetmodes.waters.morison.table import Morison
from wetmodes.waters.panels.table import Panels
from wetmodes.waters.wamit.table import Wamit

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
    "Hinge",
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
